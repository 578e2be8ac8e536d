//! A study's report: CSV files, tables for papers, plots, and one page that shows them.

mod analysis;
mod csv_files;
mod document;
mod gaps;
mod revisions;
mod single_run;
mod study_page;
mod tables;

use std::path::Path;

use self::analysis::Analysis;
pub use self::single_run::run_page;
use crate::store::files::{create_parent, file_name};
use crate::{Error, Results, write_atomically};

impl Results {
    /// Writes `report.html` and the files that go with it into `directory`, each replaced whole.
    /// `docs/studies.md` lists them.
    pub fn write_report(&self, directory: &Path) -> Result<(), Error> {
        let write = |name: &str, text: &str| {
            let path = directory.join(name);
            create_parent(&path)?;
            write_atomically(&path, |out| out.write_all(text.as_bytes()))
        };
        let analysis = Analysis::new(self);
        write("tables.md", &document::markdown(&analysis))?;
        write("tables.tex", &document::latex(&analysis))?;
        csv_files::write_all(&analysis, directory)?;
        let plots: Vec<_> = analysis
            .problems
            .iter()
            .map(|problem| study_page::convergence(problem).to_string())
            .collect();
        for (problem, plot) in analysis.problems.iter().zip(&plots) {
            write(&format!("plots/{}.svg", file_name(&problem.info.label)), plot)?;
        }
        write("report.html", &study_page::page(&analysis, &plots))
    }

    /// The algorithms by their Friedman rank, with their wins, ties and losses. Only the problems on
    /// which all of them have a run count, and there is no ranking without one.
    pub fn ranking(&self) -> Option<crate::Table> {
        tables::ranking(&Analysis::new(self))
    }
}
