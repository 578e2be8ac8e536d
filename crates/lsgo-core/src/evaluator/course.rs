//! The course of a run: its start, a fresh start where a journal calls for one, and its end.

use std::sync::Arc;
use std::time::Instant;

use super::state::State;
use crate::constraints::Goal;
use crate::journal::Recorder;
use crate::{Evaluator, Failure, Options, Outcome, Problem, Rng, RunError, Stop, StopReason};

impl Evaluator<'_> {
    /// Checks the `options` against the problem, runs `algorithm` with a new evaluator and the
    /// seed's random numbers, and reports on the run however it ends.
    ///
    /// With a journal, `algorithm` is run anew from the best point if the replay diverges, or if it
    /// has finished with a budget that was raised.
    pub fn run(
        problem: &dyn Problem,
        options: &Options,
        mut algorithm: impl FnMut(&mut Evaluator<'_>, &mut Rng) -> Result<(), Stop>,
    ) -> Result<Outcome, RunError> {
        let (started, goal) = (Instant::now(), Goal::new(options.maximizes, problem.constraints()));
        options.check(problem.bounds())?;
        let mut state = State::new(problem, options, goal)?;
        let open = |journal| Recorder::open(journal, options, problem.bounds(), goal).map(Arc::new);
        let recorder = options.journal.as_ref().map(open).transpose()?;
        recorder.iter().for_each(|recorder| state.follow(recorder, options));
        loop {
            let budget = state.ledger.budget;
            if state.ledger.allowance(1, &state.halt).is_ok() {
                let mut rng = Rng::new(state.algorithm_seed());
                // The ledger already holds the reason for a stop.
                let _ = algorithm(&mut Evaluator { problem, state: &mut state }, &mut rng);
            }
            if let Some(recorder) = recorder.as_ref().filter(|recorder| recorder.restart()) {
                state.follow(recorder, options);
            } else if state.ledger.stop_reason().is_none()
                && state.ledger.left() > 0
                && state.ledger.budget > budget
            {
                state.restart();
            } else {
                break;
            }
        }
        let mut ledger = state.ledger;
        if let Some(Err(error)) = recorder.as_ref().map(|recorder| recorder.close()) {
            ledger.stop(StopReason::Failed);
            ledger.failure.get_or_insert(Failure::Journal(error));
        }
        ledger.close(problem, started.elapsed(), recorder.map_or(0, |recorder| recorder.recalled()))
    }
}
