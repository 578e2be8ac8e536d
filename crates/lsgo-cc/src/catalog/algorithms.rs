//! Every algorithm by name.

use lsgo_core::InputError;
use lsgo_grouping::{Delta, Differential, DmHdmr, Ideal};
use lsgo_optim::{
    AxisScan, ClassicDe, CoordinateSearch, EvolutionStrategy, G3Pcx, Jade, Lbfgs, MaSwChains,
    Model, MtsLs1, Pso, RandomSearch, Sansde,
};

use super::published::*;
use super::{Catalog, Entry};
use crate::{Algorithm, Auto, Cbcc1, Cbcc2, Partners, RoundRobin, ShadeIls, Standalone};

/// The algorithm where none is named.
pub const DEFAULT_ALGORITHM: &str = "auto";

/// The algorithms.
pub static ALGORITHMS: Catalog<dyn Algorithm> = Catalog {
    kind: "algorithm",
    christen: super::named::Named::wrap,
    entries: entries! {
        "auto", "finds out for itself what the problem needs" => Auto::default(), revision 2;
        "decc-i", "DECC with ideal grouping" => decc(Ideal, RoundRobin);
        "decc-dg", "DECC with differential grouping" => decc(Differential::default(), RoundRobin);
        "decc-d", "DECC with delta grouping" => decc(Delta::default(), RoundRobin);
        "decc-dml", "DECC with delta grouping and a pool of sizes" => decc_dml()?;
        "dm-hdmr", "DECC with groups from an RBF-HDMR model" => decc(DmHdmr::default(), RoundRobin);
        "cbcc1-i", "CBCC1 with ideal grouping" => decc(Ideal, Cbcc1::default());
        "cbcc2-i", "CBCC2 with ideal grouping" => decc(Ideal, Cbcc2::default());
        "cbcc1-dg", "CBCC1 with differential grouping" => decc(Differential::default(), Cbcc1::default());
        "cbcc2-dg", "CBCC2 with differential grouping" => decc(Differential::default(), Cbcc2::default());
        "cbcc1-d", "CBCC1 with delta grouping" => decc(Delta::default(), Cbcc1::default());
        "cbcc2-d", "CBCC2 with delta grouping" => decc(Delta::default(), Cbcc2::default());
        "ccvil", "variable interaction learning, then JADE with restarts" => ccvil()?;
        "decc-g", "random grouping with adaptive weighting" => decc_g()?;
        "mlcc", "random grouping with sizes by their latest reward" => mlcc()?;
        "mlsoft", "random grouping with sizes by their mean reward" => mlsoft()?;
        "decc-ml", "frequent random grouping, with a new size on stagnation" => decc_ml()?;
        "cicc", "two competing islands of G3-PCX" => miccc("10/25")?;
        "miccc-3", "three competing islands of G3-PCX" => miccc("5/10/25")?;
        "miccc-5", "five competing islands of G3-PCX" => miccc("5/10/25/20/2")?;
        "cc-50x2", "G3-PCX on consecutive groups of 2" => cc_g3_pcx(2)?;
        "cc-20x5", "G3-PCX on consecutive groups of 5" => cc_g3_pcx(5)?;
        "cc-10x10", "G3-PCX on consecutive groups of 10" => cc_g3_pcx(10)?;
        "cc-5x20", "G3-PCX on consecutive groups of 20" => cc_g3_pcx(20)?;
        "cc-4x25", "G3-PCX on consecutive groups of 25" => cc_g3_pcx(25)?;
        "ccga-1", "a binary GA for each variable, with the best partners" => ccga(Partners::RandomFirst)?;
        "ccga-2", "the same, with random partners too" => ccga(Partners::Both)?;
        "fepcc", "fast evolutionary programming for each variable" => fepcc()?;
        "ccde", "classic DE on the two halves of the variables" => ccde()?;
        "cpso-s", "a swarm for each variable" => cpso()?;
        "cpso-h", "the same, in turns with a swarm on all variables" => cpso()?.with_hybrid(true)?;
        "ccpso2", "ring swarms on random groups" => ccpso2()?;
        "cc-rdg3", "CMA-ES on the groups of RDG3" => cc_rdg3()?;
        "shade-ils", "SHADE in turns with MTS-LS1 or L-BFGS" => ShadeIls::default(), revision 2;
        "ma-sw-chains", "a steady-state GA with chains of local search" => Standalone::new(MaSwChains::default());
        "jade", "JADE with 1000 members on all variables" => Standalone::new(Jade::default().with_population(1000)?);
        "sansde", "SaNSDE on all variables" => Standalone::new(Sansde::default());
        "de", "classic DE on all variables" => Standalone::new(ClassicDe::default());
        "shade", "SHADE on all variables" => Standalone::new(Jade::shade());
        "cma-es", "active CMA-ES with restarts, on all variables" => strategy(Model::Full)?;
        "sep-cma-es", "its diagonal form" => strategy(Model::Diagonal)?;
        "lm-ma-es", "its form with limited memory" => strategy(Model::LimitedMemory)?;
        "lbfgs", "L-BFGS with restarts, on all variables" => Standalone::new(Lbfgs::default()), revision 2;
        "coordinate", "parabolic steps along the axes" => Standalone::new(CoordinateSearch::default()), revision 2;
        "axis-scan", "a global search along each axis" => Standalone::new(AxisScan::default()), revision 2;
        "mts-ls1", "halving steps along the axes" => Standalone::new(MtsLs1::default());
        "g3-pcx", "G3-PCX on all variables" => Standalone::new(G3Pcx::default());
        "pso", "a particle swarm on all variables" => Standalone::new(Pso::default());
        "random", "uniform sampling" => Standalone::new(RandomSearch::default());
    },
};

fn strategy(model: Model) -> Result<Standalone, InputError> {
    EvolutionStrategy::default().with_model(model).map(Standalone::new)
}
