//! CCVIL.

use anyhow::Result;
use lsgo_grouping::theory::capture_probability;
use lsgo_study::Table;

use super::STRICT_SUBSET;
use crate::reproduce::claims::{Claim, Verdicts};
use crate::reproduce::lab::{Conditions, Lab, functions};
use crate::reproduce::page::{Layout, Page};

pub fn chen2010(lab: &Lab) -> Result<Page> {
    let (all, subset) = (functions("cec2010", 1..=20)?, functions("cec2010", STRICT_SUBSET)?);
    let algorithms = ["ccvil", "decc-g", "mlcc", "jade"];
    let data = lab.run(Conditions::Published, &all, &algorithms)?;
    let strict = lab.run(Conditions::Strict, &subset, &algorithms[..3])?;
    let mut page = Page::new("chen2010", "Chen, Weise, Yang and Tang (2010): CCVIL");

    let mut verdicts = Verdicts::new();
    verdicts.add_both(Claim::new("ccvil", &algorithms[1..3]), [&data, &strict], &all, &subset);
    verdicts.add(Claim::new("ccvil", &["jade"]), "either", [&data; 2], &all);
    verdicts.write(&mut page, "CCVIL beats DECC-G and MLCC on most functions, and JADE more often than not, at the 5 % level.");

    page.section("Table 1: groups", "The true number of groups and the median number found. A separable variable counts as a group.");
    page.compare(&data, Layout::new("1", &all, &["ideal", "ccvil"], &["groups"]));
    page.section(
        "Table 2: errors",
        "The last table has the two-sided Mann–Whitney tests at the 5 % level.",
    );
    page.compare(&data, Layout::new("2", &all, &algorithms, &["mean", "std"]));
    page.compare(
        &data,
        Layout::new("2", &all, &["ccvil vs decc-g and mlcc", "ccvil vs jade"], &["outcome"]),
    );

    page.section(
        "Equation 5",
        "The probability that two of 1000 variables are ever tested together.",
    );
    let mut table = Table::new(&["cycles"], ["probability"]);
    for (cycles, published) in [(257, "–"), (500, "0.6325"), (800, "0.7984")] {
        table.push([
            cycles.to_string(),
            format!("{:.4} / {published}", capture_probability(1000, cycles)?),
        ]);
    }
    page.table(&table);
    Ok(page)
}
