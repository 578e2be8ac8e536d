//! The suites away from the reference points: other draws, other sizes, and users' own functions.

use std::f64::consts::{E, TAU};

use approx::assert_relative_eq;
use lsgo_bench::{Base, Block, Error, Function, Instance, ProblemId, Rotation, Transform};
use lsgo_core::{Problem, Rng};
use ndarray::{Array1, Array2};
use proptest::prelude::*;

use crate::support::{cube, functions_of_blocks, official, scaled, seeded};

fn all_problems() -> Vec<ProblemId> {
    functions_of_blocks().collect()
}

/// A block's value by the suites' formulas, one number at a time.
fn by_the_formulas(block: &Block, x: &[f64]) -> f64 {
    let mut y: Array1<f64> =
        block.variables().iter().zip(block.shift()).map(|(&i, o)| x[i] - o).collect();
    if let Some(rotation) = block.rotation() {
        y = rotation.matrix().dot(&y);
    }
    let n = y.len() as f64;
    let ramp = |i: usize| i as f64 / (n - 1.0).max(1.0);
    for (i, y) in y.iter_mut().enumerate().filter(|_| block.transform() != Transform::None) {
        let (h, (c1, c2)) = (y.abs().ln(), if *y > 0.0 { (10.0, 7.9) } else { (5.5, 3.1) });
        *y = y.signum() * (h + 0.049 * ((c1 * h).sin() + (c2 * h).sin())).exp();
        if block.transform() != Transform::Oscillating && *y > 0.0 {
            *y = y.powf(1.0 + 0.2 * ramp(i) * y.sqrt());
        }
        if block.transform() == Transform::IllConditioned {
            *y *= 10f64.powf(0.5 * ramp(i));
        }
    }
    let sum = |summand: &dyn Fn(usize, f64) -> f64| {
        y.iter().enumerate().map(|(i, &y)| summand(i, y)).sum::<f64>()
    };
    let rosenbrock = |offset: f64| {
        let summand = |i: usize| (y[i] + offset, y[i + 1] + offset);
        (0..y.len() - 1)
            .map(summand)
            .map(|(a, b)| 100.0 * (a * a - b).powi(2) + (a - 1.0).powi(2))
            .sum()
    };
    let value = match block.base() {
        Base::Sphere => sum(&|_, y| y * y),
        Base::Elliptic => sum(&|i, y| 1e6f64.powf(ramp(i)) * y * y),
        Base::Rastrigin => sum(&|_, y| y * y - 10.0 * (TAU * y).cos() + 10.0),
        Base::Ackley | Base::Ackley2013 => {
            let funnel = (-0.2 * (sum(&|_, y| y * y) / n).sqrt()).exp();
            20.0 + E - 20.0 * funnel - (sum(&|_, y| (TAU * y).cos()) / n).exp()
        }
        Base::Schwefel12 => sum(&|i, _| y.iter().take(i + 1).sum::<f64>().powi(2)),
        Base::Schwefel221 => y.iter().fold(0.0, |most, y| y.abs().max(most)),
        Base::Rosenbrock => rosenbrock(0.0),
        Base::CenteredRosenbrock => rosenbrock(1.0),
        Base::Griewank => {
            let cosines = y.iter().zip(1..).map(|(y, i)| (y / f64::from(i).sqrt()).cos());
            sum(&|_, y| y * y / 4000.0) - cosines.product::<f64>() + 1.0
        }
        other => panic!("no formula for {other}"),
    };
    block.weight() * value
}

#[test]
fn draws_differ_from_each_other_and_repeat() {
    let f8 = Instance::new("cec2013:f8".parse().unwrap());
    let at_center =
        |draw| f8.clone().with_draw(draw).build().unwrap().evaluate(&[0.0; 1000]).unwrap();
    let values = [0, 1, 2, 1].map(at_center);
    assert!(values[0] != values[1] && values[1] != values[2] && values[1] == values[3]);
    assert!(f8.is_official() && !f8.clone().with_draw(1).is_official());
    assert!(!f8.with_dimension(500).is_official());
}

