//! The problems from practice, against closed forms.

use approx::assert_relative_eq;
use lsgo_bench::{Instance, Suite};
use lsgo_core::{Options, Problem};

use crate::support::{fingerprint, run};

fn applied(number: u32, dimension: usize) -> Box<dyn Problem + Send> {
    let id = format!("applied:f{number}").parse().unwrap();
    Instance::new(id).with_dimension(dimension).problem().unwrap()
}

/// The Cambridge Cluster Database's lowest energies for 2, 4, 7 and 9 atoms.
#[test]
fn small_clusters_reach_their_known_energies() {
    for (atoms, energy) in [(2, -1.0), (4, -6.0), (7, -16.505384), (9, -24.113360)] {
        let outcome = run(&*applied(1, 3 * atoms), "auto", &Options::new(300_000).seed(1));
        assert_relative_eq!(outcome.best_value, energy, epsilon = 1e-6);
    }
}

#[test]
fn a_cluster_has_every_pair_once() {
    let (atoms, scale) = (30, 0.8 * 30f64.cbrt());
    let point: Vec<f64> = (0..3 * atoms).map(|j| (f64::from(j * j) * 0.37).sin()).collect();
    let places: Vec<_> = point.chunks(3).collect();
    let pairs = (0..places.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
    let energy = |(i, j): (usize, usize)| {
        let squares = places[i].iter().zip(places[j]).map(|(a, b)| (scale * (a - b)).powi(2));
        let distance = squares.sum::<f64>().sqrt();
        distance.powi(-12) - 2.0 * distance.powi(-6)
    };
    let value = applied(1, point.len()).evaluate(&point).unwrap();
    assert_relative_eq!(value, pairs.map(energy).sum::<f64>(), max_relative = 1e-12);
}

#[test]
fn silent_neurons_cost_only_their_weight_decay() {
    let network = applied(2, 10);
    let silent = network.evaluate(&[0.0, 1.0, 2.0, 3.0, 4.0, 0.0, 0.0, 0.0, 0.0, 5.0]).unwrap();
    assert_relative_eq!(silent - network.evaluate(&[0.0; 10]).unwrap(), 55e-6, epsilon = 1e-12);
}

#[test]
fn an_idle_pendulum_pays_for_hanging_down() {
    // Twice the duration, and twice the weight of the landing, less a little for the first swings.
    let cost = applied(3, 200).evaluate(&[0.0; 200]).unwrap();
    assert!((49.5..50.2).contains(&cost), "{cost}");
}

#[test]
fn a_lone_circle_overlaps_the_walls_by_its_excess() {
    let radius = (4.0 * 0.88 / std::f64::consts::PI).sqrt();
    let overlap = applied(5, 2).evaluate(&[0.0, 0.5]).unwrap();
    assert_relative_eq!(overlap, (radius - 1.0).powi(2) + (radius - 0.5).powi(2), epsilon = 1e-14);
}

#[test]
fn a_spike_in_an_image_costs_its_four_edges() {
    let with_spike = |height| {
        let image: Vec<f64> = (0..9).map(|pixel| if pixel == 4 { height } else { 0.0 }).collect();
        applied(6, 9).evaluate(&image).unwrap()
    };
    // The observed value drops out of the second difference.
    let second = with_spike(1.0) + with_spike(-1.0) - 2.0 * with_spike(0.0);
    assert_relative_eq!(second, 1.0 + 2.0 * 4.0 * 0.25, epsilon = 1e-12);
}

#[test]
fn a_few_sensors_are_located_to_within_the_noise() {
    let value = |seed| run(&*applied(4, 8), "auto", &Options::new(20_000).seed(seed)).best_value;
    // One seed in twenty stays in a local minimum.
    let mut values = [1, 2, 3, 4, 5].map(value);
    values.sort_by(f64::total_cmp);
    // At most 18 distances of less than 2.9, each wrong by about 2 %.
    assert!(values[3] < 18.0 * (0.02f64 * 2.9).powi(2), "{values:?}");
}

#[test]
fn every_size_works_and_declared_terms_change_no_run() {
    for id in Suite::Applied.problems() {
        for dimension in [1, 2, 5, 77] {
            let (problem, options) = (applied(id.number(), dimension), Options::new(5000).seed(1));
            let [partial, full] = [false, true]
                .map(|full| run(&*problem, "auto", &options.clone().full_evaluation(full)));
            assert!(partial.best_value.is_finite(), "{id}, {dimension}");
            assert_eq!(fingerprint(partial), fingerprint(full), "{id}, {dimension}");
        }
    }
}

/// Swaps and vacancies halve what descents from random points reach, which is about 1e-2.
#[test]
fn circles_are_rearranged() {
    let outcome = run(&*applied(5, 200), "auto", &Options::new(100_000).seed(1));
    assert!(outcome.best_value < 6e-3, "{}", outcome.best_value);
}
