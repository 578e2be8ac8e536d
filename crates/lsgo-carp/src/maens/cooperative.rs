//! RDG-MAENS (Mei, Li and Yao, 2014): MAENS on groups of routes that lie close together.

use lsgo_core::{Configurable, Rng, Setting};
use rayon::prelude::*;

use super::{Maens, Population};
use crate::search::grouping::Routes;
use crate::search::{Part, Run, Tour};

#[derive(Debug, Clone)]
pub(crate) struct RdgMaens {
    groups: usize,
    /// The higher it is, the more surely a route joins its nearest medoid.
    alpha: f64,
    /// The generations of each group between two groupings.
    cycle: usize,
    maens: Maens,
}

impl Default for RdgMaens {
    fn default() -> Self {
        Self { groups: 2, alpha: 10.0, cycle: 10, maens: Maens::default() }
    }
}

impl Configurable for RdgMaens {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        let own = [
            Setting::new("groups", &mut self.groups, 1..),
            Setting::new("alpha", &mut self.alpha, 0.0..=1e6),
            Setting::new("cycle", &mut self.cycle, 1..),
        ];
        own.into_iter().chain(self.maens.settings()).collect()
    }
}

/// What a cycle has made of one group, as tours of the whole.
struct Evolved {
    members: Vec<Vec<Tour>>,
    best: Vec<Tour>,
    generations: u64,
}

impl RdgMaens {
    pub(crate) fn search(&self, run: &mut Run<'_>, rng: &mut Rng) {
        let Some(first) = self.maens.first_population(run.instance, run.clock, rng) else { return };
        run.offer(&first.best.tours);
        let mut members: Vec<_> = first.members.into_iter().map(|member| member.tours).collect();
        while let generations @ 1.. = run.allowance(self.cycle as u64) {
            let routes = Routes::new(run.instance, &run.best, usize::MAX);
            let mut medoids = routes.random_medoids(self.groups, rng);
            routes.improve(&mut medoids, self.alpha, || run.clock.reason_to_stop().is_some());
            let groups = routes.assign(&run.best, &medoids, self.alpha, rng);
            let groups: Vec<_> = groups.into_iter().map(|group| (group, rng.fork())).collect();
            let evolve = |(group, mut rng): (Vec<Tour>, Rng)| {
                self.evolve(&group, &members, generations, run, &mut rng)
            };
            let groups: Vec<_> = groups.into_par_iter().with_max_len(1).map(evolve).collect();
            run.iterations +=
                groups.iter().map(|group| group.generations).min().unwrap_or(generations);
            run.offer(&groups.iter().flat_map(|group| group.best.clone()).collect::<Vec<_>>());
            // A group that has fewer members lends its first ones again.
            let joined = |rank: usize| {
                groups
                    .iter()
                    .flat_map(|group| group.members[rank % group.members.len()].clone())
                    .collect()
            };
            members = (0..groups.iter().map(|group| group.members.len()).max().unwrap_or(0))
                .map(joined)
                .collect();
        }
    }

    /// The `group`'s own tours join the projected `members`, so it cannot end worse than it began.
    fn evolve(
        &self,
        group: &[Tour],
        members: &[Vec<Tour>],
        generations: u64,
        run: &Run<'_>,
        rng: &mut Rng,
    ) -> Evolved {
        let part = Part::new(run.instance, group);
        let solutions = [group]
            .into_iter()
            .chain(members.iter().map(Vec::as_slice))
            .map(|tours| part.project(tours));
        let mut population =
            Population::new(&part.instance, solutions).expect("the group's own tours are feasible");
        let generations = (0..generations)
            .take_while(|_| population.evolve(&self.maens, run.clock, rng))
            .count() as u64;
        let members = population.members.iter().map(|member| part.lift(&member.tours)).collect();
        Evolved { members, best: part.lift(&population.best.tours), generations }
    }
}
