//! A first plan, straight from the graph.

use super::Units;
use crate::paths::{Graph, Walker};
use crate::{Network, Service};

/// A route ends when so many vertices have been searched since a task was passed that did not fit.
const PATIENCE: usize = 30;

/// Serves the nearest task that fits, again and again.
pub(crate) fn nearest_first(network: &Network, graph: &Graph, units: &Units) -> Vec<Vec<Service>> {
    let mut open = vec![None; network.streets.len()];
    network.tasks.iter().enumerate().for_each(|(task, &street)| open[street] = Some(task));
    let (mut walker, mut by_distance) = (Walker::new(graph), Vec::new());
    walker.explore(network.depot, |vertex| {
        by_distance.push(vertex);
        false
    });
    let task_at = |open: &[Option<usize>], from: usize, room: i64| {
        graph.links(from).iter().find_map(|link| {
            let task = open[link.street as usize].filter(|&task| units.demands[task] <= room)?;
            Some(Service { task, from, to: link.to as usize })
        })
    };
    let mut routes = Vec::new();
    for start in by_distance {
        while let Some(first) = task_at(&open, start, units.capacity) {
            let (mut route, mut room, mut next) = (Vec::new(), units.capacity, Some(first));
            while let Some(service) = next {
                route.push(service);
                (open[network.tasks[service.task]], room) =
                    (None, room - units.demands[service.task]);
                let mut passed = 0;
                walker.explore(service.to, |vertex| {
                    next = task_at(&open, vertex, room);
                    passed +=
                        usize::from(passed > 0 || task_at(&open, vertex, units.capacity).is_some());
                    next.is_some() || passed > PATIENCE
                });
            }
            routes.push(route);
        }
    }
    routes
}
