//! The methods by name.

use std::str::FromStr;

use lsgo_core::{Configurable, InputError, Setting, find_by_name};

use crate::auto::Auto;
use crate::maens::{Maens, RdgMaens};

/// A method with its settings. The default is `auto`, and the others are parsed from their names:
/// `maens`, `rdg-maens` and `path-scanning`. Settings may follow, as in `rdg-maens:groups=3,alpha=5`.
#[derive(Debug, Clone)]
pub struct Method(pub(crate) Kind);

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Auto(Auto),
    Maens(Maens),
    RdgMaens(RdgMaens),
    PathScanning,
}

impl Default for Method {
    fn default() -> Self {
        Self(Kind::Auto(Auto::default()))
    }
}

impl FromStr for Method {
    type Err = InputError;

    fn from_str(specification: &str) -> Result<Self, InputError> {
        let (name, settings) = specification.split_once(':').unwrap_or((specification, ""));
        let kinds = [
            ("auto", Kind::Auto(Auto::default())),
            ("maens", Kind::Maens(Maens::default())),
            ("rdg-maens", Kind::RdgMaens(RdgMaens::default())),
            ("path-scanning", Kind::PathScanning),
        ];
        let mut method = Self(find_by_name("algorithm", name, kinds)?);
        method.set_all(settings).map(|()| method)
    }
}

impl Configurable for Method {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        match &mut self.0 {
            Kind::Auto(auto) => auto.settings(),
            Kind::Maens(maens) => maens.settings(),
            Kind::RdgMaens(cooperative) => cooperative.settings(),
            Kind::PathScanning => Vec::new(),
        }
    }
}
