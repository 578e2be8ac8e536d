//! Shortest paths (Dijkstra, 1959).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Network;

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) to: u32,
    pub(crate) street: u32,
    pub(crate) cost: f64,
}

/// The streets at each vertex.
pub(crate) struct Graph {
    links: Vec<Link>,
    starts: Vec<usize>,
}

impl Graph {
    pub(crate) fn new(network: &Network) -> Self {
        let both_ways = (0..).zip(&network.streets).flat_map(
            |(street, &crate::Street { ends: [a, b], cost, .. })| {
                [(a, b), (b, a)].map(|(from, to)| (from, Link { to: to as u32, street, cost }))
            },
        );
        let mut links: Vec<_> = both_ways.collect();
        links.sort_by_key(|link| link.0);
        let starts = (0..=network.vertices.len())
            .map(|vertex| links.partition_point(|link| link.0 < vertex))
            .collect();
        Self { links: links.into_iter().map(|link| link.1).collect(), starts }
    }

    pub(crate) fn links(&self, vertex: usize) -> &[Link] {
        &self.links[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

/// A search that costs only as much as it explores.
pub(crate) struct Walker<'a> {
    graph: &'a Graph,
    distances: Vec<f64>,
    /// The vertex before each, and the street from there.
    parents: Vec<(u32, u32)>,
    seen: Vec<u32>,
    /// The bits of a distance sort like the distance. They stand above the vertex.
    queue: BinaryHeap<Reverse<u128>>,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let vertices = graph.starts.len() - 1;
        Self {
            graph,
            distances: vec![f64::INFINITY; vertices],
            parents: vec![(0, 0); vertices],
            seen: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Visits the vertices from `source` outward, and returns the first that `is_goal`.
    pub(crate) fn explore(
        &mut self,
        source: usize,
        mut is_goal: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        self.seen.drain(..).for_each(|vertex| self.distances[vertex as usize] = f64::INFINITY);
        self.queue.clear();
        self.reach(source as u32, 0.0, (source as u32, 0));
        while let Some(Reverse(entry)) = self.queue.pop() {
            let (distance, vertex) = (f64::from_bits((entry >> 64) as u64), entry as u32);
            if distance > self.distances[vertex as usize] {
                continue;
            }
            if is_goal(vertex as usize) {
                return Some(vertex as usize);
            }
            for link in self.graph.links(vertex as usize) {
                if distance + link.cost < self.distances[link.to as usize] {
                    self.reach(link.to, distance + link.cost, (vertex, link.street));
                }
            }
        }
        None
    }

    #[inline]
    fn reach(&mut self, vertex: u32, distance: f64, parent: (u32, u32)) {
        if std::mem::replace(&mut self.distances[vertex as usize], distance).is_infinite() {
            self.seen.push(vertex);
        }
        self.parents[vertex as usize] = parent;
        self.queue.push(Reverse(u128::from(distance.to_bits()) << 64 | u128::from(vertex)));
    }

    /// That of a vertex which has been visited, and ∞ for one that has not been seen.
    pub(crate) fn distance(&self, vertex: usize) -> f64 {
        self.distances[vertex]
    }

    /// The way from a visited `vertex` back to the source: each street, and the vertex after it.
    pub(crate) fn way_back(&self, mut vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        std::iter::from_fn(move || {
            let (parent, street) = self.parents[vertex];
            (std::mem::replace(&mut vertex, parent as usize) != vertex)
                .then_some((street as usize, vertex))
        })
    }
}
