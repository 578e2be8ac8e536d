//! Parts of a run that work side by side, and are booked as if they had worked in turn.

use std::fmt;

use rayon::prelude::*;

use super::batch::Batch;
use super::state::State;
use crate::{Evaluator, Failure, Findings, InputError, Interrupt, Probes, Stop, StopReason};

/// A part of a run with a budget of its own, such as an island, and the `T` that works there.
pub struct Share<T> {
    /// What works in this share.
    pub holder: T,
    state: State,
}

impl<T> Share<T> {
    /// Whether nothing is left of its budget.
    pub fn is_spent(&self) -> bool {
        self.state.ledger.evaluations == self.state.ledger.budget
    }

    /// What the holder has entered in the findings of its evaluator.
    pub fn findings(&self) -> &Findings {
        &self.state.ledger.findings
    }

    fn reason_to_end_the_run(&self) -> Option<StopReason> {
        self.state.ledger.stop_reason().filter(|&reason| reason != StopReason::Budget)
    }
}

impl<T: fmt::Debug> fmt::Debug for Share<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Share").field("holder", &self.holder).finish_non_exhaustive()
    }
}

impl Evaluator<'_> {
    /// Divides the rest of the budget evenly among `holders`, for
    /// [`side_by_side`](Self::side_by_side).
    pub fn divide<T>(&mut self, holders: Vec<T>) -> Result<Vec<Share<T>>, Stop> {
        if self.constraints().count() > 0 {
            let needs = "a problem without constraints, such as an augmented Lagrangian";
            return Err(self.refuse(InputError::Incompatible { part: "a share", needs }));
        }
        self.state.evaluate_start(self.problem)?;
        let (left, count) = (self.budget() - self.evaluations(), holders.len() as u64);
        let share = |(index, holder)| {
            let budget = left / count + u64::from(index < left % count);
            Share { holder, state: self.state.share(budget) }
        };
        Ok((0..).zip(holders).map(share).collect())
    }

    /// Gives each share that is not spent one turn of `work`, on an evaluator of its own. With
    /// several threads the turns run at once, but the run is the one in which they follow each
    /// other: whatever ends it in one turn drops the later turns.
    pub fn side_by_side<T: Send>(
        &mut self,
        shares: &mut [Share<T>],
        work: impl Fn(&mut T, &mut Evaluator<'_>) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        let problem = self.problem;
        let take_turn = |share: &mut Share<T>| {
            if !share.is_spent() {
                // The share's ledger holds the reason for a stop.
                let _ =
                    work(&mut share.holder, &mut Evaluator { problem, state: &mut share.state });
            }
        };
        self.check_stop_rules()?;
        let pool = self.state.workforce.pool.clone();
        if let Some(pool) = &pool {
            let flags: Vec<_> = shares.iter().map(|s| s.state.halt.withdrawn.clone()).collect();
            pool.install(|| {
                shares.par_iter_mut().with_max_len(1).enumerate().for_each(|(index, share)| {
                    take_turn(share);
                    if share.reason_to_end_the_run().is_some() {
                        flags[index + 1..].iter().for_each(Interrupt::raise);
                    }
                });
            });
        }
        for share in shares {
            if pool.is_none() {
                self.check_stop_rules()?;
                take_turn(share);
            }
            self.merge(share)?;
            self.state.ledger.consult(|| share.state.is_replaying())?;
        }
        self.check_stop_rules()
    }

    fn check_stop_rules(&mut self) -> Result<(), Stop> {
        self.state.ledger.allowance(1, &self.state.halt).map(drop)
    }

    /// Books the calls that `share` has logged, and ends the run if it has met a reason to.
    fn merge<T>(&mut self, share: &mut Share<T>) -> Result<(), Stop> {
        let reason = share.reason_to_end_the_run();
        let (State { ledger, halt, .. }, part) = (&mut *self.state, &mut share.state.ledger);
        let log = part.log.as_mut().expect("a share keeps a log");
        let outer = ledger.in_overhead;
        if !log.calls.is_empty() {
            ledger.enter(part.stage);
        }
        let mut changes = (0..log.changes.len()).map(|index| log.changes.get(index));
        for Call { value, in_overhead, is_best } in log.calls.drain(..) {
            if let Some((variables, values)) = is_best.then(|| changes.next()).flatten() {
                log.booked_best.resize(log.best.len(), 0.0);
                variables.iter().zip(values).for_each(|(&at, &x)| log.booked_best[at] = x);
            }
            // What is best for the run is best for the share, so no other point is ever read.
            let batch = Batch::Points { rows: &log.booked_best, dimension: log.best.len() };
            ledger.in_overhead = in_overhead;
            ledger.book(self.problem, halt, batch, 0, &mut [value])?;
        }
        log.changes.clear();
        ledger.in_overhead = log.failed_in_overhead;
        let stop = match part.failure.take() {
            Some(Failure::Objective { error, .. }) => Some(ledger.fail_call(error)),
            Some(failure) => Some(ledger.fail(failure)),
            None => reason.map(|reason| ledger.stop(reason)),
        };
        ledger.in_overhead = outer;
        stop.map_or(Ok(()), Err)
    }
}

struct Call {
    value: f64,
    in_overhead: bool,
    is_best: bool,
}

/// The calls of a share since its last turn was booked.
#[derive(Default)]
pub(super) struct Log {
    calls: Vec<Call>,
    /// Each best point of the share, by the coordinates in which it differs from the one before.
    changes: Probes,
    best: Vec<f64>,
    previous_best: Vec<f64>,
    booked_best: Vec<f64>,
    pub(super) failed_in_overhead: bool,
}

impl Log {
    /// Adds a call. If it is the share's best so far, its point is number `best` of `batch`.
    pub(super) fn push(
        &mut self,
        value: f64,
        in_overhead: bool,
        best: Option<usize>,
        batch: Batch<'_>,
    ) {
        self.calls.push(Call { value, in_overhead, is_best: best.is_some() });
        if let Some(index) = best {
            std::mem::swap(&mut self.best, &mut self.previous_best);
            self.best.clear();
            batch.append_point(index, &mut self.best);
            let is_new = |&(at, x): &(usize, f64)| {
                self.previous_best.get(at).is_none_or(|old| old.to_bits() != x.to_bits())
            };
            self.changes.push(self.best.iter().copied().enumerate().filter(is_new));
        }
    }
}
