//! The tutorial: random grouping, differential grouping, and CBCC under imbalance.

use anyhow::Result;
use lsgo_bench::ProblemId;
use lsgo_grouping::theory::random_grouping_probability;
use lsgo_study::Table;
use lsgo_study::plot::{LinePlot, Scale, Series};

use super::STRICT_SUBSET;
use crate::reproduce::claims::{Claim, Verdicts};
use crate::reproduce::lab::{Conditions, Data, Lab, functions};
use crate::reproduce::page::{Layout, Page, convergence};

const DECC: [&str; 5] = ["decc-dg", "mlcc", "decc-d", "decc-dml", "decc-i"];

/// The tutorial's Algorithm 2 is CBCC2.
const CONTRIBUTION: [&str; 3] = ["cbcc2-dg", "decc-dg", "ma-sw-chains"];

/// Wins, losses and ties of CBCC-DG against each rival, before and after the imbalance.
const PUBLISHED_RECORDS: [[[usize; 3]; 2]; 2] = [[[7, 5, 3], [9, 2, 4]], [[5, 10, 0], [6, 7, 2]]];

pub fn li2014(lab: &Lab) -> Result<Page> {
    let (all, grouped) = (functions("cec2010", 1..=20)?, functions("cec2010", 4..=18)?);
    let (subset, weighted) =
        (functions("cec2010", STRICT_SUBSET)?, functions("cec2010-imbalanced", 9..=18)?);
    lab.run(Conditions::Published, &all, &[&DECC[..], &["ccvil"]].concat())?;
    let data =
        lab.run(Conditions::Published, &[&grouped[..], &weighted].concat(), &CONTRIBUTION)?;
    let strict = lab.run(Conditions::Strict, &subset, &DECC[..4])?;
    let mut page = Page::new("li2014", "Li (2014): the tutorial");

    let mut verdicts = Verdicts::new();
    verdicts.add_both(Claim::new(DECC[0], &DECC[1..4]), [&data, &strict], &grouped, &subset[1..]);
    let claim = "On functions with groups, differential grouping beats random and delta grouping. The tutorial \
                 names no test, so the level is 5 %.";
    verdicts.write(&mut page, claim);

    page.section("Grouping: DG and CCVIL", "Medians.");
    page.compare(
        &data,
        Layout::new("grouping", &all, &["dg", "ccvil"], &["misplaced", "evaluations", "accuracy"]),
    );
    page.section("Errors", "Means.");
    page.compare(&data, Layout::new("results", &all, &DECC, &["mean"]));
    let panels: Vec<_> = functions("cec2010", [6, 9])?
        .into_iter()
        .map(|problem| convergence(&data, problem, &DECC))
        .collect();
    page.figure("convergence", "Convergence on f6 and f9", &panels);

    add_imbalance(&mut page, &data, [&grouped, &[&grouped[..5], &weighted].concat()]);
    let panels: Vec<_> =
        weighted[2..4].iter().map(|&problem| convergence(&data, problem, &CONTRIBUTION)).collect();
    page.figure("imbalanced", "Convergence on the imbalanced f11 and f12", &panels);
    add_probabilities(&mut page)?;
    Ok(page)
}

fn add_imbalance(page: &mut Page, data: &Data<'_>, suites: [&[ProblemId]; 2]) {
    page.section(
        "CBCC-DG before and after the imbalance",
        "On f4 to f18, and on f4 to f8 with f′9 to f′18. Rank-sum tests at the 5 % level.",
    );
    let titles = ["balanced", "imbalanced"]
        .map(|suite| ["wins", "losses", "ties"].map(|count| format!("{suite} {count}")));
    let mut table = Table::new(&["cbcc2-dg against"], titles.concat());
    for (rival, published) in CONTRIBUTION[1..].iter().zip(PUBLISHED_RECORDS) {
        let cells = suites.into_iter().zip(published).flat_map(|(problems, published)| {
            let [wins, ties, losses] =
                Claim::new(CONTRIBUTION[0], &[rival]).record([data; 2], problems);
            [wins, losses, ties]
                .into_iter()
                .zip(published)
                .map(|(ours, published)| format!("{ours} / {published}"))
        });
        table.push([rival.to_string()].into_iter().chain(cells));
    }
    page.table(&table);
}

fn add_probabilities(page: &mut Page) -> Result<()> {
    let example = random_grouping_probability(10, 4, 50, 1)?;
    let caption = format!(
        "The probability that v variables share one of 10 random groups in at least one of N cycles. \
         For v = 4 and N = 50 it is {example:.4} / 0.0488."
    );
    page.section("Random grouping", &caption);
    let probability = |variables: usize, cycles: u64| {
        random_grouping_probability(10, variables, cycles, 1).unwrap_or(f64::NAN)
    };
    let plot = |title: &str, x: &str| {
        LinePlot::new(title, (x, Scale::Linear), ("probability", Scale::Linear))
    };
    let by_variables = [50, 10_000]
        .map(|n| Series::new(format!("N = {n}"), (2..=10).map(|v| (v as f64, probability(v, n)))));
    let by_cycles = (2..=7).map(|v| {
        Series::new(
            format!("v = {v}"),
            (0..=10_000).step_by(10).map(|n| (n as f64, probability(v, n))),
        )
    });
    let panels = [
        plot("More variables", "interacting variables v").with(by_variables).draw(),
        plot("More cycles", "cycles N").with(by_cycles).draw(),
    ];
    page.figure("probability", "The probability of uniting variables by random grouping", &panels);
    Ok(())
}
