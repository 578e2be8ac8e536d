//! The trace of a run: who had each turn, and why.

use std::fmt;

/// Why a [`Turn`] was given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// It was expected to gain most per evaluation.
    Best,
    /// Some turns go round, so that no descent is forgotten.
    Round,
    /// Restarts have a share, and this one was first in their queue.
    Restart,
    /// The noise or the structure was due to be measured.
    Measurement,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Best => "best",
            Self::Round => "round",
            Self::Restart => "restart",
            Self::Measurement => "measurement",
        })
    }
}

/// A stretch of a run in which one method worked on one set of variables.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Turn {
    /// The method, or what was measured.
    pub method: &'static str,
    /// Why it had the turn.
    pub reason: Reason,
    /// The evaluations of the run before it.
    pub start: u64,
    /// The evaluations that it was charged.
    pub evaluations: u64,
    /// How many variables it worked on.
    pub variables: usize,
    /// The first of them.
    pub first_variable: usize,
    /// How far it lowered the value.
    pub gain: f64,
    /// The deviation of the noise in the value after it, round-off included.
    pub noise: f64,
}

impl Turn {
    /// A turn of a `method` on some `variables`, with nothing spent or gained yet.
    #[doc(hidden)]
    pub fn new(method: &'static str, reason: Reason, variables: &[usize], start: u64) -> Self {
        Self {
            method,
            reason,
            start,
            evaluations: 0,
            variables: variables.len(),
            first_variable: variables.first().copied().unwrap_or(0),
            gain: 0.0,
            noise: 0.0,
        }
    }

    /// Takes in the `next` turn if it only goes on with this one, and tells whether it did.
    pub(super) fn absorb(&mut self, next: &Self) -> bool {
        let key = |turn: &Self| (turn.method, turn.reason, turn.variables, turn.first_variable);
        let goes_on = key(self) == key(next) && self.start + self.evaluations == next.start;
        if goes_on {
            self.evaluations += next.evaluations;
            self.gain += next.gain;
            self.noise = next.noise;
        }
        goes_on
    }
}
