//! Inequalities with kinks, such as the largest of many stresses. One tangent shows only one of their
//! pieces, so earlier tangents stay as further constraints (Kelley's cutting planes).

use std::collections::VecDeque;

use crate::vector::algebra::{Row, add_row, largest, times};
use crate::vector::{Sample, Space};

/// A step has crossed a kink if it is shorter than this share of the region, the slopes have changed by
/// that share, and the trapezoid rule misses the third share of that change's effect.
const SHORT_STEP: f64 = 0.02;
const JUMP: f64 = 0.1;
const MISFIT: f64 = 0.1;

/// A row has kinks when so many steps have crossed one.
const CROSSINGS: u8 = 3;

/// The most cuts in all.
const MAX_CUTS: usize = 150;

/// An earlier tangent of a row: `intercept` + `slopes`·x.
#[derive(Debug)]
pub(super) struct Cut {
    pub(super) row: usize,
    intercept: f64,
    pub(super) slopes: Row,
}

impl Cut {
    pub(super) fn value(&self, x: &[f64]) -> f64 {
        self.intercept + times(&self.slopes, x)
    }
}

#[derive(Debug, Default)]
pub(super) struct Kinks {
    pub(super) cuts: VecDeque<Cut>,
}

pub(super) fn has_kinks(row: usize, space: &Space) -> bool {
    space.kink_crossings[row] >= CROSSINGS
}

pub(super) fn has_any_kinks(space: &Space) -> bool {
    space.constraint_rows().any(|row| has_kinks(row, space))
}

impl Kinks {
    /// Learns from a step, with the sample and the Jacobian `before` and `after` it.
    pub(super) fn learn(
        &mut self,
        before: (&Sample, &[Row]),
        after: (&Sample, &[Row]),
        space: &mut Space,
    ) {
        let step: Vec<f64> =
            after.0.x.iter().zip(&before.0.x).map(|(to, from)| to - from).collect();
        let is_short = largest((0..).zip(&step).map(|(j, d)| d / space.width(j))) < SHORT_STEP;
        let mut change = vec![0.0; step.len()];
        let rows: Vec<usize> = space
            .constraint_rows()
            .filter(|&row| !space.is_equality(row) && space.is_unknown(row))
            .collect();
        for row in rows {
            let [first, second] = [&before.1[row], &after.1[row]];
            if has_kinks(row, space) {
                let intercept = before.0.rows[row] - times(first, &before.0.x);
                self.cuts.push_front(Cut { row, intercept, slopes: first.clone() });
                continue;
            }
            add_row(&mut change, 1.0, second);
            add_row(&mut change, -1.0, first);
            let jump =
                largest(first.iter().chain(second).map(|&(j, _)| std::mem::take(&mut change[j])));
            let has_jumped = jump > JUMP * largest(second.iter().map(|&(_, slope)| slope));
            let slopes = [first, second].map(|slopes| times(slopes, &step));
            let misfit = after.0.rows[row] - before.0.rows[row] - slopes[0].midpoint(slopes[1]);
            let is_kink = slopes[1] > slopes[0] && misfit.abs() > MISFIT * (slopes[1] - slopes[0]);
            space.kink_crossings[row] += u8::from(is_short && has_jumped && is_kink);
        }
        // A tangent that lies above its row would cut off feasible points.
        let tolerance = |cut: &Cut| MISFIT * times(&cut.slopes, &step).abs();
        self.cuts.retain(|cut| cut.value(&after.0.x) <= after.0.rows[cut.row] + tolerance(cut));
        self.cuts.truncate(MAX_CUTS);
    }
}
