//! What is wrong within answers that are more than a value.

use crate::answer::{Layout, Rank};
use crate::{Form, Note};

#[derive(Default)]
pub(super) struct Faults {
    /// The kind and the index of the first entry that was NaN.
    first_nan: Option<(&'static str, usize)>,
    calls_with_nan: u64,
    /// The calls that had no value, at a point where an inequality fails.
    barred_calls: u64,
}

impl Faults {
    /// Looks through an `answer` of this `rank`.
    pub(super) fn inspect(&mut self, answer: &[f64], rank: Rank, layout: Layout) {
        let vector = layout.vector(answer);
        let (inequalities, equalities) =
            layout.constraint_values(answer).split_at(layout.constraints().inequalities());
        let has_value = rank.value < f64::INFINITY;
        if !has_value && inequalities.iter().any(|&value| value > 0.0) {
            self.barred_calls += 1;
        }
        // A call that was not made, or has failed as a whole, has no entry to blame.
        let has_nan_among_numbers = rank.value.is_nan()
            && !layout.form().gives_value()
            && vector.iter().any(|entry| !entry.is_nan());
        if !has_value && !has_nan_among_numbers {
            return;
        }
        let kind = match layout.form() {
            Form::Residuals(_) => "residual",
            Form::Terms(_) => "term",
            Form::Value | Form::Gradient => "derivative",
        };
        let lists = [(kind, vector), ("inequality", inequalities), ("equality", equalities)];
        let first_nan = lists
            .into_iter()
            .find_map(|(kind, list)| Some((kind, list.iter().position(|entry| entry.is_nan())?)));
        self.calls_with_nan += u64::from(first_nan.is_some());
        self.first_nan = self.first_nan.or(first_nan);
    }

    /// Those on a run of so many `calls`.
    pub(super) fn notes(&self, calls: u64) -> impl Iterator<Item = Note> {
        let nan = |(kind, index)| Note::NanEntries { kind, index, calls: self.calls_with_nan };
        let barred = (self.barred_calls == calls).then_some(Note::AlwaysBarred);
        self.first_nan.map(nan).into_iter().chain(barred)
    }
}
