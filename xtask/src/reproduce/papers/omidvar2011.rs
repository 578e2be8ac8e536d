//! CBCC.

use anyhow::Result;
use lsgo_bench::ProblemId;
use lsgo_study::Curve;
use lsgo_study::plot::{LinePlot, Series, Svg};

use crate::reproduce::claims::{Claim, Verdicts};
use crate::reproduce::lab::{Conditions, Data, Lab, functions};
use crate::reproduce::measure::Place;
use crate::reproduce::page::{Layout, Page, function_name};

const DELTA: [&str; 3] = ["decc-d", "cbcc1-d", "cbcc2-d"];
const IDEAL: [&str; 3] = ["decc-i", "cbcc1-i", "cbcc2-i"];
const PARTS: [&str; 2] = ["nonseparable", "separable"];

pub fn omidvar2011(lab: &Lab) -> Result<Page> {
    let (all, single_group) = (functions("cec2010", 4..=18)?, functions("cec2010", 4..=8)?);
    let second_table = [&IDEAL[..], &["ma-sw-chains"]].concat();
    let data = lab.run(Conditions::Published, &all, &[&DELTA[..], &second_table].concat())?;
    let strict = lab.run(Conditions::Strict, &single_group, &IDEAL)?;
    let mut page = Page::new("omidvar2011", "Omidvar, Li and Yao (2011): CBCC");

    let mut verdicts = Verdicts::new();
    for (champion, part) in
        IDEAL[1..].iter().flat_map(|champion| [(champion, PARTS[0]), (champion, "")])
    {
        let claim = Claim { part, level: 0.2, ..Claim::new(champion, &IDEAL[..1]) };
        verdicts.add_both(claim, [&data, &strict], &single_group, &single_group);
    }
    let claim = "Where one group outweighs the rest, CBCC lowers that part of the value further than equal turns do, \
                 though not always the whole value. The paper's level is 10 %, one-sided.";
    verdicts.write(&mut page, claim);

    page.section("Table 1: delta grouping", "Mean errors.");
    page.compare(&data, Layout::new("1", &all, &DELTA, &["mean"]));
    page.section("Table 2: ideal grouping", "Mean errors.");
    page.compare(&data, Layout::new("2", &all, &second_table, &["mean"]));
    for (table, figure, kind, algorithms) in [("3", 2, "delta", DELTA), ("4", 1, "ideal", IDEAL)] {
        let caption = "Phases are those of the group that ends with most interacting variables, and the mean of the \
                       others'. The p-values are one-sided, for a lower part under CBCC1.";
        page.section(
            &format!("Table {table} and Figure {figure}: both parts of the value, {kind} grouping"),
            caption,
        );
        let (comparison, layout) =
            (format!("{} vs {}", algorithms[1], algorithms[0]), |columns, statistics| Layout {
                parts: &PARTS,
                ..Layout::new(table, &single_group, columns, statistics)
            });
        page.compare(&data, layout(&algorithms, &["mean", "median", "phases"]));
        page.compare(&data, layout(&[&comparison], &["p_value"]));
        let panels: Vec<_> = single_group
            .iter()
            .map(|&problem| parts_over_time(&page, &data, table, problem, algorithms))
            .collect();
        page.figure(
            kind,
            &format!("Both parts of the value over a run, with {kind} grouping"),
            &panels,
        );
    }
    Ok(page)
}

fn parts_over_time(
    page: &Page,
    data: &Data<'_>,
    table: &str,
    problem: ProblemId,
    algorithms: [&str; 3],
) -> Svg {
    let measures: [fn(&Curve) -> &[f64]; 2] =
        [|curve| &curve.nonseparable, |curve| &curve.separable];
    let series = algorithms.into_iter().enumerate().flat_map(|(color, column)| {
        let curves: Vec<_> = data.runs(problem, column).iter().map(|run| &run.history).collect();
        [0, 1].map(|kind| {
            let published = page
                .published(table, Place { problem, part: PARTS[kind], column, statistic: "mean" });
            let series =
                Series::mean(format!("{column}, {}", PARTS[kind]), &curves, measures[kind]);
            series.style(color, kind).published(published.map(|figure| figure.value))
        })
    });
    LinePlot::convergence(function_name(problem), "mean value of the part").with(series).draw()
}
