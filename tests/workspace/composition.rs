//! The cooperative loop, its schedulers, and the catalog.

use lsgo_cc::catalog::{ALGORITHMS, SCHEDULERS};
use lsgo_cc::{Cooperative, Cycle, RoundRobin, Scheduler, solve};
use lsgo_core::{Configurable, FnProblem, Note, Options, Partition, Stop, StopReason};
use lsgo_grouping::{Fixed, Given};
use lsgo_optim::{ClassicDe, Sansde};
use proptest::prelude::*;

use crate::support::{Watched, algorithms, cube, fingerprint, pairs, run, seeded};

#[test]
fn separable_variables_are_packed_after_the_groups() {
    let partition = Partition::from_links(7, [(5, 2)]).unwrap();
    let algorithm = Cooperative::new(Given::new(partition), RoundRobin, Sansde::default());
    let problem = FnProblem::new(cube(7), pairs);
    let outcome = solve(&problem, &algorithm.with_packing(3).unwrap(), &Options::new(99)).unwrap();
    let groups: Vec<_> =
        outcome.findings.efforts.iter().map(|e| (&e.variables[..], e.is_separable)).collect();
    assert_eq!(groups, [(&[2, 5][..], false), (&[0, 1, 3], true), (&[4, 6], true)]);
}

#[test]
fn contribution_decides_who_gets_the_extra_phases() {
    let problem =
        Watched::new(cube(6), |x: &[f64]| pairs(&x[..2]) + 1e6 * pairs(&x[2..4]) + pairs(&x[4..]));
    let phases = |algorithm| {
        let efforts =
            run(&problem, algorithm, &Options::new(50 + 20 * 450).seed(1)).findings.efforts;
        [0, 1, 2].map(|group| efforts[group].phases)
    };
    // Twenty cycles of four phases. The heavy group leads as soon as it has gained at all.
    let [first, heavy, last] = phases("cbcc1-i");
    assert!(
        first + heavy + last == 80 && first.min(last) == 20 && heavy >= 35,
        "{first}, {heavy}, {last}"
    );
    let [first, heavy, last] = phases("cbcc2-i");
    assert!(2 * heavy > 3 * first && first.abs_diff(last) <= 2, "{first}, {heavy}, {last}");
}

#[test]
fn ccfr_leaves_a_group_that_no_longer_gains() {
    // The heavy group is solved at once, after which CBCC1 still takes it for the leader.
    let stuck = |x: &[f64]| 1e9 * (x[0].abs() - 1.0).max(0.0) + pairs(&x[2..4]);
    let problem = FnProblem::new(cube(6), stuck);
    let phases = |scheduler: Box<dyn Scheduler>| {
        let algorithm = Cooperative::new(
            Fixed::default().with_size(2).unwrap(),
            scheduler,
            ClassicDe::default(),
        );
        let options = Options::new(20_000).seed(1).start([4.9; 6]);
        let outcome = solve(&problem, &algorithm.with_phase(2).unwrap(), &options).unwrap();
        [0, 1, 2].map(|group| outcome.findings.efforts[group].phases)
    };
    let [by_total, by_mean] = ["cbcc1", "ccfr"].map(|name| phases(SCHEDULERS.get(name).unwrap()));
    assert!(2 * by_mean[1] > 3 * by_total[1] && by_mean[2] == 1, "{by_total:?}, {by_mean:?}");
}

#[test]
fn cbcc3_stays_with_the_largest_latest_gain() {
    let problem =
        FnProblem::new(cube(6), |x| pairs(&x[..2]) + 1e30 * pairs(&x[2..4]) + pairs(&x[4..]));
    let scheduler = SCHEDULERS.get("cbcc3:exploration=0").unwrap();
    let algorithm =
        Cooperative::new(Fixed::default().with_size(2).unwrap(), scheduler, ClassicDe::default());
    let outcome = solve(&problem, &algorithm.with_phase(5).unwrap(), &Options::new(4000).seed(1));
    let phases: Vec<_> =
        outcome.unwrap().findings.efforts.iter().map(|effort| effort.phases).collect();
    assert!(phases[0] == 1 && phases[1] > 8 && phases[2] == 1, "{phases:?}");
}

#[test]
fn both_classic_strategies_solve_a_small_problem() {
    for algorithm in ["de:base=rand", "de:base=best,scale=0.8", "sansde"] {
        let outcome = run(&Watched::new(cube(6), pairs), algorithm, &Options::new(30_000).seed(1));
        assert!(outcome.best_value < 1e-20, "{algorithm}: {}", outcome.best_value);
    }
}

