//! Independent groups of terms or residuals. Each has its own searches, and one evaluation serves all.

use lsgo_core::{Components, Context, Evaluator, Form, Pattern, Rng, Stop};
use lsgo_optim::NoiseLevel;
use lsgo_optim::vector::{Model, Sample};

use super::lane::Lane;
use crate::auto::methods::Method;

/// A batch has as many points as wait in all but one lane in so many, and at most so many.
const IDLE_DIVISOR: usize = 4;
const MAX_BATCH: usize = 64;

/// The best points of all lanes are evaluated together after so many evaluations.
const COMBINATION_PERIOD: u64 = 50;

/// The variables of one group, among the free ones, and the rows that they make.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Group {
    pub(super) variables: Vec<usize>,
    rows: Vec<usize>,
}

/// The groups that no row of the objective joins. Variables that are in no row are in no group.
pub(super) fn groups(pattern: &Pattern, free: &[usize]) -> Vec<Group> {
    let Ok(mut components) = Components::new(free.len()) else { return Vec::new() };
    let position = |variable: &usize| free.partition_point(|other| other < variable);
    for row in &pattern.objective {
        row.windows(2).for_each(|pair| components.join(position(&pair[0]), position(&pair[1])));
    }
    let mut rows_of = vec![Vec::new(); free.len()];
    for (row, variables) in pattern.objective.iter().enumerate() {
        variables
            .first()
            .into_iter()
            .for_each(|first| rows_of[components.first_of(position(first))].push(row));
    }
    let group = |variables: Vec<usize>| Group {
        rows: std::mem::take(&mut rows_of[variables[0]]),
        variables,
    };
    components.groups().map(group).filter(|group| !group.rows.is_empty()).collect()
}

/// The variables of one color are independent while all others are held. So each is a group for a time.
pub(super) fn groups_by_color(model: &Model) -> Vec<Vec<Group>> {
    let group = |(variable, rows): (usize, &[usize])| Group {
        variables: vec![variable],
        rows: rows.to_vec(),
    };
    model.colors().into_iter().map(|color| color.into_iter().map(group).collect()).collect()
}

impl Group {
    fn value(&self, form: Form, rows: &[f64]) -> f64 {
        let part = |&row: &usize| form.value(&rows[row..=row]);
        self.rows.iter().map(part).sum()
    }

    fn context(&self, form: Form, sample: &Sample) -> Context {
        let point: Vec<f64> = self.variables.iter().map(|&j| sample.x[j]).collect();
        Context::new(point, self.value(form, &sample.rows))
    }
}

#[derive(Debug)]
pub(super) struct Lanes {
    pub(super) groups: Vec<Group>,
    lanes: Vec<Lane>,
    /// It holds the variables that are in no group.
    base: Vec<f64>,
}

impl Lanes {
    pub(super) fn new(groups: Vec<Group>, at: &Sample, model: &Model, methods: &[Method]) -> Self {
        let space = &model.space;
        let lane = |group: &Group| {
            let scales = space.scales.select(group.variables.iter().map(|&j| space.free[j]));
            let deviation = model.noise_of(group.rows.iter().copied(), at);
            let noise = match model.is_noisy() {
                true => NoiseLevel::constant(deviation, model.is_random()),
                false => NoiseLevel::default(),
            };
            Lane::new(group.context(space.form, at), scales, noise, methods)
        };
        Self { lanes: groups.iter().map(lane).collect(), groups, base: at.x.clone() }
    }

    /// Each lane takes its part of a `sample` if that is better than its own.
    pub(super) fn offer(&mut self, sample: &Sample, form: Form) {
        for (lane, group) in self.lanes.iter_mut().zip(&self.groups) {
            lane.offer(group.context(form, sample));
        }
    }

    /// Runs for about so many `evaluations`.
    pub(super) fn run(
        &mut self,
        evaluations: u64,
        methods: &[Method],
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let end = evaluator.evaluations() + evaluations;
        while evaluator.evaluations() < end {
            // The last evaluation of the budget is a combination too.
            let next = (evaluator.evaluations() + COMBINATION_PERIOD).min(evaluator.budget() - 1);
            while evaluator.evaluations() < next {
                self.step(next - evaluator.evaluations(), methods, model, evaluator, rng)?;
            }
            let mut best = self.base.clone();
            for (lane, group) in self.lanes.iter().zip(&self.groups) {
                group.variables.iter().zip(lane.best().point()).for_each(|(&j, &x)| best[j] = x);
            }
            model.space.sample(best, evaluator)?;
        }
        Ok(())
    }

    /// One batch of at `most` so many points.
    fn step(
        &mut self,
        most: u64,
        methods: &[Method],
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut waiting: Vec<usize> =
            self.lanes.iter_mut().map(|lane| lane.waiting(methods, rng)).collect();
        waiting.sort_unstable();
        let count = waiting[waiting.len() / IDLE_DIVISOR].clamp(1, MAX_BATCH.min(most as usize));
        let changes = |position: usize| {
            let lanes = self.lanes.iter().zip(&self.groups);
            lanes.flat_map(move |(lane, group)| {
                group.variables.iter().copied().zip(lane.point(position))
            })
        };
        let form = model.space.form;
        let mut values = Vec::new();
        model.space.probe(&self.base, count, changes, evaluator, |_, rows| {
            values.extend(self.groups.iter().map(|group| group.value(form, rows)));
        })?;
        for values in values.chunks(self.lanes.len()) {
            self.lanes.iter_mut().zip(values).for_each(|(lane, &value)| lane.receive(value));
        }
        Ok(())
    }
}
