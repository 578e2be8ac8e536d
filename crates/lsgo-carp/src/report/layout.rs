//! Places for the vertices of a network that has no coordinates.

use lsgo_core::Rng;

use crate::paths::{Graph, Walker};
use crate::{Network, Street};

const PIVOTS: usize = 30;
const PASSES: usize = 60;

/// A point for each vertex, such that distances in the plane resemble those along the streets. Vertices
/// that cannot be reached from the depot have none.
///
/// It lowers the stress on the streets and to a few far-flung pivots by stochastic gradient descent
/// (Zheng, Pawar and Goodman, 2019).
pub fn layout(network: &Network) -> Vec<Option<[f64; 2]>> {
    let graph = Graph::new(network);
    let (mut walker, mut reached) = (Walker::new(&graph), Vec::new());
    walker.explore(network.depot, |vertex| {
        reached.push(vertex);
        false
    });
    let (mut nearest, mut pivots) = (vec![f64::INFINITY; network.vertices.len()], Vec::new());
    let mut pivot = reached[reached.len() - 1];
    for _ in 0..PIVOTS.min(reached.len()) {
        walker.explore(pivot, |_| false);
        let distances: Vec<_> = (0..nearest.len()).map(|vertex| walker.distance(vertex)).collect();
        nearest
            .iter_mut()
            .zip(&distances)
            .for_each(|(nearest, &distance)| *nearest = nearest.min(distance));
        pivots.push((pivot, distances));
        pivot = reached
            .iter()
            .copied()
            .max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]))
            .unwrap_or(pivot);
    }
    let (mut rng, extent) = (Rng::new(0), pivots[0].1[pivots[1.min(pivots.len() - 1)].0]);
    // The differences between the distances to two pairs of pivots are a rough map already.
    let axis = |first: usize, vertex: usize| {
        pivots[first % pivots.len()].1[vertex] - pivots[(first + 1) % pivots.len()].1[vertex]
    };
    let mut points = vec![[0.0; 2]; nearest.len()];
    for &vertex in &reached {
        points[vertex] =
            [0, 2].map(|first| axis(first, vertex) / 2.0 + 1e-3 * extent * rng.uniform());
    }
    // A street that is closed by a huge cost is no longer than any way around it.
    let length = |&Street { ends: [a, b], cost, .. }: &Street| {
        pivots.iter().map(|(_, distances)| distances[a] + distances[b]).fold(cost, f64::min)
    };
    let lengths: Vec<_> = network.streets.iter().map(length).collect();
    for pass in 0..PASSES {
        let rate = 0.5 * 0.02_f64.powf(pass as f64 / PASSES as f64);
        rng.shuffle(&mut reached);
        for &vertex in &reached {
            for (pivot, distances) in &pivots {
                pull(&mut points, vertex, *pivot, distances[vertex], rate / 5.0);
            }
            for link in graph.links(vertex) {
                let length = lengths[link.street as usize];
                pull(&mut points, vertex, link.to as usize, length, rate.sqrt() / 2.0);
            }
        }
    }
    (0..points.len()).map(|vertex| nearest[vertex].is_finite().then_some(points[vertex])).collect()
}

/// Moves `vertex` a share of the way to where it is at the `wanted` distance from the `other`.
fn pull(points: &mut [[f64; 2]], vertex: usize, other: usize, wanted: f64, share: f64) {
    let offset = [0, 1].map(|axis| points[vertex][axis] - points[other][axis]);
    let length = (offset[0] * offset[0] + offset[1] * offset[1]).sqrt();
    if length > 0.0 {
        (0..2).for_each(|axis| {
            points[vertex][axis] += share * (wanted - length) / length * offset[axis]
        });
    }
}
