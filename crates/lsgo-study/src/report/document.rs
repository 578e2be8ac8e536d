//! The tables as Markdown and as LaTeX, to paste into a paper.

use super::analysis::Analysis;
use super::tables::{self, BOLD_NOTE};
use crate::{Table, text};

/// Between a caption and its table.
const KEEP_TOGETHER: &str = "\\nopagebreak\\medskip\n";

/// Each table with its heading and its caption.
fn sections(analysis: &Analysis<'_>) -> Vec<(String, String, Option<Table>)> {
    let section = |heading: &str, caption: String, table| (heading.to_owned(), caption, table);
    let gaps =
        analysis.results.gaps().into_iter().next().map(|gap| section("Incomplete", gap, None));
    let notes = analysis.results.revision_notes();
    let revisions = (!notes.is_empty()).then(|| section("Revisions", notes.join(" "), None));
    let ranking = section("Ranking", tables::ranking_note(analysis), tables::ranking(analysis));
    let overview = tables::overview(analysis).map(|table| {
        section("Results", format!("Mean ± standard deviation. {BOLD_NOTE}"), Some(table))
    });
    let pairs = tables::head_to_head(analysis).map(|table| {
        section("Head to head", "Each row against each column.".to_owned(), Some(table))
    });
    let problems = analysis.problems.iter().map(|problem| {
        let caption = format!("The {} at each milestone.", problem.measure());
        section(&problem.info.label, caption, Some(tables::milestones(problem)))
    });
    let opening = gaps.into_iter().chain(revisions);
    opening.chain([ranking]).chain(overview).chain(pairs).chain(problems).collect()
}

pub(super) fn markdown(analysis: &Analysis<'_>) -> String {
    let render = |(heading, caption, table): (String, String, Option<Table>)| {
        let table = table.map(|table| format!("\n{}", table.markdown())).unwrap_or_default();
        format!("## {}\n\n{}\n{table}", text::markdown(&heading), text::markdown(&caption))
    };
    sections(analysis).into_iter().map(render).collect::<Vec<_>>().join("\n")
}

/// A fragment for `\input`. Its tables do not float, since LaTeX holds only a few floats at once.
/// Its prose is ragged, since a line that is full of labels cannot be justified.
pub(super) fn latex(analysis: &Analysis<'_>) -> String {
    let render = |(heading, caption, table): (String, String, Option<Table>)| {
        format!(
            "\\paragraph{{{}}} {}\n\n{}",
            text::latex_prose(&heading),
            text::latex_prose(&caption),
            table.map(|table| KEEP_TOGETHER.to_owned() + &table.latex_pages()).unwrap_or_default()
        )
    };
    let sections: Vec<_> = sections(analysis).into_iter().map(render).collect();
    format!("\\begingroup\\raggedright\n{}\\par\\endgroup\n", sections.join("\n"))
}
