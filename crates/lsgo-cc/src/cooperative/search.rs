//! The state of a cooperative run, and its phases.

use lsgo_core::{Bounds, Context, Effort, Evaluator, Partition, Rng, Stage, Stop, gain};
use lsgo_grouping::run_grouping;

use super::Cooperative;
use super::workers::Workers;

pub(super) struct Search {
    pub(super) groups: Vec<Vec<usize>>,
    pub(super) context: Context,
    workers: Workers,
    phase: usize,
}

impl Search {
    /// Groups the variables and finds the first context.
    pub(super) fn start(
        settings: &Cooperative,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        let mut workers = Workers::new(settings).map_err(|error| evaluator.refuse(error))?;
        let partition = run_grouping(&mut *settings.grouping.clone(), evaluator, rng)?;
        let (groups, first_pack) = pack(&partition, evaluator.bounds(), settings.packing);
        let efforts = &mut evaluator.findings().efforts;
        efforts.resize_with(groups.len(), Effort::default);
        for (index, (effort, group)) in efforts.iter_mut().zip(&groups).enumerate() {
            effort.variables.clone_from(group);
            effort.is_separable = index >= first_pack;
        }
        evaluator.enter(Stage::Initializing);
        let context =
            evaluator.overhead(|evaluator| workers.start(groups.len(), evaluator, rng))?;
        Ok(Self { groups, context, workers, phase: settings.phase })
    }

    /// Runs one phase, enters it in the findings even if it is cut short, and returns its gain.
    pub(super) fn optimize(
        &mut self,
        group: usize,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<f64, Stop> {
        let (value_before, evaluations_before) = (self.context.value(), evaluator.evaluations());
        let variables = &self.groups[group];
        let mut space = evaluator.subspace(variables, &mut self.context)?;
        let result = self.workers.work_on(group, variables, |optimizer| {
            space.overhead(|space| optimizer.begin_phase(space, rng))?;
            space.enter(Stage::Optimizing);
            (0..self.phase).try_for_each(|_| optimizer.step(&mut space, rng))
        });
        let gain = gain(value_before, self.context.value());
        let evaluations = evaluator.evaluations() - evaluations_before;
        let effort = &mut evaluator.findings().efforts[group];
        effort.phases += u64::from(evaluations > 0);
        effort.evaluations += evaluations;
        effort.gain += gain;
        result.map(|()| gain)
    }

    pub(super) fn end_cycle(&mut self, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        evaluator.overhead(|evaluator| self.workers.offer_members(&mut self.context, evaluator))
    }
}

/// The groups to optimize, without fixed variables, and the position of the first pack of
/// separable ones. Undecided variables might interact, so they stay together.
fn pack(partition: &Partition, bounds: &Bounds, packing: usize) -> (Vec<Vec<usize>>, usize) {
    let free = |variables: &[usize]| -> Vec<usize> {
        variables.iter().copied().filter(|&variable| bounds.is_free(variable)).collect()
    };
    let interacting = partition.groups().iter().map(Vec::as_slice).chain([partition.undecided()]);
    let mut groups: Vec<_> = interacting.map(free).filter(|group| !group.is_empty()).collect();
    let first_pack = groups.len();
    groups.extend(free(partition.separable()).chunks(packing).map(<[usize]>::to_vec));
    (groups, first_pack)
}
