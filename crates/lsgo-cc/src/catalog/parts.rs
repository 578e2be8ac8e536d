//! The parts of a cooperative algorithm.

use lsgo_core::Optimizer;
use lsgo_grouping::{
    Correlation, Delta, DependencyIdentification, Differential, DmHdmr, Fixed, Grouping, Ideal,
    LincR, RandomGrouping, Weicker,
};
use lsgo_optim::{
    BinaryGa, ClassicDe, Fep, G3Pcx, Jade, MaSwChains, Pso, RandomSearch, RingSwarm, Sansde,
};

use super::published::ccvil_learning;
use super::{Catalog, Entry};
use crate::{Cbcc1, Cbcc2, Restarting, RoundRobin, Scheduler};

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
        "ccvil", "CCVIL's variable interaction learning" => ccvil_learning()?;
        "dm-hdmr", "pair tests against a first-order RBF-HDMR model" => DmHdmr::default();
        "linc-r", "nonlinearity checks of all pairs at random points" => LincR::default();
        "di", "dependency identification: the most additive of random arrangements" => DependencyIdentification::default();
        "random", "new random groups in each cycle" => RandomGrouping::default();
        "delta", "by how far the variables moved in the last cycle" => Delta::default();
        "ccea-avp", "by correlation among the better members, in each cycle" => Correlation::default();
        "weicker", "pairs that are learned during the search" => Weicker::default();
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
        "ccvil", "skips stalled groups, and restarts with larger populations" => Restarting::default();
    },
};

/// The optimizers.
pub static OPTIMIZERS: Catalog<dyn Optimizer> = Catalog {
    kind: "optimizer",
    entries: entries! {
        "sansde", "self-adaptive DE with neighborhood search" => Sansde::default();
        "de", "classic differential evolution" => ClassicDe::default();
        "jade", "adaptive DE with an archive" => Jade::default();
        "g3-pcx", "parent-centric crossover, two offspring at a time" => G3Pcx::default();
        "pso", "a particle swarm with falling inertia" => Pso::default();
        "ccpso2", "CCPSO2's ring swarm, with Cauchy and normal sampling" => RingSwarm::default();
        "ga", "CCGA's binary genetic algorithm" => BinaryGa::default();
        "fep", "fast evolutionary programming" => Fep::default();
        "ma-sw-chains", "a steady-state GA with chains of local search" => MaSwChains::default();
        "random", "uniform sampling" => RandomSearch::default();
    },
};
