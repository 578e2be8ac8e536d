//! One run: measure when that is due, and else give a turn to the arm that the allocator names.

use lsgo_core::{Reason, Rng, Stop, gain};
use lsgo_optim::{Search, Status};

use super::allocator::{Allocator, Arm, Choice, Report, Role};
use super::driver::{Driver, turn_length};
use super::methods::{Launch, Method};
use super::objective::Objective;
use super::sites::{Workplace, lay_out, open_efforts, take_over};
use super::structure::Survey;

/// A tile that a step of its whole group has moved most expects so many times that step's rate.
const TILE_ADVANTAGE: f64 = 1.1;

pub(super) struct Run<'a, 'p> {
    pub(super) objective: Objective<'a, 'p>,
    pub(super) survey: Survey,
    methods: &'a [Method],
    sites: Vec<Workplace>,
    allocator: Allocator,
    driver: Driver,
}

impl<'a, 'p> Run<'a, 'p> {
    /// The first descent has a `head_start` of so many evaluations.
    pub(super) fn new(
        objective: Objective<'a, 'p>,
        survey: Survey,
        methods: &'a [Method],
        head_start: u64,
    ) -> Self {
        let roles: Vec<_> = methods.iter().map(|method| method.role).collect();
        let mut run = Self {
            objective,
            survey,
            methods,
            sites: Vec::new(),
            allocator: Allocator::new(&roles, head_start),
            driver: Driver::default(),
        };
        run.regroup();
        run
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.allocator.is_at_rest()
    }

