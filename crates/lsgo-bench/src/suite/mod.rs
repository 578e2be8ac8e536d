//! The suites and the names of their functions.

mod cec2008;
mod cec2010;
mod cec2013;
mod design;
mod generators;
mod instance;
mod miccc;
mod redraw;

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use lsgo_core::{UnknownName, find_by_name};

use self::design::Design;
pub use self::instance::Instance;
use crate::applied::{self, APPLICATIONS, Application};
use crate::classic::{CLASSICS, Classic, Posed};
use crate::constrained::{CONSTRAINED, Constrained};

/// A benchmark suite. It displays as, and parses from, its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Suite {
    /// Six shifted functions of 100, 500 or 1000 variables.
    Cec2008,
    /// Twenty functions with equal groups of 50.
    Cec2010,
    /// CEC'2010's f9 to f18, with weights on the groups that span 18 or 19 powers of ten.
    Cec2010Imbalanced,
    /// Fifteen functions with unequal, weighted and overlapping groups.
    Cec2013,
    /// The eight functions of 100 variables in the paper on competing islands.
    Miccc,
    /// Six problems from practice, of 200 variables.
    Applied,
    /// Thirty problems of 50 to 200 variables, each with its usual start.
    Classic,
    /// Twenty problems of 30 to 150 variables with constraints, most of them with a start.
    Constrained,
}

impl Suite {
    /// Every suite.
    pub fn all() -> impl Iterator<Item = Self> {
        [
            Self::Cec2008,
            Self::Cec2010,
            Self::Cec2010Imbalanced,
            Self::Cec2013,
            Self::Miccc,
            Self::Applied,
            Self::Classic,
            Self::Constrained,
        ]
        .into_iter()
    }

    /// The suite's functions, in order.
    pub fn problems(self) -> impl Iterator<Item = ProblemId> {
        self.name_and_numbers().1.map(move |number| ProblemId { suite: self, number })
    }

    fn name_and_numbers(self) -> (&'static str, RangeInclusive<u32>) {
        match self {
            Self::Cec2008 => ("cec2008", 1..=6),
            Self::Cec2010 => ("cec2010", 1..=20),
            Self::Cec2010Imbalanced => ("cec2010-imbalanced", 9..=18),
            Self::Cec2013 => ("cec2013", 1..=15),
            Self::Miccc => ("miccc", 1..=8),
            Self::Applied => ("applied", 1..=APPLICATIONS.len() as u32),
            Self::Classic => ("classic", 1..=CLASSICS.len() as u32),
            Self::Constrained => ("constrained", 1..=CONSTRAINED.len() as u32),
        }
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name_and_numbers().0)
    }
}

impl FromStr for Suite {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_by_name("suite", name, Self::all().map(|suite| (suite.to_string(), suite)))
    }
}

/// One function of a suite. It displays as, and parses from, `SUITE:fN`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProblemId {
    suite: Suite,
    number: u32,
}

impl ProblemId {
    /// The suite.
    pub fn suite(self) -> Suite {
        self.suite
    }

    /// The function's number in its suite.
    pub fn number(self) -> u32 {
        self.number
    }

    /// The number of variables of the official instance; for CEC'2008, the largest.
    pub fn dimension(self) -> usize {
        match self.definition() {
            Definition::Blocks(design) => design.dimension,
            Definition::Applied(_) => applied::DIMENSION,
            Definition::Classic(classic) => classic.dimension,
            Definition::Constrained(constrained) => constrained.dimension,
        }
    }

    /// The bounds that every variable has. In `classic` and `constrained`, where variables have
    /// bounds of their own, a range that holds all those of the official instance.
    pub fn range(self) -> RangeInclusive<f64> {
        let rng = &mut Instance::new(self).random_numbers();
        let range = |posed: Result<Posed, _>| posed.expect("the usual size is valid").range();
        match self.definition() {
            Definition::Blocks(design) => -design.limit..=design.limit,
            Definition::Applied(application) => -application.limit..=application.limit,
            Definition::Classic(classic) => range(classic.build(classic.dimension, rng)),
            Definition::Constrained(problem) => range(problem.build(problem.dimension, 0, rng)),
        }
    }

    /// The official instance's structure, in a few words.
    pub fn description(self) -> String {
        match self.definition() {
            Definition::Blocks(design) => design.to_string(),
            Definition::Applied(application) => application.description.to_owned(),
            Definition::Classic(classic) => classic.description.to_owned(),
            Definition::Constrained(constrained) => constrained.description.to_owned(),
        }
    }

    /// The function whose random numbers this one has.
    fn source(self) -> Self {
        match (self.suite, miccc::cec2008_number(self.number)) {
            (Suite::Cec2010Imbalanced, _) => Self { suite: Suite::Cec2010, ..self },
            (Suite::Miccc, Some(number)) => Self { suite: Suite::Cec2008, number },
            _ => self,
        }
    }

    fn definition(self) -> Definition {
        let index = self.number as usize - 1;
        match self.suite {
            Suite::Applied => Definition::Applied(&APPLICATIONS[index]),
            Suite::Classic => Definition::Classic(&CLASSICS[index]),
            Suite::Constrained => Definition::Constrained(&CONSTRAINED[index]),
            Suite::Cec2008 => Definition::Blocks(cec2008::design(self.number)),
            Suite::Cec2010 => Definition::Blocks(cec2010::design(self.number)),
            Suite::Cec2010Imbalanced => Definition::Blocks(cec2010::imbalanced_design(self.number)),
            Suite::Cec2013 => Definition::Blocks(cec2013::design(self.number)),
            Suite::Miccc => Definition::Blocks(miccc::design(self.number)),
        }
    }
}

/// What a problem is built from.
enum Definition {
    Blocks(Design),
    Applied(&'static Application),
    Classic(&'static Classic),
    Constrained(&'static Constrained),
}

impl fmt::Display for ProblemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}:f{}", self.suite, self.number))
    }
}

impl FromStr for ProblemId {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let all = || Suite::all().flat_map(Suite::problems);
        find_by_name("problem", name, all().map(|id| (id.to_string(), id))).map_err(|mut error| {
            // For a number that a known suite lacks, a function of that suite is nearer than the
            // same number in another.
            if let Some((suite, function)) = name.split_once(':')
                && let Ok(suite) = suite.parse::<Suite>()
                && let Ok(number) = function.trim_start_matches(['f', 'F']).parse::<u32>()
            {
                let nearest = suite.problems().min_by_key(|id| id.number.abs_diff(number));
                error.nearest = nearest.map(|id| id.to_string());
            }
            error
        })
    }
}
