//! CEC'2010's generator: Java's linear congruential one, without the scrambling of its seed.

use super::TWO_TO_53;

pub(in crate::suite) struct Congruential {
    state: u64,
    spare_normal: Option<f64>,
}

impl Congruential {
    pub(in crate::suite) fn new(state: u64) -> Self {
        Self { state, spare_normal: None }
    }

    fn bits(&mut self, count: u32) -> u64 {
        self.state = self.state.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) % (1 << 48);
        self.state >> (48 - count)
    }

    fn uniform(&mut self) -> f64 {
        (self.bits(26) << 27 | self.bits(27)) as f64 / TWO_TO_53
    }

    /// Uniform on `0..count`, for a count that is no power of two.
    pub(in crate::suite) fn below(&mut self, count: usize) -> usize {
        loop {
            let bits = self.bits(31) as usize;
            if bits - bits % count + (count - 1) < 1 << 31 {
                return bits % count;
            }
        }
    }

    /// Marsaglia's polar method.
    pub(in crate::suite) fn normal(&mut self) -> f64 {
        if let Some(spare) = self.spare_normal.take() {
            return spare;
        }
        loop {
            let (a, b) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            let square = a * a + b * b;
            if 0.0 < square && square < 1.0 {
                let factor = (-2.0 * strict_ln(square) / square).sqrt();
                self.spare_normal = Some(b * factor);
                return a * factor;
            }
        }
    }
}

/// The logarithm of a positive normal number, rounded as Java's `StrictMath.log` rounds it.
/// Other logarithms differ in the last bit, which would move the official optima.
fn strict_ln(x: f64) -> f64 {
    const LN_2_HIGH: f64 = 0.6931471803691238;
    const LN_2_LOW: f64 = 1.9082149292705877e-10;
    const ODD: [f64; 4] =
        [0.6666666666666735, 0.2857142874366239, 0.1818357216161805, 0.14798198605116586];
    const EVEN: [f64; 3] = [0.3999999999940942, 0.22222198432149784, 0.15313837699209373];

    // Write x = 2ᵏ·(1 + f), with 1 + f near 1.
    let fraction = x.to_bits() & ((1 << 52) - 1);
    let leading = fraction >> 32;
    let halved = u64::from(leading + 0x95f64 >= 1 << 20);
    let k = ((x.to_bits() >> 52) + halved) as f64 - 1023.0;
    let f = f64::from_bits(fraction | (1023 - halved) << 52) - 1.0;

    let shortfall = if (leading + 2) % (1 << 20) < 3 {
        (f * f) * (0.5 - (1.0 / 3.0) * f) - k * LN_2_LOW
    } else {
        let q = f / (2.0 + f);
        let (z, w) = (q * q, (q * q) * (q * q));
        let series = |terms: &[f64]| terms.iter().rev().fold(0.0, |sum, term| term + w * sum);
        let tail = z * series(&ODD) + w * series(&EVEN);
        if (0x6147a..=0x6b851).contains(&leading) {
            let half_square = (0.5 * f) * f;
            half_square - (q * (half_square + tail) + k * LN_2_LOW)
        } else {
            q * (f - tail) - k * LN_2_LOW
        }
    };
    k * LN_2_HIGH - (shortfall - f)
}
