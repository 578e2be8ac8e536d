//! What is known of which variables interact.

use lsgo_core::{Bounds, Components, InputError, Partition, Stop};

use super::frontier::Frontier;
use super::steps::Steps;
use crate::auto::objective::Objective;

/// A variable counts as separable only if its own effect is so many times the least interaction that
/// could have been seen.
const CERTAINTY: f64 = 1e3;

/// *Blocks* of variables that interact closely. Those that share variables are links of one chain or
/// net, and the groups are their connected components.
///
/// A difference test cannot see an interaction below the noise, so light groups hide behind heavy
/// ones. They stay undecided until it looks again where the heavy ones are solved.
#[derive(Debug, Clone, Default)]
pub(super) struct Blocks {
    /// Each in increasing order.
    pub(super) blocks: Vec<Vec<usize>>,
    /// The variables that are known to interact with no other, in increasing order.
    separable: Vec<usize>,
    /// A variable of the block that only holds those for which the evaluations ran out.
    pub(super) unfinished: Option<usize>,
}

impl Blocks {
    /// Tests each known group and each other variable against all the rest, for about two
    /// evaluations per variable, and searches among those that fail for their partners until the
    /// `deadline`.
    pub(super) fn refine(
        &mut self,
        mut steps: Steps,
        deadline: u64,
        objective: &mut Objective<'_, '_>,
    ) -> Result<(), Stop> {
        let bounds = objective.bounds();
        let units = self.units(bounds).map_err(|error| objective.calls.evaluator.refuse(error))?;
        let tests = steps.test_against_rest(&units, objective)?;
        if tests.iter().all(|test| !test.is_conclusive()) {
            return Ok(());
        }
        let mut is_suspect = vec![false; bounds.dimension()];
        let mut separable = Vec::new();
        for (unit, test) in units.iter().zip(tests) {
            let is_certain = test.effect > CERTAINTY * test.floor;
            if test.interacts()
                || test.is_blurred
                || self.unfinished.is_some_and(|variable| unit.contains(&variable))
            {
                unit.iter().for_each(|&variable| is_suspect[variable] = true);
            } else if unit.len() == 1
                && (is_certain || self.separable.binary_search(&unit[0]).is_ok())
            {
                separable.push(unit[0]);
            }
        }
        self.separable = separable;
        // The rest of an unfinished search was never known to interact.
        self.blocks
            .retain(|block| !self.unfinished.is_some_and(|variable| block.contains(&variable)));
        let questioned: Vec<_> = self.blocks.extract_if(.., |block| is_suspect[block[0]]).collect();
        let suspects = (0..is_suspect.len()).filter(|&variable| is_suspect[variable]).collect();
        let mut frontier = Frontier::new(steps, suspects, deadline);
        let search = frontier.explore(objective);
        self.unfinished = frontier.unfinished();
        self.blocks.extend(frontier.into_blocks());
        self.restore(questioned, bounds.dimension());
        search
    }

    /// Takes back the `questioned` blocks whose variables are all left alone now. They did interact
    /// where that could be seen.
    fn restore(&mut self, mut questioned: Vec<Vec<usize>>, dimension: usize) {
        let mut is_placed = vec![false; dimension];
        self.blocks.iter().flatten().for_each(|&variable| is_placed[variable] = true);
        questioned.retain(|block| !block.iter().any(|&variable| is_placed[variable]));
        self.blocks.append(&mut questioned);
    }

    /// The groups, and each other free variable alone.
    fn units(&self, bounds: &Bounds) -> Result<Vec<Vec<usize>>, InputError> {
        let mut components = Components::new(bounds.dimension())?;
        let links = self.blocks.iter().flat_map(|block| block.windows(2));
        links.for_each(|pair| components.join(pair[0], pair[1]));
        Ok(components.groups().filter(|unit| bounds.is_free(unit[0])).collect())
    }

    /// The groups, the variables that are separable or fixed, and the undecided ones.
    pub(super) fn partition(&self, bounds: &Bounds) -> Result<Partition, InputError> {
        let units = self.units(bounds)?;
        let is_alone = units.len() == 1;
        let groups = units.into_iter().filter(|unit| unit.len() > 1 || is_alone);
        let fixed = (0..bounds.dimension()).filter(|&variable| !bounds.is_free(variable));
        let separable = self.separable.iter().copied().filter(|_| !is_alone).chain(fixed);
        Ok(Partition::incomplete(bounds.dimension(), groups.chain(separable.map(|j| vec![j])))?)
    }
}
