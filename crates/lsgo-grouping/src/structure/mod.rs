//! Learning the structure of a function cheaply, and again as its value falls.

mod frontier;
mod steps;

use lsgo_core::{Components, Context, Evaluator, Partition, Rng, Stop};

use self::frontier::Frontier;
use self::steps::Steps;
use crate::grouping::with_fixed_variables;

/// A variable counts as separable only if its own effect is so many times the least interaction that
/// could have been seen.
const CERTAINTY: f64 = 1e4;

/// What is known of which variables interact: *blocks*, which may overlap. The groups are their
/// connected components.
///
/// A difference test cannot see an interaction below the round-off of the function's value, so light
/// groups hide behind heavy ones. They stay undecided until [`refine`](Self::refine) is called at a
/// point where the heavy ones are solved.
#[derive(Debug, Clone, Default)]
pub struct Structure {
    blocks: Vec<Vec<usize>>,
    separable: Vec<usize>,
}

impl Structure {
    /// The blocks, each in increasing order. The variables of a block interact closely, and blocks
    /// that share variables are links of one chain or net.
    pub fn blocks(&self) -> &[Vec<usize>] {
        &self.blocks
    }

    /// The variables that are known to interact with no other, in increasing order.
    pub fn separable(&self) -> &[usize] {
        &self.separable
    }

    /// Tests each known group and each other variable against all the rest around `context`, for
    /// about two evaluations per variable, and searches among those that fail for their partners.
    ///
    /// That search ends after about `allowance` evaluations, and leaves the rest as one block.
    /// Differences of values up to `noise` mean nothing.
    pub fn refine(
        &mut self,
        context: &Context,
        noise: f64,
        allowance: u64,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let deadline = evaluator.evaluations().saturating_add(allowance);
        let (bounds, components) = (evaluator.bounds(), self.components(evaluator)?);
        let units: Vec<_> = components.groups().filter(|unit| bounds.is_free(unit[0])).collect();
        if units.len() < 2 {
            self.separable = units.into_iter().filter(|unit| unit.len() == 1).flatten().collect();
            return Ok(());
        }
        let mut steps = Steps::calibrate(context, noise, evaluator, rng)?;
        let tests = steps.test_against_rest(&units, evaluator)?;
        if tests.iter().all(|test| !test.is_conclusive()) {
            return Ok(());
        }
        let mut is_suspect = vec![false; bounds.dimension()];
        let mut separable = Vec::new();
        for (unit, test) in units.iter().zip(tests) {
            if test.interacts() {
                unit.iter().for_each(|&variable| is_suspect[variable] = true);
            } else if unit.len() == 1
                && (test.effect > CERTAINTY * test.floor
                    || self.separable.binary_search(&unit[0]).is_ok())
            {
                separable.push(unit[0]);
            }
        }
        self.separable = separable;
        self.blocks.retain(|block| !is_suspect[block[0]]);
        let suspects = (0..is_suspect.len()).filter(|&variable| is_suspect[variable]).collect();
        let mut frontier = Frontier::new(steps, suspects, deadline);
        let search = frontier.explore(evaluator);
        self.blocks.extend(frontier.into_blocks());
        search
    }

    fn components(&self, evaluator: &mut Evaluator<'_>) -> Result<Components, Stop> {
        let mut components = Components::new(evaluator.bounds().dimension())
            .map_err(|error| evaluator.refuse(error))?;
        self.blocks
            .iter()
            .flat_map(|block| block.windows(2))
            .for_each(|pair| components.join(pair[0], pair[1]));
        Ok(components)
    }

    /// The groups, the variables that are known to be separable, and the undecided ones.
    pub fn partition(&self, evaluator: &mut Evaluator<'_>) -> Result<Partition, Stop> {
        let groups = self.components(evaluator)?.groups().filter(|group| group.len() > 1);
        with_fixed_variables(
            evaluator,
            groups.chain(self.separable.iter().map(|&variable| vec![variable])),
        )
    }
}