    /// Does the next thing, and tells whether there was one.
    pub(super) fn advance(&mut self, rng: &mut Rng) -> Result<bool, Stop> {
        if self.objective.is_noise_due() {
            self.measure_noise(rng)?;
        } else if self.survey.has_noise_fallen(&self.objective) {
            self.allocator.wake_all();
        } else if self.survey.is_due(&self.objective, self.is_at_rest()) {
            self.look_at_structure(rng)?;
        } else if let Some(turn) = self.allocator.next() {
            self.take_turn(turn, rng)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Where the work is: the rounding inside a solved group does not disturb the others.
    fn measure_noise(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        let variables = &self.sites[self.allocator.leading_site()].variables;
        let entry = self.objective.begin_entry("noise", Reason::Measurement, Some(variables));
        let result = self.objective.measure_noise(variables, rng);
        let entry = self.objective.end_entry(entry, 0.0);
        self.objective.findings().add_work("noise", "measuring", entry.evaluations, 0.0);
        result
    }

    fn look_at_structure(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        let entry = self.objective.begin_entry("structure", Reason::Measurement, None);
        let result = self.survey.look(&mut self.objective, rng);
        let entry = self.objective.end_entry(entry, 0.0);
        self.objective.findings().grouping_evaluations += entry.evaluations;
        self.regroup();
        result
    }

    fn regroup(&mut self) {
        let mut sites =
            lay_out(&self.survey.partition, self.survey.blocks(), self.objective.bounds());
        let old = std::mem::take(&mut self.sites);
        self.allocator.rearrange(take_over(&mut sites, old, self.methods, &self.survey.effects));
        open_efforts(self.objective.findings(), &sites);
        self.sites = sites;
    }

    fn take_turn(&mut self, turn: Choice, rng: &mut Rng) -> Result<(), Stop> {
        let Some(mut search) = self.search_for(turn, rng) else {
            self.allocator.retire(turn.arm);
            return Ok(());
        };
        let method = &self.methods[turn.arm.method];
        let site = &mut self.sites[turn.arm.site];
        let has_tiles = !site.is_tile && !site.overlaps.is_empty();
        let origin = has_tiles.then(|| self.objective.landscape.incumbent.point().to_vec());
        let is_disturbed = match method.role {
            Role::Descent => std::mem::take(&mut site.is_disturbed),
            Role::Restart { .. } => site.is_tile,
        };
        let is_noisy = self.objective.is_noisy();
        // The first iteration tells how high a restart in the main group begins.
        let is_brief = turn.is_launch && site.is_main && !is_noisy && search.standing().is_some();
        let length =
            if is_brief { 1 } else { turn_length(site.variables.len() as u64, &self.objective) };
        let before = self.objective.value();
        let entry = self.objective.begin_entry(method.name, turn.reason, Some(&site.variables));

        let status = self.driver.turn(
            &mut *search,
            &site.variables,
            is_disturbed,
            length,
            &mut self.objective,
            rng,
        );

        let gain = gain(before, self.objective.value());
        let entry = self.objective.end_entry(entry, gain);
        self.enter_work(turn.arm, &entry);
        let report = Report {
            cost: entry.evaluations,
            gain,
            resolution: self.objective.resolution(),
            is_noisy,
            ..Report::of(&*search, status? == Status::Converged, self.objective.value())
        };
        self.allocator.record(turn, &report);
        self.sites[turn.arm.site].searches[turn.arm.method].0 = Some(search);
        if gain > 0.0 {
            self.disturb_overlaps(turn.arm);
        }
        if let Some(origin) = origin.filter(|_| gain > 0.0) {
            self.wake_busiest_tile(turn.arm.site, &origin, gain / report.cost as f64);
        }
        Ok(())
    }

    /// The arm's search, or a new one. None if its method does not suit the site.
    fn search_for(&mut self, turn: Choice, rng: &mut Rng) -> Option<Box<dyn Search>> {
        let site = &mut self.sites[turn.arm.site];
        let (search, attempts) = &mut site.searches[turn.arm.method];
        search.take().filter(|_| !turn.is_launch).or_else(|| {
            let launch = Launch {
                attempt: *attempts,
                evaluations: self.objective.evaluations(),
                is_separable: site.is_separable,
                is_tile: site.is_tile,
                is_main: site.is_main && !self.objective.is_noisy(),
            };
            let site = self.objective.landscape.site(&site.variables, false);
            let search = (self.methods[turn.arm.method].launch)(&site, launch, rng)?;
            *attempts += 1;
            Some(search)
        })
    }

    /// Adds a turn to the work of its group and of its method.
    fn enter_work(&mut self, arm: Arm, entry: &lsgo_core::Turn) {
        let site = &self.sites[arm.site];
        let purpose = match self.methods[arm.method].role {
            Role::Restart { .. } => "restarts",
            Role::Descent if site.is_tile => "descent on tiles",
            Role::Descent => "descent",
        };
        let findings = self.objective.findings();
        let effort = &mut findings.efforts[site.group];
        effort.phases += u64::from(entry.evaluations > 0);
        effort.evaluations += entry.evaluations;
        effort.gain += entry.gain;
        findings.add_work(entry.method, purpose, entry.evaluations, entry.gain);
    }

    /// After an `arm` has moved the incumbent. That changes the function of overlapping tiles, and a
    /// restart may have jumped to another basin.
    fn disturb_overlaps(&mut self, arm: Arm) {
        let is_jump = self.methods[arm.method].role != Role::Descent;
        self.sites[arm.site].is_disturbed |= is_jump;
        for index in 0..self.sites[arm.site].overlaps.len() {
            let other = self.sites[arm.site].overlaps[index];
            self.sites[other].is_disturbed |= is_jump || self.sites[other].is_tile;
        }
    }

    /// After a whole `group` has gained at this `rate`. The tile that has moved most from the `origin`
    /// may do the same for far fewer evaluations.
    fn wake_busiest_tile(&mut self, group: usize, origin: &[f64], rate: f64) {
        let landscape = &self.objective.landscape;
        let share =
            |&j: &usize| (landscape.incumbent.point()[j] - origin[j]) / landscape.scales.width(j);
        let moved = |&tile: &usize| {
            let squares = self.sites[tile].variables.iter().map(share).map(|share| share * share);
            (squares.sum::<f64>(), tile)
        };
        let busiest =
            self.sites[group].overlaps.iter().map(moved).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, tile)) = busiest {
            self.allocator.wake(tile, TILE_ADVANTAGE * rate);
        }
    }
}
