//! Choosing among the instances of a function.

use std::fmt;

use lsgo_core::limits::MAX_DIMENSION;
use lsgo_core::{InputError, Problem, Rng};

use super::design::Numbers;
use super::{Definition, ProblemId, Suite, cec2008, cec2010, cec2013, redraw};
use crate::{Distorted, Distortion, Error, Function, InstructionSet};

/// A function of a suite with its size and its draw of random numbers: the official ones unless
/// changed. It displays as the function's name, with whatever sets it apart.
///
/// ```
/// use lsgo_bench::Instance;
///
/// let instance = Instance::new("cec2013:f4".parse()?).with_dimension(200).with_draw(3);
/// assert_eq!(instance.to_string(), "cec2013:f4 (200 variables, instance 3, not official)");
/// let function = instance.build()?;
/// # Ok::<(), lsgo_bench::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Instance {
    id: ProblemId,
    dimension: usize,
    draw: u64,
    shift: Option<Vec<f64>>,
    instruction_set: Option<InstructionSet>,
    distortion: Distortion,
}

impl Instance {
    /// The official instance of `id`.
    pub fn new(id: ProblemId) -> Self {
        Self {
            id,
            dimension: id.dimension(),
            draw: 0,
            shift: None,
            instruction_set: None,
            distortion: Distortion::default(),
        }
    }

    /// Scales the function's structure to `dimension` variables.
    pub fn with_dimension(self, dimension: usize) -> Self {
        Self { dimension, ..self }
    }

    /// Redraws the shifts, the permutation and the rotations. Draw 0 is the official one.
    pub fn with_draw(self, draw: u64) -> Self {
        Self { draw, ..self }
    }

    /// Supplies the organizers' shift for CEC'2008 f2. Its first entries are used.
    pub fn with_shift(self, shift: impl Into<Vec<f64>>) -> Self {
        Self { shift: Some(shift.into()), ..self }
    }

    /// Sees the function through `distortion`. Its error stays the true one.
    pub fn with_distortion(self, distortion: Distortion) -> Self {
        Self { distortion, ..self }
    }

    /// What is done to the function.
    pub fn distortion(&self) -> &Distortion {
        &self.distortion
    }

