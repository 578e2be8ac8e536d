//! Evaluating members with random members of the other groups (Potter and De Jong, 1994).

use lsgo_core::ndarray::{ArrayView2, Axis};
use lsgo_core::{Bounds, Context, Evaluator, Population, Rng, Stop, Subspace};

/// What a member is credited with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mix {
    RandomOnly,
    BetterOfBoth,
}

pub(super) struct RandomPartners {
    /// The members of all groups side by side. Groups that have had no phase are uniform.
    pool: Population,
    points: Population,
    rng: Rng,
}

impl RandomPartners {
    pub(super) fn new(
        size: usize,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        let mut pool = Population::new(size);
        pool.draw_points(evaluator, rng)?;
        Ok(Self { points: pool.clone(), pool, rng: rng.fork() })
    }

    pub(super) fn update(&mut self, variables: &[usize], population: &Population) {
        for index in 0..self.pool.size() {
            let row = self.pool.member_mut(index);
            let member = population.member(index % population.size());
            variables.iter().zip(member).for_each(|(&variable, &x)| row[variable] = x);
        }
    }

    /// Runs `work` in a space of the variables of `group`, whose values follow the `mix`.
    pub(super) fn within(
        &mut self,
        mix: Mix,
        groups: &[Vec<usize>],
        group: usize,
        context: &mut Context,
        evaluator: &mut Evaluator<'_>,
        work: &mut dyn FnMut(&mut Subspace<'_>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let variables = &groups[group];
        let select =
            |all: &[f64]| variables.iter().map(|&variable| all[variable]).collect::<Vec<_>>();
        let bounds =
            Bounds::new(select(evaluator.bounds().lower()), select(evaluator.bounds().upper()));
        let bounds = bounds.map_err(|error| evaluator.refuse(error))?;
        let mut own_context = Context::new(select(context.point()), context.value());
        let mut credit =
            |evaluator: &mut Evaluator<'_>, members: ArrayView2<'_, f64>, values: &mut Vec<f64>| {
                values.clear();
                values.resize(members.nrows(), f64::INFINITY);
                if mix == Mix::BetterOfBoth {
                    evaluator.subspace(variables, context)?.evaluate(members, values)?;
                }
                let at_once = self.pool.size();
                for (members, values) in
                    members.axis_chunks_iter(Axis(0), at_once).zip(values.chunks_mut(at_once))
                {
                    self.complete(members, groups, group, context);
                    self.points.evaluate_points(evaluator)?;
                    values
                        .iter_mut()
                        .zip(self.points.values())
                        .for_each(|(value, &other)| *value = value.min(other));
                }
                Ok(())
            };
        work(&mut evaluator.derived_space(&bounds, &mut own_context, &mut credit)?)
    }

    /// Makes a full point of each of `members`.
    fn complete(
        &mut self,
        members: ArrayView2<'_, f64>,
        groups: &[Vec<usize>],
        group: usize,
        context: &Context,
    ) {
        self.points.reshape(members.nrows(), self.pool.dimension());
        for (index, member) in members.rows().into_iter().enumerate() {
            let point = self.points.member_mut(index);
            point.copy_from_slice(context.point());
            for variables in groups {
                let partner = self.pool.member(self.rng.below(self.pool.size()));
                variables.iter().for_each(|&variable| point[variable] = partner[variable]);
            }
            groups[group].iter().zip(member).for_each(|(&variable, &x)| point[variable] = x);
        }
    }
}
