//! What the allocator is told, and what it answers.

use lsgo_core::Reason;
use lsgo_optim::Search;

/// How a method competes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::auto) enum Role {
    /// By its gain per evaluation.
    Descent,
    /// In the queue, at first with these weights.
    Restart { where_coupled: f64, where_separable: f64 },
}

/// One method on one site.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::auto) struct Arm {
    pub(in crate::auto) site: usize,
    pub(in crate::auto) method: usize,
}

/// What is known of a site.
#[derive(Debug, Clone, Default)]
pub(in crate::auto) struct Profile {
    /// Its position before the sites were rearranged, if it was there.
    pub(in crate::auto) before: Option<usize>,
    /// The other sites that share variables with it.
    pub(in crate::auto) overlaps: Vec<usize>,
    /// Whether it is a part of a larger site.
    pub(in crate::auto) is_tile: bool,
    /// Whether it is a group that holds most of the variables.
    pub(in crate::auto) is_main: bool,
    pub(in crate::auto) is_separable: bool,
    /// The number of its variables.
    pub(in crate::auto) size: usize,
    /// What a long step in one of them changes the value by on average, or 0 if that is not known.
    pub(in crate::auto) effect: f64,
    /// A guess at the cost of one restart by each method.
    pub(in crate::auto) costs: Vec<u64>,
}

/// Moves the records of `old` sites to their new positions, and makes `new` ones for the others.
pub(super) fn rearranged<T>(
    old: Vec<T>,
    profiles: &[Profile],
    new: impl Fn(&Profile) -> T,
) -> Vec<T> {
    let mut old: Vec<_> = old.into_iter().map(Some).collect();
    let record = |profile: &Profile| {
        profile.before.and_then(|site| old[site].take()).unwrap_or_else(|| new(profile))
    };
    profiles.iter().map(record).collect()
}

/// Who has the next turn, and why.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::auto) struct Choice {
    pub(in crate::auto) arm: Arm,
    pub(in crate::auto) reason: Reason,
    /// Whether a new search takes the place of the arm's last one.
    pub(in crate::auto) is_launch: bool,
}

/// How a turn went.
#[derive(Debug, Clone, Copy)]
pub(in crate::auto) struct Report {
    pub(in crate::auto) cost: u64,
    /// How far the incumbent fell.
    pub(in crate::auto) gain: f64,
    /// The least gain that is more than noise.
    pub(in crate::auto) resolution: f64,
    /// See [`Search::worth`](lsgo_optim::Search::worth).
    pub(in crate::auto) worth: f64,
    pub(in crate::auto) has_converged: bool,
    /// Whether the noise is more than round-off.
    pub(in crate::auto) is_noisy: bool,
    /// For a search with a point of its own: its *gap* above the incumbent, and its outlook.
    pub(in crate::auto) standing: Option<(f64, f64)>,
}

impl Report {
    /// What a `search` says of itself, beside an incumbent of this `value`.
    pub(in crate::auto) fn of(search: &dyn Search, has_converged: bool, value: f64) -> Self {
        Self {
            cost: 0,
            gain: 0.0,
            resolution: 0.0,
            worth: Some(search.worth()).filter(|worth| worth.is_finite()).unwrap_or(1.0).max(0.0),
            has_converged,
            is_noisy: false,
            standing: search.standing().map(|own| (own.value - value, own.outlook)),
        }
    }

    pub(super) fn visible_gain(&self) -> f64 {
        if self.gain > self.resolution { self.gain } else { 0.0 }
    }

    /// The gain per evaluation.
    pub(super) fn rate(&self) -> f64 {
        self.visible_gain() / self.cost.max(1) as f64
    }

    /// 0 if there is none that can be measured.
    pub(super) fn gap(&self) -> f64 {
        self.standing.map(|(gap, _)| gap).filter(|gap| gap.is_finite()).unwrap_or(0.0).max(0.0)
    }
}
