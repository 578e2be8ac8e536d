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

/// Lenses are drawn through so many of the most bent pairs.
const ANCHORS: usize = 4;

/// The drifts of a logarithm and a square root, which are tried as they are.
const COMMON_DRIFTS: [f64; 2] = [0.0, 1.0];

/// Other drifts are looked for between these.
const DRIFTS: [f64; 8] = [-3.1, -1.6, -0.8, -0.3, 0.2, 0.7, 1.7, 6.0];

/// A bend is looked for within so many doublings of its first estimate, to either side.
const DOUBLINGS: i32 = 12;
const BISECTIONS: usize = 52;

/// The values with neither, one, the other and both of two variables moved.
#[derive(Debug, Clone, Copy)]
pub(in crate::auto) struct Pair {
    pub(in crate::auto) values: [f64; 4],
    /// Below this, its mixed difference means nothing.
    pub(in crate::auto) floor: f64,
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
        let slope = self.values.iter().map(|&value| lens.slope_at(value)).fold(0.0, f64::max);
        (both - first - second) / slope
    }

    /// The `straight` lens, bent with this `drift` so that the pair adds up.
    fn straighten(&self, straight: Lens, drift: f64) -> Option<Lens> {
        let [neither, first, second, _] = self.values;
        let guess = -self.residual(&straight) / ((first - neither) * (second - neither));
        let lens = |bend| Lens { bend, drift, ..straight };
        let bends = (-DOUBLINGS..=DOUBLINGS).map(|doublings| guess * 2f64.powi(doublings));
        first_root(bends, |bend| Some(self.residual(&lens(bend)))).map(lens)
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
    let bentness = |pair: &Pair| pair.residual(&straight).abs() / pair.floor;
    let mut bent: Vec<Pair> = pairs.iter().copied().filter(|pair| bentness(pair) > BENT).collect();
    bent.sort_by(|a, b| bentness(b).total_cmp(&bentness(a)));
    let needed = LEAST_EXPLAINED[0].max(bent.len() / LEAST_EXPLAINED[1]);

    // The digits of all mixed differences that a lens leaves unexplained.
    let digits = |lens: &Lens| -> f64 {
        pairs.iter().map(|pair| (pair.residual(lens).abs() / pair.floor).max(1.0).log10()).sum()
    };
    let mut best = Fit { lens: straight, misfit: 0.0 };
    for lens in candidates(&bent, straight).take_while(|_| bent.len() >= needed) {
        let left = |pair: &Pair| {
            pair.residual(&lens).abs().max(pair.floor) / pair.residual(&straight).abs()
        };
        let tolerance = EXPLAINED[usize::from(lens.bend < 0.0)];
        let is_explained =
            |pair: &&Pair| pair.residual(&lens).abs() <= pair.floor || left(pair) < tolerance;
        let mut misfits: Vec<f64> = bent.iter().filter(is_explained).map(left).collect();
        misfits.sort_by(f64::total_cmp);
        if misfits.len() >= needed && digits(&lens) + 1.0 < digits(&best.lens) {
            best = Fit { lens, misfit: misfits[needed - 1] };
        }
    }
    best
}

/// Lenses of a common drift through one pair, and then those through two.
fn candidates(bent: &[Pair], straight: Lens) -> impl Iterator<Item = Lens> {
    let anchors = &bent[..bent.len().min(ANCHORS)];
    let common = anchors.iter().flat_map(move |pair| {
        COMMON_DRIFTS.into_iter().filter_map(move |drift| pair.straighten(straight, drift))
    });
    let through_two = anchors.iter().enumerate().flat_map(move |(index, first)| {
        anchors[index + 1..].iter().filter_map(move |second| {
            let residual = |drift| Some(second.residual(&first.straighten(straight, drift)?));
            first.straighten(straight, first_root(DRIFTS, residual)?)
        })
    });
    common.chain(through_two)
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
            Pair { values, floor: 1e-13 }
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
