//! Recursive differential grouping (Sun, Kirley and Halgamuge, 2018) and its successors RDG2, RDG3
//! and ERDG.

use lsgo_core::limits::MAX_DIMENSION;
use lsgo_core::precision::relative_error_bound;
use lsgo_core::{Evaluator, Partition, Probes, Rng, Stop};

use crate::Grouping;
use crate::grouping::with_fixed_variables;

/// The random points from which RDG takes the size of the values.
const SAMPLES: usize = 10;

/// Tests a set of variables against all others at once, and halves those until the partners are
/// found. These join the set, until nothing does. It costs about 3n evaluations where all variables
/// are separable, and up to 6n·log₂ n.
#[derive(Debug, Clone)]
pub struct Recursive {
    alpha: f64,
    size_limit: usize,
    reuse: bool,
}

impl Default for Recursive {
    /// RDG2.
    fn default() -> Self {
        Self { alpha: 0.0, size_limit: MAX_DIMENSION, reuse: false }
    }
}

lsgo_core::settings!(Recursive {
    /// Unless 0, RDG's threshold: this share of the least magnitude at ten random points. With 0,
    /// each test has RDG2's bound on its own round-off.
    with_alpha(alpha: f64) in 0.0..;
    /// A group is closed once it has so many variables, which cuts chains, as in RDG3.
    with_size_limit(size_limit: usize) in 0..;
    /// Whether values are reused, and tests are left out whose answer follows, as in ERDG.
    with_reuse(reuse: bool) in ..;
});

/// The tests of one set, which moves to its upper bounds while others move to the center.
struct Tests<'a> {
    set: &'a [usize],
    center: &'a [f64],
    /// The value at the lower bounds and, if it is reused, with the set moved.
    at_base: f64,
    at_set: Option<f64>,
    reuse: bool,
    threshold: Option<f64>,
}

impl Tests<'_> {
    /// The second difference with `others`, and whether it shows an interaction.
    fn test(
        &mut self,
        others: &[usize],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(f64, bool), Stop> {
        let bounds = evaluator.bounds();
        let mut probes = Probes::new();
        let mut values = Vec::new();
        let raised = self.set.iter().map(|&variable| (variable, bounds.upper()[variable]));
        let centered = others.iter().map(|&variable| (variable, self.center[variable]));
        probes.push(centered.clone());
        probes.push(raised.clone().chain(centered));
        if self.at_set.is_none() {
            probes.push(raised);
        }
        evaluator.evaluate_probes(bounds.lower(), &probes, &mut values)?;
        let at_set = self.at_set.unwrap_or_else(|| values[2]);
        self.at_set = self.reuse.then_some(at_set);
        let difference = (self.at_base - at_set) - (values[0] - values[1]);
        let magnitude = self.at_base.abs() + at_set.abs() + values[0].abs() + values[1].abs();
        let round_off = relative_error_bound((bounds.dimension() as f64).sqrt() + 2.0) * magnitude;
        Ok((
            difference,
            difference.is_finite() && difference.abs() > self.threshold.unwrap_or(round_off),
        ))
    }

    /// Adds the partners among `others`, which are known to interact with this `difference`.
    fn split(
        &mut self,
        others: &[usize],
        difference: f64,
        partners: &mut Vec<usize>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        if let [partner] = others {
            partners.push(*partner);
            return Ok(());
        }
        let ((first, second), known) = (others.split_at(others.len() / 2), partners.len());
        match self.search(first, partners, evaluator)? {
            of_first if self.reuse && of_first == difference => Ok(()),
            _ if self.reuse && partners.len() == known => {
                self.split(second, difference, partners, evaluator)
            }
            _ => self.search(second, partners, evaluator).map(drop),
        }
    }

    /// Adds the partners among `others`, and returns their second difference.
    fn search(
        &mut self,
        others: &[usize],
        partners: &mut Vec<usize>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<f64, Stop> {
        let (difference, interacts) = self.test(others, evaluator)?;
        if interacts {
            self.split(others, difference, partners, evaluator)?;
        }
        Ok(difference)
    }
}

impl Recursive {
    fn threshold(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<Option<f64>, Stop> {
        let mut values = Vec::new();
        if self.alpha > 0.0 {
            evaluator
                .evaluate_points(rng.points(SAMPLES, evaluator.bounds()).view(), &mut values)?;
        }
        Ok(values.iter().map(|value| self.alpha * value.abs()).reduce(f64::min))
    }

    fn find(
        &self,
        groups: &mut Vec<Vec<usize>>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let bounds = evaluator.bounds();
        let threshold = self.threshold(evaluator, rng)?;
        let at_base = evaluator.evaluate(bounds.lower())?;
        let center = bounds.center();
        let mut others = bounds.free_variables();
        while !others.is_empty() && at_base.is_finite() {
            let mut set = vec![others.remove(0)];
            while !others.is_empty() {
                let mut tests = Tests {
                    set: &set,
                    center: &center,
                    at_base,
                    at_set: None,
                    reuse: self.reuse,
                    threshold,
                };
                let mut partners = Vec::new();
                tests.search(&others, &mut partners, evaluator)?;
                others.retain(|other| partners.binary_search(other).is_err());
                set.extend(&partners);
                if partners.is_empty() || set.len() >= self.size_limit {
                    break;
                }
            }
            groups.push(set);
        }
        Ok(())
    }
}

impl Grouping for Recursive {
    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let mut groups = Vec::new();
        // If the run stops, the groups that were closed stand.
        let _ = self.find(&mut groups, evaluator, rng);
        with_fixed_variables(evaluator, groups)
    }
}
