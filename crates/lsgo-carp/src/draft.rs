//! Putting a network together, and checking it.

use std::collections::HashMap;

use crate::limits::{
    MAX_AMOUNT, MAX_STREETS, MAX_TASK_ENDS, MAX_TASKS, MAX_TOTAL_COST, MAX_VERTICES,
};
use crate::network::describe;
use crate::paths::{Graph, Walker};
use crate::{Error, Fault, Network, Street};

/// A network in the making.
#[derive(Debug, Clone, Default)]
pub struct Draft {
    vertices: Vec<String>,
    indices: HashMap<String, usize>,
    streets: Vec<Street>,
    names: Vec<String>,
    lines: Vec<Option<usize>>,
    line: Option<usize>,
    /// Each with its line.
    depot: Option<(String, Option<usize>)>,
    capacity: Option<(f64, Option<usize>)>,
}

pub(crate) fn require_at_most(count: usize, limit: usize, what: &'static str) -> Result<(), Fault> {
    if count > limit { Err(Fault::TooLarge { what, limit }) } else { Ok(()) }
}

fn require_amount(amount: f64, what: impl FnOnce() -> String) -> Result<(), Fault> {
    if (0.0..=MAX_AMOUNT).contains(&amount) {
        Ok(())
    } else {
        Err(Fault::Amount { what: what(), found: amount })
    }
}

impl Draft {
    /// Says on which `line` of a file the next street, depot or capacity stands, for the errors about it.
    pub fn at_line(&mut self, line: usize) -> &mut Self {
        self.line = Some(line);
        self
    }

    /// Adds a street between two vertices of any names. It is a task if it has a `demand` above 0.
    pub fn street(
        &mut self,
        from: &str,
        to: &str,
        cost: f64,
        demand: f64,
    ) -> Result<&mut Self, Error> {
        self.add([from, to], cost, demand, demand > 0.0).map(|()| self)
    }

    pub(crate) fn add(
        &mut self,
        names: [&str; 2],
        cost: f64,
        demand: f64,
        is_task: bool,
    ) -> Result<(), Error> {
        let line = self.line.take();
        require_amount(cost, || format!("the cost of the street {}", describe(names)))
            .and_then(|()| {
                require_amount(demand, || format!("the demand of the street {}", describe(names)))
            })
            .and_then(|()| require_at_most(self.streets.len() + 1, MAX_STREETS, "streets"))
            .map_err(|fault| fault.at(line))?;
        let ends = names.map(|name| self.vertex(name));
        // Adding 0 turns −0 into 0, whose bits sort first.
        self.streets.push(Street { ends, cost: cost + 0.0, demand, is_task });
        self.names.push(String::new());
        self.lines.push(line);
        Ok(())
    }

    pub(crate) fn name_last_street(&mut self, name: &str) {
        if let Some(last) = self.names.last_mut() {
            name.clone_into(last);
        }
    }

    fn vertex(&mut self, name: &str) -> usize {
        self.indices.get(name).copied().unwrap_or_else(|| {
            self.indices.insert(name.to_owned(), self.vertices.len());
            self.vertices.push(name.to_owned());
            self.vertices.len() - 1
        })
    }

    /// Sets the vertex where every route starts and ends. Its letter case matters only if two
    /// vertices differ in nothing else.
    pub fn depot(&mut self, vertex: &str) -> &mut Self {
        self.depot = Some((vertex.to_owned(), self.line.take()));
        self
    }

    /// Sets the most that one route may serve.
    pub fn capacity(&mut self, capacity: f64) -> &mut Self {
        self.capacity = Some((capacity, self.line.take()));
        self
    }

    fn find_depot(&mut self) -> Result<usize, Error> {
        let (name, line) = self.depot.clone().ok_or(Fault::NoDepot.at(None))?;
        if self.streets.is_empty() || self.indices.contains_key(&name) {
            return Ok(self.vertex(&name));
        }
        let lower = name.to_lowercase();
        let alike: Vec<_> = (0..self.vertices.len())
            .filter(|&vertex| self.vertices[vertex].to_lowercase() == lower)
            .collect();
        if let [vertex] = alike[..] { Ok(vertex) } else { Err(Fault::UnknownDepot(name).at(line)) }
    }

    /// The network, if every task fits in a vehicle and can be reached.
    pub fn build(&self) -> Result<Network, Error> {
        self.clone().into_network()
    }

    pub(crate) fn into_network(mut self) -> Result<Network, Error> {
        let depot = self.find_depot()?;
        let (capacity, line) = self.capacity.ok_or(Fault::NoCapacity.at(None))?;
        require_amount(capacity, || "the capacity".to_owned()).map_err(|fault| fault.at(line))?;
        let tasks: Vec<_> =
            (0..self.streets.len()).filter(|&street| self.streets[street].is_task).collect();
        let mut ends: Vec<_> = tasks.iter().flat_map(|&street| self.streets[street].ends).collect();
        ends.sort_unstable();
        ends.dedup();
        require_at_most(self.vertices.len(), MAX_VERTICES, "vertices")
            .and_then(|()| require_at_most(tasks.len(), MAX_TASKS, "tasks"))
            .and_then(|()| {
                require_at_most(ends.len(), MAX_TASK_ENDS, "vertices at the ends of tasks")
            })
            .map_err(|fault| fault.at(None))?;
        let Self { vertices, indices, streets, names, lines, .. } = self;
        let network = Network { vertices, indices, streets, names, tasks, depot, capacity };
        let graph = Graph::new(&network);
        let (mut walker, mut worst) = (Walker::new(&graph), 0.0);
        walker.explore(depot, |_| false);
        for &index in &network.tasks {
            let (street, line) = (&network.streets[index], lines[index]);
            if street.demand > capacity {
                return Err(Fault::Overload {
                    street: network.describe(street),
                    demand: street.demand,
                    capacity,
                }
                .at(line));
            }
            if walker.distance(street.ends[0]).is_infinite() {
                return Err(Fault::Unreachable(network.describe(street)).at(line));
            }
            // No plan costs more than one trip for each task.
            worst += street.cost + street.ends.iter().map(|&end| walker.distance(end)).sum::<f64>();
        }
        if worst > MAX_TOTAL_COST { Err(Fault::CostsTooLarge.at(None)) } else { Ok(network) }
    }
}
