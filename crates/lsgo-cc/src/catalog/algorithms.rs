//! The published algorithms, as compositions of parts.

use lsgo_grouping::{Differential, Grouping, Ideal};
use lsgo_optim::{ClassicDe, RandomSearch, Sansde};

use super::{Catalog, Entry};
use crate::{Algorithm, Cbcc1, Cbcc2, Cooperative, RoundRobin, Scheduler, Standalone};

/// The algorithm where none is named.
pub const DEFAULT_ALGORITHM: &str = "cbcc2-dg";

/// The algorithms.
pub static ALGORITHMS: Catalog<dyn Algorithm> = Catalog {
    kind: "algorithm",
    entries: entries! {
        "decc-i", "DECC with ideal grouping" => decc(Ideal, RoundRobin);
        "decc-dg", "DECC with differential grouping" => decc(Differential::default(), RoundRobin);
        "cbcc1-i", "CBCC1 with ideal grouping" => decc(Ideal, Cbcc1::default());
        "cbcc2-i", "CBCC2 with ideal grouping" => decc(Ideal, Cbcc2::default());
        "cbcc1-dg", "CBCC1 with differential grouping" => decc(Differential::default(), Cbcc1::default());
        "cbcc2-dg", "CBCC2 with differential grouping" => decc(Differential::default(), Cbcc2::default());
        "sansde", "SaNSDE on all variables" => Standalone::new(Sansde::default());
        "de", "classic DE on all variables" => Standalone::new(ClassicDe::default());
        "random", "uniform sampling" => Standalone::new(RandomSearch::default());
    },
};

fn decc(grouping: impl Grouping + 'static, scheduler: impl Scheduler + 'static) -> Cooperative {
    Cooperative::new(grouping, scheduler, Sansde::default()).like_decc()
}
