//! The published algorithms, as compositions of parts. `docs/algorithms.md` has their sources.

use lsgo_core::{Count, InputError, Optimizer};
use lsgo_grouping::{
    Delta, Fixed, Grouping, InteractionLearning, RandomGrouping, Recursive, SizeChoice, Sizes,
};
use lsgo_optim::{
    BinaryGa, ClassicDe, EvolutionStrategy, Fep, G3Pcx, Jade, JadeVariant, Pso, RingSwarm, Sansde,
};

use crate::{Adoption, Cooperative, Islands, Partners, Restarting, RoundRobin, Scheduler};

type Composed = Result<Cooperative, InputError>;

pub(super) fn decc(
    grouping: impl Grouping + 'static,
    scheduler: impl Scheduler + 'static,
) -> Cooperative {
    Cooperative::new(grouping, scheduler, Sansde::default()).like_decc()
}

fn sizes(pool: &[usize]) -> Result<Sizes, InputError> {
    Sizes::default().with_size(pool)
}

pub(super) fn decc_dml() -> Composed {
    Ok(decc(Delta::new(sizes(&[50, 100, 200, 250])?), RoundRobin))
}

pub(super) fn decc_g() -> Composed {
    let optimizer = Sansde::default().with_population(100)?;
    let composition = Cooperative::new(RandomGrouping::new(sizes(&[100])?), RoundRobin, optimizer);
    composition.like_decc().with_phase(100)?.with_weighting(100)
}

pub(super) fn mlcc() -> Composed {
    let sizes = sizes(&[5, 10, 25, 50, 100])?.with_size_choice(SizeChoice::LatestReward)?;
    decc(RandomGrouping::new(sizes), RoundRobin).with_phase(Count::linear(1, 0))
}

pub(super) fn mlsoft() -> Composed {
    let sizes = sizes(&[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])?;
    let sizes = sizes.with_size_choice(SizeChoice::MeanReward)?.with_temperature(10.0)?;
    Ok(decc(RandomGrouping::new(sizes), RoundRobin))
}

pub(super) fn decc_ml() -> Composed {
    Ok(decc(RandomGrouping::new(sizes(&[5, 10, 25, 50, 100])?), RoundRobin))
}

pub(super) fn rdg3() -> Result<Recursive, InputError> {
    Recursive::default().with_size_limit(50)
}

pub(super) fn cc_rdg3() -> Composed {
    Cooperative::new(rdg3()?, RoundRobin, EvolutionStrategy::default())
        .with_packing(100)?
        .with_phase(100)
}

fn ccvil_jade(members: usize) -> Result<Jade, InputError> {
    Jade::default().with_variant(JadeVariant::Ccvil)?.with_population(members)
}

pub(super) fn ccvil_learning() -> Result<InteractionLearning, InputError> {
    Ok(InteractionLearning::new(ccvil_jade(3)?))
}

pub(super) fn ccvil() -> Composed {
    Cooperative::new(ccvil_learning()?, Restarting::default(), ccvil_jade(10)?)
        .with_extra_members(Count::linear(1, 0))?
        .with_phase(Count::linear(1, 5))?
        .with_phase_limit(500)?
        .with_packing(1)?
        .with_adoption(Adoption::Always)?
        .with_free_starts(false)
}

/// Consecutive groups of `size`, which get one generation each in turn.
fn in_turn(size: usize, optimizer: impl Optimizer + 'static) -> Composed {
    Cooperative::new(Fixed::default().with_size(size)?, RoundRobin, optimizer).with_phase(1)
}

pub(super) fn cc_g3_pcx(size: usize) -> Composed {
    in_turn(size, G3Pcx::default().with_stale_values(true)?)?.with_adoption(Adoption::Always)
}

pub(super) fn miccc(sizes: &str) -> Result<Islands, InputError> {
    Islands::new(cc_g3_pcx(1)?).with_islands(sizes)
}

pub(super) fn ccga(partners: Partners) -> Composed {
    in_turn(1, BinaryGa::default())?
        .with_adoption(Adoption::Always)?
        .with_partners(partners)?
        .with_free_starts(false)
}

pub(super) fn fepcc() -> Composed {
    in_turn(1, Fep::default())
}

pub(super) fn ccde() -> Composed {
    let optimizer = ClassicDe::default().with_population(100)?;
    Cooperative::new(Fixed::default().with_groups(2)?, RoundRobin, optimizer).with_phase(1)
}

pub(super) fn cpso() -> Composed {
    in_turn(1, Pso::default())
}

pub(super) fn ccpso2() -> Composed {
    let grouping = RandomGrouping::new(sizes(&[2, 5, 10, 50, 100, 250])?);
    Cooperative::new(grouping, RoundRobin, RingSwarm::default())
        .with_phase(1)?
        .with_free_starts(false)
}
