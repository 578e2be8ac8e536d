//! The learning stage of CCVIL (Chen, Weise, Yang and Tang, 2010).

use lsgo_core::memory::Workload;
use lsgo_core::{
    Components, Context, Evaluator, InputError, Optimizer, Partition, Probes, Rng, Stop,
};

use crate::Grouping;
use crate::forecast::Forecast;
use crate::grouping::from_components;

/// The evaluations per variable that the stage plans with if the run has no budget: CEC'2010's.
const USUAL_BUDGET: f64 = 3000.0;

/// Variable interaction learning. Each cycle takes the variables in random order, and gives each a
/// new population and one generation. If a losing value of the previous variable now beats that
/// variable's winner, the two interact, and their groups are merged.
///
/// It ends when one group is left, when the first cycles find nothing, or at the last cycle. Only
/// neighbors in the order are tested: see [`capture_probability`](crate::theory::capture_probability).
#[derive(Debug, Clone)]
pub struct InteractionLearning {
    optimizer: Box<dyn Optimizer>,
    patience: usize,
    cycles: usize,
    budget_share: f64,
}

lsgo_core::settings!(InteractionLearning {
    /// If so many cycles merge nothing, the variables count as separable.
    with_patience(patience: usize) in 1..;
    /// The most cycles.
    with_cycles(cycles: usize) in 1..;
    /// The share of the budget that the cycles are planned to stay within. Without a budget
    /// ([`NO_BUDGET`](lsgo_core::Options::NO_BUDGET)), they plan with 3000 evaluations per variable.
    with_budget_share(budget_share: f64) in 0.0..=1.0;
});

/// What the stage knows so far.
struct Learner {
    components: Components,
    merges: usize,
    context: Context,
    /// The variable that was optimized last, and its members that lost.
    previous: Option<usize>,
    losers: Vec<f64>,
    probe: (Probes, Vec<f64>),
}

impl InteractionLearning {
    /// The stage on an `optimizer` that has a population, with the paper's limits: 10 cycles without
    /// a merge, 800 in all, and 60 % of the budget. The paper's optimizer is JADE with 3 members.
    pub fn new(optimizer: impl Into<Box<dyn Optimizer>>) -> Self {
        Self { optimizer: optimizer.into(), patience: 10, cycles: 800, budget_share: 0.6 }
    }

    fn planned_cycles(&self, budget: u64, variables: usize, members: usize) -> usize {
        let budget = if budget == lsgo_core::Options::NO_BUDGET {
            USUAL_BUDGET
        } else {
            budget as f64 / variables as f64
        };
        let affordable = self.budget_share * budget / (2.0 * members as f64 + 1.0);
        (affordable.round() as usize).clamp(1, self.cycles)
    }

    fn learn(
        &self,
        learner: &mut Learner,
        members: usize,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut order = evaluator.bounds().free_variables();
        for cycle in 0..self.planned_cycles(evaluator.budget(), order.len(), members) {
            if learner.merges + 1 >= order.len() || (learner.merges == 0 && cycle == self.patience)
            {
                break;
            }
            rng.shuffle(&mut order);
            learner.previous = None;
            for &variable in &order {
                learner.visit(variable, self.optimizer.clone(), evaluator, rng)?;
            }
        }
        Ok(())
    }
}

impl Learner {
    fn visit(
        &mut self,
        variable: usize,
        mut optimizer: Box<dyn Optimizer>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut group_of = |variable| self.components.first_of(variable);
        if self.previous.is_some_and(|previous| group_of(previous) == group_of(variable)) {
            return Ok(());
        }
        let variables = [variable];
        let mut space = evaluator.subspace(&variables, &mut self.context)?;
        optimizer.begin_phase(&mut space, rng)?;
        optimizer.step(&mut space, rng)?;
        let Some(population) = optimizer.population().filter(|p| !p.values().is_empty()) else {
            return Ok(());
        };
        let best = population.best();
        let values = population.values();
        // The winner enters the context even if that makes it worse.
        space.adopt([population.member(best)[0]], values[best]);
        self.test_previous(variable, evaluator, rng)?;

        self.previous = Some(variable);
        self.losers.clear();
        // After a tie, round-off alone could make a loser win the test.
        if values.iter().filter(|&&value| value == values[best]).count() == 1 {
            let losers = (0..values.len()).filter(|&member| member != best);
            self.losers.extend(losers.map(|member| population.member(member)[0]));
        }
        Ok(())
    }

    fn test_previous(
        &mut self,
        variable: usize,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let Some(previous) = self.previous.filter(|_| !self.losers.is_empty()) else {
            return Ok(());
        };
        let (probe, value) = &mut self.probe;
        probe.clear();
        probe.push([(previous, self.losers[rng.below(self.losers.len())])]);
        evaluator.evaluate_probes(self.context.point(), probe, value)?;
        if value[0] < self.context.value() && self.context.value().is_finite() {
            self.components.join(previous, variable);
            self.merges += 1;
        }
        Ok(())
    }
}

impl Grouping for InteractionLearning {
    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let Some(members) = self.optimizer.population().map(|population| population.size()) else {
            let (part, needs) = ("interaction learning", "an optimizer that shows its population");
            return Err(evaluator.refuse(InputError::Incompatible { part, needs }));
        };
        let bounds = evaluator.bounds();
        let point = evaluator
            .start()
            .map_or_else(|| rng.points(1, bounds).row(0).to_vec(), <[f64]>::to_vec);
        let mut learner = Learner {
            components: Components::new(bounds.dimension())
                .map_err(|error| evaluator.refuse(error))?,
            merges: 0,
            context: Context::new(point, f64::INFINITY),
            previous: None,
            losers: Vec::new(),
            probe: Default::default(),
        };
        let learning = self.learn(&mut learner, members, evaluator, rng);
        from_components(evaluator, learner.components, learning.is_ok())
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        let optimizer = self.optimizer.memory_need(1, workload.evaluations)?;
        Ok(Forecast { probing: optimizer, ..Forecast::default() })
    }
}
