//! The first step of a batch: only legal points get past it. What is legal is for [`Bounds`] to say.

use crate::variables::Batch;
use crate::{Bounds, InputError};

const PROPOSAL: &str = "a point that the algorithm proposed";
const BASE: &str = "the algorithm's context vector";

/// The coordinates of two base points that are compared at once, in vector code.
const STRIDE: usize = 32;

/// Remembers what it has checked, so that a batch costs no more than what it changes.
#[derive(Clone)]
pub(super) struct Checker {
    /// The latest base point, which is legal.
    base: Vec<f64>,
    /// The box of the group that was opened last.
    group_bounds: Bounds,
    /// Whether that group has all variables, in their order.
    group_is_whole: bool,
}

impl Checker {
    pub(super) fn new(bounds: &Bounds) -> Self {
        let base = bounds.lower().iter().map(|lower| lower.max(f64::MIN)).collect();
        Self { base, group_bounds: bounds.clone(), group_is_whole: true }
    }

    /// Makes `variables` those of the blocks to come.
    pub(super) fn open_group(
        &mut self,
        bounds: &Bounds,
        variables: &[usize],
    ) -> Result<(), InputError> {
        InputError::require(!variables.is_empty(), "the size of a group", "at least 1", 0)?;
        InputError::require_variables("a group", variables, bounds.dimension())?;
        self.group_bounds.select_from(bounds, variables);
        self.group_is_whole = variables.iter().copied().eq(0..bounds.dimension());
        Ok(())
    }

    #[inline]
    pub(super) fn group_bounds(&self) -> &Bounds {
        &self.group_bounds
    }

    /// Returns `batch` as it is to be evaluated. `on_move` hears of each variable in which its base
    /// differs from the last one.
    #[inline]
    pub(super) fn check<'a>(
        &mut self,
        bounds: &Bounds,
        batch: &Batch<'a>,
        on_move: impl FnMut(usize),
    ) -> Result<Batch<'a>, InputError> {
        match *batch {
            Batch::Points { rows, columns } => check_points(bounds, rows, columns)?,
            Batch::Block { base, rows, columns, .. } if self.group_is_whole => {
                InputError::require_length(BASE, bounds.dimension(), base.len())?;
                check_points(bounds, rows, columns)?;
                return Ok(Batch::Points { rows, columns });
            }
            Batch::Block { base, variables, rows, columns } => {
                self.move_base(bounds, base, on_move)?;
                InputError::require_length(PROPOSAL, variables.len(), columns)?;
                if let Some(row) = self.group_bounds.first_outside(rows) {
                    check_changes(bounds, variables, row)?;
                }
            }
            Batch::Probes { base, probes } => {
                let (variables, values) = probes.all();
                InputError::require_variables("a probe", variables, bounds.dimension())?;
                check_changes(bounds, variables, values)?;
                self.move_base(bounds, base, on_move)?;
            }
        }
        Ok(*batch)
    }

    /// Checks the coordinates in which `base` differs from the last one.
    fn move_base(
        &mut self,
        bounds: &Bounds,
        base: &[f64],
        mut on_move: impl FnMut(usize),
    ) -> Result<(), InputError> {
        InputError::require_length(BASE, self.base.len(), base.len())?;
        let strides = self.base.chunks_mut(STRIDE).zip(base.chunks(STRIDE));
        for (stride, (old, new)) in strides.enumerate() {
            if have_same_bits(old, new) {
                continue;
            }
            for (variable, (old, &new)) in (stride * STRIDE..).zip(old.iter_mut().zip(new)) {
                if old.to_bits() != new.to_bits() {
                    bounds.check_one(BASE, variable, new)?;
                    *old = new;
                    on_move(variable);
                }
            }
        }
        Ok(())
    }
}

/// It has no early exit, and so is vectorized.
#[inline(always)]
fn have_same_bits(old: &[f64], new: &[f64]) -> bool {
    let differences = old.iter().zip(new).map(|(old, new)| old.to_bits() ^ new.to_bits());
    differences.fold(0, |any, bits| any | bits) == 0
}

#[inline]
fn check_points(bounds: &Bounds, rows: &[f64], columns: usize) -> Result<(), InputError> {
    InputError::require_length(PROPOSAL, bounds.dimension(), columns)?;
    bounds.first_outside(rows).map_or(Ok(()), |point| bounds.check(PROPOSAL, point))
}

fn check_changes(bounds: &Bounds, variables: &[usize], values: &[f64]) -> Result<(), InputError> {
    let mut changes = variables.iter().zip(values);
    changes.try_for_each(|(&variable, &value)| bounds.check_one(PROPOSAL, variable, value))
}
