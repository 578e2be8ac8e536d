//! The searches of `auto`, in one table.

pub(super) mod hop;
mod rearrange;
mod strategies;

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use lsgo_core::Rng;
use lsgo_optim::{Axes, AxisScan, CoordinateSearch, PrincipalScan, QuasiNewton, Search, Site};

use super::allocator::Role;

/// The largest site whose whole covariance or Hessian is learned.
const MAX_FULL: usize = 256;

/// The evaluations per variable that a restart is taken to cost before it has run.
const USUAL_COST: u64 = 100;

/// The weight of a restart from outside the table.
const USUAL_WEIGHT: f64 = 1.0;

/// Every search that `auto` knows. Descents get their first turns in this order.
pub(super) fn table() -> Vec<Method> {
    vec![
        Method::descent("lbfgs", lbfgs),
        Method::descent("coordinate", coordinate),
        // The weights are for sites whose variables interact, and for separable ones.
        Method::restart("wide-es", strategies::wide).weighing(1.0, 0.1),
        Method::restart("fine-es", strategies::fine).weighing(2.0, 1.0),
        Method::restart("hop", hop::hop).weighing(1.5, 0.05),
        Method::restart("axis-scan", axis_scan).weighing(1.0, 10.0),
        Method::restart("principal-axes", principal_axes)
            .weighing(4.0, 0.0)
            .costing(hessian_and_scans),
        Method::restart("rearrange", rearrange::rearrange)
            .weighing(1.5, 0.0)
            .costing(rearrange::cost),
    ]
}

/// What a [`Method`] may know when it starts a search, besides the site.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Launch {
    /// How many searches of this method have run on this site.
    pub attempt: usize,
    /// The evaluations of the run so far. A search that costs far more may never end.
    pub evaluations: u64,
    /// Whether the site's variables are known not to interact.
    pub is_separable: bool,
    /// Whether the site is one of many overlapping parts of a large group, which is a site too.
    pub is_tile: bool,
    /// Whether the site is a group that holds most of the variables, and has no noise to speak of.
    pub(super) is_main: bool,
}

impl Launch {
    /// On a site that is all of its run.
    pub(super) fn alone(attempt: usize, evaluations: u64, is_separable: bool) -> Self {
        Self { attempt, evaluations, is_separable, is_tile: false, is_main: false }
    }
}

type Launched = Option<Box<dyn Search>>;
type Launcher = dyn Fn(&Site<'_>, Launch, &mut Rng) -> Launched + Send + Sync + RefUnwindSafe;

/// A kind of [`Search`] that competes for the evaluations of [`Auto`](super::Auto).
///
/// Its function starts a search on a site, or returns `None` if the method does not suit that site.
#[derive(Clone)]
pub struct Method {
    pub(super) name: &'static str,
    pub(super) role: Role,
    /// A guess at the evaluations of one restart on so many variables.
    pub(super) cost: fn(u64) -> u64,
    pub(super) launch: Arc<Launcher>,
}

impl Method {
    /// A search that improves the incumbent from the first iteration on. Each site has one for the
    /// whole run, which gets turns while it gains most per evaluation.
    pub fn descent(
        name: &'static str,
        launch: impl Fn(&Site<'_>, Launch, &mut Rng) -> Option<Box<dyn Search>>
        + Send
        + Sync
        + RefUnwindSafe
        + 'static,
    ) -> Self {
        Self { name, role: Role::Descent, cost: |n| USUAL_COST * n, launch: Arc::new(launch) }
    }

    /// A search for a better basin, which may gain nothing for long. It is started again and again,
    /// and the more often, the more it has succeeded.
    pub fn restart(
        name: &'static str,
        launch: impl Fn(&Site<'_>, Launch, &mut Rng) -> Option<Box<dyn Search>>
        + Send
        + Sync
        + RefUnwindSafe
        + 'static,
    ) -> Self {
        Self::descent(name, launch).weighing(USUAL_WEIGHT, USUAL_WEIGHT)
    }

    fn weighing(self, where_coupled: f64, where_separable: f64) -> Self {
        Self { role: Role::Restart { where_coupled, where_separable }, ..self }
    }

    fn costing(self, cost: fn(u64) -> u64) -> Self {
        Self { cost, ..self }
    }
}

impl fmt::Debug for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Method").field("name", &self.name).finish_non_exhaustive()
    }
}

/// A long memory is cheap beside a gradient, and nearly as good as a full matrix.
fn quasi_newton(site: &Site<'_>) -> QuasiNewton {
    const PAIRS_PER_VARIABLE: usize = 3;
    const MEMORY: [usize; 2] = [10, 500];
    QuasiNewton::new(site, (PAIRS_PER_VARIABLE * site.dimension()).clamp(MEMORY[0], MEMORY[1]))
}

fn lbfgs(site: &Site<'_>, launch: Launch, _: &mut Rng) -> Launched {
    (!launch.is_separable).then(|| Box::new(quasi_newton(site)) as _)
}

fn coordinate(_: &Site<'_>, launch: Launch, _: &mut Rng) -> Launched {
    (!launch.is_tile).then(|| Box::new(CoordinateSearch::default()) as _)
}

fn axis_scan(_: &Site<'_>, launch: Launch, _: &mut Rng) -> Launched {
    (!launch.is_tile).then(|| Box::new(AxisScan::default().after(launch.attempt)) as _)
}

fn hessian_and_scans(variables: u64) -> u64 {
    const SWEEPS: u64 = 3;
    variables * variables / 2 + SWEEPS * USUAL_COST * variables
}

/// Right angles are the common case, and cost half.
fn principal_axes(site: &Site<'_>, launch: Launch, _: &mut Rng) -> Launched {
    if launch.is_separable || !(2..=MAX_FULL).contains(&site.dimension()) {
        return None;
    }
    if !PrincipalScan::can_see(site) {
        return None;
    }
    let axes = if launch.attempt.is_multiple_of(2) { Axes::Orthogonal } else { Axes::Conjugate };
    Some(Box::new(PrincipalScan::new(site, axes).ok()?))
}
