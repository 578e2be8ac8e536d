//! The groups of a cooperative run, its context, and the account of their phases.

use lsgo_core::{Context, Effort, Evaluator, Partition, Population, Rng, Stage, Stop, gain};

use super::memory::{FirstMembers, Watch};
use super::optimizers::Optimizers;
use super::packing::pack;
use super::partners::RandomPartners;
use super::phase::{Length, Phase};
use super::{Cooperative, Partners};

pub(super) struct Search {
    pub(super) groups: Vec<Vec<usize>>,
    pub(super) context: Context,
    pub(super) optimizers: Optimizers,
    pub(super) memory: Watch,
    partners: Option<RandomPartners>,
}

impl Search {
    pub(super) fn start(
        settings: &Cooperative,
        partition: &Partition,
        members: Option<&Population>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        let groups = enter_groups(settings, partition, evaluator);
        evaluator.enter(Stage::Initializing);
        let mut optimizers = Optimizers::new(settings, &groups, members, evaluator, rng)?;
        let context =
            evaluator.overhead(|evaluator| first_context(&mut optimizers, evaluator, rng))?;
        let partners = settings.members().filter(|_| settings.partners != Partners::Context);
        let partners =
            partners.map(|size| RandomPartners::new(size, evaluator, rng)).transpose()?;
        let first_members = members.map_or(FirstMembers::Drawn, |_| FirstMembers::Given);
        Ok(Self { groups, context, optimizers, memory: Watch::new(first_members), partners })
    }

    pub(super) fn set_groups(
        &mut self,
        settings: &Cooperative,
        partition: &Partition,
        evaluator: &mut Evaluator<'_>,
    ) {
        self.groups = enter_groups(settings, partition, evaluator);
    }

    /// Runs one phase, enters it in the findings even if it is cut short, and returns its gain.
    pub(super) fn optimize(
        &mut self,
        settings: &Cooperative,
        group: usize,
        length: Length<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<f64, Stop> {
        let is_first = evaluator.findings().efforts[group].phases == 0;
        self.memory.admit_phase(settings, self.groups[group].len(), is_first, evaluator)?;
        let evaluations_before = evaluator.evaluations();
        let mut phase = Phase {
            settings,
            groups: &self.groups,
            group,
            is_first,
            value_before: self.context.value(),
            context: &mut self.context,
            partners: self.partners.as_mut(),
        };
        let result = self.optimizers.work_on(group, &self.groups[group], |optimizer| {
            phase.run(optimizer, length, evaluator, rng)
        });
        let gain = gain(phase.value_before, self.context.value());
        let evaluations = evaluator.evaluations() - evaluations_before;
        let effort = &mut evaluator.findings().efforts[group];
        effort.phases += u64::from(evaluations > 0);
        effort.evaluations += evaluations;
        effort.gain += gain;
        result.map(|()| gain)
    }
}

/// The best member of a shared population; otherwise the better of a random point and the best one
/// that the grouping has seen.
fn first_context(
    optimizers: &mut Optimizers,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Context, Stop> {
    let best_of = |population: &mut Population, evaluator: &mut Evaluator<'_>| {
        population.evaluate_points(evaluator)?;
        let best = population.best();
        Ok(Context::new(population.member(best), population.values()[best]))
    };
    if let Some(whole) = optimizers.shared() {
        return best_of(whole, evaluator);
    }
    let mut one = Population::new(1);
    one.draw_points(evaluator, rng)?;
    let mut context = best_of(&mut one, evaluator)?;
    if let Some((point, value)) = evaluator.best() {
        context.offer(point, value);
    }
    Ok(context)
}

/// The groups to optimize. Each gets the entry in the findings that has its position.
fn enter_groups(
    settings: &Cooperative,
    partition: &Partition,
    evaluator: &mut Evaluator<'_>,
) -> Vec<Vec<usize>> {
    let (groups, first_pack) = pack(settings, partition, evaluator.bounds());
    let efforts = &mut evaluator.findings().efforts;
    efforts.resize_with(groups.len().max(efforts.len()), Effort::default);
    for (index, effort) in efforts.iter_mut().enumerate() {
        effort.variables.clear();
        effort.variables.extend(groups.get(index).into_iter().flatten());
        effort.is_separable = (first_pack..groups.len()).contains(&index);
    }
    groups
}
