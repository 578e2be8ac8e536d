//! A route in words.

use std::collections::HashMap;

use lsgo_input::printable;

use crate::{Network, Route, Step, Street};

pub(super) struct Directions<'a> {
    network: &'a Network,
    /// Each street's name; for parallel streets also the index and the cost. Most may be empty.
    labels: Vec<String>,
}

impl<'a> Directions<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let pair = |&Street { ends: [a, b], .. }: &Street| (a.min(b), a.max(b));
        let mut counts = HashMap::<_, usize>::new();
        network.streets().iter().for_each(|street| *counts.entry(pair(street)).or_default() += 1);
        let label = |(index, street): (usize, &Street)| {
            let name = network.street_name(index).map(printable);
            let is_parallel = counts[&pair(street)] > 1;
            let number = is_parallel.then(|| format!("street {index}, cost {}", street.cost));
            name.into_iter().chain(number).collect::<Vec<_>>().join(", ")
        };
        Self { network, labels: network.streets().iter().enumerate().map(label).collect() }
    }

    /// What to do, a line for each stretch that is served or passed.
    pub(super) fn of(&self, route: &Route) -> Vec<String> {
        let is_one_stretch = |a: &Step, b: &Step| {
            a.task.is_some() == b.task.is_some() && self.labels[a.street] == self.labels[b.street]
        };
        route.steps.chunk_by(is_one_stretch).map(|steps| self.stretch(steps)).collect()
    }

    fn stretch(&self, steps: &[Step]) -> String {
        let first = steps[0];
        let action = if first.task.is_some() { "serve" } else { "drive" };
        let vertices = [first.from].into_iter().chain(steps.iter().map(|step| step.to));
        let names: Vec<_> =
            vertices.map(|vertex| printable(&self.network.vertices()[vertex])).collect();
        match &self.labels[first.street][..] {
            "" => format!("{action}  {}", names.join(" → ")),
            label => format!("{action}  {}  ({label})", names.join(" → ")),
        }
    }
}
