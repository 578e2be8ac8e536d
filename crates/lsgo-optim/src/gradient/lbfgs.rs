//! L-BFGS as an optimizer of its own.

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, Rng, Stop, Subspace};

use super::QuasiNewton;
use crate::search::{Solo, Status};
use crate::start::ensure_value;

/// Limited-memory BFGS on finite differences. A generation is one iteration: a gradient in one
/// batch, and searches along up to four lines in a few small ones.
///
/// Variables that the gradient presses against a bound stay there. The memory outlasts a phase. When
/// a line search fails, the differences become central and then longer; after that the search
/// restarts from a random point.
#[derive(Debug, Clone)]
pub struct Lbfgs {
    memory: usize,
    state: Option<(Solo, QuasiNewton)>,
}

impl Default for Lbfgs {
    /// A memory of 100 iterations.
    fn default() -> Self {
        Self { memory: 100, state: None }
    }
}

lsgo_core::settings!(Lbfgs {
    /// The iterations that are remembered. Fewer are where that would take more than 64 MB.
    with_memory(memory: usize) in 1..;
});

impl Optimizer for Lbfgs {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, _: &mut Rng) -> Result<(), Stop> {
        self.state.take_if(|(solo, _)| !solo.enter(space));
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if !ensure_value(space, rng)? {
            return Ok(());
        }
        let (solo, search) = self.state.get_or_insert_with(|| {
            let mut solo = Solo::new(space);
            let search = QuasiNewton::new(&solo.site(), self.memory);
            (solo, search)
        });
        if solo.iterate(search, space, rng)? == Status::Converged {
            let point = rng.points(1, space.bounds()).row(0).to_vec();
            *search = QuasiNewton::new(&solo.site(), self.memory).starting_at(point);
        }
        Ok(())
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        Ok(QuasiNewton::memory_need(variables, evaluations))
    }
}
