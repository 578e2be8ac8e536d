//! Learning links during the search (Weicker and Weicker, 1999).

use std::collections::BTreeMap;

use lsgo_core::memory::Workload;
use lsgo_core::{Context, Evaluator, InputError, Partition, Population, Probes, Rng, Stop};

use crate::forecast::Forecast;
use crate::grouping::with_fixed_variables;
use crate::{Grouping, Traits};

/// Starts with every variable alone, and merges variables into pairs.
///
/// After a cycle, each lone variable i that moved is tested against a random lone k, in the context
/// from before the cycle. If a random member's value of k is worse than the context's before i's
/// move and better after it, that counts as a link. A test costs three evaluations.
#[derive(Debug, Clone)]
pub struct Weicker {
    links: usize,
    counts: BTreeMap<(usize, usize), usize>,
    pairs: Vec<Vec<usize>>,
    alone: Vec<usize>,
    /// The context at the start of the last cycle.
    previous: Option<Context>,
}

impl Default for Weicker {
    /// One link is enough.
    fn default() -> Self {
        Self {
            links: 1,
            counts: BTreeMap::new(),
            pairs: Vec::new(),
            alone: Vec::new(),
            previous: None,
        }
    }
}

lsgo_core::settings!(Weicker {
    /// The links at which two variables become a pair.
    with_links(links: usize) in 1..;
});

impl Weicker {
    /// The pairs of lone variables whose test shows a link.
    fn test(
        &self,
        context: &Context,
        population: &Population,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Vec<(usize, usize)>, Stop> {
        let Some(previous) = self.previous.as_ref().filter(|_| self.alone.len() > 1) else {
            return Ok(Vec::new());
        };
        let base = previous.point();
        let alone = &self.alone;
        let mut probes = Probes::new();
        let mut tested = Vec::new();
        let mut values = Vec::new();
        for (position, &i) in alone.iter().enumerate() {
            if context.point()[i] != base[i] {
                let k = alone[(position + 1 + rng.below(alone.len() - 1)) % alone.len()];
                let rival = (k, population.member(rng.below(population.size()))[k]);
                let moved = (i, context.point()[i]);
                probes.push([rival]);
                probes.push([moved]);
                probes.push([moved, rival]);
                tested.push((i.min(k), i.max(k)));
            }
        }
        evaluator.evaluate_probes(base, &probes, &mut values)?;
        let is_link = |&(_, &[rival, moved, both]): &(_, &[f64; 3])| {
            previous.value() < rival && both < moved && moved.is_finite() && rival.is_finite()
        };
        Ok(tested
            .into_iter()
            .zip(values.as_chunks().0)
            .filter(is_link)
            .map(|(pair, _)| pair)
            .collect())
    }

    fn groups(&self, evaluator: &mut Evaluator<'_>) -> Result<Partition, Stop> {
        let alone = self.alone.iter().map(|&variable| vec![variable]);
        with_fixed_variables(evaluator, self.pairs.iter().cloned().chain(alone))
    }
}

impl Grouping for Weicker {
    fn traits(&self) -> Traits {
        Traits::default().dynamic().sized()
    }

    fn partition(&mut self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        self.alone = evaluator.bounds().free_variables();
        self.groups(evaluator)
    }

    fn regroup(
        &mut self,
        context: &Context,
        population: &Population,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        for (i, k) in self.test(context, population, evaluator, rng)? {
            let count = self.counts.entry((i, k)).or_default();
            *count += 1;
            if *count >= self.links && [i, k].iter().all(|v| self.alone.binary_search(v).is_ok()) {
                self.alone.retain(|&variable| variable != i && variable != k);
                self.pairs.push(vec![i, k]);
            }
        }
        self.previous = Some(context.clone());
        self.groups(evaluator)
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        Ok(Forecast::chunks(workload.free_variables, 1))
    }
}
