//! Spreading a batch over threads, so that the finished points are always its first ones.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::batch::Batch;
use super::worker::{Done, Job, Worker};
use crate::InputError;

/// Waking threads costs more than it saves on less work than this.
const WORTH_SPREADING: Duration = Duration::from_micros(200);

/// The calls that each thread makes between two bookings.
const CALLS_PER_THREAD: usize = 32;

/// The most numbers that a worker lays out for one call: 32 MB.
const MAX_CALL_ENTRIES: usize = 1 << 22;

pub(super) struct Workforce {
    workers: Vec<Worker>,
    pub(super) pool: Option<Arc<ThreadPool>>,
    call_size: usize,
    /// The latest time for one point, whole and by terms. It decides only who does the work.
    time_per_point: [Duration; 2],
}

impl Workforce {
    pub(super) fn new(
        threads: usize,
        batch_size: usize,
        dimension: usize,
    ) -> Result<Self, InputError> {
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
        let refused = |cause| InputError::threads_refused(threads, cause);
        Ok(Self {
            workers: (0..threads).map(|_| Worker::default()).collect(),
            pool: pool.transpose().map_err(refused)?.map(Arc::new),
            call_size: batch_size.min(MAX_CALL_ENTRIES / dimension).max(1),
            time_per_point: [WORTH_SPREADING; 2],
        })
    }

    /// Buffers of its own, on the same threads.
    pub(super) fn share(&self) -> Self {
        let workers = self.workers.iter().map(|_| Worker::default()).collect();
        Self { workers, pool: self.pool.clone(), ..*self }
    }

    /// Evaluates some of `count` points from `first` on, and at least tries one.
    pub(super) fn evaluate(
        &mut self,
        job: &Job<'_>,
        first: usize,
        count: usize,
        responses: &mut [f64],
    ) -> Done {
        let Some(pool) = &self.pool else {
            return self.workers[0].evaluate(job, first, count.min(self.call_size), responses);
        };
        let by_terms = job.partial.is_some() && !matches!(job.batch, Batch::Points { .. });
        let time_per_point = &mut self.time_per_point[usize::from(by_terms)];
        let threads = self.workers.len();
        let count = count.min(threads * self.call_size * CALLS_PER_THREAD);
        let (done, busy) = if count > 1 && *time_per_point * count as u32 >= WORTH_SPREADING {
            let call_size = self.call_size.min(count.div_ceil(threads));
            let responses = &mut responses[..count * job.goal.width()];
            pool.install(|| evaluate_spread(&mut self.workers, job, first, responses, call_size))
        } else {
            let started = Instant::now();
            let done = self.workers[0].evaluate(job, first, count.min(self.call_size), responses);
            (done, started.elapsed())
        };
        *time_per_point = busy / done.count.max(1) as u32;
        done
    }
}

/// Hands out calls in order, until one of them ends the run.
struct Queue<'a> {
    waiting: &'a mut [f64],
    handed_out: usize,
    /// The earliest call that has left a point without a response, counted from the first of all.
    first_gap: Option<Done>,
}

/// Also returns the time that the threads were busy, added up.
fn evaluate_spread(
    workers: &mut [Worker],
    job: &Job<'_>,
    first: usize,
    responses: &mut [f64],
    call_size: usize,
) -> (Done, Duration) {
    let width = job.goal.width();
    let queue = Mutex::new(Queue { waiting: responses, handed_out: 0, first_gap: None });
    let next_call = || {
        let mut queue = lock(&queue);
        let (offset, count) = (queue.handed_out, (queue.waiting.len() / width).min(call_size));
        queue.handed_out += count;
        let responses = queue.waiting.split_off_mut(..count * width).filter(|_| count > 0)?;
        Some((offset, count, responses))
    };
    let work = |worker: &mut Worker| {
        let started = Instant::now();
        while let Some((offset, count, responses)) = next_call() {
            let done = worker.evaluate(job, first + offset, count, responses);
            let is_whole = done.count == count;
            if !is_whole
                || responses.chunks(width).any(|response| job.reaches_target(response))
                || job.is_called_off()
            {
                let mut queue = lock(&queue);
                queue.waiting = &mut [];
                if !is_whole && queue.first_gap.as_ref().is_none_or(|gap| offset < gap.count) {
                    queue.first_gap = Some(Done { count: offset + done.count, ..done });
                }
            }
        }
        started.elapsed()
    };
    let busy = workers.par_iter_mut().with_max_len(1).map(work).sum();
    let mut queue = lock(&queue);
    (queue.first_gap.take().unwrap_or(Done { count: queue.handed_out, error: None }), busy)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
