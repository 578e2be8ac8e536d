//! Rounding to significant decimal digits, as printing a number does.

/// A double holds any decimal number of so many digits.
pub(super) const MAX_DIGITS: i32 = 15;

/// All that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10.0 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// The number that is read back from `number` printed with so many significant `digits`.
pub(super) fn round_to_digits(number: f64, digits: i32) -> f64 {
    if number == 0.0 || !number.is_finite() {
        return number;
    }
    let decimals = digits - 1 - libm::log10(number.abs()).floor() as i32;
    match POWERS_OF_TEN.get(decimals.unsigned_abs() as usize) {
        Some(power) if decimals >= 0 => (number * power).round_ties_even() / power,
        Some(power) => (number / power).round_ties_even() * power,
        // Really printing it is always right, but many times slower.
        None => print_and_read(number, digits),
    }
}

fn print_and_read(number: f64, digits: i32) -> f64 {
    format!("{number:.*e}", digits as usize - 1).parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use lsgo_core::Rng;

    use super::*;

    #[test]
    fn rounding_agrees_with_printing() {
        let mut rng = Rng::new(1);
        let random = (0..5000).map(|_| rng.normal(0.0, 1.0) * libm::exp10(rng.normal(0.0, 15.0)));
        let edges = [0.0, 1.0, 1000.0, 999.9999999, 2.5, 1e-320, f64::MAX, f64::NEG_INFINITY];
        for number in random.chain(edges) {
            for digits in [1, 3, 6, 9] {
                assert_eq!(round_to_digits(number, digits), print_and_read(number, digits));
            }
        }
    }
}
