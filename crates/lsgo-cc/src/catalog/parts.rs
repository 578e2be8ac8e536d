//! The parts of a cooperative algorithm.

use lsgo_core::Optimizer;
use lsgo_grouping::{Differential, Fixed, Grouping, Ideal};
use lsgo_optim::{ClassicDe, RandomSearch, Sansde};

use super::{Catalog, Entry};
use crate::{Cbcc1, Cbcc2, RoundRobin, Scheduler};

/// The grouping where none is named.
pub const DEFAULT_GROUPING: &str = "dg";
/// The scheduler where none is named.
pub const DEFAULT_SCHEDULER: &str = "cbcc2";
/// The optimizer where none is named.
pub const DEFAULT_OPTIMIZER: &str = "sansde";

/// The groupings.
pub static GROUPINGS: Catalog<dyn Grouping> = Catalog {
    kind: "grouping",
    entries: entries! {
        "dg", "differential grouping" => Differential::default();
        "ideal", "the true structure of a built-in problem" => Ideal;
        "fixed", "consecutive variables" => Fixed::default();
    },
};

/// The schedulers.
pub static SCHEDULERS: Catalog<dyn Scheduler> = Catalog {
    kind: "scheduler",
    entries: entries! {
        "round-robin", "one phase for each group" => RoundRobin;
        "cbcc1", "and one more for the largest contributor" => Cbcc1::default();
        "cbcc2", "and more for the largest contributor while it gains" => Cbcc2::default();
    },
};

/// The optimizers.
pub static OPTIMIZERS: Catalog<dyn Optimizer> = Catalog {
    kind: "optimizer",
    entries: entries! {
        "sansde", "self-adaptive DE with neighborhood search" => Sansde::default();
        "de", "classic differential evolution" => ClassicDe::default();
        "random", "uniform sampling" => RandomSearch::default();
    },
};
