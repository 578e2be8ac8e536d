//! Whole runs against the time that the C++ needs for their evaluations alone.

use anyhow::Result;
use lsgo_bench::{Instance, InstructionSet, ProblemId, Suite};
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::solve;
use lsgo_core::{Options, Problem, Rng};

use super::organizers::Organizers;
use super::{geometric_mean, print_header, print_row};

const BUDGET: u64 = 3_000_000;
/// The C++ is timed on so many points just before each run, and again just after.
const SAMPLE: usize = 2000;

/// `decc-i` on the functions that it suits, with each set of vector instructions.
pub fn decc(organizers: &mut Organizers) -> Result<()> {
    let mut sets: Vec<_> = InstructionSet::available().into_iter().skip(1).rev().collect();
    sets.extend(sets.is_empty().then_some(InstructionSet::Portable));
    compare("decc-i", |id| (8..=11).contains(&id.number()), &sets, organizers)
}

/// `auto` on all functions but f12, which costs the C++ next to nothing.
pub fn auto(organizers: &mut Organizers) -> Result<()> {
    compare("auto", |id| id.number() != 12, &[InstructionSet::best()], organizers)
}

fn compare(
    name: &str,
    is_wanted: fn(&ProblemId) -> bool,
    sets: &[InstructionSet],
    organizers: &mut Organizers,
) -> Result<()> {
    let mut header = vec!["function".to_owned()];
    header.extend(
        sets.iter().flat_map(|set| ["C++ s".to_owned(), format!("{set} s"), "ratio".to_owned()]),
    );
    print_header(&format!("A strict {name} run against 3e6 evaluations of the C++"), &header);
    let algorithm = ALGORITHMS.get(name)?;
    let mut columns = vec![Vec::new(); sets.len()];
    for id in Suite::Cec2013.problems().filter(is_wanted) {
        let mut row = vec![format!("f{}", id.number())];
        for (&set, column) in sets.iter().zip(&mut columns) {
            let function = Instance::new(id).build()?.with_instruction_set(set)?;
            let points = Rng::new(1).points(SAMPLE, function.bounds());
            let (before, _) = organizers.evaluate(id, points.view())?;
            let ours =
                solve(&function, &*algorithm, &Options::new(BUDGET).seed(1))?.elapsed.as_secs_f64();
            let theirs = before.midpoint(organizers.evaluate(id, points.view())?.0) * BUDGET as f64;
            column.push(theirs / ours);
            row.extend([
                format!("{theirs:.0}"),
                format!("{ours:.2}"),
                format!("{:.0}", theirs / ours),
            ]);
        }
        print_row(&row);
    }
    let mut row = vec!["**geometric mean**".to_owned()];
    for ratios in &columns {
        row.extend([String::new(), String::new(), format!("**{:.0}**", geometric_mean(ratios))]);
    }
    print_row(&row);
    Ok(())
}
