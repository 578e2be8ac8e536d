//! When to learn the structure, and how much to spend on it.

use lsgo_core::{Bounds, Findings, InputError, Partition, Rng, Stop};

use super::blocks::Blocks;
use super::steps::Steps;
use crate::auto::mechanisms::{Mechanism, Mechanisms};
use crate::auto::objective::Objective;

/// It is worth looking again when the noise has shrunk so many times: where that is round-off, and
/// where it is more.
const FALLS: [f64; 2] = [1e3, 1e2];

/// It also looks again each time the evaluations have grown so many times, because interactions may
/// differ from place to place: while some variables are undecided, and when none is.
const GROWTHS: [u64; 2] = [2, 6];

/// One look may cost so many times the run so far, or so many evaluations per variable if that is more.
const ALLOWANCE: u64 = 3;
const LEAST_ALLOWANCE: u64 = 30;

/// The next one waits until all looks together have taken less than one evaluation in so many: after
/// none, one, and more looks in a row that changed nothing. After more, falling noise is no reason
/// to look at a structure that is settled.
const SPENT_PER_EVALUATION: [u64; CONFIRMATIONS + 1] = [3, 9, 15];
const CONFIRMATIONS: usize = 2;

/// Up to so many variables stay together for so many evaluations each. Small groups would spend those
/// on first tries, and leave parallel workers idle. Noise stops a descent on all variables sooner.
const FEW_VARIABLES: u64 = 100;
const TOGETHER: u64 = 70;

pub(crate) const NOT_YET: &str = "the run ended before it began to learn which variables interact";

pub(in crate::auto) struct Survey {
    /// The best knowledge so far. At first, all free variables are undecided.
    pub(in crate::auto) partition: Partition,
    /// What a long step in each variable changed the value by, at the last look.
    pub(in crate::auto) effects: Vec<f64>,
    blocks: Blocks,
    /// The evaluations of the run at which the next look is due, if there is to be one.
    next: Option<u64>,
    deadline: Option<u64>,
    looks: usize,
    spent: u64,
    /// The highest noise since it last fell, and whether it has fallen since the last look.
    noise: f64,
    has_fallen: bool,
    confirmations: usize,
    mechanisms: Mechanisms,
}

impl Survey {
    /// One that first looks after so many `evaluations`, or when the descents rest.
    pub(in crate::auto) fn after(
        evaluations: u64,
        bounds: &Bounds,
        mechanisms: Mechanisms,
    ) -> Result<Self, InputError> {
        let next = (mechanisms.has(Mechanism::Structure) && bounds.free_variables().len() > 1)
            .then_some(evaluations);
        Ok(Self { next, mechanisms, ..Self::of_known(Blocks::default().partition(bounds)?) })
    }

    /// One that never questions the user's `partition`.
    pub(in crate::auto) fn of_known(partition: Partition) -> Self {
        Self {
            partition,
            effects: Vec::new(),
            blocks: Blocks::default(),
            next: None,
            deadline: None,
            looks: 0,
            spent: 0,
            noise: 0.0,
            has_fallen: false,
            confirmations: 0,
            mechanisms: Mechanisms::default(),
        }
    }

    /// Lets each look go on until the run has had so many `evaluations`, and no longer.
    pub(in crate::auto) fn ending_by(self, evaluations: u64) -> Self {
        Self { deadline: Some(evaluations), ..self }
    }

    /// Says in the findings what is known, or that nothing is yet.
    pub(in crate::auto) fn report(&self, findings: &mut Findings) {
        findings.remarks.retain(|remark| remark != NOT_YET);
        if self.looks > 0 || self.partition.undecided().is_empty() {
            findings.partition = Some(self.partition.clone());
        } else if self.next.is_some() {
            findings.remarks.push(NOT_YET.to_owned());
        }
    }

    /// The blocks that chains and nets are made of.
    pub(in crate::auto) fn blocks(&self) -> &[Vec<usize>] {
        if self.mechanisms.has(Mechanism::Tiles) { &self.blocks.blocks } else { &[] }
    }

    pub(in crate::auto) fn is_settled(&self) -> bool {
        self.partition.undecided().is_empty() && self.blocks.unfinished.is_none()
    }

    /// Tells once of each large fall of the noise.
    pub(in crate::auto) fn has_noise_fallen(&mut self, objective: &Objective<'_, '_>) -> bool {
        let noise = objective.noise();
        let is_noisy = objective.is_noisy();
        let has_fallen = noise * FALLS[usize::from(is_noisy)] < self.noise;
        self.noise = if has_fallen { noise } else { self.noise.max(noise) };
        self.has_fallen |= has_fallen;
        has_fallen
    }

    pub(in crate::auto) fn is_due(&self, objective: &Objective<'_, '_>, is_at_rest: bool) -> bool {
        let Some(next) = self.next else { return false };
        let evaluations = objective.evaluations();
        if self.looks == 0 {
            return is_at_rest || evaluations >= next.max(self.time_together(objective));
        }
        if objective.calls.lens.is_stale(objective.value()) {
            return true;
        }
        let is_open = !self.is_settled() || self.confirmations < CONFIRMATIONS;
        let is_affordable =
            self.spent * SPENT_PER_EVALUATION[self.confirmations.min(CONFIRMATIONS)] < evaluations;
        is_affordable && (evaluations >= next || (self.has_fallen && is_open))
    }

    /// The evaluations for which few variables stay together, unless the groups are all that is wanted.
    fn time_together(&self, objective: &Objective<'_, '_>) -> u64 {
        let variables = self.partition.undecided().len() as u64;
        let is_noisy = objective.is_noisy();
        let stay = variables <= FEW_VARIABLES && !is_noisy && self.deadline.is_none();
        if stay { TOGETHER * variables } else { 0 }
    }

    pub(in crate::auto) fn look(
        &mut self,
        objective: &mut Objective<'_, '_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let before = objective.evaluations();
        let bounds = objective.bounds();
        let allowance = (ALLOWANCE * before).max(LEAST_ALLOWANCE * bounds.dimension() as u64);
        let result = self.learn(self.deadline.unwrap_or(before + allowance), objective, rng);
        let partition = self.blocks.partition(bounds);
        let partition = partition.map_err(|error| objective.calls.evaluator.refuse(error))?;
        self.confirmations = if partition == self.partition { self.confirmations + 1 } else { 0 };
        self.partition = partition;
        self.looks += 1;
        self.spent += objective.evaluations() - before;
        self.next = Some(GROWTHS[usize::from(self.is_settled())] * objective.evaluations());
        self.has_fallen = false;
        self.noise = objective.noise();
        self.report(objective.findings());
        result
    }

    fn learn(
        &mut self,
        deadline: u64,
        objective: &mut Objective<'_, '_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut steps = Steps::new(objective, rng)?;
        if self.mechanisms.has(Mechanism::Lens) {
            let was_straight = objective.calls.lens.is_straight();
            steps.focus(objective, rng)?;
            if was_straight && !objective.calls.lens.is_straight() {
                // The transform may have made every interaction that is known.
                self.blocks = Blocks::default();
            }
        }
        self.effects.clone_from(&steps.weights);
        self.blocks.refine(steps, deadline, objective)
    }
}
