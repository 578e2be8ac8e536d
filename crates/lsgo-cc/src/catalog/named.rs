//! An algorithm that remembers what it was built from, so that journals and studies can tell it
//! from others.

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Configurable, Evaluator, InputError, Rng, Setting, Stop};

use crate::Algorithm;
use crate::identity::settings_of;

#[derive(Debug)]
pub(super) struct Named {
    algorithm: Box<dyn Algorithm>,
    name: String,
    revision: u32,
    /// The settings that it was built with, and those that differ now. A journal gets only the
    /// latter, so that it still opens when a release adds a setting.
    usual: Vec<String>,
    changed: Vec<String>,
}

impl Named {
    pub(super) fn wrap(
        name: &str,
        revision: u32,
        mut algorithm: Box<dyn Algorithm>,
    ) -> Box<dyn Algorithm> {
        let usual = settings_of(&mut *algorithm);
        Box::new(Self { algorithm, name: name.to_owned(), revision, usual, changed: Vec::new() })
    }
}

impl Configurable for Named {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        self.algorithm.settings()
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), InputError> {
        self.algorithm.set(name, value)?;
        self.changed = settings_of(&mut *self.algorithm);
        self.changed.retain(|setting| !self.usual.contains(setting));
        self.changed.sort();
        Ok(())
    }
}

impl Algorithm for Named {
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.algorithm.run(evaluator, rng)
    }

    fn meets_constraints(&self) -> bool {
        self.algorithm.meets_constraints()
    }

    fn refiner(&self) -> Option<Box<dyn Algorithm>> {
        self.algorithm.refiner()
    }

    fn accepts_open_bounds(&self) -> bool {
        self.algorithm.accepts_open_bounds()
    }

    fn check(&self) -> Result<(), InputError> {
        self.algorithm.check()
    }

    fn revision(&self) -> u32 {
        self.revision
    }

    fn name(&self) -> String {
        let colon = if self.changed.is_empty() { "" } else { ":" };
        format!("{}{colon}{}", self.name, self.changed.join(","))
    }

    fn memory_need(&self, workload: &Workload<'_>) -> Result<Need, InputError> {
        self.algorithm.memory_need(workload)
    }
}
