//! Choosing parents.

use lsgo_core::Rng;

/// Different indices below `count`, none of them `excluded`. There must be enough.
#[inline]
pub(crate) fn pick_others<const N: usize>(
    count: usize,
    excluded: usize,
    rng: &mut Rng,
) -> [usize; N] {
    let mut picked = [excluded; N];
    for slot in 0..N {
        picked[slot] = loop {
            let index = rng.below(count);
            if !picked.contains(&index) {
                break index;
            }
        };
    }
    picked
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn donors_differ_from_each_other_and_from_the_parent() {
        let mut rng = Rng::new(1);
        for _ in 0..100 {
            let mut donors: [usize; 3] = pick_others(4, 2, &mut rng);
            donors.sort_unstable();
            assert_eq!(donors, [0, 1, 3]);
        }
    }
}
