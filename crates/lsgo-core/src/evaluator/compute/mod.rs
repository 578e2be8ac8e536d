//! Getting answers from the problem: whole or term by term, on one thread or several.

mod cache;
mod job;
mod partial;
mod threads;
mod workspace;

use std::sync::Arc;

use rayon::ThreadPool;

use self::cache::TermCache;
pub(super) use self::job::Answered;
use self::job::{Job, catch_panic};
use self::threads::Threads;
use crate::answer::Layout;
use crate::problem::Request;
use crate::variables::Batch;
use crate::{InputError, ObjectiveError, Options, Problem};

/// The most numbers that a thread lays out for one call: 32 MB.
const MAX_CALL_ENTRIES: usize = 1 << 22;

pub(super) struct Computer {
    threads: Threads,
    /// The terms at the latest base point, if the problem is evaluated partially.
    cache: Option<TermCache>,
}

impl Computer {
    pub(super) fn new(
        problem: &dyn Problem,
        options: &Options,
        layout: Layout,
    ) -> Result<Self, InputError> {
        let dimension = problem.bounds().dimension();
        let most_points = MAX_CALL_ENTRIES / dimension.max(layout.width());
        let threads = Threads::new(options.threads, problem.batch_size().min(most_points).max(1))?;
        // Terms add up to a value, and to no other part of an answer.
        let terms = problem.terms().filter(|_| !options.full_evaluation && layout.is_scalar());
        let cache = terms.map(|terms| TermCache::new(terms, dimension)).transpose()?;
        Ok(Self { threads, cache })
    }

    pub(super) fn for_subrun(&self) -> Self {
        Self { threads: self.threads.for_subrun(), cache: self.cache.clone() }
    }

    /// The run's threads, if it has several.
    pub(super) fn pool(&self) -> Option<Arc<ThreadPool>> {
        self.threads.pool.clone()
    }

    /// The most points that one call of [`compute`](Self::compute) answers.
    #[inline]
    pub(super) fn most_at_once(&self) -> usize {
        self.threads.most_at_once()
    }

    /// Hears that `variable` has changed in the base point.
    #[inline]
    pub(super) fn outdate(&mut self, variable: usize) {
        if let Some(cache) = &mut self.cache {
            cache.outdate(variable);
        }
    }

    /// Brings the terms up to date for the base point of `batch`.
    #[inline]
    pub(super) fn prepare(
        &mut self,
        problem: &dyn Problem,
        batch: &Batch<'_>,
    ) -> Result<(), ObjectiveError> {
        let (base, replaced) = match *batch {
            Batch::Points { .. } => return Ok(()),
            Batch::Block { base, variables, .. } => (base, variables),
            Batch::Probes { base, .. } => (base, &[][..]),
        };
        let Some(cache) = &mut self.cache else { return Ok(()) };
        let Some(terms) = problem.terms() else { return Ok(()) };
        catch_panic(|| cache.refresh(terms, base, replaced))
    }

    /// Writes the `answers` of some of `count` points from `first` on, and at least tries one.
    #[inline]
    pub(super) fn compute(
        &mut self,
        problem: &dyn Problem,
        request: &Request<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Answered {
        let has_base = !matches!(request.batch, Batch::Points { .. });
        let cache = self.cache.as_ref().filter(|_| has_base);
        let by_terms = cache.and_then(|cache| Some((problem.terms()?, cache)));
        self.threads.compute(&Job { problem, request, by_terms }, first, count, answers)
    }
}
