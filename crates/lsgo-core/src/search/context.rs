//! The point around which a group is searched.

/// A full point that supplies the variables outside the group at work, with its value.
#[derive(Debug, Clone, PartialEq)]
pub struct Context {
    pub(super) point: Vec<f64>,
    pub(super) value: f64,
}

impl Context {
    /// A context at `point`, which has `value`. Give +∞ if the point has not been evaluated.
    pub fn new(point: impl Into<Vec<f64>>, value: f64) -> Self {
        Self { point: point.into(), value }
    }

    /// All variables.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The value at the point.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Moves to `point` if its `value` is strictly better.
    pub fn offer(&mut self, point: &[f64], value: f64) {
        if value < self.value {
            point.clone_into(&mut self.point);
            self.value = value;
        }
    }

    /// Moves some `variables` to the coordinates of `member`, which has `value` there, even if
    /// that is worse.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn set(&mut self, variables: &[usize], member: impl IntoIterator<Item = f64>, value: f64) {
        variables.iter().zip(member).for_each(|(&variable, x)| self.point[variable] = x);
        self.value = value;
    }
}
