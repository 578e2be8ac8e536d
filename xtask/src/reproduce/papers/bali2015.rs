//! MICCC.

use anyhow::Result;
use lsgo_study::Table;
use lsgo_study::text::scientific;

use crate::reproduce::claims::{Claim, Verdicts};
use crate::reproduce::lab::{Conditions, Lab, functions};
use crate::reproduce::measure::{Place, measure};
use crate::reproduce::page::{Layout, Page, function_name};

const ALONE: [&str; 5] = ["cc-20x5", "cc-10x10", "cc-4x25", "cc-5x20", "cc-50x2"];
const ISLANDS: [(&str, u64); 3] = [("cicc", 2), ("miccc-3", 3), ("miccc-5", 5)];

pub fn bali2015(lab: &Lab) -> Result<Page> {
    let (all, islands) = (functions("miccc", 1..=8)?, ISLANDS.map(|(name, _)| name));
    let data = lab.run(Conditions::Published, &all, &[&ALONE[..], &islands].concat())?;
    let strict = lab.run(Conditions::Strict, &all, &[&ALONE[..], &islands[1..]].concat())?;
    let per_island =
        ISLANDS.iter().map(|&(name, count)| lab.run(Conditions::BudgetTimes(count), &all, &[name]));
    let per_island = per_island.collect::<Result<Vec<_>>>()?;
    let mut page = Page::new("bali2015", "Bali and Chandra (2015): MICCC");

    let mut verdicts = Verdicts::new();
    for (&(name, count), larger) in ISLANDS.iter().zip(&per_island).skip(1) {
        let claim = Claim::new(name, &ALONE[..count as usize]);
        verdicts.add_both(claim, [&data, &strict], &all, &all);
        verdicts.add(claim, "a full budget for each island", [larger, &data], &all);
    }
    verdicts.write(&mut page, "Competing islands beat each of their decompositions alone. The paper has no test, so the level is 5 %.");

    let tables = [
        ("2", "three islands", [&ALONE[..3], &islands[1..2]].concat()),
        ("3", "five islands", [&ALONE[..], &islands[2..]].concat()),
        ("4", "two, three and five islands", islands.to_vec()),
    ];
    for (table, subject, columns) in tables {
        page.section(
            &format!("Table {table}: {subject}"),
            "Errors after 1.5e6 evaluations, which the islands share.",
        );
        page.compare(&data, Layout::new(table, &all, &columns, &["mean", "std"]));
    }

    page.section(
        "Table 4 with 1.5e6 evaluations for each island",
        "Mean errors under the other reading of the paper's budget. They are not counted.",
    );
    let mut table = Table::new(&["function"], islands);
    for &problem in &all {
        let cell = |(column, data)| {
            let place = Place { problem, part: "", column, statistic: "mean" };
            let figures =
                [measure(data, place), page.published("4", place).map(|figure| figure.value)];
            figures.map(|figure| scientific(figure.unwrap_or(f64::NAN))).join(" / ")
        };
        table.push(
            [function_name(problem)]
                .into_iter()
                .chain(islands.into_iter().zip(&per_island).map(cell)),
        );
    }
    page.table(&table);
    Ok(page)
}
