//! The common form of the suites' functions: some blocks of permuted variables, and the rest.

use std::collections::BTreeMap;
use std::fmt;

use lsgo_core::Bounds;

use crate::{Base, Block, Error, Function, Rotation, Transform};

/// A function without its random numbers.
#[derive(Debug, Clone)]
pub(super) struct Design {
    pub(super) dimension: usize,
    /// Every variable lies in [−limit, limit].
    pub(super) limit: f64,
    pub(super) bias: f64,
    pub(super) groups: Option<Groups>,
    /// The function of the variables that are in no group. It is never rotated.
    pub(super) rest: Option<(Base, Transform)>,
    pub(super) shift_law: ShiftLaw,
}

/// Blocks that take consecutive stretches of the permutation.
#[derive(Debug, Clone)]
pub(super) struct Groups {
    pub(super) base: Base,
    pub(super) transform: Transform,
    pub(super) is_rotated: bool,
    pub(super) sizes: Vec<usize>,
    pub(super) weights: Vec<f64>,
    /// The variables that a block shares with the one before.
    pub(super) overlap: usize,
    /// Whether blocks pull their shared variables to different values.
    pub(super) is_conflicting: bool,
}

/// The distribution of a shift's entries.
#[derive(Debug, Clone, Copy)]
pub(super) enum ShiftLaw {
    /// Uniform over `low..low + width`.
    Uniform { low: f64, width: f64 },
    /// Normal, with half the box's width as its deviation, and cut to the box.
    Normal,
}

/// The random numbers of one instance.
#[derive(Debug, Default)]
pub(super) struct Numbers {
    /// By variable; for conflicting groups, block after block.
    pub(super) shift: Vec<f64>,
    /// Empty where there are no groups.
    pub(super) permutation: Vec<usize>,
    /// By size.
    pub(super) rotations: BTreeMap<usize, Rotation>,
}

impl Groups {
    /// The number of variables in all blocks together.
    pub(super) fn span(&self) -> usize {
        self.sizes.iter().sum::<usize>() - self.overlap * self.sizes.len().saturating_sub(1)
    }
}

impl Design {
    /// A function of all variables at once.
    pub(super) fn whole(limit: f64, base: Base, transform: Transform) -> Self {
        let (rest, shift_law) = (Some((base, transform)), ShiftLaw::Normal);
        Self { dimension: 1000, limit, bias: 0.0, groups: None, rest, shift_law }
    }

    /// The middle and the half width of the range of a normal shift. Rosenbrock's minimum lies
    /// one above the shift, and must stay in the box.
    pub(super) fn shift_range(&self) -> (f64, f64) {
        let bases = [self.groups.as_ref().map(|groups| groups.base), self.rest.map(|rest| rest.0)];
        let upper = self.limit - f64::from(bases.contains(&Some(Base::Rosenbrock)));
        let half_width = (upper + self.limit) / 2.0;
        (half_width - self.limit, half_width)
    }

    /// One entry of a normal shift, from a source of standard normal numbers.
    pub(super) fn normal_shift(&self, mut normal: impl FnMut() -> f64) -> f64 {
        let (middle, half_width) = self.shift_range();
        loop {
            let entry = middle + normal() * half_width;
            if (middle - half_width..=middle + half_width).contains(&entry) {
                return entry;
            }
        }
    }

    pub(super) fn build(&self, numbers: Numbers) -> Result<Function, Error> {
        let Numbers { shift, mut permutation, rotations } = numbers;
        permutation.extend(permutation.len()..self.dimension);
        let shifted = |base, variables: &[usize]| {
            Block::new(base, variables.iter().copied()).shifted(variables.iter().map(|&i| shift[i]))
        };
        let mut blocks = Vec::new();
        if let Some(groups) = &self.groups {
            let mut entries_before = 0;
            for (index, (&size, &weight)) in groups.sizes.iter().zip(&groups.weights).enumerate() {
                let variables = &permutation[entries_before - index * groups.overlap..][..size];
                let mut block = shifted(groups.base, variables).transformed(groups.transform);
                if groups.is_conflicting {
                    block = block.shifted(shift[entries_before..][..size].iter().copied());
                }
                if let Some(rotation) = rotations.get(&size) {
                    block = block.rotated(rotation);
                }
                blocks.push(block.weighted(weight));
                entries_before += size;
            }
        }
        let others = &permutation[self.groups.as_ref().map_or(0, Groups::span)..];
        if let Some((base, transform)) = self.rest.filter(|_| !others.is_empty()) {
            blocks.push(shifted(base, others).transformed(transform));
        }
        let bounds = Bounds::uniform(self.dimension, -self.limit, self.limit)?;
        Function::new(bounds, blocks)?.with_bias(self.bias)
    }
}

impl fmt::Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(groups) = &self.groups {
            let count = groups.sizes.len();
            let overlap = match (groups.overlap, groups.is_conflicting) {
                (0, _) => "",
                (_, false) => "overlapping ",
                (_, true) => "conflicting ",
            };
            let rotated = if groups.is_rotated { "rotated " } else { "" };
            let plural = if count == 1 { "" } else { "s" };
            write!(f, "{count} {overlap}{rotated}{} group{plural}", groups.base)?;
            if groups.weights.iter().any(|&weight| weight != groups.weights[0]) {
                f.write_str(" of unequal weight")?;
            }
        }
        match (self.rest, &self.groups) {
            (Some((base, _)), Some(groups)) => {
                write!(f, " and {} separable variables ({base})", self.dimension - groups.span())
            }
            (Some((base, _)), None) if base.is_separable() => write!(f, "separable {base}"),
            (Some((base, _)), None) if base.is_chain() => write!(f, "{base}, one chain"),
            (Some((base, _)), None) => write!(f, "{base}, one group"),
            (None, _) => Ok(()),
        }
    }
}
