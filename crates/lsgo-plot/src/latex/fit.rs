//! A table in pieces that each fit a page. Without a package, LaTeX can neither scale a table nor
//! break it.

use std::ops::Range;

use super::{escape, tabular, width};
use crate::{Entry, Table};

/// What a page of the standard classes holds in `\scriptsize`, at 10 to 12 points: em, and lines.
const PAGE_WIDTH: f64 = 42.0;
const PAGE_LINES: usize = 48;

/// The space on each side of a column, in em.
const PADDING: f64 = 0.35;

/// Labels wrap at what the figures leave of the page, but not below the first of these widths. If
/// the figures need several pieces anyway, labels wrap at the second.
const NARROW_LABELS: f64 = 7.0;
const WIDE_LABELS: f64 = 14.0;

/// A title wraps at the width of its figures, but not below this.
const NARROW_TITLE: f64 = 6.5;

/// A cell with more lines loses its middle, so that the titles and one row always fit a page.
const CELL_LINES: usize = PAGE_LINES / 2;

/// An entry as it is set.
struct Cell {
    code: String,
    lines: usize,
}

impl Cell {
    fn new(entry: &Entry, column_width: f64, side: char) -> Self {
        let mut lines = width::wrap(&entry.text, column_width / weight(entry));
        if lines.len() > CELL_LINES {
            lines.splice(CELL_LINES / 2..=lines.len() - CELL_LINES / 2, ["…".to_owned()]);
        }
        let set = |line: &String| match entry.is_bold {
            true => format!(r"\textbf{{{}}}", escape(line)),
            false => escape(line),
        };
        let mut code = lines.iter().map(set).collect::<Vec<_>>().join(r"\\");
        if lines.len() > 1 {
            code = format!(r"\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}{code}\end{{tabular}}");
        }
        Self { code, lines: lines.len() }
    }
}

fn weight(entry: &Entry) -> f64 {
    if entry.is_bold { width::BOLD } else { 1.0 }
}

fn padded(widths: &[f64]) -> f64 {
    widths.iter().map(|width| width + 2.0 * PADDING).sum()
}

/// Splits the `sizes` into runs whose sums stay within the `room`, with at least one in each.
fn pack(sizes: impl Iterator<Item = f64>, room: f64) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut run = 0..0;
    let mut used = 0.0;
    for size in sizes {
        if !run.is_empty() && used + size > room {
            runs.push(run.clone());
            run.start = run.end;
            used = 0.0;
        }
        run.end += 1;
        used += size;
    }
    runs.push(run);
    runs
}

impl Table {
    /// Centered `tabular`s that need no package, and each fit a page of LaTeX's standard classes.
    /// Long text wraps, and each piece repeats the titles and the labels.
    #[doc(hidden)]
    pub fn latex_pages(&self) -> String {
        let widths = self.column_widths();
        let (labels, figures) = widths.split_at(self.label_columns);
        let sizes = figures.iter().map(|width| width + 2.0 * PADDING);
        let mut out = String::new();
        for piece in pack(sizes, PAGE_WIDTH - padded(labels)) {
            let columns = (0..labels.len()).chain(piece.map(|figure| labels.len() + figure));
            for tabular in self.tabulars(&columns.collect::<Vec<_>>(), &widths) {
                out += &format!(
                    "{{\\centering\\scriptsize\\setlength{{\\tabcolsep}}{{{PADDING}em}}\n\
                     {tabular}\\par}}\\medskip\n"
                );
            }
        }
        out
    }

    fn column_widths(&self) -> Vec<f64> {
        let of_entries = |column: usize| {
            let entries = self.rows.iter().map(|row| &row[column]);
            entries.map(|entry| width::of_text(&entry.text) * weight(entry)).fold(0.0, f64::max)
        };
        let of_title = |column: usize| width::of_text(&self.titles[column]);
        let figure =
            |column| of_entries(column).max(of_title(column).min(NARROW_TITLE)).min(WIDE_LABELS);
        let figures: Vec<_> = (self.label_columns..self.titles.len()).map(figure).collect();
        let each_label = |all: f64| all / self.label_columns as f64;
        // The margin keeps round-off from pushing the last figure into a piece of its own.
        let left_over = each_label(PAGE_WIDTH - padded(&figures)) - 3.0 * PADDING;
        let limit = if left_over >= NARROW_LABELS { left_over } else { each_label(WIDE_LABELS) };
        let label = |column| of_entries(column).max(of_title(column)).min(limit);
        (0..self.label_columns).map(label).chain(figures).collect()
    }

    /// These `columns`, in as many pieces as their rows need.
    fn tabulars(&self, columns: &[usize], widths: &[f64]) -> Vec<String> {
        let side = |column: usize| if column < self.label_columns { 'l' } else { 'r' };
        let set = |row: &[Entry]| {
            let cells = columns.iter().map(|&at| Cell::new(&row[at], widths[at], side(at)));
            let (codes, lines): (Vec<_>, Vec<_>) =
                cells.map(|cell| (cell.code, cell.lines)).unzip();
            Cell { code: codes.join(" & "), lines: lines.into_iter().max().unwrap_or(1) }
        };
        let titles = set(&self.titles.iter().map(Entry::from).collect::<Vec<_>>());
        let mut pieces: Vec<Vec<String>> = vec![Vec::new()];
        let mut used = titles.lines;
        let mut labels: &[Entry] = &[];
        for row in &self.rows {
            // A row without labels belongs to the one above, and needs its labels in a new piece.
            let (own_labels, figures) = row.split_at(self.label_columns);
            if labels.is_empty() || own_labels.iter().any(|label| !label.text.is_empty()) {
                labels = own_labels;
            }
            let mut line = set(row);
            if used + line.lines > PAGE_LINES {
                line = set(&[labels, figures].concat());
                pieces.push(Vec::new());
                used = titles.lines;
            }
            used += line.lines;
            pieces.last_mut().expect("there is a piece").push(line.code);
        }
        let sides: String = columns.iter().map(|&column| side(column)).collect();
        pieces.iter().map(|rows| tabular(&sides, &titles.code, rows)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_figure_stands_once_under_its_title_and_beside_its_label() {
        let mut table = Table::new(&["problem"], (0..30).map(|column| format!("c{column}")));
        for row in 0..100 {
            let label = if row % 5 == 0 { format!("p{}", row / 5) } else { String::new() };
            let figures = (0..30).map(|column| format!("p{}.c{column}", row / 5));
            table.push([label].into_iter().chain(figures));
        }
        let (text, mut count) = (table.latex_pages(), 0);
        for piece in text.split(r"\begin{tabular}").skip(1) {
            let rows = piece.lines().filter_map(|line| line.strip_suffix(r" \\"));
            let rows: Vec<Vec<_>> = rows.map(|row| row.split(" & ").collect()).collect();
            assert!(rows.len() <= PAGE_LINES && rows[0].len() < 15);
            let mut label = "";
            for row in &rows[1..] {
                label = if row[0].is_empty() { label } else { row[0] };
                for (title, figure) in rows[0].iter().zip(row).skip(1) {
                    assert_eq!(*figure, format!("{label}.{title}"));
                    count += 1;
                }
            }
        }
        assert_eq!(count, 3000);
    }
}
