//! The order of answers.

use super::layout::Layout;

/// What a run is after.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal {
    /// −1 to maximize, and 1 to minimize.
    pub(crate) sign: f64,
    pub(crate) layout: Layout,
}

impl Goal {
    pub(crate) fn new(maximizes: bool, layout: Layout) -> Self {
        let sign = if maximizes { -1.0 } else { 1.0 };
        Self { sign, layout }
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

    /// Makes an `answer` one whose objective was not called.
    pub(crate) fn write_no_value(self, answer: &mut [f64]) {
        self.layout.set_value(answer, self.sign * f64::INFINITY);
        self.layout.vector_mut(answer).fill(f64::NAN);
    }

    /// Makes an `answer` of this `rank` what algorithms see: to be minimized, and with +∞ for a value
    /// of NaN.
    #[inline]
    pub(crate) fn present(self, answer: &mut [f64], rank: Rank) {
        self.layout.set_value(answer, if rank.value.is_nan() { f64::INFINITY } else { rank.value });
        if self.sign < 0.0 {
            self.layout.vector_mut(answer).iter_mut().for_each(|entry| *entry = -*entry);
        }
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
