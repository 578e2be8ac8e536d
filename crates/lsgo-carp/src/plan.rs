//! Routes, street by street.

use crate::Network;
use crate::network::tidy;
use crate::paths::{Graph, Walker};

/// A task, served from one of its vertices to the other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Service {
    /// The position among the network's tasks.
    pub task: usize,
    /// The index of the vertex where the service starts.
    pub from: usize,
    /// The index of the vertex where it ends.
    pub to: usize,
}

/// One street of a route.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The street's index.
    pub street: usize,
    /// The index of the vertex where it is entered.
    pub from: usize,
    /// The index of the vertex where it is left.
    pub to: usize,
    /// The task that is served on the way, if any.
    pub task: Option<usize>,
}

/// A trip from the depot and back.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Every street that it drives, in order.
    pub steps: Vec<Step>,
    /// The demands that it serves, added up.
    pub load: f64,
    /// The costs of its steps, added up.
    pub cost: f64,
}

/// Routes that serve every task once.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The routes. Each has a task.
    pub routes: Vec<Route>,
    /// Their costs, added up.
    pub cost: f64,
}

impl Route {
    /// Its tasks, in order.
    pub fn services(&self) -> impl Iterator<Item = Service> {
        self.steps
            .iter()
            .filter_map(|step| Some(Service { task: step.task?, from: step.from, to: step.to }))
    }
}

impl Plan {
    /// The tasks of each route, as [`check`](crate::check) takes them.
    pub fn services(&self) -> Vec<Vec<Service>> {
        self.routes.iter().map(|route| route.services().collect()).collect()
    }

    /// Fills the gaps between the services with shortest paths.
    pub(crate) fn new(network: &Network, graph: &Graph, routes: &[Vec<Service>]) -> Self {
        let (mut home, mut walker) = (Walker::new(graph), Walker::new(graph));
        home.explore(network.depot, |_| false);
        let route = |services: &Vec<Service>| {
            let backward = way_back(&home, services[0].from).into_iter().rev();
            let mut steps: Vec<_> =
                backward.map(|step| Step { from: step.to, to: step.from, ..step }).collect();
            for (position, &Service { task, from, to }) in services.iter().enumerate() {
                steps.push(Step { street: network.tasks[task], from, to, task: Some(task) });
                let next = services
                    .get(position + 1)
                    .and_then(|next| walker.explore(next.from, |vertex| vertex == to));
                steps.extend(way_back(if next.is_some() { &walker } else { &home }, to));
            }
            let load = services.iter().map(|service| network.task(service.task).demand).sum();
            let cost = steps.iter().map(|step| network.streets[step.street].cost).sum();
            Route { steps, load: tidy(load), cost: tidy(cost) }
        };
        let routes: Vec<_> =
            routes.iter().filter(|services| !services.is_empty()).map(route).collect();
        Self { cost: tidy(routes.iter().map(|route| route.cost).sum()), routes }
    }
}

fn way_back(walker: &Walker<'_>, mut from: usize) -> Vec<Step> {
    walker
        .way_back(from)
        .map(|(street, to)| Step { street, from: std::mem::replace(&mut from, to), to, task: None })
        .collect()
}
