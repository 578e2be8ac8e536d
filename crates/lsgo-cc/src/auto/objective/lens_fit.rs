//! Finding the lens under which most pairs of variables add up.

use super::Lens;

/// A pair is bent if its mixed difference is so many times its noise.
const BENT: f64 = 1e3;

/// A lens explains a bent pair if it leaves only noise, or this share of its mixed difference: for a
/// transform like a root, and for one like a square. One heavy square in a sum nearly passes for that.
const EXPLAINED: [f64; 2] = [1e-3, 1e-8];

/// It must explain so many pairs, which is three more than it has parameters, and one bent pair in
/// so many.
const LEAST_EXPLAINED: [usize; 2] = [5, 4];

/// Lenses are drawn through each of so many pairs, and through every two of so many.
const ANCHORS: [usize; 2] = [12, 4];

/// The drifts of a logarithm and a square root, which are tried as they are.
const COMMON_DRIFTS: [f64; 2] = [0.0, 1.0];

/// Plain powers are looked for between these.
const POWERS: [f64; 6] = [0.15, 0.4, 0.9, 1.7, 3.5, 8.0];

/// Other drifts are looked for between these.
const DRIFTS: [f64; 8] = [-3.1, -1.6, -0.8, -0.3, 0.2, 0.7, 1.7, 6.0];

/// A bend is looked for between these powers of 4 times its first estimate. That is far too low where
/// steps change the value by far more than itself.
const SEARCH: std::ops::RangeInclusive<i32> = -6..=25;
const BISECTIONS: usize = 52;

/// The values with neither, one, the other and both of two variables moved.
#[derive(Debug, Clone, Copy)]
pub(in crate::auto) struct Pair {
    pub(in crate::auto) values: [f64; 4],
    /// The change of each that means nothing.
    pub(in crate::auto) floors: [f64; 4],
}

/// A lens, and the share of a mixed difference that it may leave where nothing interacts.
#[derive(Debug, Clone, Copy)]
pub(in crate::auto) struct Fit {
    pub(in crate::auto) lens: Lens,
    pub(in crate::auto) misfit: f64,
}

impl Pair {
    /// The mixed difference under a `lens` that is centered on its first value, in the values' units.
    fn residual(&self, lens: &Lens) -> f64 {
        let [_, first, second, both] = self.values.map(|value| lens.rise(value));
        let floors =
            self.values.iter().zip(self.floors).map(|(&value, floor)| lens.slope_at(value) * floor);
        (both - first - second) / floors.fold(0.0, f64::max) * self.floor()
    }

    /// Below this, its mixed difference means nothing.
    fn floor(&self) -> f64 {
        self.floors.into_iter().fold(0.0, f64::max)
    }

    /// The `straight` lens, bent with this `drift` so that the pair adds up.
    fn straighten(&self, straight: Lens, drift: f64) -> Option<Lens> {
        let [neither, first, second, _] = self.values;
        let guess = -self.residual(&straight) / ((first - neither) * (second - neither));
        let lens = |bend| Lens { bend, drift, ..straight };
        let bends = SEARCH.map(|power| guess * 4f64.powi(power));
        first_root(bends, |bend| Some(self.residual(&lens(bend)))).map(lens)
    }

    /// The `straight` lens, made the plain power under which the pair adds up.
    fn find_power(&self, straight: Lens) -> Option<Lens> {
        let lens = |power: f64| Lens {
            bend: (power - 1.0) / straight.center,
            drift: (power - 1.0).recip(),
            ..straight
        };
        first_root(POWERS, |power| Some(self.residual(&lens(power)))).map(lens)
    }
}

/// By bisection, in the first gap between `places` in which the `function` changes its sign.
fn first_root(
    places: impl IntoIterator<Item = f64>,
    function: impl Fn(f64) -> Option<f64>,
) -> Option<f64> {
    let is_positive = |x| function(x).filter(|value| value.is_finite()).map(|value| value > 0.0);
    let mut signs = places.into_iter().filter_map(|x| Some((x, is_positive(x)?)));
    let (mut near, sign) = signs.next()?;
    let mut far = loop {
        match signs.next()? {
            (x, same) if same == sign => near = x,
            (x, _) => break x,
        }
    };
    for _ in 0..BISECTIONS {
        let middle = near.midpoint(far);
        *if is_positive(middle)? == sign { &mut near } else { &mut far } = middle;
    }
    Some(near)
}

