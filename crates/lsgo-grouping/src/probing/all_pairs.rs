//! Second differences for every pair of variables, with shared evaluations.

use lsgo_core::{Evaluator, Probes, Stop};

/// Calls `visit` with each pair of free variables, and with the values at `base` when neither, the
/// first, the second and both are taken from `moved`. A variable's pairs are one batch.
pub(super) fn visit_all_pairs(
    base: &[f64],
    moved: &[f64],
    evaluator: &mut Evaluator<'_>,
    mut visit: impl FnMut((usize, usize), [f64; 4]),
) -> Result<(), Stop> {
    let free = evaluator.bounds().free_variables();
    let change = |variable: usize| (variable, moved[variable]);
    let mut probes = Probes::new();
    let mut alone = Vec::new();
    let mut together = Vec::new();
    let at_base = evaluator.evaluate(base)?;
    free.iter().for_each(|&variable| probes.push([change(variable)]));
    evaluator.evaluate_probes(base, &probes, &mut alone)?;
    for (i, &first) in free.iter().enumerate().skip(1) {
        probes.clear();
        free[..i].iter().for_each(|&second| probes.push([change(first), change(second)]));
        evaluator.evaluate_probes(base, &probes, &mut together)?;
        together
            .iter()
            .enumerate()
            .for_each(|(j, &both)| visit((first, free[j]), [at_base, alone[i], alone[j], both]));
    }
    Ok(())
}
