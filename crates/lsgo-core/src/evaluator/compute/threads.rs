//! Spreading a batch over threads, so that the finished points are always its first ones.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::job::{Answered, Job};
use super::workspace::Workspace;
use crate::InputError;

/// Waking threads costs more than it saves on less work than this.
const WORTH_SPREADING: Duration = Duration::from_micros(200);

/// The calls that each thread makes between two bookings.
const CALLS_PER_THREAD: usize = 32;

pub(super) struct Threads {
    /// One for each thread.
    workspaces: Vec<Workspace>,
    pub(super) pool: Option<Arc<ThreadPool>>,
    /// The most points in one call.
    call_size: usize,
    /// The latest time for one point, whole and by terms. It decides only who does the work.
    time_per_point: [Duration; 2],
}

impl Threads {
    pub(super) fn new(count: usize, call_size: usize) -> Result<Self, InputError> {
        let pool = (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build());
        let pool = pool.transpose().map_err(|cause| InputError::threads_refused(count, cause))?;
        Ok(Self {
            workspaces: (0..count).map(|_| Workspace::default()).collect(),
            pool: pool.map(Arc::new),
            call_size,
            time_per_point: [WORTH_SPREADING; 2],
        })
    }

    /// Buffers of its own, on the same threads.
    pub(super) fn for_subrun(&self) -> Self {
        let workspaces = self.workspaces.iter().map(|_| Workspace::default()).collect();
        Self { workspaces, pool: self.pool.clone(), ..*self }
    }

    /// Writes the `answers` of some of `count` points from `first` on, and at least tries one.
    #[inline]
    pub(super) fn compute(
        &mut self,
        job: &Job<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Answered {
        if self.pool.is_none() {
            self.workspaces[0].compute(job, first, count.min(self.call_size), answers)
        } else {
            self.spread_if_worthwhile(job, first, count, answers)
        }
    }

    #[inline]
    pub(super) fn most_at_once(&self) -> usize {
        match self.pool {
            None => self.call_size,
            Some(_) => self.workspaces.len() * self.call_size * CALLS_PER_THREAD,
        }
    }

    fn spread_if_worthwhile(
        &mut self,
        job: &Job<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Answered {
        let count = count.min(self.most_at_once());
        let time_per_point = &mut self.time_per_point[usize::from(job.by_terms.is_some())];
        let threads = self.workspaces.len();
        let is_worthwhile = count > 1 && *time_per_point * count as u32 >= WORTH_SPREADING;
        let (answered, busy) = if let Some(pool) = self.pool.as_ref().filter(|_| is_worthwhile) {
            let call_size = self.call_size.min(count.div_ceil(threads));
            let answers = job.request.goal.layout.rows(answers, 0, count);
            pool.install(|| spread(&mut self.workspaces, job, first, answers, call_size))
        } else {
            let started = Instant::now();
            let count = count.min(self.call_size);
            let answered = self.workspaces[0].compute(job, first, count, answers);
            (answered, started.elapsed())
        };
        *time_per_point = busy / answered.count.max(1) as u32;
        answered
    }
}

/// Also returns the time that the threads were busy, added up.
fn spread(
    workspaces: &mut [Workspace],
    job: &Job<'_>,
    first: usize,
    answers: &mut [f64],
    call_size: usize,
) -> (Answered, Duration) {
    let width = job.request.goal.layout.width();
    let queue = Mutex::new(Queue { waiting: answers, handed_out: 0, first_gap: None });
    let next_portion = || lock(&queue).take(call_size, width);
    let work = |workspace: &mut Workspace| {
        let started = Instant::now();
        while let Some(Portion { offset, count, answers }) = next_portion() {
            let answered = workspace.compute(job, first + offset, count, answers);
            let has_target = || answers.chunks(width).any(|row| job.request.reaches_target(row));
            if answered.count < count {
                lock(&queue).close_at_gap(offset, answered);
            } else if has_target() || job.request.is_called_off() {
                lock(&queue).close();
            }
        }
        started.elapsed()
    };
    let busy = workspaces.par_iter_mut().with_max_len(1).map(work).sum();
    let mut queue = lock(&queue);
    let answered = queue.first_gap.take().unwrap_or(Answered::without_error(queue.handed_out));
    (answered, busy)
}

/// Hands out calls in order, until one of them ends the run.
struct Queue<'a> {
    /// The room for the answers that no thread has taken on.
    waiting: &'a mut [f64],
    handed_out: usize,
    /// The earliest call that has left a point without an answer, counted from the first of all.
    first_gap: Option<Answered>,
}

/// The points of one call.
struct Portion<'a> {
    offset: usize,
    count: usize,
    answers: &'a mut [f64],
}

impl<'a> Queue<'a> {
    fn take(&mut self, call_size: usize, width: usize) -> Option<Portion<'a>> {
        let count = (self.waiting.len() / width).min(call_size);
        if count == 0 {
            return None;
        }
        let answers = self.waiting.split_off_mut(..count * width)?;
        let offset = self.handed_out;
        self.handed_out += count;
        Some(Portion { offset, count, answers })
    }

    fn close(&mut self) {
        self.waiting = &mut [];
    }

    /// The call at `offset` has `answered` only some of its points.
    fn close_at_gap(&mut self, offset: usize, answered: Answered) {
        self.close();
        if self.first_gap.as_ref().is_none_or(|gap| offset < gap.count) {
            self.first_gap = Some(Answered { count: offset + answered.count, ..answered });
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
