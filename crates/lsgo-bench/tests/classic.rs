//! The classic problems, against published values.

use approx::assert_relative_eq;
use lsgo_bench::{Instance, Suite};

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
