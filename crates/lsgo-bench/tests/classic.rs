//! The classic problems, against published values.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use lsgo_bench::{Instance, Suite};
use lsgo_core::Problem;
use ndarray::{Axis, aview1};

fn classic(number: u32, dimension: usize) -> Instance {
    Instance::new(format!("classic:f{number}").parse().unwrap()).with_dimension(dimension)
}

fn start(instance: &Instance) -> Vec<f64> {
    instance.start().unwrap().unwrap()
}

fn value(instance: &Instance, point: &[f64]) -> f64 {
    instance.problem().unwrap().evaluate(point).unwrap()
}

/// The figures of MINPACK's test runs, some of which give the norm of the residuals.
#[test]
fn the_sums_of_squares_start_at_their_published_values() {
    let squared = |norm: f64| norm * norm;
    for (number, dimension, expected) in [
        (1, 10, 121.0),
        (2, 12, 645.0),
        (3, 4, 885.06264),
        (3, 10, 148_032.565),
        (4, 4, 2.3400088),
        (4, 10, 162.65278),
        (5, 10, 2_198_551.16),
        (6, 10, 7.0757595e-3),
        (7, 10, squared(16.53022)),
        (8, 10, squared(0.02808058)),
        (9, 10, squared(0.2518270)),
        (10, 10, squared(4.582576)),
        (11, 10, squared(18.97367)),
        (12, 5, squared(5.0)),
        (13, 5, squared(291.5219)),
        (14, 8, 3.8617698e-2),
        (15, 4, 19_192.0),
        (16, 2, 24.2),
    ] {
        let instance = classic(number, dimension);
        let ratio = value(&instance, &start(&instance)) / expected;
        assert!((ratio - 1.0).abs() < 1e-6, "{instance}: {ratio}");
    }
}

#[test]
fn known_solutions_have_the_stated_minimum_at_any_size() {
    let solutions =
        [(1, 1.0), (2, 0.0), (5, 1.0), (6, 0.0), (7, 1.0), (12, -1.0), (15, 1.0), (16, 1.0)];
    for (number, coordinate) in solutions {
        for dimension in [1, 7, 100] {
            let problem = classic(number, dimension).problem().unwrap();
            let solution = vec![coordinate; dimension];
            assert!(problem.bounds().contains(&solution));
            assert_eq!(problem.evaluate(&solution).ok(), problem.minimum(), "f{number}");
        }
    }
}

#[test]
fn the_sums_of_squares_have_their_published_minima() {
    for (number, dimension, expected) in
        [(3, 4, 2.24997e-5), (3, 10, 7.08765e-5), (13, 5, 2.142857)]
    {
        let minimum = classic(number, dimension).problem().unwrap().minimum().unwrap();
        assert_relative_eq!(minimum, expected, max_relative = 1e-5);
    }
    let penalty = value(&classic(4, 4), &[0.199999, 0.191317, 0.480101, 0.518845]);
    assert_relative_eq!(penalty, 9.37629e-6, max_relative = 1e-5);
    let nodes = [0.043153, 0.193091, 0.266329, 0.5, 0.5, 0.733671, 0.806909, 0.956847];
    assert_relative_eq!(value(&classic(14, 8), &nodes), 3.51687e-3, max_relative = 1e-5);
}

/// The lowest value of a convex sum of terms, by Newton steps along each axis that are lengthened
/// and then cut back to the box (projected successive over-relaxation).
fn relaxed_minimum(problem: &dyn Problem, mut x: Vec<f64>, sweeps: usize) -> f64 {
    const STEP: f64 = 1e-5;
    const OVER_RELAXATION: f64 = 1.85;
    let terms = problem.terms().unwrap();
    let mut readers = vec![Vec::new(); x.len()];
    for term in 0..terms.count() {
        terms.variables(term).iter().for_each(|&variable| readers[variable].push(term));
    }
    let term_value = |term: usize, x: &[f64]| {
        let inputs: Vec<f64> = terms.variables(term).iter().map(|&at| x[at]).collect();
        let mut output = [0.0];
        terms.evaluate_term(term, aview1(&inputs).insert_axis(Axis(0)), &mut output).unwrap();
        output[0]
    };
    let bounds = problem.bounds();
    for at in (0..x.len()).cycle().take(sweeps * x.len()) {
        let old = x[at];
        let [below, here, above] = [-STEP, 0.0, STEP].map(|step| {
            x[at] = old + step;
            readers[at].iter().map(|&term| term_value(term, &x)).sum::<f64>()
        });
        let newton = 0.5 * STEP * (below - above) / (below - 2.0 * here + above);
        // Far from the solution, the curvature of an area says little.
        let step = (OVER_RELAXATION * newton).clamp(-0.01, 0.01);
        x[at] = (old + step).clamp(bounds.lower()[at], bounds.upper()[at]);
    }
    problem.evaluate(&x).unwrap()
}

/// COPS's optima on 50 × 50 nodes. The bearing's is CUTEst's for JNLBRNG1 on 32 × 32 nodes with the
/// edge: COPS's model of it gives the two triangles of a cell unequal weights.
#[test]
fn the_grid_problems_have_their_published_minima() {
    for (number, side, expected) in [(17, 50, -0.418087), (18, 30, -0.18030), (19, 50, 2.51488)] {
        let instance = classic(number, side * side);
        let minimum = relaxed_minimum(&*instance.problem().unwrap(), start(&instance), 150);
        assert_relative_eq!(minimum, expected, max_relative = 3e-5);
    }
}

/// The solution of Thomson's problem for twelve electrons.
#[test]
fn an_icosahedron_of_electrons_has_its_published_energy() {
    let tilt = 2f64.atan();
    let belt = (0..10).flat_map(|k| [f64::from(k) * PI / 5.0, [tilt, PI - tilt][k as usize % 2]]);
    let angles: Vec<f64> = belt.chain([0.0, 0.0, 0.0, PI]).collect();
    assert_relative_eq!(value(&classic(20, 24), &angles), 49.165253058, epsilon = 1e-8);
}

/// The best control is known in closed form: all of one catalyst, a constant mix, all of the other.
#[test]
fn the_best_mix_of_catalysts_has_the_published_yield() {
    let share = |stretch| match (f64::from(stretch) + 0.5) / 1000.0 {
        ..0.1363 => 1.0,
        ..0.7252 => 0.2271,
        _ => 0.0,
    };
    let shares: Vec<f64> = (0..1000).map(share).collect();
    assert_relative_eq!(value(&classic(21, 1000), &shares), -4.80556e-2, max_relative = 1e-5);
}

#[test]
fn every_size_and_instance_has_a_finite_start_in_its_box() {
    for id in Suite::Classic.problems() {
        assert!((50..=200).contains(&id.dimension()));
        for dimension in [1, 2, 3, 5, 13, id.dimension(), 1000] {
            let instances = [0, 1, 2].map(|draw| classic(id.number(), dimension).with_draw(draw));
            for instance in &instances {
                assert!(instance.problem().unwrap().bounds().contains(&start(instance)));
                assert!(value(instance, &start(instance)).is_finite(), "{instance}");
            }
            if dimension >= id.dimension() {
                assert_ne!(start(&instances[0]), start(&instances[1]), "{id}");
                assert_ne!(start(&instances[1]), start(&instances[2]), "{id}");
            }
        }
    }
}

#[test]
fn wrong_sizes_are_refused() {
    for (number, dimension, cause) in [(1, 0, "not 0"), (1, 10_001, "10000"), (4, 3001, "3000")] {
        let error = classic(number, dimension).start().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(classic(7, 5).problem().unwrap().evaluate(&[]).is_err());
}
