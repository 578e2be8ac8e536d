//! The tasks, with a table of the distances between their ends.

use rayon::prelude::*;

use super::{Clock, Units};
use crate::paths::{Graph, Walker};
use crate::{Error, Fault, Network, Service};

/// Among the *places*: the depot and the ends of tasks.
pub(crate) const DEPOT: u32 = 0;

/// A task, served from one place to the other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Visit {
    pub(crate) task: u32,
    pub(crate) from: u32,
    pub(crate) to: u32,
}

impl Visit {
    pub(crate) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

/// The tasks of a route.
pub(crate) type Tour = Vec<Visit>;

pub(crate) struct Instance {
    places: usize,
    distances: Vec<u32>,
    /// Each task in the direction of its street.
    pub(crate) tasks: Vec<Visit>,
    pub(crate) demands: Vec<i64>,
    /// The cost of serving each. All plans pay it, so the search counts only the travel in between.
    pub(crate) costs: Vec<u32>,
    pub(crate) capacity: i64,
}

/// Numbers the `ends` as places after the `depot`, all of which are below `count`. Returns the tasks,
/// and what each place was.
fn renumber(
    depot: usize,
    count: usize,
    ends: impl Iterator<Item = [usize; 2]>,
) -> (Vec<Visit>, Vec<usize>) {
    let (mut places, mut originals) = (vec![None; count], vec![depot]);
    places[depot] = Some(DEPOT);
    let mut place = |original: usize| {
        *places[original].get_or_insert_with(|| {
            originals.push(original);
            originals.len() as u32 - 1
        })
    };
    let tasks = (0..)
        .zip(ends)
        .map(|(task, [from, to])| Visit { task, from: place(from), to: place(to) })
        .collect();
    (tasks, originals)
}

impl Instance {
    /// Nothing, if the run ends first.
    pub(crate) fn new(
        network: &Network,
        graph: &Graph,
        units: &Units,
        clock: &Clock,
    ) -> Result<Option<Self>, Error> {
        let streets = || (0..network.tasks.len()).map(|task| network.task(task));
        let (tasks, vertices) =
            renumber(network.depot, network.vertices.len(), streets().map(|street| street.ends));
        let (places, mut is_place) = (vertices.len(), vec![false; network.vertices.len()]);
        vertices.iter().for_each(|&vertex| is_place[vertex] = true);
        let size = places.saturating_mul(places);
        Vec::<u32>::new()
            .try_reserve_exact(size)
            .map_err(|_| Fault::Memory(size / 250_000).at(None))?;
        let mut distances = vec![0; size];
        let fill = |walker: &mut Walker<'_>, (row, &source): (&mut [u32], &usize)| {
            let mut left = places;
            walker.explore(source, |vertex| {
                left -= usize::from(is_place[vertex]);
                left == 0
            });
            row.iter_mut()
                .zip(&vertices)
                .for_each(|(entry, &vertex)| *entry = units.distance(walker.distance(vertex)));
            clock.reason_to_stop().is_none().then_some(())
        };
        let filled = distances
            .par_chunks_mut(places)
            .zip(&vertices)
            .try_for_each_init(|| Walker::new(graph), fill);
        let costs = streets().map(|street| units.distance(street.cost)).collect();
        Ok(filled.map(|()| Self {
            places,
            distances,
            tasks,
            demands: units.demands.clone(),
            costs,
            capacity: units.capacity,
        }))
    }

    /// The distances from one place to all.
    #[inline]
    pub(crate) fn row(&self, place: u32) -> &[u32] {
        &self.distances[place as usize * self.places..][..self.places]
    }

    #[inline]
    pub(crate) fn distance(&self, from: u32, to: u32) -> i64 {
        self.distances[from as usize * self.places + to as usize].into()
    }

    #[inline]
    pub(crate) fn demand(&self, visit: Visit) -> i64 {
        self.demands[visit.task as usize]
    }

    pub(crate) fn load(&self, tour: &[Visit]) -> i64 {
        tour.iter().map(|&visit| self.demand(visit)).sum()
    }

