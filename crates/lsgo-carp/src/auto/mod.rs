//! The default method: simulated annealing by ruin and recreate, on groups of routes that lie close
//! together if the network is large.

mod annealer;
mod recreate;
mod route;
mod ruin;

use lsgo_core::{Configurable, Rng, Setting};
use rayon::prelude::*;

use self::annealer::{Annealer, Climate};
use crate::search::grouping::Routes;
use crate::search::{Part, Run, Tour};

/// The temperatures at the start and at the end, in units of the cost of a task and the way to the next.
const TEMPERATURES: [f64; 2] = [1.0, 0.03];

/// The iterations at one temperature, without groups.
const STRETCH: u64 = 1000;

/// The iterations for each task between two groupings.
const CYCLE: u64 = 30;

/// The least routes of a group, on average. Tasks change their route only within a group.
const LEAST_ROUTES: usize = 5;

/// The least number of temperatures in a run.
const LEAST_STAGES: u64 = 30;

/// The tasks that stand for a route, and the exponent of the memberships.
const SAMPLE: usize = 8;
const ALPHA: f64 = 10.0;

/// About the iterations in a second. It only cuts a short time limit into stages.
const PACE: f64 = 1e5;

#[derive(Debug, Clone)]
pub(crate) struct Auto {
    /// About so many tasks form a group.
    group_size: usize,
}

impl Default for Auto {
    fn default() -> Self {
        Self { group_size: 500 }
    }
}

impl Configurable for Auto {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![Setting::new("group_size", &mut self.group_size, 1..)]
    }
}

struct Schedule {
    stride: f64,
    /// The most iterations at one temperature, so that a short run cools too.
    longest: u64,
}

impl Schedule {
    fn new(run: &Run<'_>, tours: &[Tour]) -> Self {
        let (instance, tasks) = (run.instance, run.instance.tasks.len() as f64);
        let gaps = tours
            .iter()
            .flat_map(|tour| tour.windows(2))
            .map(|pair| instance.distance(pair[0].to, pair[1].from));
        let stride = ((instance.service_cost() + gaps.sum::<i64>()) as f64 / tasks).max(1.0);
        let iterations =
            run.iteration_limit().unwrap_or((PACE * run.seconds().unwrap_or(0.0)) as u64);
        Self { stride, longest: (iterations / LEAST_STAGES).max(1) }
    }

    /// The iterations and the temperature of the next stage, unless the run is over.
    fn next(&self, wanted: u64, run: &Run<'_>) -> Option<(u64, f64)> {
        let ([first, last], iterations) = (TEMPERATURES, run.allowance(wanted.min(self.longest)));
        (iterations > 0)
            .then(|| (iterations, self.stride * first * (last / first).powf(run.progress())))
    }
}

impl Auto {
    pub(crate) fn search(&self, tours: Vec<Tour>, run: &mut Run<'_>, rng: &mut Rng) {
        run.offer(&tours);
        let (schedule, climate) = (Schedule::new(run, &tours), Climate::new(run.instance, &tours));
        let groups = (run.instance.tasks.len() / self.group_size).min(tours.len() / LEAST_ROUTES);
        if groups > 1 {
            return in_groups(tours, groups, (schedule, climate), run, rng);
        }
        let mut annealer = Annealer::new(run.instance, &tours, climate);
        while let Some((iterations, temperature)) = schedule.next(STRETCH, run) {
            run.iterations += annealer.anneal(iterations, temperature, run.clock, rng);
            run.offer(&annealer.best());
        }
    }
}

/// What a cycle has made of one group, as tours of the whole.
struct Annealed {
    iterations: u64,
    climate: Climate,
    latest: Vec<Tour>,
    best: Vec<Tour>,
}

/// Costs add up over the routes, so the groups are annealed apart and joined as they are.
fn in_groups(
    mut tours: Vec<Tour>,
    groups: usize,
    (schedule, mut climate): (Schedule, Climate),
    run: &mut Run<'_>,
    rng: &mut Rng,
) {
    let (instance, clock, tasks) = (run.instance, run.clock, run.instance.tasks.len() as u64);
    while let Some((iterations, temperature)) = schedule.next(CYCLE * tasks, run) {
        let routes = Routes::new(instance, &tours, SAMPLE);
        let (medoids, mut tasks_before) = (routes.random_medoids(groups, rng), 0);
        let with_share = |group: Vec<Tour>| {
            let before = iterations * tasks_before / tasks;
            tasks_before += group.iter().map(|tour| tour.len() as u64).sum::<u64>();
            (group, iterations * tasks_before / tasks - before)
        };
        let groups = routes.assign(&tours, &medoids, ALPHA, rng).into_iter().map(with_share);
        let groups: Vec<_> = groups.map(|group| (group, rng.fork())).collect();
        let anneal = |((group, iterations), mut rng): ((Vec<Tour>, u64), Rng)| {
            let part = Part::new(instance, &group);
            let mut annealer = Annealer::new(&part.instance, &part.project(&group), climate);
            let iterations = annealer.anneal(iterations, temperature, clock, &mut rng);
            let [latest, best] =
                [annealer.latest_feasible(), annealer.best()].map(|tours| part.lift(&tours));
            Annealed { iterations, climate: annealer.climate, latest, best }
        };
        let groups: Vec<_> = groups.into_par_iter().with_max_len(1).map(anneal).collect();
        run.iterations += groups.iter().map(|group| group.iterations).sum::<u64>();
        run.offer(&groups.iter().flat_map(|group| group.best.clone()).collect::<Vec<_>>());
        climate = Climate::mean(groups.iter().map(|group| group.climate));
        tours = groups.into_iter().flat_map(|group| group.latest).collect();
    }
}
