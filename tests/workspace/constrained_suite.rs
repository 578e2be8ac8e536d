//! The problems with constraints, against published designs and closed forms.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use approx::{assert_abs_diff_eq, assert_relative_eq};
use lsgo_bench::{Instance, Suite};
use lsgo_core::{Options, Outcome};

use crate::support::run;

fn constrained(number: u32, dimension: usize) -> Instance {
    Instance::new(format!("constrained:f{number}").parse().unwrap()).with_dimension(dimension)
}

fn answer_of(instance: &Instance, point: &[f64]) -> Outcome {
    run(&*instance.problem().unwrap(), "random", &Options::new(1).seed(1).start(point))
}

fn answer(number: u32, point: &[f64]) -> Outcome {
    answer_of(&constrained(number, point.len()), point)
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn the_best_ten_bar_truss_has_its_published_weight_and_is_at_its_limits() {
    let truss = answer(1, &[30.522, 23.2, 0.1, 7.457, 21.036, 0.1, 15.223, 0.551, 21.528, 0.1]);
    assert_relative_eq!(truss.best_value, 5060.85, max_relative = 1e-4);
    let (stresses, deflections) = truss.constraints.split_at(20);
    assert_abs_diff_eq!(largest(stresses), 0.0, epsilon = 1e-3);
    assert_abs_diff_eq!(largest(deflections), 0.0, epsilon = 1e-4);
}

#[test]
fn the_chords_at_the_wall_carry_the_moment_of_the_loads() {
    const AREA: f64 = 2e-3;
    let truss = answer(2, &[vec![3.0; 10], vec![AREA; 50]].concat());
    let force = |bar: usize| AREA * (truss.constraints[4 * bar] + 2.5e8);
    // The upper chord and the falling diagonal pull at the head of the wall, 3 m above its foot.
    let pull = force(0) + force(3) * 2.0 / 13f64.sqrt();
    assert_relative_eq!(3.0 * pull, 2e5 * 11.0, max_relative = 1e-9);
}

#[test]
fn a_uniform_cantilever_follows_beam_theory() {
    let beam = answer(3, &[40.0, 5.0].repeat(7));
    let inertia = 5.0 * 40f64.powi(3) / 12.0;
    let stress = 5e4 * 500.0 * 20.0 / inertia;
    let deflection = 5e4 * 500f64.powi(3) / (3.0 * 2e7 * inertia);
    assert_relative_eq!(beam.best_value, 1e5, max_relative = 1e-12);
    assert_relative_eq!(beam.constraints[0], stress / 14e3 - 1.0, max_relative = 1e-12);
    assert_relative_eq!(beam.constraints[14], deflection / 2.5 - 1.0, max_relative = 1e-12);
}

#[test]
fn a_force_of_one_holds_the_oscillator_still() {
    let held = answer(4, &[[0.0, 1.0].repeat(10), vec![1.0; 10]].concat());
    assert_eq!(held.violation, 0.0);
    assert_relative_eq!(held.best_value, 2.0 * 5.0, max_relative = 1e-12);
}

#[test]
fn a_hovering_rocket_loses_mass_exponentially() {
    let mass = |step: f64| (-0.2 * step / 100.0 / 0.5).exp();
    let steps = || (1..=100).map(f64::from);
    let states = steps().flat_map(|step| [1.0, 0.0, mass(step)]);
    let point: Vec<f64> = states.chain(steps().map(|step| mass(step - 0.5))).collect();
    let hovering = answer(5, &point);
    assert_eq!([hovering.best_value, hovering.violation], [0.0, 0.0]);
}

#[test]
fn a_hanging_pendulum_misses_only_its_goal() {
    let hanging = answer(6, &[0.0; 30]);
    assert_eq!(hanging.constraints, [vec![0.0; 20], vec![-PI, 0.0]].concat());
}

#[test]
fn a_warm_plate_radiates_everywhere_and_conducts_at_its_edges() {
    let plate = answer(7, &[vec![1.0; 9], vec![0.0; 4]].concat());
    let cold_neighbors = [2.0, 1.0, 2.0, 1.0, 0.0, 1.0, 2.0, 1.0, 2.0];
    assert_eq!(plate.constraints[9..], cold_neighbors.map(|count| 5.0 + 16.0 * count));
}

#[test]
fn populations_in_balance_follow_their_equations() {
    let point = |prey| [[prey, 0.5].repeat(5), vec![1.0, 2.0, 1.0, 3.0]].concat();
    assert_eq!(answer(8, &point(3.0)).violation, 0.0);
    assert!(answer(8, &point(2.0)).violation > 0.1);
}

#[test]
fn lines_lose_power_in_proportion_to_their_impedance() {
    let flat = constrained(9, 60).start().unwrap().unwrap();
    let mut tilted = flat.clone();
    tilted[6..8].copy_from_slice(&[1.05, 0.1]);
    let deficit = |point: &[f64], part: usize| -> f64 {
        answer(9, point).constraints[60..108].iter().skip(part).step_by(2).sum()
    };
    let [real, reactive] = [0, 1].map(|part| deficit(&tilted, part) - deficit(&flat, part));
    assert!(real > 0.0 && (0.1..0.3).contains(&(real / reactive)), "{real}, {reactive}");
}

#[test]
fn the_balances_of_transport_are_redundant() {
    let flows: Vec<f64> = (0..16).map(f64::from).collect();
    let balances = answer(11, &flows).constraints;
    assert_relative_eq!(balances[..4].iter().sum::<f64>(), balances[8], epsilon = 1e-12);
    assert_relative_eq!(balances[4..8].iter().sum::<f64>(), balances[8], epsilon = 1e-12);
}

#[test]
fn unbound_atoms_have_only_their_entropy_of_mixing() {
    let gas = answer(12, &[vec![10.0, 0.01], vec![1e-10; 8]].concat());
    let mixing = 10.0 * (10.0f64 / 10.01).ln() + 0.01 * (0.01f64 / 10.01).ln();
    assert_eq!(gas.violation, 0.0);
    assert_abs_diff_eq!(gas.best_value, mixing, epsilon = 1e-6);
}

#[test]
fn five_points_are_spread_as_on_a_die() {
    let die = [0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0, 0.5, 0.5];
    let violation = |distance: f64| answer(13, &[&[distance], &die[..]].concat()).violation;
    assert_eq!(violation(FRAC_1_SQRT_2 - 1e-9), 0.0);
    assert!(violation(FRAC_1_SQRT_2 + 1e-9) > 0.0);
}

#[test]
fn a_crowded_wind_farm_loses_more_and_is_too_close() {
    let ring = |radius: f64| {
        let angles = (0..5).map(|at| 0.4 * PI * f64::from(at));
        answer(14, &angles.flat_map(|a| [radius * a.cos(), radius * a.sin()]).collect::<Vec<_>>())
    };
    let [wide, crowded] = [700.0, 100.0].map(ring);
    assert_eq!(wide.violation, 0.0);
    assert_relative_eq!(crowded.violation, 520.0 - 200.0 * (PI / 5.0).sin(), epsilon = 1e-9);
    assert!(0.0 < wide.best_value && wide.best_value < crowded.best_value);
}

#[test]
fn selling_a_fifth_of_everything_meets_the_limit_on_tail_loss() {
    let portfolio = answer(17, &[0.8 / 40.0; 40]);
    assert_abs_diff_eq!(&portfolio.constraints[..], &[-0.2, 0.0, -0.4][..], epsilon = 1e-12);
}

#[test]
fn a_regular_hexagon_has_its_area() {
    let angles = (1..=5).map(|vertex| PI * f64::from(vertex) / 6.0);
    let hexagon = answer(18, &angles.flat_map(|angle| [angle.sin(), angle]).collect::<Vec<_>>());
    assert_relative_eq!(hexagon.best_value, -3.0 * 3f64.sqrt() / 8.0, epsilon = 1e-12);
    assert_abs_diff_eq!(largest(&hexagon.constraints), 0.0, epsilon = 1e-12);
}

#[test]
fn the_true_parabola_is_convex_and_misses_by_the_noise() {
    let parabola: Vec<f64> =
        (0..1000).map(|at| 4.0 * (f64::from(at) / 1e3 - 0.4).powi(2)).collect();
    let fit = answer(19, &parabola);
    assert_eq!(fit.violation, 0.0);
    assert_relative_eq!(fit.best_value, 1000.0 * 0.01, max_relative = 0.15);
}

/// The curve r = a + b cos 2θ is convex up to b = a / 5.
#[test]
fn an_oval_outline_is_convex_up_to_its_known_limit() {
    let oval = |b: f64| answer(20, &[vec![3.0, 0.0, 0.0, b], vec![0.0; 7]].concat());
    assert_eq!(oval(0.599).violation, 0.0);
    assert!(oval(0.601).violation > 0.0);
    assert_relative_eq!(oval(0.5).best_value, PI * 9.125, epsilon = 1e-12);
}

#[test]
fn every_size_and_instance_has_finite_answers_and_its_start_in_its_box() {
    for id in Suite::Constrained.problems() {
        assert!((30..=150).contains(&id.dimension()));
        for dimension in (10..=22).chain([id.dimension(), 301]) {
            let answers = [0, 1, 2].map(|draw| {
                let instance = constrained(id.number(), dimension).with_draw(draw);
                let problem = instance.problem().unwrap();
                let bounds = problem.bounds();
                assert_eq!(bounds.dimension(), dimension, "{instance}");
                let start = instance.start().unwrap();
                assert_eq!(start.is_none(), [10, 13, 15].contains(&id.number()));
                let start = start.unwrap_or_else(|| bounds.upper().to_vec());
                [bounds.lower(), bounds.upper(), &start].map(|point| {
                    let outcome = answer_of(&instance, point);
                    let numbers = [vec![outcome.best_value], outcome.constraints].concat();
                    assert!(
                        numbers.len() > 1 && numbers.iter().all(|x| x.is_finite()),
                        "{instance}"
                    );
                    numbers
                })
            });
            // The points of f13 coincide in the corners of its box, whatever the instance.
            assert!(id.number() == 13 || answers[0] != answers[1] && answers[1] != answers[2]);
        }
    }
}

#[test]
fn a_distortion_changes_the_value_and_keeps_the_constraints() {
    let clean = constrained(3, 10);
    let start = clean.start().unwrap().unwrap();
    let shifted = answer_of(&clean.clone().with_distortion("offset=5".parse().unwrap()), &start);
    assert_eq!(shifted.best_value, 100_005.0);
    assert_eq!(shifted.constraints, answer_of(&clean, &start).constraints);
}

#[test]
fn wrong_sizes_are_refused() {
    for dimension in [0, 9, 2001] {
        let error = constrained(1, dimension).problem().err().unwrap().to_string();
        assert!(error.contains("10 to 2000"), "{error}");
    }
}

#[test]
fn the_manual_has_the_sizes_and_the_kinds_of_start() {
    let manual = include_str!("../../docs/suites.md");
    let section = manual.split("## Problems with constraints").nth(1).unwrap();
    let mut rows = section.lines().filter(|line| line.starts_with("| f"));
    for instance in Suite::Constrained.problems().map(Instance::new) {
        let constraints = instance.problem().unwrap().constraints();
        let start = match instance.start().unwrap() {
            None => "none",
            Some(start) if answer_of(&instance, &start).violation == 0.0 => "feasible",
            Some(_) => "infeasible",
        };
        let [inequalities, equalities] = [constraints.inequalities(), constraints.equalities()];
        let cells =
            format!("| {} | {inequalities} | {equalities} | {start} |", instance.dimension());
        assert!(rows.next().unwrap().contains(&cells), "{instance}: {cells}");
    }
}