    /// The function's name.
    pub fn id(&self) -> ProblemId {
        self.id
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of the draw.
    pub fn draw(&self) -> u64 {
        self.draw
    }

    /// A text that tells it from other instances of its size, and that no release changes.
    pub fn identity(&self) -> String {
        let digest = |shift: &Vec<f64>| lsgo_core::Rng::derive_seed(0, &format!("{shift:?}"));
        let shift = self.shift.as_ref().map(|shift| format!(" shift {:016x}", digest(shift)));
        let clean = format!("{} instance {}{}", self.id, self.draw, shift.unwrap_or_default());
        if self.distortion.is_none() { clean } else { format!("{clean} with {}", self.distortion) }
    }

    /// Whether results on it can be compared with published ones.
    pub fn is_official(&self) -> bool {
        self.has_official_numbers() && self.distortion.is_none()
    }

    fn has_official_numbers(&self) -> bool {
        self.draw == 0
            && self.has_official_size()
            && self.shift.as_deref().is_none_or(|shift| {
                cec2008::is_official_f2_shift(&shift[..self.dimension.min(shift.len())])
            })
    }

    fn has_official_size(&self) -> bool {
        match self.id.suite {
            Suite::Cec2008 => cec2008::DIMENSIONS.contains(&self.dimension),
            _ => self.dimension == self.id.dimension(),
        }
    }

    /// The suite's budget: 5000 evaluations per variable for CEC'2008, 15,000 for `miccc`, 1000 for
    /// `applied`, 300 for `classic` and `constrained`, and otherwise 3e6, or 3000 per variable when
    /// scaled.
    pub fn budget(&self) -> u64 {
        match self.id.suite {
            Suite::Cec2008 => (self.dimension as u64).saturating_mul(5000),
            Suite::Miccc => (self.dimension as u64).saturating_mul(15_000),
            Suite::Applied => (self.dimension as u64).saturating_mul(1000),
            Suite::Classic | Suite::Constrained => (self.dimension as u64).saturating_mul(300),
            _ if self.has_official_size() => 3_000_000,
            _ => (self.dimension as u64).saturating_mul(3000),
        }
    }

    /// Where results are recorded: at 4 %, 20 % and all of the [`budget`](Self::budget).
    pub fn milestones(&self) -> Vec<u64> {
        [25, 5, 1].map(|divisor| self.budget() / divisor).into()
    }

    /// Uses `set` in place of the best instruction set, where there are vector kernels.
    pub fn with_instruction_set(self, set: InstructionSet) -> Self {
        Self { instruction_set: Some(set), ..self }
    }

    /// Builds the problem, of any suite.
    pub fn problem(&self) -> Result<Box<dyn Problem + Send>, Error> {
        let clean = self.clean_problem()?;
        if self.distortion.is_none() {
            return Ok(clean);
        }
        Ok(Box::new(Distorted::new(clean, self.distortion.clone(), self.draw)?))
    }

    fn clean_problem(&self) -> Result<Box<dyn Problem + Send>, Error> {
        let rng = &mut self.random_numbers();
        match self.id.definition() {
            Definition::Blocks(_) => Ok(Box::new(self.clean_function()?)),
            _ if self.shift.is_some() => Err(Error::ShiftUnused(self.id)),
            Definition::Applied(application) => Ok(application.build(self.dimension, rng)?),
            Definition::Classic(classic) => Ok(Box::new(classic.build(self.dimension, rng)?)),
            Definition::Constrained(problem) => {
                Ok(Box::new(problem.build(self.dimension, self.draw, rng)?))
            }
        }
    }

    /// The point that a run starts from, if the problem has one, as in `classic` and most of
    /// `constrained`. Draw 0 has the usual start, and the others a point near it.
    pub fn start(&self) -> Result<Option<Vec<f64>>, Error> {
        let rng = &mut self.random_numbers();
        let posed = match self.id.definition() {
            Definition::Blocks(_) | Definition::Applied(_) => return Ok(None),
            Definition::Classic(classic) => classic.build(self.dimension, rng)?,
            Definition::Constrained(problem) => problem.build(self.dimension, self.draw, rng)?,
        };
        Ok(if self.draw == 0 { posed.usual_start() } else { posed.perturbed_start(rng) })
    }

    /// Builds a function that is made of blocks, as in the CEC suites and `miccc`.
    pub fn build(&self) -> Result<Function, Error> {
        if self.distortion.is_none() {
            self.clean_function()
        } else {
            Err(Error::Distorted(self.id))
        }
    }

    fn clean_function(&self) -> Result<Function, Error> {
        if !(1..=MAX_DIMENSION).contains(&self.dimension) {
            return Err(InputError::Dimension(self.dimension).into());
        }
        let Definition::Blocks(design) = self.id.definition() else {
            return Err(Error::NoBlocks(self.id));
        };
        let design = redraw::scale(&design, self.dimension);
        let ProblemId { suite, number } = self.id.source();
        let takes_shift = self.draw == 0 && suite == Suite::Cec2008 && number == 2;
        let numbers = match (&self.shift, suite) {
            (Some(shift), _) if takes_shift => cec2008::given_numbers(&design, shift)?,
            (Some(_), _) => return Err(Error::ShiftUnused(self.id)),
            (None, Suite::Miccc) if self.draw == 0 => {
                Numbers { shift: vec![0.0; self.dimension], ..Numbers::default() }
            }
            (None, Suite::Miccc | Suite::Applied | Suite::Classic | Suite::Constrained) => {
                self.redraw(&design)?
            }
            (None, _) if !self.has_official_numbers() => self.redraw(&design)?,
            (None, Suite::Cec2008) => {
                cec2008::numbers(number, &design).ok_or(Error::ShiftMissing(self.id))?
            }
            (None, Suite::Cec2010 | Suite::Cec2010Imbalanced) => cec2010::numbers(number, &design)?,
            (None, Suite::Cec2013) => cec2013::numbers(number)?,
        };
        self.instruction_set
            .into_iter()
            .try_fold(design.build(numbers)?, Function::with_instruction_set)
    }

    fn redraw(&self, design: &super::Design) -> Result<Numbers, InputError> {
        redraw::draw(design, &mut self.random_numbers())
    }

    pub(super) fn random_numbers(&self) -> Rng {
        let label = format!("{} in {} variables", self.id.source(), self.dimension);
        Rng::new(Rng::derive_seed(self.draw, &label))
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.dimension == 1 { "" } else { "s" };
        write!(f, "{} ({} variable{plural}", self.id, self.dimension)?;
        if self.draw != 0 {
            write!(f, ", instance {}", self.draw)?;
        }
        if !self.distortion.is_none() {
            write!(f, ", with {}", self.distortion)?;
        }
        f.write_str(if self.is_official() { ")" } else { ", not official)" })
    }
}
