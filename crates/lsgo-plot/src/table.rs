//! One table for HTML, Markdown, LaTeX and the terminal.

use crate::{latex, text};

/// A table of text. Its first columns are labels and stand to the left, the others to the right.
#[derive(Debug, Clone, Default)]
pub struct Table {
    pub(crate) titles: Vec<String>,
    pub(crate) label_columns: usize,
    pub(crate) rows: Vec<Vec<Entry>>,
}

/// What stands in one place of a [`Table`].
#[derive(Debug, Clone, Default)]
pub struct Entry {
    pub(crate) text: String,
    pub(crate) is_bold: bool,
}

impl<T: Into<String>> From<T> for Entry {
    fn from(text: T) -> Self {
        Self { text: text.into(), is_bold: false }
    }
}

impl Entry {
    /// Sets it in bold if `is_bold`.
    #[must_use]
    pub fn bold(self, is_bold: bool) -> Self {
        Self { is_bold, ..self }
    }

    fn render(&self, escape: fn(&str) -> String, [open, close]: [&str; 2]) -> String {
        if self.is_bold {
            format!("{open}{}{close}", escape(self.text.trim()))
        } else {
            escape(&self.text)
        }
    }
}

impl Table {
    /// A table with columns of `labels` and then of `figures`, by their titles.
    pub fn new(labels: &[&str], figures: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let titles =
            labels.iter().map(|&title| title.to_owned()).chain(figures.into_iter().map(Into::into));
        Self { titles: titles.collect(), label_columns: labels.len(), rows: Vec::new() }
    }

    /// Adds a row. It is cut, or filled with blanks, to the number of columns.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<Entry>>) {
        let blanks = std::iter::repeat_with(Entry::default);
        self.rows
            .push(row.into_iter().map(Into::into).chain(blanks).take(self.titles.len()).collect());
    }

    fn sides(&self, left: &str, right: &str) -> String {
        left.repeat(self.label_columns) + &right.repeat(self.titles.len() - self.label_columns)
    }

    /// The titles and then the rows, each with its cells between `separator`s.
    fn lines(
        &self,
        escape: fn(&str) -> String,
        bold: [&str; 2],
        separator: &str,
    ) -> (String, Vec<String>) {
        let line = |row: &Vec<Entry>| {
            row.iter().map(|entry| entry.render(escape, bold)).collect::<Vec<_>>().join(separator)
        };
        let titles: Vec<_> = self.titles.iter().map(|title| escape(title)).collect();
        (titles.join(separator), self.rows.iter().map(line).collect())
    }

    /// The table in GitHub's Markdown.
    pub fn markdown(&self) -> String {
        let (titles, rows) = self.lines(text::markdown, ["**", "**"], " | ");
        let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
        format!("| {titles} |\n|{}\n{rows}", self.sides("---|", "--:|"))
    }

    /// The table for a terminal, without bold.
    pub fn plain(&self) -> String {
        let rows = self.rows.iter().map(|row| row.iter().map(|entry| &entry.text).collect());
        let rows: Vec<Vec<&String>> =
            [self.titles.iter().collect()].into_iter().chain(rows).collect();
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.titles.len()).map(width).collect();
        let cell = |(column, (text, &width)): (usize, (&&String, &usize))| match column
            < self.label_columns
        {
            true => format!("  {text:<width$}"),
            false => format!("  {text:>width$}"),
        };
        rows.iter()
            .map(|row| row.iter().zip(&widths).enumerate().map(cell).collect::<String>() + "\n")
            .collect()
    }

    /// A `tabular` that needs no package.
    pub fn latex(&self) -> String {
        let (titles, rows) = self.lines(text::latex, [r"\textbf{", "}"], " & ");
        latex::tabular(&self.sides("l", "r"), &titles, &rows)
    }

    /// As an HTML element.
    pub fn html(&self) -> String {
        let cell = |tag: &str, column: usize, contents: String| {
            let class = if column < self.label_columns { " class=l" } else { "" };
            format!("<{tag}{class}>{contents}</{tag}>")
        };
        let titles: String = self
            .titles
            .iter()
            .enumerate()
            .map(|(at, title)| cell("th", at, text::html(title)))
            .collect();
        let row = |row: &Vec<Entry>| {
            let cells = row
                .iter()
                .enumerate()
                .map(|(at, entry)| cell("td", at, entry.render(text::html, ["<b>", "</b>"])));
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let rows: String = self.rows.iter().map(row).collect();
        format!(
            "<div class=wide><table><thead><tr>{titles}</tr></thead><tbody>\n{rows}</tbody></table></div>\n"
        )
    }
}
