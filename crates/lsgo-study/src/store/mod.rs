//! A study's folder: `study.json`, and one file for each run under `runs/`.

mod claim;
pub(crate) mod files;
mod manifest;
pub(crate) mod output;
mod reals;
mod record;
mod revisions;
mod sealed;

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(crate) use self::claim::Claim;
use self::files::file_name;
pub use self::manifest::{AlgorithmInfo, ProblemInfo};
pub(crate) use self::manifest::{Manifest, Plan, Setup};
use self::output::write_atomically;
pub use self::record::{Curve, Efforts, GroupingSummary, Record};
pub(crate) use self::sealed::Stored;
use crate::Error;

/// A file that cannot be used.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// Where it was found.
    pub path: PathBuf,
    /// What is wrong with it.
    pub reason: String,
}

/// The folder of a study. Any number of processes may use it at once.
#[derive(Debug, Clone)]
pub struct Folder(PathBuf);

impl Folder {
    /// The folder at `path`, which need not exist yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// All that was stored of one run, unless its file is missing or damaged. The labels are those
    /// of [`Results`](crate::Results).
    pub fn record(
        &self,
        problem: &str,
        algorithm: &str,
        run: usize,
    ) -> Result<Option<Record>, Error> {
        let known = self.read_manifest()?.whole().and_then(|manifest| {
            let is_meant = |known: &&AlgorithmInfo| manifest.shown_label(known) == algorithm;
            manifest.algorithms.iter().find(is_meant).map(AlgorithmInfo::folder)
        });
        let folder = known.unwrap_or_else(|| file_name(algorithm));
        Ok(self.read_record(&self.path_in(problem, &folder, run))?.whole())
    }

    pub(crate) fn record_path(
        &self,
        problem: &str,
        algorithm: &AlgorithmInfo,
        run: usize,
    ) -> PathBuf {
        self.path_in(problem, &algorithm.folder(), run)
    }

    fn path_in(&self, problem: &str, folder: &str, run: usize) -> PathBuf {
        self.0.join("runs").join(file_name(problem)).join(folder).join(format!("{run}.json"))
    }

    pub(crate) fn read_record(&self, path: &Path) -> Result<Stored<Record>, Error> {
        Ok(match sealed::read::<Record>(path)? {
            Stored::Whole(r) if self.record_path(&r.problem.label, &r.algorithm, r.run) != path => {
                Stored::Damaged("it holds another run".to_owned())
            }
            Stored::Whole(record) if !record.is_consistent() => {
                Stored::Damaged("its lists do not fit together".to_owned())
            }
            stored => stored,
        })
    }

    /// Every file that has the place and the name of a run, in order.
    pub(crate) fn record_paths(&self) -> Result<Vec<PathBuf>, Error> {
        let mut paths = vec![self.0.join("runs")];
        for _ in 0..3 {
            for folder in std::mem::take(&mut paths).into_iter().filter(|path| path.is_dir()) {
                for entry in fs::read_dir(&folder).map_err(Error::io("read", &folder))? {
                    paths.push(entry.map_err(Error::io("read", &folder))?.path());
                }
            }
        }
        let is_run =
            |name: &str| name.strip_suffix(".json").is_some_and(|run| run.parse::<usize>().is_ok());
        paths.retain(|path| path.file_name().and_then(|name| name.to_str()).is_some_and(is_run));
        paths.sort();
        Ok(paths)
    }

    pub(crate) fn manifest_path(&self) -> PathBuf {
        self.0.join("study.json")
    }

    pub(crate) fn read_manifest(&self) -> Result<Stored<Manifest>, Error> {
        sealed::read(&self.manifest_path())
    }

    /// Adds `wanted` to the folder's manifest, or says how the two disagree. A manifest that is
    /// lost is rebuilt from the runs. Each algorithm in `wanted` becomes the revision whose runs it
    /// stands for here.
    pub(crate) fn enter(&self, wanted: &mut Manifest) -> Result<(Manifest, Option<Damage>), Error> {
        if self.0.is_file() {
            return Err(Error::Foreign {
                path: self.0.clone(),
                reason: "is a file, not a folder".to_owned(),
            });
        }
        output::create_folder(&self.0)?;
        let (path, lock_path) = (self.manifest_path(), self.0.join(".lock"));
        let lock = File::create(&lock_path).map_err(Error::io("write", &lock_path))?;
        // Some cluster file systems have no locks. Shards of one study write the same text anyway.
        let _ = lock.lock();
        let (stored, damage) = match self.read_manifest()? {
            Stored::Whole(manifest) => (Some(manifest), None),
            Stored::Missing => (None, None),
            Stored::Damaged(_) if !self.0.join("runs").exists() => {
                let reason =
                    "does not belong to a study; move it, or choose another folder".to_owned();
                return Err(Error::Foreign { path, reason });
            }
            Stored::Damaged(reason) => (None, Some(Damage { path: path.clone(), reason })),
        };
        let mut manifest = stored.clone().map_or_else(|| self.recover(wanted), Ok)?;
        self.choose_revisions(&manifest, wanted)?;
        manifest
            .merge(wanted)
            .map_err(|difference| Error::Conflict { path: self.0.clone(), difference })?;
        if damage.is_some() {
            self.set_aside(&path)?;
        }
        if stored.as_ref() != Some(&manifest) {
            write_atomically(&path, |out| out.write_all(&sealed::seal(&manifest)))?;
        }
        Ok((manifest, damage))
    }

    fn recover(&self, wanted: &Manifest) -> Result<Manifest, Error> {
        let mut recovered: Option<Manifest> = None;
        for path in self.record_paths()? {
            if let Some(of_run) = self.read_record(&path)?.whole().as_ref().map(Manifest::of_run) {
                let merged = recovered.get_or_insert_with(|| of_run.clone()).merge(&of_run);
                merged.map_err(|difference| Error::Conflict { path, difference })?;
            }
        }
        Ok(recovered.unwrap_or_else(|| wanted.clone()))
    }

    /// Moves a file into `damaged/`, under a name that is not taken.
    pub(crate) fn set_aside(&self, path: &Path) -> Result<(), Error> {
        let first = self.0.join("damaged").join(path.strip_prefix(&self.0).unwrap_or(path));
        let mut target = first.clone();
        for copy in 2.. {
            if !target.exists() {
                break;
            }
            target = first.with_extension(format!("{copy}.json"));
        }
        files::create_parent(&target)?;
        match fs::rename(path, target) {
            // Where there are no locks, another process may have been quicker.
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result.map_err(Error::io("set aside", path)),
        }
    }
}
