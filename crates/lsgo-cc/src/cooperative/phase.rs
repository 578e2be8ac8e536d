//! One turn of an optimizer on one group.

use lsgo_core::{Context, Evaluator, Optimizer, Population, Rng, Stage, Stop, Subspace};
use lsgo_optim::run_generations;

use super::partners::{Mix, RandomPartners};
use super::{Adoption, Cooperative, Partners};

/// When a phase ends.
pub(super) struct Length<'a> {
    pub(super) generations: usize,
    pub(super) has_ended: Option<&'a mut dyn FnMut(&Population) -> bool>,
}

impl Length<'_> {
    fn run(
        &mut self,
        optimizer: &mut dyn Optimizer,
        space: &mut Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let Some(has_ended) = &mut self.has_ended else {
            return run_generations(optimizer, self.generations, space, rng);
        };
        for _ in 0..self.generations {
            let before = space.evaluations();
            optimizer.step(space, rng)?;
            if space.evaluations() == before
                || optimizer.population().is_some_and(|members| has_ended(members))
            {
                break;
            }
        }
        Ok(())
    }
}

pub(super) struct Phase<'a> {
    pub(super) settings: &'a Cooperative,
    pub(super) groups: &'a [Vec<usize>],
    pub(super) group: usize,
    pub(super) is_first: bool,
    pub(super) context: &'a mut Context,
    pub(super) partners: Option<&'a mut RandomPartners>,
    /// The value that the phase's gain counts from.
    pub(super) value_before: f64,
}

impl Phase<'_> {
    pub(super) fn run(
        &mut self,
        optimizer: &mut dyn Optimizer,
        mut length: Length<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let usual = (self.settings.partners == Partners::Both).then_some(Mix::BetterOfBoth);
        let at_start = if self.is_first { Some(Mix::RandomOnly) } else { usual };
        let is_free = self.settings.free_starts;
        self.within(at_start, evaluator, &mut |space| match is_free {
            true => space.overhead(|space| optimizer.begin_phase(space, rng)),
            false => optimizer.begin_phase(space, rng),
        })?;
        if self.adopt(optimizer) {
            self.value_before = self.context.value();
        }
        evaluator.enter(Stage::Optimizing);
        self.within(usual, evaluator, &mut |space| length.run(optimizer, space, rng))?;
        self.adopt(optimizer);
        if let Some((partners, population)) = self.partners.as_mut().zip(optimizer.population()) {
            partners.update(&self.groups[self.group], population);
        }
        Ok(())
    }

    fn within(
        &mut self,
        mix: Option<Mix>,
        evaluator: &mut Evaluator<'_>,
        work: &mut dyn FnMut(&mut Subspace<'_>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        match self.partners.as_mut().zip(mix) {
            Some((partners, mix)) => {
                partners.within(mix, self.groups, self.group, self.context, evaluator, work)
            }
            None => work(&mut evaluator.subspace(&self.groups[self.group], self.context)?),
        }
    }

    /// Puts the best member into the context if the settings say always, and tells whether it did.
    fn adopt(&mut self, optimizer: &mut dyn Optimizer) -> bool {
        let population =
            optimizer.population().filter(|_| self.settings.adoption == Adoption::Always);
        let Some(population) = population.filter(|population| !population.values().is_empty())
        else {
            return false;
        };
        let best = population.best();
        let variables = &self.groups[self.group];
        self.context.set(
            variables,
            population.member(best).iter().copied(),
            population.values()[best],
        );
        true
    }
}
