//! Studies and their reports, through the public interface.

mod files;
mod folders;
mod reports;
mod revisions;
mod statistics;

use std::fs;
use std::path::{Path, PathBuf};

use lsgo_study::{Folder, Results, RunOptions, Study, Tally};
use tempfile::TempDir;

const SMALL: &str = "problems = ['cec2010:f9', 'cec2008:f1']\ndimensions = [8]\nalgorithms = ['decc-dg', 'random']\nbudget = 2000\n";

/// Two algorithms on two problems.
fn small(runs: usize) -> Study {
    Study::from_toml(SMALL).unwrap().runs(runs)
}

/// A folder that is removed with this value.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(study: &Study) -> Self {
        let scratch = Self::new();
        scratch.run(study);
        scratch
    }

    /// A copy of a folder among the fixtures.
    fn from_fixture(name: &str) -> Self {
        let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
        let scratch = Self::new();
        for (path, contents) in snapshot(&fixture) {
            let copy = scratch.0.path().join(path.strip_prefix(&fixture).unwrap());
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::write(copy, contents).unwrap();
        }
        scratch
    }

    fn folder(&self) -> Folder {
        Folder::new(self.0.path())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, study: &Study) -> Tally {
        study.run(&self.folder(), &RunOptions::default()).unwrap()
    }

    fn results(&self) -> Results {
        Results::load(&self.folder()).unwrap()
    }

    /// One file of a fresh report.
    fn report(&self, name: &str) -> String {
        self.results().write_report(self.0.path()).unwrap();
        fs::read_to_string(self.path(name)).unwrap()
    }
}

/// Every file under `root`, with its contents.
fn snapshot(root: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let entries = fs::read_dir(root).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries
        .flat_map(|path| {
            if path.is_dir() {
                snapshot(&path)
            } else {
                vec![(path.clone(), fs::read(path).unwrap())]
            }
        })
        .collect();
    files.sort();
    files
}