    /// How far a `load` is above the capacity.
    #[inline]
    pub(crate) fn excess(&self, load: i64) -> i64 {
        (load - self.capacity).max(0)
    }

    /// The cost of the paths before, between and after the tasks of a `tour`.
    pub(crate) fn travel(&self, tour: &[Visit]) -> i64 {
        let step = |(sum, place), visit: &Visit| (sum + self.distance(place, visit.from), visit.to);
        let (sum, place) = tour.iter().fold((0, DEPOT), step);
        sum + self.distance(DEPOT, place)
    }

    pub(crate) fn service_cost(&self) -> i64 {
        self.costs.iter().copied().map(i64::from).sum()
    }

    fn visit(&self, task: usize, is_forward: bool) -> Visit {
        if is_forward { self.tasks[task] } else { self.tasks[task].reversed() }
    }

    fn is_forward(&self, visit: Visit) -> bool {
        visit.from == self.tasks[visit.task as usize].from
    }

    pub(crate) fn routes_of(&self, network: &Network, routes: &[Vec<Service>]) -> Vec<Tour> {
        let visit = |service: &Service| {
            self.visit(service.task, service.from == network.task(service.task).ends[0])
        };
        routes.iter().map(|route| route.iter().map(visit).collect()).collect()
    }

    pub(crate) fn services_of(&self, network: &Network, tours: &[Tour]) -> Vec<Vec<Service>> {
        let service = |&visit: &Visit| {
            let (ends, first) =
                (network.task(visit.task as usize).ends, usize::from(!self.is_forward(visit)));
            Service { task: visit.task as usize, from: ends[first], to: ends[1 - first] }
        };
        tours.iter().map(|tour| tour.iter().map(service).collect()).collect()
    }
}

/// The tasks of a group as a problem of their own, whose small table stays in the cache.
pub(crate) struct Part<'a> {
    whole: &'a Instance,
    pub(crate) instance: Instance,
    /// The number of each task in the whole, in increasing order.
    tasks: Vec<u32>,
}

impl<'a> Part<'a> {
    pub(crate) fn new(whole: &'a Instance, tours: &[Tour]) -> Self {
        let mut numbers: Vec<_> = tours.iter().flatten().map(|visit| visit.task).collect();
        numbers.sort_unstable();
        let originals = || numbers.iter().map(|&task| task as usize);
        let ends = originals()
            .map(|task| [whole.tasks[task].from as usize, whole.tasks[task].to as usize]);
        let (tasks, places) = renumber(DEPOT as usize, whole.places, ends);
        let rows = places.iter().map(|&from| whole.row(from as u32));
        let instance = Instance {
            places: places.len(),
            distances: rows.flat_map(|row| places.iter().map(|&to| row[to])).collect(),
            tasks,
            demands: originals().map(|task| whole.demands[task]).collect(),
            costs: originals().map(|task| whole.costs[task]).collect(),
            capacity: whole.capacity,
        };
        Self { whole, instance, tasks: numbers }
    }

    /// The `tours` of the whole without the other groups' tasks, and without those that are then empty.
    pub(crate) fn project(&self, tours: &[Tour]) -> Vec<Tour> {
        let visit =
            |&visit: &Visit| {
                Some(self.instance.visit(
                    self.tasks.binary_search(&visit.task).ok()?,
                    self.whole.is_forward(visit),
                ))
            };
        tours
            .iter()
            .map(|tour| tour.iter().filter_map(visit).collect::<Tour>())
            .filter(|tour| !tour.is_empty())
            .collect()
    }

    /// The `tours` of this part, as tours of the whole.
    pub(crate) fn lift(&self, tours: &[Tour]) -> Vec<Tour> {
        let visit = |&visit: &Visit| {
            self.whole
                .visit(self.tasks[visit.task as usize] as usize, self.instance.is_forward(visit))
        };
        tours.iter().map(|tour| tour.iter().map(visit).collect()).collect()
    }
}
