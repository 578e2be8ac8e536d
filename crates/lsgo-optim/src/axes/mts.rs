//! The first local search of the multiple trajectory search (Tseng and Chen, 2008), as SHADE-ILS
//! runs it.

use lsgo_core::{Optimizer, Probes, Rng, Stop, Subspace, gain};

use crate::start::ensure_value;

/// At the start of a phase, steps below this are reset.
const LEAST_STEP: f64 = 1e-15;

/// MTS-LS1: a variable is tried one step down and, if that is worse, half a step up. Its step halves
/// when neither gains.
///
/// A phase sweeps once in random order, and then goes by the latest gains, staying with a variable
/// while it gains and leads. It proposes one point at a time, and a generation is 25 tries.
#[derive(Debug, Clone)]
pub struct MtsLs1 {
    step: f64,
    steps: Vec<f64>,
    gains: Vec<f64>,
    order: Vec<usize>,
    position: usize,
    is_sweeping: bool,
    probe: (Probes, Vec<f64>),
}

impl Default for MtsLs1 {
    /// First steps of a fifth of the box.
    fn default() -> Self {
        Self {
            step: 0.2,
            steps: Vec::new(),
            gains: Vec::new(),
            order: Vec::new(),
            position: 0,
            is_sweeping: true,
            probe: Default::default(),
        }
    }
}

lsgo_core::settings!(MtsLs1 {
    /// The first step, as a share of the box.
    with_step(step: f64) in 0.0..=1.0;
});

impl MtsLs1 {
    /// Returns the gain.
    fn try_variable(&mut self, j: usize, space: &mut Subspace<'_>) -> Result<f64, Stop> {
        let (variable, before, (probe, value)) =
            (space.variables()[j], space.context().value(), &mut self.probe);
        for step in [-self.steps[j], self.steps[j] / 2.0] {
            let x = (space.context().point()[variable] + step)
                .clamp(space.bounds().lower()[j], space.bounds().upper()[j]);
            probe.clear();
            probe.push([(variable, x)]);
            space.evaluate_probes(None, probe, value)?;
            if value[0] < before {
                space.move_context([(variable, x)], value[0]);
                return Ok(gain(before, value[0]));
            } else if value[0] == before {
                break;
            }
        }
        self.steps[j] /= 2.0;
        Ok(0.0)
    }

    fn rank(&mut self) {
        self.order.sort_by(|&a, &b| self.gains[b].total_cmp(&self.gains[a]));
    }
}

impl Optimizer for MtsLs1 {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.steps.resize(space.dimension(), 0.0);
        for (j, step) in self.steps.iter_mut().enumerate().filter(|(_, step)| **step < LEAST_STEP) {
            *step = self.step * (space.bounds().upper()[j] - space.bounds().lower()[j]);
        }
        self.gains.resize(space.dimension(), 0.0);
        self.order.clear();
        self.order.extend(0..space.dimension());
        rng.shuffle(&mut self.order);
        (self.position, self.is_sweeping) = (0, true);
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        for _ in 0..if ensure_value(space, rng)? { 25 } else { 0 } {
            let (j, next) = (self.order[self.position], (self.position + 1) % self.order.len());
            self.gains[j] = self.try_variable(j, space)?;
            if self.is_sweeping || self.gains[j] == 0.0 {
                self.position = next;
                if next == 0 && std::mem::take(&mut self.is_sweeping) {
                    self.rank();
                }
            } else if self.gains[j] < self.gains[self.order[next]] {
                self.rank();
            }
        }
        Ok(())
    }
}
