//! Sums over the coordinates of points, in an order that vectorizes.

const LANES: usize = 16;

/// Σ `term`(aⱼ, bⱼ), for slices of one length.
#[inline(always)]
fn sum_over(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum();
    if a_chunks.is_empty() {
        return rest;
    }
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    rest + sums.iter().sum::<f64>()
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_over(a, b, |a, b| a * b)
}

pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_over(a, b, |a, b| (a - b) * (a - b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_coordinate_counts_once() {
        for n in [0, 1, 15, 16, 17, 50] {
            let ramp: Vec<f64> = (1..=n).map(|k| k as f64).collect();
            let squares = (n * (n + 1) * (2 * n + 1) / 6) as f64;
            assert_eq!([dot(&ramp, &ramp), squared_distance(&ramp, &vec![0.0; n])], [squares; 2]);
        }
    }
}
