//! Answering a peer's script. The script's first lines describe what they exchange.

use std::io::{ErrorKind, Read, Write};
use std::time::Instant;

use anyhow::{Result, anyhow};
use lsgo_core::{Evaluator, Form, Options};
use ndarray::{Axis, aview1};

use super::trace::SLACK;
use super::{Task, Trace};

/// Answers a peer's requests until the `task` is done, or the peer has no more.
pub(super) fn serve(
    task: &Task<'_>,
    requests: &mut impl Read,
    answers: &mut impl Write,
) -> Result<Trace> {
    let bounds = task.problem.bounds();
    let constraints = task.problem.constraints();
    let terms = [constraints.inequalities() as f64, constraints.equalities() as f64, SLACK];
    for list in [bounds.lower(), bounds.upper(), task.start.unwrap_or_default(), &terms] {
        send(answers, list)?;
    }
    // Only an evaluator gets more than the value out of a problem. The trace keeps the budget.
    let options = Options::new(task.budget.saturating_add(1)).seed(task.seed);
    let mut trace = Ok(Trace::default());
    Evaluator::run(task.problem, &options, |evaluator, _| {
        trace = answer_all(task, evaluator, requests, answers);
        Ok(())
    })
    .map_err(|error| anyhow!("{error}"))?;
    trace
}

fn answer_all(
    task: &Task<'_>,
    evaluator: &mut Evaluator<'_>,
    requests: &mut impl Read,
    answers: &mut impl Write,
) -> Result<Trace> {
    let mut trace = Trace::default();
    // The time before the first request goes to imports.
    let mut answered: Option<Instant> = None;
    while let Some(mut points) = receive(requests)? {
        trace.own_time += answered.map(|at| at.elapsed()).unwrap_or_default();
        let mut rows = Vec::new();
        for point in points.chunks_mut(task.problem.bounds().dimension()) {
            let answer = evaluate(evaluator, point)?;
            trace.add(&answer, task.problem.constraints());
            if trace.has_ended(task) {
                return Ok(trace);
            }
            rows.extend(answer);
        }
        send(answers, &rows)?;
        answered = Some(Instant::now());
    }
    Ok(trace)
}

/// The value, the constraint values and the residuals.
fn evaluate(evaluator: &mut Evaluator<'_>, point: &mut [f64]) -> Result<Vec<f64>> {
    let bounds = evaluator.bounds();
    // Round-off can leave a peer's point just outside the box, and a breakdown can make it NaN.
    for ((x, &lower), &upper) in point.iter_mut().zip(bounds.lower()).zip(bounds.upper()) {
        *x = x.max(lower).min(upper);
    }
    let mut value = Vec::new();
    let row = aview1(point).insert_axis(Axis(0));
    evaluator.evaluate_points(row, &mut value).map_err(|_| anyhow!("its point was refused"))?;
    let is_scalar = evaluator.constraints().count() == 0 && evaluator.form() == Form::Value;
    Ok(if is_scalar { value } else { evaluator.latest_answers().to_vec() })
}

/// Writes a list: its length and its numbers, all as native doubles.
fn send(pipe: &mut impl Write, numbers: &[f64]) -> Result<()> {
    let list = [numbers.len() as f64].into_iter().chain(numbers.iter().copied());
    Ok(pipe.write_all(&list.flat_map(f64::to_ne_bytes).collect::<Vec<_>>())?)
}

/// Reads a list, unless the pipe has been closed.
fn receive(pipe: &mut impl Read) -> Result<Option<Vec<f64>>> {
    let mut length = [0; size_of::<f64>()];
    match pipe.read_exact(&mut length) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
        result => result?,
    }
    let mut bytes = vec![0; size_of::<f64>() * f64::from_ne_bytes(length) as usize];
    pipe.read_exact(&mut bytes)?;
    Ok(Some(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()))
}

#[test]
fn each_mark_counts_its_own_calls_even_within_a_batch() {
    use lsgo_core::{Bounds, FnProblem};

    let problem = FnProblem::new(Bounds::uniform(1, 0.0, 9.0).unwrap(), |x| x[0]);
    let mut requests = Vec::new();
    send(&mut requests, &[12.0, 7.0, 6.0]).unwrap();
    send(&mut requests, &[8.0, 5.0, 4.0]).unwrap();
    let trace = |budget, target| {
        let task = Task { problem: &problem, start: None, seed: 1, budget, target, seconds: 1.0 };
        serve(&task, &mut &requests[..], &mut Vec::new()).unwrap()
    };
    assert_eq!([1, 2, 100].map(|mark| trace(5, 0.0).best_within(mark)), [9.0, 7.0, 5.0]);
    assert_eq!(trace(100, 0.0).best(), 4.0);
    assert_eq!(trace(100, 6.0).evaluations, 3);
}
