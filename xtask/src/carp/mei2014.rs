//! Mei, Li and Yao (2014), Table VII: RDG-MAENS on EGL-G, with `auto` beside it.

use anyhow::Result;
use lsgo_study::Table;
use rayon::prelude::*;

use super::above;
use super::shelf::{Shelf, known};

const FIRST_SEED: u64 = 11;

/// The page, from so many `runs` for each cell. A `quick` one has very short runs.
pub fn page(shelf: &Shelf, runs: u64, quick: bool) -> Result<String> {
    let (instances, (generations, seconds)) =
        (known(&["egl-g"]), if quick { ("1", "0.1s") } else { ("500", "60s") });
    let mean = |name: &str, method: &str, limit: &str| -> Result<f64> {
        let costs = (FIRST_SEED..FIRST_SEED + runs)
            .map(|seed| Ok(shelf.run(name, method, limit, seed)?.cost));
        Ok(costs.sum::<Result<f64>>()? / runs as f64)
    };
    // These runs read no clock, so they may share the machine.
    let faithful: Vec<_> = instances
        .par_iter()
        .with_max_len(1)
        .map(|known| mean(known.name, "rdg-maens", generations))
        .collect::<Result<_>>()?;
    let titles = [
        "best known".to_owned(),
        "MAENS, published".to_owned(),
        "RDG-MAENS, published".to_owned(),
        "rdg-maens".to_owned(),
        format!("rdg-maens in {seconds}"),
        format!("auto in {seconds}"),
    ];
    let (mut table, mut means) = (Table::new(&["instance"], titles), [0.0; 6]);
    let row = |name: &str, cells: [String; 6]| {
        [name.to_owned()].into_iter().chain(cells).collect::<Vec<_>>()
    };
    for (known, faithful) in instances.iter().zip(faithful) {
        let [published, ours] =
            ["rdg-maens", "auto"].map(|method| mean(known.name, method, seconds));
        let costs =
            [known.best, known.published[0], known.published[1], faithful, published?, ours?];
        means.iter_mut().zip(costs).for_each(|(mean, cost)| *mean += cost / instances.len() as f64);
        table.push(row(known.name, costs.map(|cost| format!("{cost:.0}"))));
    }
    table.push(row("mean", means.map(|cost| format!("{cost:.0}"))));
    table.push(row("above the best known", means.map(|cost| above(cost, means[0]))));
    table.push(row("above the published RDG-MAENS", means.map(|cost| above(cost, means[2]))));
    let their_seconds =
        instances.iter().map(|known| known.published[2]).sum::<f64>() / instances.len() as f64;
    Ok(format!(
        "# Mei, Li and Yao (2014): RDG-MAENS on EGL-G\n\n\
         Written by `cargo xtask reproduce mei2014 --instances DIR`. Each of our cells is the mean of {}, with seeds \
         from {FIRST_SEED}, on one thread. `rdg-maens` has g = 2 and α = 10, and its first column {generations} generations. \
         The published means are of 30 runs, which took RDG-MAENS {their_seconds:.0} s each.\n\n{}",
        lsgo_study::text::counted(runs as usize, "run"),
        table.markdown()
    ))
}
