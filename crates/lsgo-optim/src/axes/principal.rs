//! Global search along the axes of the function's own curvature.
//!
//! A sum of functions of orthogonal directions is separable in those directions, and they are the
//! eigenvectors of its Hessian at almost any point. Elsewhere these are the normal modes, along which
//! the ways out of a basin often lie.

use faer::{Mat, Side};
use lsgo_core::ndarray::ArrayView2;
use lsgo_core::{
    Bounds, Context, Evaluator, InputError, Optimizer, Population, Probes, Rng, Stop, Subspace,
};

use super::AxisScan;
use crate::repair::clip;

/// The most variables: the Hessian costs n(n + 3)/2 evaluations.
const MAX_VARIABLES: usize = 1000;

/// As shares of the box: how far from the context the curvature is measured, which keeps it clear
/// of kinks and symmetries at a minimum; the step of its differences; and the reach of the scans.
const OFFSET: f64 = 0.03;
const STEP: f64 = 3e-6;
const REACH: f64 = 0.25;

const SAMPLES: usize = 48;
const MAX_SWEEPS: usize = 4;

/// Measures the Hessian of some `variables` near the `context`, and scans along its eigenvectors for
/// as long as that lowers the context by more than `negligible`.
pub fn scan_principal_axes(
    variables: &[usize],
    negligible: f64,
    context: &mut Context,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let n = variables.len();
    InputError::require(
        n <= MAX_VARIABLES,
        "the variables of a Hessian",
        format_args!("at most {MAX_VARIABLES}"),
        n,
    )
    .map_err(|error| evaluator.refuse(error))?;
    let mut space = evaluator.subspace(variables, context)?;
    let Ok(eigen) = hessian(&mut space, rng)?.self_adjoint_eigen(Side::Lower) else {
        return Ok(());
    };
    let (origin, bounds): (Vec<f64>, _) = (space.incumbent().collect(), space.bounds().clone());
    drop(space);
    let axes = Mat::from_fn(n, n, |j, axis| {
        eigen.U()[(j, axis)] * (bounds.upper()[j] - bounds.lower()[j])
    });
    let (mut points, mut along_axes) =
        (Population::new(0), Context::new(vec![0.0; n], context.value()));
    let mut evaluate = |evaluator: &mut Evaluator<'_>,
                        places: ArrayView2<'_, f64>,
                        values: &mut Vec<f64>| {
        points.reshape(places.nrows(), n);
        for (index, place) in places.rows().into_iter().enumerate() {
            let point = points.member_mut(index);
            point.copy_from_slice(&origin);
            for (axis, &length) in place.iter().enumerate().filter(|&(_, &length)| length != 0.0) {
                point
                    .iter_mut()
                    .zip(axes.col_as_slice(axis))
                    .for_each(|(x, entry)| *x += length * entry);
            }
            clip(point, &bounds);
        }
        evaluator.subspace(variables, context)?.evaluate(points.members(), values)
    };
    let scan = AxisScan::default()
        .with_batch(1.max(n / 6).min(8))
        .and_then(|scan| scan.with_samples(SAMPLES));
    let (mut scan, reach) = scan
        .and_then(|scan| Ok((scan, Bounds::uniform(n, -REACH, REACH)?)))
        .map_err(|error| evaluator.refuse(error))?;
    let mut space = evaluator.derived_space(&reach, &mut along_axes, &mut evaluate)?;
    for _ in 0..MAX_SWEEPS {
        let before = space.context().value();
        scan.step(&mut space, rng)?;
        while scan.is_within_sweep() {
            scan.step(&mut space, rng)?;
        }
        if before - space.context().value() <= negligible {
            break;
        }
    }
    Ok(())
}

/// The lower triangle, up to a factor, in units of the box's widths. A row is one batch.
fn hessian(space: &mut Subspace<'_>, rng: &mut Rng) -> Result<Mat<f64>, Stop> {
    let (n, bounds, variables) =
        (space.dimension(), space.bounds().clone(), space.variables().to_vec());
    let width = |j: usize| bounds.upper()[j] - bounds.lower()[j];
    let inside =
        |j: usize, x: f64| x.min(bounds.upper()[j] - 2.0 * STEP * width(j)).max(bounds.lower()[j]);
    let base: Vec<f64> = space
        .incumbent()
        .enumerate()
        .map(|(j, x)| inside(j, rng.normal(x, OFFSET * width(j))))
        .collect();
    let moved = |j: usize, steps: f64| {
        (variables[j], (base[j] + steps * STEP * width(j)).min(bounds.upper()[j]))
    };
    let (mut probes, mut alone, mut together) = (Probes::new(), Vec::new(), Vec::new());
    (0..n).for_each(|j| probes.push([moved(j, 1.0)]));
    probes.push([]);
    space.evaluate_probes(Some(&base), &probes, &mut alone)?;
    let mut hessian = Mat::zeros(n, n);
    for i in 0..n {
        probes.clear();
        (0..i).for_each(|j| probes.push([moved(i, 1.0), moved(j, 1.0)]));
        probes.push([moved(i, 2.0)]);
        space.evaluate_probes(Some(&base), &probes, &mut together)?;
        for (j, both) in together.iter().enumerate() {
            hessian[(i, j)] = Some((both - alone[j]) - (alone[i] - alone[n]))
                .filter(|entry| entry.is_finite())
                .unwrap_or(0.0);
        }
    }
    let largest = hessian.norm_max().max(f64::MIN_POSITIVE);
    Ok(Mat::from_fn(n, n, |i, j| hessian[(i, j)] / largest))
}
