//! Global search along the axes of the function's own curvature.
//!
//! A sum of functions of n directions is separable in those directions, and they make its Hessian
//! diagonal at every point. For other functions these are the normal modes, along which the ways out
//! of a basin often lie.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use lsgo_core::{Bounds, Context, InputError, Rng};

use super::AxisScan;
use super::hessian::Stencil;
use crate::repair::clamp;
use crate::search::{Batch, Landscape, Scales, Search, Site, Status};

/// How far the scans reach to each side, as a share of the region, and their samples at first.
const REACH: f64 = 0.25;
const SAMPLES: usize = 48;

/// The axes are not exact, so moves along them interact. One in so many is scanned at a time, and
/// that many at most.
const BATCH_DIVISOR: usize = 6;
const MAX_BATCH: usize = 8;

/// Sweeps go on while the last has gained this share of what all have, and up to so many.
const WORTH_SWEEPING: f64 = 1e-2;
const MAX_SWEEPS: usize = 4;

/// Which axes a [`PrincipalScan`] looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axes {
    /// The eigenvectors of one Hessian, which are at right angles in the variables' own units.
    Orthogonal,
    /// The directions that make two Hessians diagonal, whatever their angles and the units.
    Conjugate,
}

/// Measures Hessians near the incumbent, and scans along their axes.
#[derive(Debug)]
pub struct PrincipalScan {
    kind: Axes,
    stencil: Option<Stencil>,
    first_hessian: Option<Mat<f64>>,
    /// As columns, each as long as the region is wide.
    axes: Option<Mat<f64>>,
    scan: AxisScan,
    /// What the scan sees: a length along each axis, from the `origin`.
    along_axes: Landscape,
    numbers: Vec<usize>,
    origin: Vec<f64>,
    lengths: Batch,
    is_scanning: bool,
    /// Whether this sweep has moved to another dip.
    has_hopped: bool,
    /// The gain of each sweep.
    gains: Vec<f64>,
}

impl PrincipalScan {
    /// A scan on a `site`, along this `kind` of axes.
    pub fn new(site: &Site<'_>, kind: Axes) -> Result<Self, InputError> {
        let n = site.dimension();
        let scan = AxisScan::default().with_batch((n / BATCH_DIVISOR).clamp(1, MAX_BATCH))?;
        Ok(Self {
            kind,
            stencil: None,
            first_hessian: None,
            axes: None,
            scan: scan.with_samples(SAMPLES)?,
            along_axes: Landscape {
                incumbent: Context::new(vec![0.0; n], site.value()),
                scales: Scales::of_box(&Bounds::uniform(n, -REACH, REACH)?),
                noise: site.noise_level(),
            },
            numbers: (0..n).collect(),
            origin: Vec::new(),
            lengths: Batch::default(),
            is_scanning: false,
            has_hopped: false,
            gains: vec![0.0],
        })
    }

    /// Whether the noise on a `site` leaves enough digits of a Hessian.
    pub fn can_see(site: &Site<'_>) -> bool {
        Stencil::can_see(site)
    }

    fn read_hessian(&mut self, hessian: Mat<f64>, site: &Site<'_>) -> Status {
        let directions = match (self.kind, self.first_hessian.take()) {
            (Axes::Orthogonal, _) => eigenvectors(&hessian),
            (Axes::Conjugate, Some(first)) => conjugate_directions(&first, &hessian),
            (Axes::Conjugate, None) => {
                self.first_hessian = Some(hessian);
                return Status::Ready;
            }
        };
        let Some(mut axes) = directions else { return Status::Converged };
        for axis in 0..axes.ncols() {
            let axis = axes.col_as_slice_mut(axis);
            let length =
                axis.iter().enumerate().map(|(j, x)| x / site.width(j)).fold(0.0, f64::hypot);
            axis.iter_mut().for_each(|x| *x /= length);
        }
        self.axes = Some(axes);
        Status::Ready
    }

    /// Ends an iteration of the scan, and tells whether to go on.
    fn tally(&mut self, gain: f64) -> Status {
        let is_hop = |length: &f64| length.abs() > REACH / SAMPLES as f64;
        self.has_hopped |= self.along_axes.incumbent.point().iter().any(is_hop);
        let sweeps = self.gains.len();
        self.gains[sweeps - 1] += gain;
        if self.scan.is_within_sweep() {
            return Status::Ready;
        }
        let has_paid = std::mem::take(&mut self.has_hopped)
            && self.gains[sweeps - 1] > WORTH_SWEEPING * self.gains.iter().sum::<f64>();
        self.gains.push(0.0);
        if has_paid && sweeps < MAX_SWEEPS { Status::Ready } else { Status::Converged }
    }
}

fn eigenvectors(hessian: &Mat<f64>) -> Option<Mat<f64>> {
    Some(hessian.self_adjoint_eigen(Side::Lower).ok()?.U().to_owned())
}

/// The eigenvectors of `first`⁻¹·`second`. A complex pair spans the plane of its two parts.
fn conjugate_directions(first: &Mat<f64>, second: &Mat<f64>) -> Option<Mat<f64>> {
    let quotient = first.partial_piv_lu().solve(second);
    let eigen = quotient.is_all_finite().then(|| quotient.eigen().ok())??;
    let part = |j: usize, axis: usize| {
        let entry = eigen.U()[(j, axis)];
        if eigen.S()[axis].im < 0.0 { entry.im } else { entry.re }
    };
    Some(Mat::from_fn(first.nrows(), first.ncols(), part))
}

impl Search for PrincipalScan {
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        let Some(axes) = &self.axes else {
            self.stencil = Some(Stencil::propose(site, batch, rng));
            return;
        };
        if !self.is_scanning {
            self.origin.clear();
            self.origin.extend(site.incumbent());
            self.along_axes.incumbent.set(&self.numbers, std::iter::repeat(0.0), site.value());
            self.along_axes.noise = site.noise_level();
        }
        self.lengths.clear();
        self.scan.ask(&self.along_axes.site(&self.numbers, false), &mut self.lengths, rng);
        let n = self.origin.len();
        let points = batch.push_points(self.lengths.probes().len(), n);
        for (point, lengths) in points.chunks_mut(n).zip(self.lengths.probes()) {
            point.copy_from_slice(&self.origin);
            for &(axis, length) in lengths {
                point
                    .iter_mut()
                    .zip(axes.col_as_slice(axis))
                    .for_each(|(x, entry)| *x += length * entry);
            }
            for (j, x) in point.iter_mut().enumerate() {
                let (lower, upper) = site.bounds(j);
                *x = clamp(*x, lower, upper);
            }
        }
    }

    fn tell(&mut self, site: &mut Site<'_>, values: &[f64], rng: &mut Rng) -> Status {
        if let Some(stencil) = self.stencil.take() {
            return self.read_hessian(stencil.read(values), site);
        }
        let before = self.along_axes.incumbent.value();
        let status = self.scan.tell(&mut self.along_axes.site(&self.numbers, false), values, rng);
        self.is_scanning = status == Status::Busy;
        if self.is_scanning { Status::Busy } else { self.tally(before - site.value()) }
    }
}
