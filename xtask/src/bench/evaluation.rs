//! Full evaluations at uniform random points.

use std::hint::black_box;

use anyhow::{Result, ensure};
use lsgo_bench::{Function, Instance, InstructionSet, ProblemId, Suite};
use lsgo_core::{Problem, Rng};
use ndarray::ArrayView2;

use super::organizers::Organizers;
use super::{geometric_mean, median, print_header, print_row, seconds_per_call};

const ROUNDS: usize = 11;
const POINTS: usize = 50;
/// Rosenbrock's function has no transform to speed up, so the target leaves it out of the mean.
const OUTSIDE_THE_MEAN: u32 = 12;

pub fn run(organizers: &mut Organizers) -> Result<()> {
    let sets: Vec<_> = InstructionSet::available().into_iter().rev().collect();
    let mut header = ["function", "C++ µs", "our µs"].map(String::from).to_vec();
    header.extend(sets.iter().flat_map(|set| [format!("{set} batch"), format!("{set} single")]));
    header.push("difference".to_owned());
    print_header("Evaluation: how many times faster than the C++", &header);
    let mut columns = vec![Vec::new(); 2 * sets.len()];
    for id in Suite::Cec2013.problems() {
        let (rounds, difference) = measure(id, &sets, organizers)?;
        let microseconds = |column: usize| 1e6 * median(rounds.iter().map(|times| times[column]));
        let mut row = vec![format!("f{}", id.number())];
        row.extend([0, 1].map(|column| format!("{:.1}", microseconds(column))));
        for (index, column) in columns.iter_mut().enumerate() {
            let ratio = median(rounds.iter().map(|times| times[0] / times[index + 1]));
            column.extend((id.number() != OUTSIDE_THE_MEAN).then_some(ratio));
            row.push(format!("{ratio:.1}"));
        }
        row.push(format!("{difference:.0e}"));
        print_row(&row);
    }
    let mut row = ["**geometric mean without f12**", "", ""].map(String::from).to_vec();
    row.extend(columns.iter().map(|ratios| format!("**{:.1}**", geometric_mean(ratios))));
    row.push(String::new());
    print_row(&row);
    Ok(())
}

/// For each round, the seconds per point of the C++ and then ours, in batches and singly for each
/// of the `sets`. Also the largest relative difference between the C++'s values and ours.
fn measure(
    id: ProblemId,
    sets: &[InstructionSet],
    organizers: &mut Organizers,
) -> Result<(Vec<Vec<f64>>, f64)> {
    let function = Instance::new(id).build()?;
    let (mut rng, mut rounds, mut difference) = (Rng::new(1), Vec::new(), 0f64);
    for _ in 0..ROUNDS {
        let points = rng.points(POINTS, function.bounds());
        let (seconds, expected) = organizers.evaluate(id, points.view())?;
        let mut times = vec![seconds];
        for &set in sets {
            times.extend(time(&function.clone().with_instruction_set(set)?, points.view())?);
        }
        rounds.push(times);
        for (point, expected) in points.outer_iter().zip(expected) {
            let relative = (function.evaluate(&point.to_vec())? / expected - 1.0).abs();
            ensure!(relative < 1e-6, "{id} differs from the C++ by {relative:e}");
            difference = difference.max(relative);
        }
    }
    Ok((rounds, difference))
}

fn time(function: &Function, points: ArrayView2<'_, f64>) -> Result<[f64; 2]> {
    let mut values = [0.0; POINTS];
    let batch = seconds_per_call(|| Ok(function.evaluate_batch(points, black_box(&mut values))?))?;
    let rows: Vec<Vec<f64>> = points.outer_iter().map(|point| point.to_vec()).collect();
    let single = seconds_per_call(|| {
        Ok(rows
            .iter()
            .try_for_each(|point| function.evaluate(point).map(|value| _ = black_box(value)))?)
    })?;
    Ok([batch, single].map(|seconds| seconds / POINTS as f64))
}
