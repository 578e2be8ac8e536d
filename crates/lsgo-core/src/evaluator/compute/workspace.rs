//! One call of the problem, on one thread.

use super::job::{Answered, Job, catch_panic};
use super::partial::Partial;
use crate::Answers;
use crate::variables::Batch;

/// The buffers of one thread.
#[derive(Default)]
pub(super) struct Workspace {
    /// The full points of a call, if its batch has only changes.
    points: Vec<f64>,
    is_given: Vec<bool>,
    partial: Partial,
}

impl Workspace {
    /// Writes and records the `answers` of `count` points from `first` on.
    pub(super) fn compute(
        &mut self,
        job: &Job<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Answered {
        let request = job.request;
        let answers = request.goal.layout.rows(answers, 0, count);
        let Some((terms, cache)) = job.by_terms else {
            return self.compute_whole(job, first, count, answers);
        };
        match catch_panic(|| self.partial.compute(terms, cache, request, first, answers)) {
            Ok(()) => {
                request.record(first, answers);
                Answered::without_error(count)
            }
            Err(error) => Answered { count: 0, error: Some(error) },
        }
    }

    fn compute_whole(
        &mut self,
        job: &Job<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Answered {
        let points = match *job.request.batch {
            Batch::Points { rows, columns } => &rows[first * columns..][..count * columns],
            _ => {
                self.points.clear();
                for row in first..first + count {
                    job.request.batch.append_point(row, &mut self.points);
                }
                &self.points
            }
        };
        let mut answers = Answers::new(job.request, first, points, answers, &mut self.is_given);
        let error = catch_panic(|| job.problem.answer(&mut answers)).err();
        // An error stands for a call, so it needs a point that has no answer.
        let most = count - usize::from(error.is_some());
        Answered { count: answers.complete().min(most), error }
    }
}
