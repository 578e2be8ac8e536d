//! The parts of a cooperative algorithm.

use lsgo_core::Optimizer;
use lsgo_grouping::{
    Correlation, Delta, DependencyIdentification, Dg2, Differential, DmHdmr, Fixed, Grouping,
    Ideal, LincR, RandomGrouping, Recursive, Weicker,
};
use lsgo_optim::{
    AxisScan, BinaryGa, ClassicDe, CoordinateSearch, EvolutionStrategy, Fep, G3Pcx, Jade, Lbfgs,
    MaSwChains, Model, MtsLs1, Pso, RandomSearch, RingSwarm, Sansde,
};

use super::published::{ccvil_learning, rdg3};
use super::{Catalog, Entry};
use crate::{AutoGrouping, Cbcc1, Cbcc2, Cbcc3, Ccfr, Restarting, RoundRobin, Scheduler};

/// The grouping where none is named.
pub const DEFAULT_GROUPING: &str = "auto";
/// The scheduler where none is named.
pub const DEFAULT_SCHEDULER: &str = "cbcc2";
/// The optimizer where none is named.
pub const DEFAULT_OPTIMIZER: &str = "sansde";

/// The groupings.
pub static GROUPINGS: Catalog<dyn Grouping> = Catalog {
    kind: "grouping",
    christen: |_, _, part| part,
    entries: entries! {
        "auto", "difference tests, repeated as the value falls" => AutoGrouping, revision 2;
        "dg", "differential grouping" => Differential::default();
        "dg2", "all pairs, against bounds on the round-off" => Dg2::default();
        "rdg", "recursive differential grouping" => Recursive::default().with_alpha(1e-12)?;
        "rdg2", "the same, against a bound on the round-off" => Recursive::default();
        "rdg3", "the same, closing groups at 50 variables" => rdg3()?;
        "erdg", "RDG2 with fewer evaluations" => Recursive::default().with_reuse(true)?;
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
    christen: |_, _, part| part,
    entries: entries! {
        "round-robin", "one phase for each group" => RoundRobin;
        "cbcc1", "and one more for the largest contributor" => Cbcc1::default();
        "cbcc2", "and more for the largest contributor while it gains" => Cbcc2::default();
        "cbcc3", "phases for the largest latest gain" => Cbcc3::default();
        "ccfr", "phases for the largest mean gain, until stagnation" => Ccfr::default();
        "ccvil", "skips stalled groups, and restarts with larger populations" => Restarting::default();
    },
};

/// The optimizers.
pub static OPTIMIZERS: Catalog<dyn Optimizer> = Catalog {
    kind: "optimizer",
    christen: |_, _, part| part,
    entries: entries! {
        "sansde", "self-adaptive DE with neighborhood search" => Sansde::default();
        "de", "classic differential evolution" => ClassicDe::default();
        "jade", "adaptive DE with an archive" => Jade::default();
        "shade", "JADE with a history of successes" => Jade::shade();
        "cma-es", "active CMA-ES with restarts" => EvolutionStrategy::default();
        "sep-cma-es", "its diagonal form" => EvolutionStrategy::default().with_model(Model::Diagonal)?;
        "lm-ma-es", "its form with limited memory, for large groups" => EvolutionStrategy::default().with_model(Model::LimitedMemory)?;
        "lbfgs", "L-BFGS on finite differences, with restarts" => Lbfgs::default(), revision 2;
        "coordinate", "parabolic steps along many axes at once" => CoordinateSearch::default(), revision 2;
        "axis-scan", "a global search along each axis" => AxisScan::default(), revision 2;
        "mts-ls1", "halving steps along one axis at a time" => MtsLs1::default();
        "g3-pcx", "parent-centric crossover, two offspring at a time" => G3Pcx::default();
        "pso", "a particle swarm with falling inertia" => Pso::default();
        "ccpso2", "CCPSO2's ring swarm, with Cauchy and normal sampling" => RingSwarm::default();
        "ga", "CCGA's binary genetic algorithm" => BinaryGa::default();
        "fep", "fast evolutionary programming" => Fep::default();
        "ma-sw-chains", "a steady-state GA with chains of local search" => MaSwChains::default();
        "random", "uniform sampling" => RandomSearch::default();
    },
};
