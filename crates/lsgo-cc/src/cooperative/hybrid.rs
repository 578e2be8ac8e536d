//! A search of all variables that takes turns with the groups (van den Bergh and Engelbrecht, 2004).

use lsgo_core::{Bounds, Context, Evaluator, Optimizer, Rng, Stop};

use super::Cooperative;

pub(super) struct Hybrid {
    optimizer: Box<dyn Optimizer>,
    variables: Vec<usize>,
    context: Context,
    has_begun: bool,
}

impl Hybrid {
    pub(super) fn new(settings: &Cooperative, bounds: &Bounds) -> Self {
        Self {
            optimizer: settings.optimizer.clone(),
            variables: bounds.free_variables(),
            context: Context::new(bounds.center(), f64::INFINITY),
            has_begun: false,
        }
    }

    /// Takes in the groups' best point, runs one generation, and returns its own best.
    pub(super) fn take_turn(
        &mut self,
        gift: &Context,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<&Context, Stop> {
        let mut space = evaluator.subspace(&self.variables, &mut self.context)?;
        if !std::mem::replace(&mut self.has_begun, true) {
            self.optimizer.begin_phase(&mut space, rng)?;
        }
        let member: Vec<f64> =
            self.variables.iter().map(|&variable| gift.point()[variable]).collect();
        self.optimizer.receive(&member, gift.value(), rng);
        self.optimizer.step(&mut space, rng)?;
        drop(space);
        Ok(&self.context)
    }
}
