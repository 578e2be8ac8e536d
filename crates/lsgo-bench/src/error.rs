//! Why a function cannot be built.

use lsgo_core::{InputError, UnknownName};

use crate::{InstructionSet, ProblemId};

/// Why a function cannot be built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A size, an index or a number is out of range.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A name matches no suite, function or instruction set.
    #[error(transparent)]
    UnknownName(#[from] UnknownName),
    /// A block is inconsistent.
    #[error("block {index}: {cause}")]
    Block {
        /// The block's position, from 0.
        index: usize,
        /// What is wrong with it.
        cause: InputError,
    },
    /// The official instance needs a shift vector that cannot be regenerated.
    #[error(
        "the official instance of {0} needs the organizers' shift vector, \
         which has no known generator and is not included"
    )]
    ShiftMissing(ProblemId),
    /// A shift vector was given to an instance that has its own.
    #[error("this instance of {0} has its own shift; only instance 0 of cec2008:f2 takes one")]
    ShiftUnused(ProblemId),
    /// An applied, classic or constrained problem was asked for as a [`Function`](crate::Function).
    #[error("{0} is not made of blocks; build it with Instance::problem")]
    NoBlocks(ProblemId),
    /// A distorted instance was asked for as a [`Function`](crate::Function).
    #[error("this instance of {0} is distorted; build it with Instance::problem")]
    Distorted(ProblemId),
    /// This processor lacks an instruction set.
    #[error("this processor does not support {0}")]
    Unsupported(InstructionSet),
}
