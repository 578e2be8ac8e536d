//! Ways to share the budget among the groups.

mod ccfr;
mod contribution;
mod latest;
mod restarting;
mod round_robin;

use std::fmt::Debug;

use dyn_clone::DynClone;
use lsgo_core::{Configurable, Stop};

pub use self::ccfr::Ccfr;
pub use self::contribution::{Cbcc1, Cbcc2};
pub use self::latest::Cbcc3;
pub use self::restarting::Restarting;
pub use self::round_robin::RoundRobin;
use crate::Cycle;

/// Decides which group is optimized next. A run works on a clone, so a scheduler may keep state.
pub trait Scheduler: Configurable + DynClone + Debug + Send + Sync {
    /// Hands out the phases of one cycle. A cycle that is charged nothing ends the run.
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop>;
}

dyn_clone::clone_trait_object!(Scheduler);

impl<S: Scheduler + 'static> From<S> for Box<dyn Scheduler> {
    fn from(scheduler: S) -> Self {
        Box::new(scheduler)
    }
}
