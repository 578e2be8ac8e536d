//! The allocator against arms whose gains are given by formulas.

use super::*;

const COST: u64 = 100;

/// Two descents and two restarts.
const RESTART: Role = Role::Restart { where_coupled: 1.0, where_separable: 1.0 };
const ROLES: [Role; 4] = [Role::Descent, Role::Descent, RESTART, RESTART];

const NOTHING: Report = Report {
    cost: COST,
    gain: 0.0,
    resolution: 0.0,
    worth: 1.0,
    has_converged: false,
    is_noisy: false,
    standing: None,
};

fn profile(effect: f64) -> Profile {
    Profile { size: 1, effect, costs: vec![COST; ROLES.len()], ..Profile::default() }
}

fn allocator(sites: usize, head_start: u64) -> Allocator {
    let mut allocator = Allocator::new(&ROLES, head_start);
    allocator.rearrange(vec![profile(0.0); sites]);
    allocator
}

/// Plays so many `turns`. A restart lasts one turn, and `gain` gets the arm and its turns so far.
fn play(allocator: &mut Allocator, turns: usize, gain: impl Fn(Arm, i32) -> f64) -> Vec<Choice> {
    let mut played: Vec<Choice> = Vec::new();
    for _ in 0..turns {
        let turn = allocator.next().unwrap();
        let before = played.iter().filter(|other| other.arm == turn.arm).count();
        let has_converged = ROLES[turn.arm.method] == RESTART;
        let gain = gain(turn.arm, before as i32);
        allocator.record(turn, &Report { gain, has_converged, ..NOTHING });
        played.push(turn);
    }
    played
}

fn share(turns: &[Choice], is_meant: impl Fn(&Choice) -> bool) -> f64 {
    turns.iter().filter(|turn| is_meant(turn)).count() as f64 / turns.len() as f64
}

fn steady(arm: Arm, _: i32) -> f64 {
    match (arm.site, arm.method) {
        (1, 0) => 5.0,
        (_, 0 | 1) => 1e-3,
        _ => 0.0,
    }
}

#[test]
fn the_arm_that_gains_most_gets_most_and_none_is_forgotten() {
    let turns = play(&mut allocator(3, 0), 2000, steady);
    assert!(share(&turns, |turn| turn.arm == Arm { site: 1, method: 0 }) > 0.9);
    for (site, method) in (0..3).flat_map(|site| (0..4).map(move |method| (site, method))) {
        assert!(share(&turns[500..], |turn| turn.arm == Arm { site, method }) > 0.0);
    }
}

#[test]
fn the_unit_of_the_values_changes_nothing() {
    let gain = |arm: Arm, turns: i32| (1 + arm.site + 3 * arm.method) as f64 * 0.7f64.powi(turns);
    let turns = |unit: f64| play(&mut allocator(3, 0), 300, |arm, turns| unit * gain(arm, turns));
    assert_eq!(turns(1.0), turns(2f64.powi(-200)));
    assert_eq!(turns(1.0), turns(2f64.powi(200)));
}

#[test]
fn sites_that_converge_are_brought_down_together() {
    // Site 0 starts ten halvings above site 1.
    let gain = |arm: Arm, turns: i32| match arm.method {
        0 => 0.5f64.powi(turns + 10 * arm.site as i32),
        _ => 0.0,
    };
    let turns = play(&mut allocator(2, u64::MAX), 200, gain);
    let count = |site| turns.iter().filter(|turn| turn.arm == Arm { site, method: 0 }).count();
    assert!((9..=11).contains(&(count(0) - count(1))), "{}, {}", count(0), count(1));
}

#[test]
fn restarts_wait_for_the_head_start_unless_the_descents_rest() {
    let is_restart = |turn: &Choice| turn.reason == Reason::Restart;
    let turns = play(&mut allocator(2, 50 * COST), 100, steady);
    assert!((50..53).contains(&turns.iter().position(is_restart).unwrap()));
    let turns = play(&mut allocator(2, 50 * COST), 200, |_, _| 0.0);
    assert!(turns.iter().position(is_restart).unwrap() < 6);
    assert!((share(&turns[20..], is_restart) - RestartShare::AT_REST).abs() < 0.02);
}

