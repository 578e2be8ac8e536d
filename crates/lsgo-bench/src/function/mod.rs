//! A sum of blocks, as a problem.

mod plan;
mod truth;

use std::fmt;
use std::sync::Arc;

use lsgo_core::{Bounds, InputError, ObjectiveError, Partition, Parts, Problem, Terms};
use ndarray::ArrayView2;

use self::plan::Plan;
use crate::simd::Level;
use crate::{Block, Error, InstructionSet};

/// A bias plus a sum of [`Block`]s, which may share variables.
///
/// It declares its terms, derives its true structure and, where the blocks agree on it, its
/// optimum. It can be evaluated outside its box too.
///
/// ```
/// use lsgo_bench::{Base, Block, Function, Rotation};
/// use lsgo_core::{Bounds, Problem, Rng};
///
/// let rotation = Rotation::random(20, &mut Rng::new(1))?;
/// let function = Function::new(
///     Bounds::uniform(100, -5.0, 5.0)?,
///     [
///         Block::new(Base::Rastrigin, 0..20).shifted([1.5; 20]).rotated(&rotation).weighted(1e3),
///         Block::new(Base::Elliptic, 20..100),
///     ],
/// )?;
/// assert_eq!(function.structure().unwrap().separable().len(), 80);
/// assert_eq!(function.evaluate(function.optimum().unwrap())?, 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Function {
    bounds: Bounds,
    plan: Arc<Plan>,
    bias: f64,
    structure: Partition,
    optimum: Option<Vec<f64>>,
    level: Level,
}

impl Function {
    /// The sum of `blocks` over the box `bounds`.
    pub fn new(bounds: Bounds, blocks: impl IntoIterator<Item = Block>) -> Result<Self, Error> {
        let blocks: Vec<Block> = blocks.into_iter().collect();
        for (index, block) in blocks.iter().enumerate() {
            block.check(bounds.dimension()).map_err(|cause| Error::Block { index, cause })?;
        }
        Ok(Self {
            structure: truth::structure(bounds.dimension(), &blocks).map_err(InputError::from)?,
            optimum: truth::optimum(&bounds, &blocks),
            plan: Arc::new(Plan::new(blocks)),
            bounds,
            bias: 0.0,
            level: InstructionSet::best().level().unwrap_or(Level::Portable),
        })
    }

    /// Adds `bias` to the value, last of all. Errors are computed without it.
    pub fn with_bias(self, bias: f64) -> Result<Self, Error> {
        InputError::require(bias.is_finite(), "the bias", "finite", bias)?;
        Ok(Self { bias, ..self })
    }

    /// Uses `set` in place of the best instruction set that the processor has.
    pub fn with_instruction_set(self, set: InstructionSet) -> Result<Self, Error> {
        Ok(Self { level: set.level().ok_or(Error::Unsupported(set))?, ..self })
    }

    /// The blocks.
    pub fn blocks(&self) -> &[Block] {
        self.plan.blocks()
    }

    /// The point where every block is at its minimum, if there is one in the box.
    pub fn optimum(&self) -> Option<&[f64]> {
        self.optimum.as_deref()
    }

    fn unbiased(&self, point: &[f64]) -> Result<f64, InputError> {
        InputError::require_length("the point", self.bounds.dimension(), point.len())?;
        let mut value = [0.0];
        self.plan.evaluate_points(self.level, point, &mut value);
        Ok(value[0])
    }
}

impl Problem for Function {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        Ok(self.unbiased(point)? + self.bias)
    }

    fn evaluate_batch(
        &self,
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        InputError::require_length("each point", self.bounds.dimension(), points.ncols())?;
        InputError::require_length("the list of values", points.nrows(), values.len())?;
        let points = points.as_standard_layout();
        let points = points.as_slice().expect("the layout is standard");
        self.plan.evaluate_points(self.level, points, values);
        values.iter_mut().for_each(|value| *value += self.bias);
        Ok(())
    }

    fn batch_size(&self) -> usize {
        50
    }

    fn terms(&self) -> Option<&dyn Terms> {
        Some(self)
    }

    fn structure(&self) -> Option<&Partition> {
        Some(&self.structure)
    }

    fn minimum(&self) -> Option<f64> {
        self.optimum.is_some().then_some(self.bias)
    }

    fn error(&self, point: &[f64], value: f64) -> Option<f64> {
        // Subtracting the bias again would round small errors to multiples of 6e-14.
        if self.minimum()? == 0.0 { Some(value) } else { self.unbiased(point).ok() }
    }

    fn parts(&self, point: &[f64]) -> Option<Parts> {
        (point.len() == self.bounds.dimension()).then(|| {
            let mut parts = Parts::default();
            self.plan.visit_blocks(self.level, point, |block, value| match block.is_separable() {
                true => parts.separable += value,
                false => parts.nonseparable += value,
            });
            parts
        })
    }
}

impl Terms for Function {
    fn count(&self) -> usize {
        self.plan.term_count()
    }

    fn variables(&self, term: usize) -> &[usize] {
        self.plan.term_variables(term)
    }

    fn width(&self, term: usize) -> usize {
        self.plan.term_width(term)
    }

    fn evaluate_term(
        &self,
        term: usize,
        inputs: ArrayView2<'_, f64>,
        outputs: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        InputError::require_length("a term's input", self.variables(term).len(), inputs.ncols())?;
        let expected = inputs.nrows() * self.width(term);
        InputError::require_length("the list of outputs", expected, outputs.len())?;
        let inputs = inputs.as_standard_layout();
        let inputs = inputs.as_slice().expect("the layout is standard");
        self.plan.evaluate_term(self.level, term, inputs, outputs);
        Ok(())
    }

    fn combine(&self, outputs: &[f64]) -> f64 {
        self.plan.combine(outputs) + self.bias
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function")
            .field("dimension", &self.bounds.dimension())
            .field("blocks", &self.blocks().len())
            .finish_non_exhaustive()
    }
}
