//! The parabola through three samples of a function of one variable.

/// A place and its value.
pub(crate) type Sample = (f64, f64);

/// The lowest point of the parabola through three samples, if it has one.
pub(crate) fn vertex([(a, fa), (b, fb), (c, fc)]: [Sample; 3]) -> Option<Sample> {
    let left = (fb - fa) / (b - a);
    let right = (fc - fb) / (c - b);
    let curvature = (right - left) / (c - a);
    let offset = -(left + curvature * (b - a)) / (2.0 * curvature);
    (curvature > 0.0 && offset.is_finite() && curvature.is_finite())
        .then_some((b + offset, fb - curvature * offset * offset))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_valley_has_a_vertex() {
        let valley = |x: f64| (x, 2.0 * (x - 3.0).powi(2) + 1.0);
        assert_eq!(
            [[0.0, 1.0, 5.0], [5.0, 0.0, 1.0]].map(|at| vertex(at.map(valley))),
            [Some((3.0, 1.0)); 2]
        );
        assert_eq!(vertex([(0.0, 0.0), (1.0, 1.0), (2.0, 2.0)]), None);
        assert_eq!(vertex([(0.0, 1.0), (1.0, 0.0), (2.0, f64::INFINITY)]), None);
    }
}
