//! Route distance grouping (Mei, Li and Yao, 2014). Equations have that paper's numbers.

use lsgo_core::Rng;

use super::{Instance, Tour, Visit};

/// The spread of a route whose only task is a loop is 0, and so may be a distance between routes.
const LEAST_DISTANCE: f64 = 1e-3;

/// R: the mean distance between the ends of their tasks (equations 5 and 6).
fn route_distance(instance: &Instance, first: &[Visit], second: &[Visit]) -> f64 {
    let from = |place| {
        let row = instance.row(place);
        second.iter().map(|b| u64::from(row[b.from as usize] + row[b.to as usize])).sum::<u64>()
            as f64
    };
    let sum: f64 = first.iter().map(|a| from(a.from) + from(a.to)).sum();
    (sum / (4 * first.len() * second.len()) as f64).max(LEAST_DISTANCE)
}

/// Routes, none of them empty, with their spreads.
pub(crate) struct Routes<'a> {
    instance: &'a Instance,
    tours: Vec<Tour>,
    spreads: Vec<f64>,
}

impl<'a> Routes<'a> {
    /// A tour of more than `sample` tasks is stood for by so many, evenly spaced.
    pub(crate) fn new(instance: &'a Instance, tours: &[Tour], sample: usize) -> Self {
        let thin = |tour: &Tour| {
            tour.iter().copied().step_by(tour.len().div_ceil(sample)).collect::<Tour>()
        };
        let tours: Vec<_> = tours.iter().map(thin).collect();
        Self {
            instance,
            spreads: tours.iter().map(|tour| route_distance(instance, tour, tour)).collect(),
            tours,
        }
    }

    /// N between `route` and each route (equation 7).
    fn distances_from(&self, route: usize) -> Vec<f64> {
        let normalized = |(other, spread): (&Tour, &f64)| {
            route_distance(self.instance, &self.tours[route], other).powi(2)
                / (self.spreads[route] * spread)
        };
        self.tours.iter().zip(&self.spreads).map(normalized).collect()
    }

    /// So many `groups` of different routes, or all routes if there are fewer.
    pub(crate) fn random_medoids(&self, groups: usize, rng: &mut Rng) -> Vec<usize> {
        let mut routes: Vec<_> = (0..self.tours.len()).collect();
        rng.shuffle(&mut routes);
        routes.truncate(groups);
        routes
    }

    /// Makes the best exchange of one of the `medoids` until none lowers J (equation 11), or the run
    /// `is_over`.
    pub(crate) fn improve(&self, medoids: &mut [usize], alpha: f64, is_over: impl Fn() -> bool) {
        let count = self.tours.len();
        let table: Vec<_> =
            (0..count).take_while(|_| !is_over()).map(|route| self.distances_from(route)).collect();
        let objective = |medoids: &[usize]| -> f64 {
            let expected = |route: usize| {
                let distances: Vec<_> =
                    medoids.iter().map(|&medoid| table[medoid][route]).collect();
                memberships(&distances, alpha)
                    .iter()
                    .zip(&distances)
                    .map(|(share, distance)| share * distance)
                    .sum::<f64>()
            };
            (0..count).filter(|route| !medoids.contains(route)).map(expected).sum()
        };
        while !is_over() {
            let (mut lowest, mut exchange) = (objective(medoids), None);
            for (slot, route) in
                (0..medoids.len()).flat_map(|slot| (0..count).map(move |route| (slot, route)))
            {
                if !medoids.contains(&route) && !is_over() {
                    let former = std::mem::replace(&mut medoids[slot], route);
                    let value = objective(medoids);
                    (lowest, exchange) = if value < lowest {
                        (value, Some((slot, route)))
                    } else {
                        (lowest, exchange)
                    };
                    medoids[slot] = former;
                }
            }
            let Some((slot, route)) = exchange else { return };
            medoids[slot] = route;
        }
    }

