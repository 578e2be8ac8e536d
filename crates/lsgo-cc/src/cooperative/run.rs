//! A cooperative run, one cycle at a time.

use lsgo_core::{Context, Evaluator, Population, Rng, Stop};
use lsgo_grouping::{Grouping, run_grouping, run_regrouping};

use super::hybrid::Hybrid;
use super::search::Search;
use super::weighting::apply_weighting;
use super::{Cooperative, Cycle};
use crate::{Algorithm, Scheduler};

pub(crate) struct Run<'a> {
    settings: &'a Cooperative,
    grouping: Box<dyn Grouping>,
    scheduler: Box<dyn Scheduler>,
    search: Search,
    hybrid: Option<Hybrid>,
}

impl<'a> Run<'a> {
    /// Groups the variables and finds the first context. Given `members` of all variables take the
    /// place of random ones.
    pub(crate) fn start(
        settings: &'a Cooperative,
        members: Option<&Population>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        settings.check().map_err(|error| evaluator.refuse(error))?;
        let mut grouping = settings.grouping.clone();
        let partition = run_grouping(&mut *grouping, evaluator, rng)?;
        let search = Search::start(settings, &partition, members, evaluator, rng)?;
        let hybrid = settings.hybrid.then(|| Hybrid::new(settings, evaluator.bounds()));
        Ok(Self { settings, grouping, scheduler: settings.scheduler.clone(), search, hybrid })
    }

    /// Runs one cycle, and tells whether its phases were charged anything.
    pub(crate) fn cycle(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<bool, Stop> {
        let Self { settings, search, .. } = self;
        if let Some(whole) =
            search.optimizers.shared().filter(|_| self.grouping.traits().is_dynamic)
        {
            let partition =
                run_regrouping(&mut *self.grouping, &search.context, whole, evaluator, rng)?;
            search.set_groups(settings, &partition, evaluator);
        }
        let before = evaluator.evaluations();
        self.scheduler.cycle(&mut Cycle { settings, search, evaluator, rng })?;
        if evaluator.evaluations() == before {
            return Ok(false);
        }
        search.memory.admit_rest_of_cycle(settings, evaluator)?;
        if let Some(whole) = search.optimizers.shared() {
            let context = &mut search.context;
            if settings.weighting > 0 {
                // DECC-G's authors counted this review, which the weighting needs.
                review(whole, context, evaluator)?;
                apply_weighting(
                    settings.weighting,
                    &search.groups,
                    whole,
                    context,
                    evaluator,
                    rng,
                )?;
            } else if settings.review {
                evaluator.overhead(|evaluator| review(whole, context, evaluator))?;
            }
        }
        if let Some(hybrid) = &mut self.hybrid {
            let best = hybrid.take_turn(&search.context, evaluator, rng)?;
            search.optimizers.receive(&search.groups, best, rng);
        }
        Ok(true)
    }

    pub(crate) fn context(&self) -> &Context {
        &self.search.context
    }

    /// Takes over the context of another run, and hands each group its part of it.
    pub(crate) fn receive(&mut self, context: &Context, rng: &mut Rng) {
        self.search.context = context.clone();
        self.search.optimizers.receive(&self.search.groups, context, rng);
    }
}

fn review(
    whole: &mut Population,
    context: &mut Context,
    evaluator: &mut Evaluator<'_>,
) -> Result<(), Stop> {
    whole.evaluate_points(evaluator)?;
    context.offer(whole.member(whole.best()), whole.values()[whole.best()]);
    Ok(())
}
