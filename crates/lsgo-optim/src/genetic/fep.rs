//! Fast evolutionary programming (Yao, Liu and Lin, 1999).

use std::cmp::Reverse;

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, POSITIVE, Population, Rng, Stop, Subspace, vectorize};

use crate::repair::clip;

/// FEP: each member has a step η for each variable, and one child x + η·Cauchy, clipped to the box.
/// The child's steps are log-normal around its parent's. Of parents and children, the half with the
/// most wins against random opponents survives.
#[derive(Debug, Clone)]
pub struct Fep {
    population: Population,
    step: f64,
    opponents: usize,
    steps: Population,
    children: Population,
    child_steps: Population,
    /// The wins of each parent and then each child, with its number.
    ranking: Vec<(Reverse<usize>, usize)>,
}

impl Default for Fep {
    /// 50 members, η = 3 at first, and 10 opponents.
    fn default() -> Self {
        Self {
            population: Population::new(50),
            step: 3.0,
            opponents: 10,
            steps: Population::new(0),
            children: Population::new(0),
            child_steps: Population::new(0),
            ranking: Vec::new(),
        }
    }
}

lsgo_core::settings!(Fep {
    /// The number of members.
    with_population(population: usize) in 1..;
    /// The first η, in the units of the variables.
    with_step(step: f64) in POSITIVE;
    /// The opponents that each parent and each child meets.
    with_opponents(opponents: usize) in 1..=1000;
});

impl Fep {
    #[inline(always)]
    fn make_children(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        let n = space.dimension();
        let d = space.dimension() as f64;
        let own_rate = (2.0 * d.sqrt()).sqrt().recip();
        let common_rate = (2.0 * d).sqrt().recip();
        self.children.match_shape(&self.population);
        self.child_steps.match_shape(&self.population);
        for index in 0..self.population.size() {
            let parent = &self.population.member(index)[..n];
            let steps = &self.steps.member(index)[..n];
            let child = &mut self.children.member_mut(index)[..n];
            let child_steps = &mut self.child_steps.member_mut(index)[..n];
            let common = rng.normal(0.0, common_rate);
            let moves = rng.noise();
            let factors = rng.noise();
            for j in 0..n {
                child[j] = parent[j] + steps[j] * moves.cauchy(j);
                child_steps[j] = steps[j] * factors.log_normal(j, common, own_rate);
            }
            clip(child, space.bounds());
        }
    }

    fn select(&mut self, rng: &mut Rng) {
        let size = self.population.size();
        let values = [self.population.values(), self.children.values()];
        let value = |entrant: usize| values[usize::from(entrant >= size)][entrant % size];
        self.ranking.clear();
        self.ranking.extend((0..2 * size).map(|entrant| {
            let is_win = |_: &usize| value(entrant) <= value(rng.below(2 * size));
            (Reverse((0..self.opponents).filter(is_win).count()), entrant)
        }));
        self.ranking.select_nth_unstable_by(size, |a, b| {
            a.0.cmp(&b.0).then_with(|| value(a.1).total_cmp(&value(b.1)))
        });
        // As many children are among the survivors as parents are not.
        let (survivors, losers) = self.ranking.split_at(size);
        let children = survivors.iter().filter_map(|&(_, entrant)| entrant.checked_sub(size));
        let places = losers.iter().map(|&(_, entrant)| entrant).filter(|&entrant| entrant < size);
        for (child, place) in children.zip(places) {
            let value = self.children.values()[child];
            self.population.replace(place, self.children.member(child), value);
            self.steps.member_mut(place).copy_from_slice(self.child_steps.member(child));
        }
    }
}

impl Optimizer for Fep {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.refresh(space, rng)?;
        if self.steps.dimension() != space.dimension() {
            self.steps.match_shape(&self.population);
            self.steps.members_mut().fill(self.step);
        }
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        vectorize(
            #[inline(always)]
            || self.make_children(space, rng),
        );
        self.children.evaluate(space)?;
        self.select(rng);
        Ok(())
    }

    /// The member takes over the steps of the best one, which it replaces.
    fn receive(&mut self, member: &[f64], value: f64, _: &mut Rng) {
        if self.population.dimension() == member.len() {
            self.population.replace(self.population.best(), member, value);
        }
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        let members = self.population.size();
        let points = Need::population_and_trials(members, variables, evaluations)?;
        // Parents and children have a step for each variable, and a place in the ranking.
        let steps = Need::matrix(2 * members, variables + 2);
        Ok(points + steps.times(u64::from(evaluations >= members as u64)))
    }
}
