//! Parts of a run that work side by side, and are booked as if they had worked in turn.

use std::fmt;

use rayon::prelude::*;

use super::pipeline::Pipeline;
use crate::{Evaluator, Findings, InputError, Interrupt, Options, Problem, Stop};

/// A part of a run with a budget of its own, such as an island, and the `T` that works there.
pub struct Subrun<T> {
    /// What works in this subrun.
    pub holder: T,
    pipeline: Pipeline,
}

impl<T> Subrun<T> {
    /// Whether nothing is left of its budget.
    pub fn is_spent(&self) -> bool {
        self.pipeline.ledger.budget.is_spent()
    }

    /// What the holder has entered in the findings of its evaluator.
    pub fn findings(&self) -> &Findings {
        &self.pipeline.ledger.findings
    }

    fn take_turn(
        &mut self,
        problem: &dyn Problem,
        work: impl Fn(&mut T, &mut Evaluator<'_>) -> Result<(), Stop>,
    ) {
        if !self.is_spent() {
            let mut evaluator = Evaluator { problem, pipeline: &mut self.pipeline };
            // The subrun's ledger holds the reason for a stop.
            let _ = work(&mut self.holder, &mut evaluator);
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Subrun<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subrun").field("holder", &self.holder).finish_non_exhaustive()
    }
}

impl Evaluator<'_> {
    /// Divides the rest of the budget evenly among `holders`, for
    /// [`side_by_side`](Self::side_by_side).
    pub fn divide<T>(&mut self, holders: Vec<T>) -> Result<Vec<Subrun<T>>, Stop> {
        if self.constraints().count() > 0 {
            let needs = "a problem without constraints, such as an augmented Lagrangian";
            return Err(self.refuse(InputError::Incompatible { part: "a subrun", needs }));
        }
        self.pipeline.evaluate_start(self.problem)?;
        let left = self.budget() - self.evaluations();
        let count = holders.len() as u64;
        let subrun = |(index, holder)| {
            let budget = match self.budget() {
                Options::NO_BUDGET => Options::NO_BUDGET,
                _ => left / count + u64::from(index < left % count),
            };
            Subrun { holder, pipeline: self.pipeline.for_subrun(budget) }
        };
        Ok((0..).zip(holders).map(subrun).collect())
    }

    /// Gives each subrun that is not spent one turn of `work`, on an evaluator of its own. With
    /// several threads the turns run at once, but the run is the one in which they follow each
    /// other: whatever ends it in one turn drops the later turns.
    pub fn side_by_side<T: Send>(
        &mut self,
        subruns: &mut [Subrun<T>],
        work: impl Fn(&mut T, &mut Evaluator<'_>) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        let Self { problem, pipeline } = self;
        pipeline.check_stop_rules()?;
        let pool = pipeline.computer.pool();
        if let Some(pool) = &pool {
            pool.install(|| take_turns_at_once(subruns, *problem, &work));
        }
        for subrun in subruns {
            if pool.is_none() {
                pipeline.check_stop_rules()?;
                subrun.take_turn(*problem, &work);
            }
            pipeline.ledger.merge(&mut subrun.pipeline.ledger, *problem, &pipeline.halt)?;
            pipeline.ledger.ask_callbacks(|| subrun.pipeline.is_replaying())?;
        }
        pipeline.check_stop_rules()
    }
}

/// A subrun that ends the run calls off those after it.
fn take_turns_at_once<T: Send>(
    subruns: &mut [Subrun<T>],
    problem: &dyn Problem,
    work: &(impl Fn(&mut T, &mut Evaluator<'_>) -> Result<(), Stop> + Sync),
) {
    let flags: Vec<_> =
        subruns.iter().map(|subrun| subrun.pipeline.halt.withdrawn.clone()).collect();
    subruns.par_iter_mut().with_max_len(1).enumerate().for_each(|(index, subrun)| {
        subrun.take_turn(problem, work);
        if subrun.pipeline.ledger.reason_beyond_budget().is_some() {
            flags[index + 1..].iter().for_each(Interrupt::raise);
        }
    });
}
