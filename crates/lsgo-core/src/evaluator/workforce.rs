//! Spreading a batch over threads, so that the finished points are always its first ones.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::batch::Batch;
use super::halt::Halt;
use super::worker::{Job, Worker};
use crate::{InputError, ObjectiveError};

/// Waking threads costs more than it saves on less work than this.
const WORTH_SPREADING: Duration = Duration::from_micros(200);

/// The calls that each thread makes between two bookings.
const CALLS_PER_THREAD: usize = 32;

/// The most numbers that a worker lays out for one call: 32 MB.
const MAX_CALL_ENTRIES: usize = 1 << 22;

/// How many points got their value, and the error of the next one if it failed.
pub(super) struct Done {
    pub(super) count: usize,
    pub(super) error: Option<ObjectiveError>,
}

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
        let refused = |error| {
            let found = format_args!("{threads} ({error})");
            InputError::setting("the number of threads", "one that the system allows", found)
        };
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

    /// Evaluates some of the points from `first` on, and at least tries one.
    pub(super) fn evaluate(
        &mut self,
        job: Job<'_>,
        halt: &Halt,
        first: usize,
        values: &mut [f64],
    ) -> Done {
        let Some(pool) = &self.pool else {
            return evaluate_here(&mut self.workers[0], job, first, values, self.call_size);
        };
        let by_terms = job.partial.is_some() && !matches!(job.batch, Batch::Points { .. });
        let time_per_point = &mut self.time_per_point[usize::from(by_terms)];
        let threads = self.workers.len();
        let count = values.len().min(threads * self.call_size * CALLS_PER_THREAD);
        let (done, busy) = if count > 1 && *time_per_point * count as u32 >= WORTH_SPREADING {
            let call_size = self.call_size.min(count.div_ceil(threads));
            let values = &mut values[..count];
            pool.install(|| evaluate_spread(&mut self.workers, job, halt, first, values, call_size))
        } else {
            let started = Instant::now();
            let done = evaluate_here(&mut self.workers[0], job, first, values, self.call_size);
            (done, started.elapsed())
        };
        *time_per_point = busy / done.count.max(1) as u32;
        done
    }
}

fn evaluate_here(
    worker: &mut Worker,
    job: Job<'_>,
    first: usize,
    values: &mut [f64],
    call_size: usize,
) -> Done {
    let count = values.len().min(call_size);
    match worker.evaluate(job, first, &mut values[..count]) {
        Ok(()) => Done { count, error: None },
        Err(error) => Done { count: 0, error: Some(error) },
    }
}

/// Hands out calls in order. Each one that is handed out is finished, so no gap is left.
struct Queue<'a> {
    waiting: &'a mut [f64],
    handed_out: usize,
    first_failure: Option<(usize, ObjectiveError)>,
}

/// Also returns the time that the threads were busy, added up.
fn evaluate_spread(
    workers: &mut [Worker],
    job: Job<'_>,
    halt: &Halt,
    first: usize,
    values: &mut [f64],
    call_size: usize,
) -> (Done, Duration) {
    let queue = Mutex::new(Queue { waiting: values, handed_out: 0, first_failure: None });
    let next_call = || {
        let mut queue = lock(&queue);
        let (offset, count) = (queue.handed_out, queue.waiting.len().min(call_size));
        queue.handed_out += count;
        queue.waiting.split_off_mut(..count).filter(|_| count > 0).map(|values| (offset, values))
    };
    let work = |worker: &mut Worker| {
        let started = Instant::now();
        while let Some((offset, values)) = next_call() {
            let result = worker.evaluate(job, first + offset, values);
            let reached_target = values.iter().any(|&value| halt.at(value).is_some());
            if result.is_err() || reached_target || halt.external().is_some() {
                let mut queue = lock(&queue);
                queue.waiting = &mut [];
                if let Err(error) = result
                    && queue.first_failure.as_ref().is_none_or(|(earliest, _)| offset < *earliest)
                {
                    queue.first_failure = Some((offset, error));
                }
            }
        }
        started.elapsed()
    };
    let busy = workers.par_iter_mut().with_max_len(1).map(work).sum();
    let mut queue = lock(&queue);
    let done = match queue.first_failure.take() {
        Some((count, error)) => Done { count, error: Some(error) },
        None => Done { count: queue.handed_out, error: None },
    };
    (done, busy)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
