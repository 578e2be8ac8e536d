//! One local search on one set of variables, and what it is expected to gain.

use lsgo_core::{Optimizer, Rng, Stop, Subspace};
use lsgo_optim::{AxisScan, CoordinateSearch, Descent, Lbfgs, run_evaluations};

/// What an estimate shrinks by after a phase that gained less. It compounds from miss to miss.
const DECAY: f64 = 0.3;

#[derive(Debug)]
pub(super) enum Method {
    Gradient(Box<Lbfgs>),
    Coordinates(Box<CoordinateSearch>),
    Scan(Box<AxisScan>),
    /// The search that found the present basin.
    Resident(&'static str, Box<dyn Descent>),
}

impl Method {
    pub(super) fn follows_axes(&self) -> bool {
        matches!(self, Self::Coordinates(_) | Self::Scan(_))
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Gradient(_) => "lbfgs",
            Self::Coordinates(_) => "coordinate",
            Self::Scan(_) => "axis-scan",
            Self::Resident(name, _) => name,
        }
    }
}

#[derive(Debug)]
pub(super) struct Arm {
    pub(super) method: Method,
    /// The gain per evaluation that it has had lately.
    rate: f64,
    misses: i32,
    /// The highest rate that another arm has had on its variables since its last phase, and the share
    /// of that which it can then expect for itself.
    stir: f64,
    coupling: f64,
    /// Whether others have moved variables that it may depend on.
    is_disturbed: bool,
    pub(super) last_turn: u64,
}

impl Arm {
    pub(super) fn new(method: Method) -> Self {
        Self {
            method,
            rate: f64::INFINITY,
            misses: 0,
            stir: 0.0,
            coupling: 0.5,
            is_disturbed: true,
            last_turn: 0,
        }
    }

    /// The gain per evaluation that the next phase is expected to bring.
    pub(super) fn promise(&self) -> f64 {
        self.rate.max(self.stir * self.coupling)
    }

    pub(super) fn stir(&mut self, rate: f64) {
        (self.stir, self.is_disturbed) = (self.stir.max(rate), true);
    }

    /// Makes an arm that gains nothing try again soon.
    pub(super) fn revive(&mut self, rate: f64) {
        self.rate = self.rate.max(rate);
    }

    pub(super) fn pull(
        &mut self,
        length: u64,
        space: &mut Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let is_disturbed = std::mem::take(&mut self.is_disturbed);
        let descent: &mut dyn Descent = match &mut self.method {
            Method::Coordinates(search) => {
                return along_axes(&mut **search, length / 2, space, rng);
            }
            Method::Scan(search) => return along_axes(&mut **search, length / 2, space, rng),
            Method::Gradient(search) => {
                if search.has_converged() {
                    search.wake();
                }
                &mut **search
            }
            Method::Resident(_, search) => &mut **search,
        };
        if is_disturbed {
            descent.begin_phase(space, rng)?
        } else {
            descent.resume(space, rng)?
        }
        run_evaluations(descent, length, |descent| descent.has_converged(), space, rng)
    }

    /// Updates the estimate after a phase that gained at `rate`.
    pub(super) fn record(&mut self, rate: f64, turn: u64) {
        self.last_turn = turn;
        let has_converged = match &self.method {
            Method::Gradient(search) => search.has_converged(),
            Method::Resident(_, search) => search.has_converged(),
            Method::Coordinates(_) | Method::Scan(_) => false,
        };
        if self.stir * self.coupling >= self.rate.min(rate) && self.stir > 0.0 {
            self.coupling = (rate / self.stir).max(0.1 * self.coupling).clamp(1e-9, 1.0);
        }
        self.misses = if rate < DECAY * self.rate { self.misses + 1 } else { 0 };
        let memory =
            if self.rate.is_finite() { self.rate * DECAY.powi(self.misses.max(1)) } else { 0.0 };
        (self.rate, self.stir) = (if has_converged { 0.0 } else { rate.max(memory) }, 0.0);
    }
}

fn along_axes(
    search: &mut dyn Optimizer,
    length: u64,
    space: &mut Subspace<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    search.begin_phase(space, rng)?;
    run_evaluations(search, length, |_| false, space, rng)
}