/// The lens that suits the `pairs` best, which all start from the same value. It has the slope of
/// the `present` one there, and is straight unless they agree on a bend.
pub(in crate::auto) fn fit(pairs: &[Pair], center: f64, present: &Lens) -> Fit {
    let straight = Lens { center, slope: present.slope_at(center), bend: 0.0, drift: 0.0 };
    let pairs: Vec<Pair> =
        pairs.iter().copied().filter(|pair| pair.residual(&straight).is_finite()).collect();
    let bentness = |pair: &Pair| pair.residual(&straight).abs() / pair.floor();
    let mut bent: Vec<Pair> = pairs.iter().copied().filter(|pair| bentness(pair) > BENT).collect();
    bent.sort_by(|a, b| bentness(b).total_cmp(&bentness(a)));
    let needed = LEAST_EXPLAINED[0].max(bent.len() / LEAST_EXPLAINED[1]);

    // The digits of all mixed differences that a lens leaves unexplained.
    let digits = |lens: &Lens| -> f64 {
        pairs.iter().map(|pair| (pair.residual(lens).abs() / pair.floor()).max(1.0).log10()).sum()
    };
    let mut best = Fit { lens: straight, misfit: 0.0 };
    // Where steps change the value by far more than itself, the pairs tell little of the bend there.
    let lenses = present.centered_on(center).into_iter().chain(candidates(&bent, straight));
    for lens in lenses.take_while(|_| bent.len() >= needed) {
        let left = |pair: &Pair| {
            pair.residual(&lens).abs().max(pair.floor()) / pair.residual(&straight).abs()
        };
        let tolerance = EXPLAINED[usize::from(lens.bend < 0.0)];
        let is_explained =
            |pair: &&Pair| pair.residual(&lens).abs() <= pair.floor() || left(pair) < tolerance;
        let mut misfits: Vec<f64> = bent.iter().filter(is_explained).map(left).collect();
        misfits.sort_by(f64::total_cmp);
        if misfits.len() >= needed && digits(&lens) + 1.0 < digits(&best.lens) {
            best = Fit { lens, misfit: misfits[needed - 1] };
        }
    }
    best
}

/// Lenses of a common drift and plain powers through one pair, and then those through two.
fn candidates(bent: &[Pair], straight: Lens) -> impl Iterator<Item = Lens> {
    let through_one = bent.iter().take(ANCHORS[0]).flat_map(move |pair| {
        let common = COMMON_DRIFTS.map(|drift| pair.straighten(straight, drift));
        common.into_iter().chain([pair.find_power(straight)]).flatten()
    });
    // The most bent pairs are often those of one heavy group.
    let anchors = move || bent.iter().step_by(bent.len().div_ceil(ANCHORS[1]).max(1));
    let through_two = anchors().enumerate().flat_map(move |(index, first)| {
        anchors().skip(index + 1).filter_map(move |second| {
            let residual = |drift| Some(second.residual(&first.straighten(straight, drift)?));
            first.straighten(straight, first_root(DRIFTS, residual)?)
        })
    });
    through_one.chain(through_two)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use lsgo_core::Rng;

    use super::*;

    /// The lens for `transform` of a sum near 2, of whose pairs every third interacts, or all.
    fn fitted(transform: fn(f64) -> f64, all_interact: bool, seed: u64) -> Lens {
        let mut rng = Rng::new(seed);
        let pair = |index: usize| {
            let [a, b, mixed] = [(); 3].map(|()| 2.0 * rng.uniform() - 0.5);
            let mixed = if all_interact || index % 3 == 2 { 0.1 * mixed } else { 0.0 };
            let values = [2.0, 2.0 + a, 2.0 + b, 2.0 + a + b + mixed].map(transform);
            Pair { values, floors: [1e-13; 4] }
        };
        fit(&(0..24).map(pair).collect::<Vec<_>>(), transform(2.0), &Lens::default()).lens
    }

    #[test]
    fn it_undoes_roots_logarithms_and_powers_with_any_offset() {
        let transforms: [fn(f64) -> f64; 6] = [
            f64::sqrt,
            f64::ln,
            |sum| 3.0 * sum.powf(0.3) - 7.0,
            |sum| (5.0 + sum).log10(),
            |sum| -1.0 / sum,
            |sum| sum * sum,
        ];
        for (index, transform) in transforms.into_iter().enumerate() {
            let lens = fitted(transform, false, index as u64);
            let [low, middle, high] = [0.1, 2.1, 8.1].map(|sum| lens.apply(transform(sum)));
            assert_relative_eq!((high - middle) / (middle - low), 3.0, max_relative = 1e-6);
        }
    }

    #[test]
    fn a_plain_sum_and_true_interactions_leave_it_straight() {
        for seed in 0..20 {
            assert!(fitted(|sum| sum, false, seed).is_straight());
            assert!(fitted(|sum| sum, true, seed).is_straight());
        }
    }
}