    /// Each of the `medoids` founds a group, and each other of the `tours` draws one by its memberships.
    pub(crate) fn assign(
        &self,
        tours: &[Tour],
        medoids: &[usize],
        alpha: f64,
        rng: &mut Rng,
    ) -> Vec<Vec<Tour>> {
        let rows: Vec<_> = medoids.iter().map(|&medoid| self.distances_from(medoid)).collect();
        let mut groups = vec![Vec::new(); medoids.len()];
        for (route, tour) in tours.iter().enumerate() {
            let draw = || {
                rng.weighted(&memberships(
                    &rows.iter().map(|row| row[route]).collect::<Vec<_>>(),
                    alpha,
                ))
            };
            groups[medoids.iter().position(|&medoid| medoid == route).unwrap_or_else(draw)]
                .push(tour.clone());
        }
        groups
    }
}

/// M, from a route's `distances` to the medoids (equation 12). The powers are of ratios up to 1, and
/// so cannot overflow.
fn memberships(distances: &[f64], alpha: f64) -> Vec<f64> {
    let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
    let weights: Vec<_> = distances.iter().map(|distance| (least / distance).powf(alpha)).collect();
    let sum: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / sum).collect()
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use approx::assert_relative_eq;

    use super::*;
    use crate::paths::Graph;
    use crate::search::{Clock, Units};
    use crate::{Draft, Options};

    /// Every street costs 1.
    fn instance(streets: impl IntoIterator<Item = (usize, usize, f64)>) -> Instance {
        let mut draft = Draft::default();
        for (from, to, demand) in streets {
            draft.street(&from.to_string(), &to.to_string(), 1.0, demand).unwrap();
        }
        draft.depot("6").capacity(9.0);
        let (network, clock) =
            (draft.build().unwrap(), Clock::new(Instant::now(), &Options::default(), 0));
        let graph = Graph::new(&network);
        Instance::new(&network, &graph, &Units::new(&network, &graph), &clock).unwrap().unwrap()
    }

    #[test]
    fn the_wheel_of_the_paper_has_its_distances() {
        let (rim, spokes) =
            ((0..6).map(|v| (v, (v + 1) % 6, 1.0)), (0..6).map(|v| (v, 6, f64::from(v == 0))));
        let wheel = instance(rim.chain(spokes));
        let tours = [&[0, 2, 4][..], &[1, 3, 5], &[6]]
            .map(|tasks| tasks.iter().map(|&task| wheel.tasks[task]).collect::<Tour>());
        let [a, b, c] = &tours;
        for (first, second, distance) in [
            (a, a, 4.0 / 3.0),
            (b, b, 4.0 / 3.0),
            (a, b, 4.0 / 3.0),
            (a, c, 7.0 / 6.0),
            (b, c, 7.0 / 6.0),
            (c, c, 0.5),
        ] {
            assert_relative_eq!(route_distance(&wheel, first, second), distance);
        }
        let routes = Routes::new(&wheel, &tours, usize::MAX);
        assert_relative_eq!(
            routes.distances_from(0)[..],
            [1.0, 1.0, 49.0 / 24.0],
            max_relative = 1e-14
        );
        assert_relative_eq!(
            routes.distances_from(2)[..],
            [49.0 / 24.0, 49.0 / 24.0, 1.0],
            max_relative = 1e-14
        );
    }

    #[test]
    fn memberships_go_from_even_to_sharp() {
        assert_relative_eq!(memberships(&[1.0, 2.0], 0.0)[..], [0.5, 0.5]);
        assert_relative_eq!(memberships(&[1.0, 2.0], 2.0)[..], [0.8, 0.2]);
        assert_eq!(memberships(&[1e-30, 1e30], 1e4), [1.0, 0.0]);
    }

    #[test]
    fn medoids_find_two_clusters_from_any_start() {
        let road = instance((0..60).map(|v| (v, v + 1, f64::from(!(3..57).contains(&v)))));
        let tours: Vec<_> = road.tasks.iter().map(|&task| vec![task]).collect();
        for seed in 0..10 {
            let (routes, rng) = (Routes::new(&road, &tours, usize::MAX), &mut Rng::new(seed));
            let mut medoids = routes.random_medoids(2, rng);
            routes.improve(&mut medoids, 10.0, || false);
            medoids.sort_unstable();
            assert_eq!(medoids, [1, 4]);
            assert_eq!(routes.assign(&tours, &medoids, 10.0, rng), [&tours[..3], &tours[3..]]);
        }
    }
}
