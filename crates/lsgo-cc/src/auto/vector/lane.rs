//! The searches of one independent group, which hand out their points one by one.

use lsgo_core::{Context, Rng, gain};
use lsgo_optim::{Batch, Landscape, NoiseLevel, Scales, Search, Status};

use crate::auto::allocator::{Allocator, Choice, Profile, Report, Role};
use crate::auto::driver::{MAX_EMPTY_BATCHES, usual_turn_length};
use crate::auto::methods::{Launch, Method};
use crate::auto::objective::VISIBLE;

/// A turn under way.
#[derive(Debug)]
struct Turn {
    choice: Choice,
    search: Box<dyn Search>,
    start: u64,
    before: f64,
    is_disturbed: bool,
    empty_batches: usize,
}

/// A small run of its own, whose value is the group's part of the whole one.
#[derive(Debug)]
pub(super) struct Lane {
    /// 0, 1, 2 and so on.
    variables: Vec<usize>,
    landscape: Landscape,
    allocator: Allocator,
    /// By method: the search at work, and how many there have been.
    searches: Vec<(Option<Box<dyn Search>>, usize)>,
    turn: Option<Turn>,
    batch: Batch,
    values: Vec<f64>,
    evaluations: u64,
    /// A better point that others have found, to be taken up between turns.
    offer: Option<Context>,
    has_jumped: bool,
}

impl Lane {
    pub(super) fn new(
        incumbent: Context,
        scales: Scales,
        noise: NoiseLevel,
        methods: &[Method],
    ) -> Self {
        let size = incumbent.point().len();
        let roles: Vec<_> = methods.iter().map(|method| method.role).collect();
        let costs = methods.iter().map(|method| (method.cost)(size as u64)).collect();
        let mut allocator = Allocator::new(&roles, 0);
        allocator.rearrange(vec![Profile {
            size,
            is_separable: size == 1,
            costs,
            ..Profile::default()
        }]);
        Self {
            variables: (0..size).collect(),
            landscape: Landscape { incumbent, scales, noise },
            allocator,
            searches: methods.iter().map(|_| (None, 0)).collect(),
            turn: None,
            batch: Batch::default(),
            values: Vec::new(),
            evaluations: 0,
            offer: None,
            has_jumped: false,
        }
    }

    /// The best point that it knows.
    pub(super) fn best(&self) -> &Context {
        let incumbent = &self.landscape.incumbent;
        self.offer.as_ref().filter(|offer| offer.value() < incumbent.value()).unwrap_or(incumbent)
    }

    pub(super) fn offer(&mut self, point: Context) {
        if point.value() < self.best().value() {
            self.offer = Some(point);
        }
    }

    /// The points that wait for their values. It asks its searches until there is one, if any suits it.
    pub(super) fn waiting(&mut self, methods: &[Method], rng: &mut Rng) -> usize {
        while self.values.len() == self.batch.len() {
            if self.turn.is_some() {
                self.tell(rng);
            }
            if self.turn.is_none() && !self.begin_turn(methods, rng) {
                return 0;
            }
            self.ask(rng);
            if self.batch.is_empty() {
                // Even a turn that evaluates nothing counts, so that the allocator moves on.
                self.evaluations += 1;
                return 0;
            }
        }
        self.batch.len() - self.values.len()
    }

    /// The waiting point at a `position`, or else the best one.
    pub(super) fn point(&self, position: usize) -> Vec<f64> {
        let index = self.values.len() + position;
        if index < self.batch.len() {
            self.batch.point(index, self.landscape.incumbent.point())
        } else {
            self.best().point().to_vec()
        }
    }

    /// Takes the `value` of the first waiting point, if there is one.
    pub(super) fn receive(&mut self, value: f64) {
        if self.values.len() < self.batch.len() {
            self.values.push(if value.is_nan() { f64::INFINITY } else { value });
            self.evaluations += 1;
        }
    }

    fn begin_turn(&mut self, methods: &[Method], rng: &mut Rng) -> bool {
        if let Some(offer) =
            self.offer.take().filter(|offer| offer.value() < self.landscape.incumbent.value())
        {
            self.landscape.incumbent = offer;
            self.has_jumped = true;
        }
        while let Some(choice) = self.allocator.next() {
            let method = &methods[choice.arm.method];
            let (search, attempts) = &mut self.searches[choice.arm.method];
            let search = search.take().filter(|_| !choice.is_launch).or_else(|| {
                let launch = Launch::alone(*attempts, self.evaluations, self.variables.len() == 1);
                *attempts += 1;
                (method.launch)(&self.landscape.site(&self.variables, false), launch, rng)
            });
            let Some(search) = search else {
                self.allocator.retire(choice.arm);
                continue;
            };
            // A restart may jump to another basin, which the next descent must be told.
            let is_descent = method.role == Role::Descent;
            let is_disturbed = std::mem::replace(&mut self.has_jumped, !is_descent) && is_descent;
            let before = self.landscape.incumbent.value();
            self.turn = Some(Turn {
                choice,
                search,
                start: self.evaluations,
                before,
                is_disturbed,
                empty_batches: 0,
            });
            return true;
        }
        false
    }

    fn ask(&mut self, rng: &mut Rng) {
        let Some(turn) = &mut self.turn else { return };
        self.batch.clear();
        self.values.clear();
        turn.search.ask(
            &self.landscape.site(&self.variables, turn.is_disturbed),
            &mut self.batch,
            rng,
        );
        turn.empty_batches = if self.batch.is_empty() { turn.empty_batches + 1 } else { 0 };
    }

    /// Hands the search its values, and ends its turn if that is over.
    fn tell(&mut self, rng: &mut Rng) {
        let Some(mut turn) = self.turn.take() else { return };
        let mut site = self.landscape.site(&self.variables, std::mem::take(&mut turn.is_disturbed));
        site.offer(self.batch.points(), &self.values);
        let status = turn.search.tell(&mut site, &self.values, rng);
        let has_converged = status == Status::Converged || turn.empty_batches > MAX_EMPTY_BATCHES;
        let cost = self.evaluations - turn.start;
        let has_time = cost < usual_turn_length(self.variables.len() as u64, self.evaluations);
        if !has_converged && (status == Status::Busy || has_time) {
            self.turn = Some(turn);
            return;
        }
        let value = self.landscape.incumbent.value();
        let report = Report {
            cost,
            gain: gain(turn.before, value),
            resolution: VISIBLE * self.landscape.noise.at(value),
            is_noisy: self.landscape.noise.is_notable(value),
            ..Report::of(&*turn.search, has_converged, value)
        };
        self.allocator.record(turn.choice, &report);
        self.searches[turn.choice.arm.method].0 = Some(turn.search);
        self.landscape.scales.follow(&self.variables, self.landscape.incumbent.point());
        self.batch.clear();
        self.values.clear();
    }
}
