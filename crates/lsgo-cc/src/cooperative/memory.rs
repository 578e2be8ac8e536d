//! The memory of a cooperative run: foreseen as far as the groups are, and watched under way.

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Effort, Evaluator, InputError, Population, Stop};
use lsgo_grouping::forecast::{Alike, ExpectedGroups};

use super::weighting::WEIGHTS;
use super::{Cooperative, Partners, packing};

/// Where the first members of a run come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FirstMembers {
    /// Each group draws its own, in its first phase.
    Drawn,
    /// All groups get theirs at the start, as on an island.
    Given,
}

/// What a run of `settings` will hold.
pub(crate) fn foresee(
    settings: &Cooperative,
    workload: &Workload<'_>,
    first_members: FirstMembers,
) -> Result<Need, InputError> {
    let forecast = settings.grouping.forecast(workload, settings.members().unwrap_or(0))?;
    let groups = group_sizes(settings, forecast.groups, workload);
    let search = forecast.kept + of_search(settings, &groups, workload, first_members)?;
    let peaks_in_search = !forecast.may_not_answer && search.bytes() >= forecast.probing.bytes();
    Ok(if peaks_in_search { search } else { forecast.probing })
}

/// What is held once the `groups` are there.
fn of_search(
    settings: &Cooperative,
    groups: &[Alike],
    workload: &Workload<'_>,
    first_members: FirstMembers,
) -> Result<Need, InputError> {
    let members = settings.members().unwrap_or(0);
    let dimension = workload.bounds.dimension();
    let mut need = lists(groups, dimension);
    if settings.is_shared() {
        need += Need::population(members, dimension)?;
        let left = workload.evaluations.saturating_sub(members as u64);
        let size = groups.first().map_or(1, |alike| alike.size);
        need += of_group(settings, size, left)?.times(u64::from(left > 0));
    } else {
        need += of_all_groups(settings, groups, workload, first_members)?;
    }
    if settings.partners != Partners::Context {
        // The pool of partners, and the points that are made from it.
        need += Need::population(members, dimension)?.times(2);
    }
    if let Some(left) = left_after_a_cycle(settings, groups, workload)? {
        need += after_a_cycle(settings, workload.free_variables, left)?;
    }
    Ok(need)
}

/// Of groups that have yet to be found, only a smallest one is certain.
fn group_sizes(
    settings: &Cooperative,
    expected: ExpectedGroups<'_>,
    workload: &Workload<'_>,
) -> Vec<Alike> {
    match expected {
        ExpectedGroups::Sized(groups) => groups,
        ExpectedGroups::Known(partition) => {
            let (groups, _) = packing::pack(settings, partition, workload.bounds);
            let alike = |row: &[Vec<usize>]| Alike { size: row[0].len(), count: row.len() };
            groups.chunk_by(|a, b| a.len() == b.len()).map(alike).collect()
        }
        ExpectedGroups::Unknown => {
            let pair = workload.free_variables.min(2);
            vec![Alike { size: pair.min(packing::pack_size(settings)), count: 1 }]
        }
    }
}

/// The variables of each group stand in the run, in the partition of its findings and in an effort.
fn lists(groups: &[Alike], dimension: usize) -> Need {
    let count = groups.iter().map(|alike| alike.count).sum();
    Need::matrix(3, dimension) + Need::items(count, size_of::<Vec<usize>>() + size_of::<Effort>())
}

/// What the optimizer of a group of `size` holds once it has had so many `evaluations`.
fn of_group(settings: &Cooperative, size: usize, evaluations: u64) -> Result<Need, InputError> {
    let mut optimizer = settings.optimizer.clone();
    if let Some(population) = optimizer.population() {
        let extra = settings.extra_members.of(size);
        *population = Population::new(population.size().saturating_add(extra));
    }
    optimizer.memory_need(size, evaluations)
}

/// What a group of `size` has before its first phase.
fn given_to_group(settings: &Cooperative, size: usize, first_members: FirstMembers) -> Need {
    let is_given = first_members == FirstMembers::Given && settings.extra_members.of(size) == 0;
    let members = settings.members().filter(|_| is_given);
    Need::matrix(members.unwrap_or(0), size)
}

/// The most evaluations in a phase on a group of `size`.
fn phase_cost(settings: &Cooperative, size: usize) -> Result<u64, InputError> {
    let evaluations_per_member = if settings.partners == Partners::Both { 2 } else { 1 };
    let cost = of_group(settings, size, 0)?.phase_cost(settings.generations(size));
    Ok(cost.saturating_mul(evaluations_per_member).max(1))
}

