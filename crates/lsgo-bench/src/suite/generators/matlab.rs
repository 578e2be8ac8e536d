//! Two of MATLAB's uniform streams, each in its default state.

use rand_mt::Mt;

use super::TWO_TO_53;

/// MT19937 with seed 5489, two outputs to a number.
pub(in crate::suite) fn twister() -> impl Iterator<Item = f64> {
    let mut twister = Mt::new(5489);
    std::iter::repeat_with(move || {
        let (high, low) = (twister.next_u32() >> 5, twister.next_u32() >> 6);
        (u64::from(high) << 26 | u64::from(low)) as f64 / TWO_TO_53
    })
}

/// MATLAB 5's subtract-with-borrow generator, with its fraction bits masked by a xorshift.
pub(in crate::suite) fn matlab5() -> impl Iterator<Item = f64> {
    let mut filler = 1 << 31;
    let mut next_bit = || {
        filler = xorshift(filler);
        i64::from(filler >> 19 & 1)
    };
    let mut lagged: [i64; 32] =
        std::array::from_fn(|_| (0..53).fold(0, |q, _| q << 1 | next_bit()));
    let (mut borrow, mut mask_low) = (0, 1 << 31);
    (0..32).cycle().map(move |i| {
        let difference = lagged[(i + 20) % 32] - lagged[(i + 5) % 32] - borrow;
        borrow = i64::from(difference < 0);
        lagged[i] = difference + (borrow << 53);
        let mask_high = xorshift(mask_low);
        let mask = (u64::from(mask_high) << 32 | u64::from(mask_low)) & ((1 << 52) - 1);
        mask_low = mask_high;
        f64::from_bits((lagged[i] as f64 / TWO_TO_53).to_bits() ^ mask)
    })
}

fn xorshift(mut state: u32) -> u32 {
    state ^= state << 13;
    state ^= state >> 17;
    state ^ state << 5
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    #[test]
    fn streams_open_with_matlabs_well_known_numbers() {
        assert_abs_diff_eq!(super::matlab5().next().unwrap(), 0.95012928, epsilon = 1e-8);
        assert_abs_diff_eq!(super::twister().next().unwrap(), 0.81472369, epsilon = 1e-8);
    }
}