#[test]
fn true_structures_are_those_of_the_reports() {
    let shape = |function: Function| {
        let structure = function.structure().unwrap();
        (structure.groups().len(), structure.separable().len())
    };
    for (name, expected) in [
        ("cec2008:f3", (1, 0)),
        ("cec2008:f6", (0, 1000)),
        ("cec2010:f3", (0, 1000)),
        ("cec2010:f8", (1, 950)),
        ("cec2010:f11", (10, 500)),
        ("cec2010:f18", (20, 0)),
        ("cec2013:f7", (7, 700)),
        ("cec2013:f9", (20, 0)),
        ("cec2013:f13", (1, 0)),
    ] {
        assert_eq!(shape(official(name)), expected, "{name}");
    }
    assert_eq!(shape(scaled("cec2013:f4", 10_000)), (70, 7000));
    assert_eq!(shape(scaled("cec2010:f9", 200)), (10, 100));
}

#[test]
fn a_bias_does_not_cost_small_errors_their_digits() {
    let f1 = official("cec2008:f1");
    let mut point = f1.optimum().unwrap().to_vec();
    point[0] += 2f64.powi(-40);
    let value = f1.evaluate(&point).unwrap();
    assert_eq!((value, f1.error(&point, value)), (-450.0, Some(2f64.powi(-80))));
}

#[test]
fn ackleys_floor_is_that_of_each_reference_program() {
    let floor = |function: Function| function.evaluate(function.optimum().unwrap()).unwrap();
    assert_eq!(
        [floor(official("cec2010:f3")), floor(official("cec2013:f3"))],
        [0.0, 2.0 * f64::EPSILON]
    );
}

#[test]
fn cec2008_f2_says_that_it_needs_a_shift_and_knows_a_wrong_one() {
    let f2 = Instance::new("cec2008:f2".parse().unwrap());
    assert_eq!(f2.build().unwrap_err(), Error::ShiftMissing(f2.id()));
    let own = f2.clone().with_shift([-3.0; 1000]);
    assert!(!own.is_official());
    assert_eq!(own.build().unwrap().evaluate(&[1.0; 1000]).unwrap(), 4.0 - 450.0);
    let short = f2.with_shift([-3.0; 999]).build().unwrap_err();
    assert_eq!(short.to_string(), "the shift has 999 values, but 1000 are needed");
}