/// Each group has its own optimizer, which fills only if the budget reaches its first phase.
fn of_all_groups(
    settings: &Cooperative,
    groups: &[Alike],
    workload: &Workload<'_>,
    first_members: FirstMembers,
) -> Result<Need, InputError> {
    let mut need = Need::NONE;
    for &Alike { size, count } in groups {
        need += Need::items(count, size_of_val(&*settings.optimizer));
        need += given_to_group(settings, size, first_members).times(count as u64);
    }
    let mut left = workload.evaluations.saturating_sub(1);
    for &Alike { size, count } in groups {
        let given = given_to_group(settings, size, first_members);
        let cost = phase_cost(settings, size)?;
        let affordable = if workload.may_end_early { 0 } else { left / cost };
        let whole_phases = affordable.min(count as u64);
        need += of_group(settings, size, cost)?.beyond(given).times(whole_phases);
        left -= whole_phases * cost;
        if whole_phases < count as u64 {
            return Ok(need + of_group(settings, size, left.min(cost))?.beyond(given));
        }
    }
    Ok(need)
}

/// The evaluations after one phase for each group, if something follows and the run is sure to get
/// that far.
fn left_after_a_cycle(
    settings: &Cooperative,
    groups: &[Alike],
    workload: &Workload<'_>,
) -> Result<Option<u64>, InputError> {
    let grouped: usize = groups.iter().map(|alike| alike.size * alike.count).sum();
    let has_sequel = settings.hybrid || settings.weighting > 0;
    if !has_sequel || workload.may_end_early || grouped < workload.free_variables {
        return Ok(None);
    }
    // The first context and the review.
    let mut cost = 2 * settings.members().unwrap_or(1) as u64;
    for &Alike { size, count } in groups {
        cost = cost.saturating_add(phase_cost(settings, size)?.saturating_mul(count as u64));
    }
    Ok(workload.evaluations.checked_sub(cost))
}

/// What the searches of all `variables` hold, which follow the phases of a cycle.
fn after_a_cycle(
    settings: &Cooperative,
    variables: usize,
    evaluations: u64,
) -> Result<Need, InputError> {
    let mut need = Need::NONE;
    if settings.weighting > 0 {
        need += Need::points(WEIGHTS, variables).for_a_moment();
    }
    if settings.hybrid {
        need += settings.optimizer.memory_need(variables, evaluations)?;
    }
    Ok(need)
}

/// Ends a run with its best point just before it would run out of memory.
pub(super) struct Watch {
    first_members: FirstMembers,
    /// The size of the last group that was admitted, and what its optimizer holds.
    size: usize,
    need: Need,
    has_finished_a_cycle: bool,
}

impl Watch {
    pub(super) fn new(first_members: FirstMembers) -> Self {
        Self { first_members, size: 0, need: Need::NONE, has_finished_a_cycle: false }
    }

    /// Call it before each phase on a group of `size`, which `is_first` for that group.
    pub(super) fn admit_phase(
        &mut self,
        settings: &Cooperative,
        size: usize,
        is_first: bool,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        if size > self.size && settings.is_shared() {
            // The one optimizer grows with the largest group.
            let before = self.need;
            self.measure(settings, size, evaluator)?;
            evaluator.reserve_memory(self.need.beyond(before))
        } else if is_first && !settings.is_shared() {
            if size != self.size {
                self.measure(settings, size, evaluator)?;
                self.need = self.need.beyond(given_to_group(settings, size, self.first_members));
            }
            evaluator.reserve_memory(self.need)
        } else {
            Ok(())
        }
    }

    /// Call it after the phases of each cycle.
    pub(super) fn admit_rest_of_cycle(
        &mut self,
        settings: &Cooperative,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        if std::mem::replace(&mut self.has_finished_a_cycle, true) {
            return Ok(());
        }
        let variables = evaluator.bounds().free_variables().len();
        let need = after_a_cycle(settings, variables, left(evaluator));
        let need = need.map_err(|error| evaluator.refuse(error))?;
        evaluator.reserve_memory(need)
    }

    fn measure(
        &mut self,
        settings: &Cooperative,
        size: usize,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let need = of_group(settings, size, left(evaluator));
        self.need = need.map_err(|error| evaluator.refuse(error))?;
        self.size = size;
        Ok(())
    }
}

fn left(evaluator: &Evaluator<'_>) -> u64 {
    evaluator.budget() - evaluator.evaluations()
}
