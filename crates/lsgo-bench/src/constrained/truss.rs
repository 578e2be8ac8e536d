//! The linear analysis of a plane truss that juts out from a wall. Its lower chord is level, and
//! each bay has two chords, a post and two diagonals, so it is statically indeterminate.

use super::model::dot;
use crate::classic::sum_of_squares;

pub(super) const BARS_PER_BAY: usize = 5;

/// Two joints, each of which moves in two directions.
const FREEDOMS_PER_BAY: usize = 4;

/// A bar links the freedoms of two neighboring posts at most.
const BAND: usize = 2 * FREEDOMS_PER_BAY;

/// The ends of a bay's bars. Joints 0 and 1 are the foot and the head of its inner post, and 2 and
/// 3 those of its outer one.
const ENDS: [[usize; 2]; BARS_PER_BAY] = [[1, 3], [0, 2], [2, 3], [1, 2], [0, 3]];

pub(super) struct Truss {
    pub(super) bay_length: f64,
    pub(super) modulus: f64,
    /// The weight that hangs from the foot of each post.
    pub(super) loads: Vec<f64>,
}

pub(super) struct Bar {
    pub(super) length: f64,
    pub(super) area: f64,
    /// Tension is positive.
    pub(super) stress: f64,
    /// Each freedom of its ends, the wall's included, with the stretch that a unit move causes.
    stretches: [(usize, f64); 4],
}

pub(super) struct Response {
    pub(super) bars: Vec<Bar>,
    /// How far the foot and the head of each post rise.
    pub(super) deflections: Vec<f64>,
}

impl Response {
    pub(super) fn volume(&self) -> f64 {
        self.bars.iter().map(|bar| bar.area * bar.length).sum()
    }
}

impl Truss {
    /// `depth` gives the height of each post, from 0 at the wall. Bars without an entry in `areas`
    /// share the last one.
    pub(super) fn analyze(&self, areas: &[f64], depth: impl Fn(usize) -> f64) -> Response {
        let count = BARS_PER_BAY * self.loads.len();
        let area = |bar: usize| areas[bar.min(areas.len() - 1)];
        let mut bars: Vec<Bar> = (0..count).map(|at| self.bar(at, area(at), &depth)).collect();
        let moves = self.moves(&bars);
        for bar in &mut bars {
            let stretch: f64 = bar.stretches.iter().map(|&(at, share)| share * moves[at]).sum();
            bar.stress = self.modulus * stretch / bar.length;
        }
        let deflections = moves.into_iter().skip(FREEDOMS_PER_BAY + 1).step_by(2).collect();
        Response { bars, deflections }
    }

    fn bar(&self, number: usize, area: f64, depth: impl Fn(usize) -> f64) -> Bar {
        let [from, to] = ENDS[number % BARS_PER_BAY].map(|end| 2 * (number / BARS_PER_BAY) + end);
        let height = |joint: usize| if joint % 2 == 1 { depth(joint / 2) } else { 0.0 };
        let run = (to / 2 - from / 2) as f64 * self.bay_length;
        let rise = height(to) - height(from);
        let length = sum_of_squares([run, rise]).sqrt();
        let [cosine, sine] = [run / length, rise / length];
        let stretches =
            [(2 * from, -cosine), (2 * from + 1, -sine), (2 * to, cosine), (2 * to + 1, sine)];
        Bar { length, area, stress: 0.0, stretches }
    }

    /// The move of each freedom under the loads.
    fn moves(&self, bars: &[Bar]) -> Vec<f64> {
        let freedoms = FREEDOMS_PER_BAY * (self.loads.len() + 1);
        let mut stiffness = vec![[0.0; BAND]; freedoms];
        for bar in bars {
            let spring = self.modulus * bar.area / bar.length;
            for (at, &(row, first)) in bar.stretches.iter().enumerate() {
                for &(column, second) in &bar.stretches[at..] {
                    stiffness[row][column - row] += spring * first * second;
                }
            }
        }
        let mut moves = vec![0.0; freedoms];
        for (post, load) in (1..).zip(&self.loads) {
            moves[FREEDOMS_PER_BAY * post + 1] = -load;
        }
        solve_banded(&mut stiffness[FREEDOMS_PER_BAY..], &mut moves[FREEDOMS_PER_BAY..]);
        moves
    }
}

/// Replaces `right` by the solution of a positive definite system, whose rows are given from the
/// diagonal on.
fn solve_banded(rows: &mut [[f64; BAND]], right: &mut [f64]) {
    let size = rows.len();
    for at in 0..size {
        let pivot = rows[at];
        for offset in 1..BAND.min(size - at) {
            let factor = pivot[offset] / pivot[0];
            for (entry, above) in rows[at + offset].iter_mut().zip(&pivot[offset..]) {
                *entry -= factor * above;
            }
            right[at + offset] -= factor * right[at];
        }
    }
    for at in (0..size).rev() {
        let known = dot(&rows[at][1..], &right[at + 1..]);
        right[at] = (right[at] - known) / rows[at][0];
    }
}