#[test]
fn an_inconsistent_block_is_named() {
    let rotation = Rotation::new(Array2::eye(3)).unwrap();
    for (block, message) in [
        (Block::new(Base::Sphere, [0, 4]), "it names variable 4, but the 4 variables count from 0"),
        (Block::new(Base::Sphere, 0..2).shifted([1.0]), "the shift has 1 values, but 2 are needed"),
        (
            Block::new(Base::Sphere, 0..2).rotated(&rotation),
            "each row of the rotation has 3 values",
        ),
        (Block::new(Base::Sphere, 0..2).weighted(0.0), "the weight must be positive"),
        (Block::new(Base::Rosenbrock, [1]), "the number of variables must be at least 2"),
    ] {
        let error = Function::new(cube(4), [Block::new(Base::Sphere, 0..4), block]).unwrap_err();
        assert!(error.to_string().starts_with(&format!("block 1: {message}")), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_block_follows_the_formulas(
        base in prop::sample::select(&[
            Base::Sphere, Base::Elliptic, Base::Rastrigin, Base::Ackley, Base::Ackley2013, Base::Schwefel12,
            Base::Schwefel221, Base::Rosenbrock, Base::CenteredRosenbrock, Base::Griewank,
        ][..]),
        transform in prop::sample::select(&[
            Transform::None, Transform::Oscillating, Transform::Asymmetric, Transform::IllConditioned,
        ][..]),
        (size, is_rotated, seed) in (2..140usize, any::<bool>(), any::<u64>()),
    ) {
        let mut rng = Rng::new(seed);
        let mut variables: Vec<usize> = (0..size).collect();
        rng.shuffle(&mut variables);
        let mut block = Block::new(base, variables).shifted(rng.points(1, &cube(size))).transformed(transform);
        if is_rotated {
            block = block.rotated(&Rotation::random(size, &mut rng).unwrap()).weighted(3.5);
        }
        let x: Vec<f64> = rng.points(1, &cube(size)).into_iter().collect();
        let value = Function::new(cube(size), [block.clone()]).unwrap().evaluate(&x).unwrap();
        assert_relative_eq!(value, by_the_formulas(&block, &x), max_relative = 1e-12);
    }

    #[test]
    fn any_size_uses_every_variable_and_has_its_optimum(
        id in prop::sample::select(all_problems()),
        dimension in prop_oneof![2..40usize, 40..2500usize],
    ) {
        let function = scaled(&id.to_string(), dimension);
        let mut used: Vec<_> = function.blocks().iter().flat_map(Block::variables).copied().collect();
        used.sort_unstable();
        used.dedup();
        prop_assert_eq!(used.len(), dimension);
        match function.optimum() {
            Some(optimum) => prop_assert!(function.error(optimum, function.evaluate(optimum)?) < Some(1e-7)),
            None => prop_assert_eq!(id.to_string(), "cec2013:f14"),
        }
    }
}

/// A block's value is found by moving it alone off the optimum.
#[test]
fn the_imbalanced_suite_weights_the_blocks_of_cec2010() {
    for number in 9..=18 {
        let [plain, weighted] =
            ["cec2010", "cec2010-imbalanced"].map(|suite| official(&format!("{suite}:f{number}")));
        for (k, block) in (0..).zip(plain.blocks()) {
            let mut point = plain.optimum().unwrap().to_vec();
            block.variables().iter().for_each(|&variable| point[variable] = 0.5);
            let exponent = match (block.is_separable(), number) {
                (true, _) => 0,
                (false, ..=13) => 2 * (k - 9),
                _ => k - 9,
            };
            let [plain, weighted] = [&plain, &weighted].map(|f| f.evaluate(&point).unwrap());
            // Rosenbrock's optimum leaves round-off in the other blocks, which have other weights.
            assert_relative_eq!(weighted / 10f64.powi(exponent), plain, max_relative = 1e-9);
        }
    }
}

#[test]
fn the_miccc_suite_is_plain_functions_and_those_of_cec2008() {
    let at = |number, x: f64| official(&format!("miccc:f{number}")).evaluate(&[x; 100]).unwrap();
    assert_eq!(
        [at(1, 1.0), at(3, 1.0), at(4, 0.0), at(4, 1.0), at(6, 1.0)],
        [5050.0, 338_350.0, 99.0, 0.0, 100.0]
    );
    for (number, source) in [(2, 1), (5, 3), (7, 4), (8, 5)] {
        let source =
            Instance::new(format!("cec2008:f{source}").parse().unwrap()).with_dimension(100);
        assert_eq!(at(number, 0.7), source.build().unwrap().evaluate(&[0.7; 100]).unwrap());
    }
}

#[test]
fn the_two_parts_add_up_to_the_value_and_follow_their_own_variables() {
    for name in ["cec2010:f4", "cec2010:f11", "cec2013:f7"] {
        let function = official(name);
        let mut point = function.optimum().unwrap().to_vec();
        point[function.structure().unwrap().separable()[0]] = 0.0;
        let parts = function.parts(&point).unwrap();
        assert_eq!(
            (parts.separable, parts.nonseparable),
            (function.evaluate(&point).unwrap(), 0.0)
        );
        let parts = function.parts(&[1.0; 1000]).unwrap();
        let value = function.evaluate(&[1.0; 1000]).unwrap();
        assert_relative_eq!(parts.separable + parts.nonseparable, value, max_relative = 1e-14);
    }
}
