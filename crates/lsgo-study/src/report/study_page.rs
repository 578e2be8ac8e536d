//! `report.html`.

use lsgo_plot::{Page, Svg};

use super::analysis::{Analysis, ProblemAnalysis};
use super::tables::{self, BOLD_NOTE};
use crate::plot::{LinePlot, Series};
use crate::text::{counted, grouped, html};
use crate::{Results, Table};

/// The gaps that are shown at once, and in all.
const FIRST_GAPS: usize = 6;
const MAX_GAPS: usize = 2000;

/// An algorithm has the same line in every plot.
pub(super) fn convergence(problem: &ProblemAnalysis<'_>) -> Svg {
    let series = problem.entrants.iter().map(|entrant| {
        let curves: Vec<_> = entrant.cell.runs.iter().map(|run| &run.history).collect();
        Series::median(&entrant.info.label, &curves)
            .style(entrant.position, entrant.position)
            .published(entrant.published.map(|figure| figure.value))
    });
    LinePlot::convergence(&problem.info.label, problem.measure()).with(series).draw()
}

/// The page, with the drawn `plots` of the problems.
pub(super) fn page(analysis: &Analysis<'_>, plots: &[String]) -> String {
    let (results, mut page) = (analysis.results, Page::new("Study report"));
    page.text("p class=note", &introduction(analysis));
    add_gaps(&mut page, &results.gaps());
    results.revision_notes().iter().for_each(|note| page.text("p class=gaps", note));
    if !analysis.problems.is_empty() {
        page.text("h2", "Ranking");
        page.text("p class=note", &tables::ranking_note(analysis));
        tables::ranking(analysis).into_iter().for_each(|table| page.add(table.html()));
        tables::head_to_head(analysis)
            .into_iter()
            .for_each(|table| page.fold("Head to head", &table.html()));
        if let Some(table) = tables::overview(analysis) {
            page.text("h2", "Results");
            page.text("p class=note", &format!("Mean ± standard deviation at the end of the budget; lower is better. {BOLD_NOTE}"));
            page.add(table.html());
        }
        add_problems(&mut page, analysis, plots);
    }
    if !results.algorithms().is_empty() {
        page.text("h2", "Algorithms");
        page.add(settings(results).html());
    }
    page.finish()
}

fn introduction(analysis: &Analysis<'_>) -> String {
    let results = analysis.results;
    let Some(manifest) = &results.manifest else { return "No runs.".to_owned() };
    let runs = analysis
        .problems
        .iter()
        .flat_map(|problem| &problem.entrants)
        .map(|e| e.summary.count)
        .sum();
    format!(
        "{} of {} on {}, under {} accounting, with seed {}. Figures are errors above the minimum \
         where that is known, and otherwise values.",
        counted(runs, "run"),
        counted(results.algorithms().len(), "algorithm"),
        counted(results.problems().len(), "problem"),
        manifest.setup.accounting,
        manifest.setup.seed,
    )
}

fn add_gaps(page: &mut Page, gaps: &[String]) {
    if gaps.is_empty() {
        return;
    }
    let list = |gaps: &[String]| {
        format!(
            "<ul>{}</ul>",
            gaps.iter().map(|gap| format!("<li>{}</li>", html(gap))).collect::<String>()
        )
    };
    let (first, rest) = gaps.split_at(gaps.len().min(FIRST_GAPS));
    page.add(format_args!(
        "<div class=gaps><p><b>This study is incomplete.</b></p>{}",
        list(first)
    ));
    match rest.len() {
        0 => {}
        count @ ..=MAX_GAPS => page.fold(&format!("{count} more"), &list(rest)),
        count => {
            page.fold(&format!("The next {MAX_GAPS} of {count} more"), &list(&rest[..MAX_GAPS]))
        }
    }
    page.add("</div>");
}

fn add_problems(page: &mut Page, analysis: &Analysis<'_>, plots: &[String]) {
    page.text("h2", "Problems");
    let mut note = "Lines are medians, and bands lie between the quartiles. An exact 0 is drawn below a break in the axis.".to_owned();
    if analysis
        .problems
        .iter()
        .flat_map(|problem| &problem.entrants)
        .any(|entrant| entrant.published.is_some())
    {
        note += " Published means are of 25 runs, and compare with ours only under published accounting.";
    }
    page.text("p class=note", &note);
    page.add("<nav>");
    for (index, problem) in analysis.problems.iter().enumerate() {
        page.text(&format!("a href=#p{index}"), &problem.info.label);
    }
    page.add("</nav>");
    for (index, (problem, plot)) in analysis.problems.iter().zip(plots).enumerate() {
        let info = problem.info;
        page.add(format_args!("<section id=p{index}>"));
        page.text("h3", &info.label);
        let kind = if info.official { ", official instance" } else { "" };
        page.text(
            "p class=note",
            &format!(
                "{}, {} evaluations{kind}",
                counted(info.dimension, "variable"),
                grouped(info.budget)
            ),
        );
        page.add(format_args!("<div class=pair>{plot}<div>{}", tables::results(problem).html()));
        page.fold("At each milestone", &tables::milestones(problem).html());
        page.add("</div></div></section>");
    }
}

fn settings(results: &Results) -> Table {
    let mut table = Table::new(&["label", "algorithm", "settings"], ["revision"]);
    for info in results.algorithms() {
        let settings: Vec<_> =
            info.settings.iter().map(|(key, value)| format!("{key}={value}")).collect();
        let revision = info.revision.to_string();
        table.push([info.label.clone(), info.name.clone(), settings.join(", "), revision]);
    }
    table
}