#[test]
fn a_restart_that_succeeds_gets_more_and_goes_to_every_site_in_the_order_of_their_effects() {
    let gain = |arm: Arm, turns: i32| match (arm.method, turns) {
        (3, 0) => 0.1,
        _ => 0.0,
    };
    let mut allocator = Allocator::new(&ROLES, 0);
    allocator.rearrange((1..=5).map(|effect| profile(f64::from(effect))).collect());
    let turns = play(&mut allocator, 100, gain);
    let mut sites: Vec<_> =
        turns.iter().filter(|turn| turn.arm.method == 3).map(|turn| turn.arm.site).collect();
    // The first restart of all is the other method's, whose failure counts against site 4.
    sites.truncate(5);
    assert_eq!(sites, [3, 2, 1, 0, 4]);
}

#[test]
fn a_retired_arm_has_no_more_turns_and_a_kept_site_keeps_its_record() {
    let mut allocator = allocator(2, u64::MAX);
    allocator.retire(Arm { site: 0, method: 0 });
    assert!(
        play(&mut allocator, 200, steady).iter().all(|turn| turn.arm != Arm { site: 0, method: 0 })
    );
    allocator.rearrange(vec![Profile { before: Some(1), ..profile(0.0) }]);
    assert_eq!(allocator.rates.highest(), Some((Arm { site: 0, method: 0 }, 5.0 / COST as f64)));
}

#[test]
fn a_restart_ends_when_it_cannot_catch_up_has_returned_or_has_found_its_basin() {
    let has_ended = |gain, gap, outlook| {
        let mut attempt = Attempt::beside(0.0);
        attempt.add(&Report { gain, standing: Some((1e3, f64::INFINITY)), ..NOTHING });
        attempt.has_ended(&Report { standing: Some((gap, outlook)), ..NOTHING })
    };
    assert!(!has_ended(0.0, 5.0, 6.0) && !has_ended(10.0, 0.0, 1.0));
    assert!(has_ended(0.0, 5.0, 4.0) && has_ended(0.0, 1e-9, 1e-8) && has_ended(10.0, 0.0, 0.01));
}

#[test]
fn restarts_get_half_while_descents_creep_and_little_while_they_converge_fast() {
    let mut share = RestartShare::default();
    share.add_gain(10.0, COST);
    let [creeping, fast, promising] =
        [1.0, 1e-3, 500.0].map(|prospect| share.beside(prospect, 1e5));
    assert_eq!([creeping, fast, promising], [0.5, 0.1, 0.1]);
}

fn main_group() -> Vec<Profile> {
    vec![Profile { is_main: true, size: 20, ..profile(1.0) }]
}

/// The share of restarts in each stretch of ten turns on a main group, whose descent creeps. Each
/// restart falls from a height of 100, and ends 1 above the incumbent.
fn shares_in_a_main_group(is_noisy: bool) -> Vec<f64> {
    let mut allocator = Allocator::new(&ROLES, 0);
    allocator.rearrange(main_group());
    let mut play_one = || {
        let turn = allocator.next().unwrap();
        let report = match (ROLES[turn.arm.method] == RESTART, turn.is_launch) {
            (false, _) => Report { gain: 1e-3, ..NOTHING },
            (true, true) => Report { standing: Some((100.0, f64::INFINITY)), ..NOTHING },
            (true, false) => Report { standing: Some((1.0, 0.0)), ..NOTHING },
        };
        allocator.record(turn, &Report { is_noisy, ..report });
        turn
    };
    let turns: Vec<_> = (0..60).map(|_| play_one()).collect();
    turns.chunks(10).map(|turns| share(turns, |turn| turn.reason == Reason::Restart)).collect()
}

#[test]
fn polishing_a_main_group_waits_for_restarts_but_not_for_long_and_not_under_noise() {
    let clean = shares_in_a_main_group(false);
    assert!(clean[3] >= 0.8 && clean[5] <= 0.2, "{clean:?}");
    let noisy = shares_in_a_main_group(true);
    assert!(noisy.iter().all(|&share| share <= 0.2), "{noisy:?}");
}

#[test]
fn only_a_restart_that_wins_renews_the_hunt() {
    let mut hunt = Hunt::among(&main_group(), None).unwrap();
    hunt.charge(1_000_000);
    hunt.meet_rival(1.0, false);
    assert_eq!(hunt.share(0.01, 1.0), 0.0);
    hunt.meet_rival(1.0, true);
    assert!(hunt.share(0.01, 1.0) > 0.5);
    assert_eq!(hunt.share(10.0, 1.0), 0.0);
}