#[test]
fn a_short_budget_says_what_was_cut_short() {
    let notes = |algorithm, budget| {
        run(&Watched::new(cube(20), pairs), algorithm, &Options::new(budget)).notes
    };
    assert_eq!(notes("decc-dg", 219), [Note::GroupingCutShort]);
    assert_eq!(notes("decc-dg", 220), [Note::GroupingCutShort]);
    assert_eq!(notes("decc-dg", 221), [Note::PopulationCutShort]);
    assert_eq!(notes("sansde", 49), [Note::PopulationCutShort]);
    assert_eq!(notes("sansde", 51), []);
}

#[derive(Debug, Clone)]
struct Picks(Option<usize>);

impl Configurable for Picks {}

impl Scheduler for Picks {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        self.0.map_or(Ok(()), |group| cycle.optimize(group).map(drop))
    }
}

#[test]
fn a_faulty_scheduler_neither_hangs_nor_panics() {
    let with = |scheduler| {
        let algorithm = Cooperative::new(Fixed::default(), scheduler, ClassicDe::default());
        solve(&FnProblem::new(cube(3), pairs), &algorithm, &Options::new(999))
    };
    assert_eq!(with(Picks(None)).unwrap().stop_reason, StopReason::Finished);
    let error = with(Picks(Some(1))).unwrap_err();
    assert_eq!(error.to_string(), "the group that the scheduler picks must be below 1, not 1");
}

#[test]
fn a_wrong_name_or_setting_is_named() {
    for (specification, message) in [
        ("cbbc2-dg", "unknown algorithm 'cbbc2-dg'; did you mean 'cbcc2-dg'?"),
        ("de:scal=1", "unknown setting 'scal'; did you mean 'scale'?"),
        ("de:scale", "a setting must be written as key=value, not 'scale'"),
        ("de:scale=big", "scale must be a number, not 'big'"),
        ("de:scale=nan", "scale must be finite, not NaN"),
        ("de:base=bset", "unknown base 'bset'; did you mean 'best'?"),
        ("decc-dg:population=0", "population must be at least 10, not 0"),
        ("decc-dg:epsilon=-1", "epsilon must be at least 0.0, not -1.0"),
        (
            "decc-dg:phase=1.5",
            "phase must be a whole number from 0 to 9e15, such as 500 or 3e6, not '1.5'",
        ),
    ] {
        assert_eq!(ALGORITHMS.get(specification).unwrap_err().to_string(), message);
    }
}

#[test]
fn listed_settings_are_distinct_and_read_back() {
    let (problem, options) = (Watched::new(cube(5), pairs), Options::new(900).seed(1));
    for name in algorithms() {
        let mut algorithm = ALGORITHMS.get(name).unwrap();
        let settings = algorithm.settings();
        let names: std::collections::HashSet<_> =
            settings.iter().map(|setting| setting.name()).collect();
        assert_eq!(names.len(), settings.len(), "{name}");
        let listed: Vec<_> = settings.iter().map(ToString::to_string).collect();
        let explicit = format!("{name}:{}", listed.join(",")).to_uppercase();
        let [plain, explicit] =
            [name, &explicit].map(|name| fingerprint(run(&problem, name, &options)));
        assert_eq!(plain, explicit, "{name}");
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_value_of_any_setting_runs_or_is_refused(
        name in prop::sample::select(algorithms().collect::<Vec<_>>()),
        setting: prop::sample::Index,
        value in prop::sample::select(&[
            "0", "1", "2", "3", "4", "10", "0.5", "-1", "1e-300", "1e300", "9e15", "18446744073709551615",
            "", "1/2", "n", "always", "both", "delta", "true", "false", "shared", "per-group",
        ][..]),
    ) {
        let mut algorithm = ALGORITHMS.get(name)?;
        prop_assume!(!algorithm.settings().is_empty());
        let key = setting.get(&algorithm.settings()).name().to_owned();
        if algorithm.set(&key, value).is_ok() {
            match solve(&Watched::new(cube(5), pairs), &*algorithm, &Options::new(1500).seed(1)) {
                Ok(outcome) => prop_assert_eq!(outcome.evaluations, 1500),
                Err(error) => {
                    let message = error.to_string();
                    prop_assert!(message.contains("over the limit") || message.contains(" needs "), "{}", message);
                }
            }
        }
    }
}
