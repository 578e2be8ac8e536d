//! Matching the names in a file with those of the variables.

use std::collections::HashMap;

use crate::error::Fault;
use crate::separator::without_unit;
use crate::shown;

/// Names that are looked up in constant time.
#[derive(Debug)]
pub struct Variables<'a> {
    names: &'a [String],
    exact: HashMap<&'a str, usize>,
    /// In lower case. A name that two variables share so has no index.
    folded: HashMap<String, Option<usize>>,
}

impl<'a> Variables<'a> {
    /// Those of variables with these `names`, in their order.
    pub fn new(names: &'a [String]) -> Self {
        let exact = names.iter().map(String::as_str).zip(0..).collect();
        let mut folded = HashMap::new();
        for (index, name) in names.iter().enumerate() {
            folded.entry(name.to_lowercase()).and_modify(|old| *old = None).or_insert(Some(index));
        }
        Self { names, exact, folded }
    }

    /// The variable with this `name`, or else the only one with it in another letter case or without a unit.
    pub fn index(&self, name: &str) -> Option<usize> {
        let find = |name: &str| {
            let folded = || *self.folded.get(&name.to_lowercase())?;
            self.exact.get(name).copied().or_else(folded)
        };
        find(name).or_else(|| find(without_unit(name)))
    }

    /// How many of the `names` are those of variables.
    pub(super) fn count_among(&self, names: &[String]) -> usize {
        names.iter().filter(|name| self.index(name).is_some()).count()
    }

    /// Puts the `values`, which have these `names`, in the order of the variables.
    pub(super) fn arrange(&self, names: &[String], values: &[f64]) -> Result<Vec<f64>, Fault> {
        let mut point = vec![None; self.names.len()];
        let mut unknown = None;
        for (name, &value) in names.iter().zip(values) {
            let Some(index) = self.index(name) else {
                unknown.get_or_insert(name);
                continue;
            };
            if point[index].replace(value).is_some() {
                let name = shown::cell(&self.names[index]);
                return Err(Fault::ambiguous(format_args!("the variable {name} has two values")));
            }
        }
        let unknown = unknown.map(|name| format!("no variable is called {}", shown::cell(name)));
        let missing = point.iter().position(Option::is_none).map(|index| {
            format!("there is no value for the variable {}", shown::cell(&self.names[index]))
        });
        let causes: Vec<_> = missing.into_iter().chain(unknown).collect();
        if !causes.is_empty() {
            return Err(Fault::invalid(causes.join(", and ")));
        }
        Ok(point.into_iter().flatten().collect())
    }
}
