//! The order of answers.

use super::layout::Layout;
use crate::Constraints;

/// What a run is after.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal {
    /// −1 to maximize, and 1 to minimize.
    pub(crate) sign: f64,
    pub(crate) layout: Layout,
}

impl Goal {
    pub(crate) fn new(maximizes: bool, constraints: Constraints) -> Self {
        let sign = if maximizes { -1.0 } else { 1.0 };
        Self { sign, layout: Layout::new(constraints) }
    }

    #[inline]
    pub(crate) fn rank(self, answer: &[f64]) -> Rank {
        let value = self.sign * self.layout.value(answer);
        let violation = match self.layout.constraint_values(answer) {
            [] => 0.0,
            values if value < f64::INFINITY => self.layout.constraints().violation(values),
            // Being feasible is of no use without a value.
            _ => f64::INFINITY,
        };
        Rank { violation, value }
    }

    /// The violation to report for `rank`. Without constraints it is 0 even before the first answer.
    pub(crate) fn violation(self, rank: Rank) -> f64 {
        if self.layout.constraints().count() > 0 { rank.violation } else { 0.0 }
    }
}

/// How good an answer is. Both parts are to be low, and the violation comes first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rank {
    pub(crate) violation: f64,
    pub(crate) value: f64,
}

impl Rank {
    pub(crate) const LAST: Self = Self { violation: f64::INFINITY, value: f64::NAN };

    #[inline]
    pub(crate) fn beats(self, other: Self) -> bool {
        if self.violation == other.violation {
            self.value < other.value || (other.value.is_nan() && !self.value.is_nan())
        } else {
            self.violation < other.violation
        }
    }
}
