//! DM-HDMR.

use anyhow::{Context, Result};
use lsgo_bench::ProblemId;
use lsgo_core::{Options, Problem};
use lsgo_grouping::{DmHdmr, find_groups};
use lsgo_study::Table;

use super::STRICT_SUBSET;
use crate::reproduce::claims::{Claim, Verdicts};
use crate::reproduce::lab::{Conditions, Data, Lab, functions};
use crate::reproduce::page::{Layout, Page, convergence, function_name};

const ALGORITHMS: [&str; 2] = ["dm-hdmr", "decc-dg"];

/// The sizes of the groups in Table II.
const PUBLISHED_GROUPS: [(u32, &str); 6] = [
    (4, "998, 2"),
    (5, "50"),
    (6, "50"),
    (10, "10 × 50"),
    (11, "48, 2 × 47, 46, 2 × 45, 43, 39, 37, 27, 3 × 2"),
    (17, "20 × 50"),
];

pub fn mahdavi2014(lab: &Lab) -> Result<Page> {
    let (all, subset) = (functions("cec2010", 1..=20)?, functions("cec2010", STRICT_SUBSET)?);
    let data = lab.run(Conditions::Published, &all, &[&ALGORITHMS[..], &["ccvil"]].concat())?;
    let strict = lab.run(Conditions::Strict, &subset, &ALGORITHMS)?;
    let mut page = Page::new("mahdavi2014", "Mahdavi, Shiri and Rahnamayan (2014): DM-HDMR");

    let mut verdicts = Verdicts::new();
    verdicts.add_both(Claim::new(ALGORITHMS[0], &ALGORITHMS[1..]), [&data, &strict], &all, &subset);
    let claim = "DM-HDMR groups about as well as differential grouping for fewer evaluations, and so ends at \
                 least as low. The paper has no test, so the level is 5 %.";
    verdicts.write(&mut page, claim);

    page.section(
        "Table I: grouping",
        "Medians. Where the published figure is a dash, our copy of the paper is not legible.",
    );
    let statistics = ["captured_separable", "captured_nonseparable", "evaluations"];
    page.compare(&data, Layout::new("I", &all, &["dm-hdmr", "dg", "ccvil"], &statistics));

    page.section(
        "Table II: the groups of DM-HDMR",
        "Ours are those of the first run. A group is pure if it lies within one true group.",
    );
    let mut table = Table::new(&["function", "sizes"], ["pure groups"]);
    for (number, published) in PUBLISHED_GROUPS {
        let problem = all[number as usize - 1];
        let (sizes, pure) = describe_groups(&data, problem)?;
        table.push([function_name(problem), format!("{sizes} / {published}"), pure]);
    }
    page.table(&table);

    page.section("Table III and Figure 2: errors", "Means and standard deviations.");
    page.compare(&data, Layout::new("III", &all, &ALGORITHMS, &["mean", "std"]));
    let panels: Vec<_> = functions("cec2010", [1, 4, 9, 12, 14, 18])?
        .into_iter()
        .map(|problem| convergence(&data, problem, &ALGORITHMS))
        .collect();
    page.figure("convergence", "Convergence of DM-HDMR and DECC-DG", &panels);
    Ok(page)
}

/// Grouping comes first in a run, so the run's seed repeats its groups.
fn describe_groups(data: &Data<'_>, problem: ProblemId) -> Result<(String, String)> {
    let function = data.lab().instance(problem).build()?;
    let seed = data.runs(problem, ALGORITHMS[0]).first().context("no run")?.seed;
    let outcome = find_groups(&function, &DmHdmr::default(), &Options::new(u64::MAX).seed(seed))?;
    let (found, truth) =
        outcome.findings.partition.zip(function.structure()).context("no groups")?;
    let is_pure = |group: &&Vec<usize>| {
        truth.groups().iter().any(|whole| group.iter().all(|variable| whole.contains(variable)))
    };
    let mut sizes: Vec<_> = found.groups().iter().map(Vec::len).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let repeated = |equal: &[usize]| match equal {
        [size] => size.to_string(),
        _ => format!("{} × {}", equal.len(), equal[0]),
    };
    let list: Vec<_> = sizes.chunk_by(PartialEq::eq).map(repeated).collect();
    Ok((
        list.join(", "),
        format!("{} of {}", found.groups().iter().filter(is_pure).count(), sizes.len()),
    ))
}
