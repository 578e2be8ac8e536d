//! Who has the next turn. Each arm gets evaluations in proportion to a weight, which follows its successes.

/// The range of a weight, and what it is multiplied by after a success.
const WEIGHTS: [f64; 2] = [0.05, 8.0];
const REWARD: f64 = 3.0;

/// The least weight of hops. The best basin may be small, so coming back often proves little.
const LEAST_OF_HOPS: f64 = 0.4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Arm {
    /// The descent that leads.
    Descent,
    /// A descent from another start.
    Hop,
    /// Searches that need no derivatives.
    Strategy,
    /// The same on single variables, one color after another.
    Sweep,
}

/// How a restart has ended, with what that multiplies its arm's weight by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Success,
    /// In another basin, so that there may be a better one.
    Elsewhere,
    Failure,
}

impl Verdict {
    fn factor(self) -> f64 {
        match self {
            Self::Success => REWARD,
            Self::Elsewhere => 1.0,
            Self::Failure => 0.6,
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Account {
    /// 0 for an arm that takes no part.
    weight: f64,
    /// Its evaluations, each over its weight at the time.
    time: f64,
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    accounts: [Account; 4],
}

impl Schedule {
    /// The arm that is farthest behind, if any takes part.
    pub(super) fn next(&self) -> Option<Arm> {
        let arms =
            [Arm::Descent, Arm::Hop, Arm::Strategy, Arm::Sweep].into_iter().zip(self.accounts);
        let open = arms.filter(|(_, account)| account.weight > 0.0);
        open.min_by(|a, b| a.1.time.total_cmp(&b.1.time)).map(|(arm, _)| arm)
    }

    /// An arm that joins is owed nothing for the time before.
    pub(super) fn set_weight(&mut self, arm: Arm, weight: f64) {
        let now = self.next().map(|next| self.accounts[next as usize].time);
        let account = &mut self.accounts[arm as usize];
        if account.weight == 0.0 {
            account.time = now.unwrap_or(account.time);
        }
        account.weight = weight;
    }

    pub(super) fn charge(&mut self, arm: Arm, evaluations: u64) {
        let account = &mut self.accounts[arm as usize];
        account.time += evaluations.max(1) as f64 / account.weight.max(WEIGHTS[0]);
    }

    pub(super) fn judge(&mut self, arm: Arm, verdict: Verdict) {
        let weight = &mut self.accounts[arm as usize].weight;
        let least = if arm == Arm::Hop { LEAST_OF_HOPS } else { WEIGHTS[0] };
        *weight = (*weight * verdict.factor()).clamp(least, WEIGHTS[1]);
    }
}

#[test]
fn evaluations_go_by_weight_and_a_latecomer_is_owed_nothing() {
    let mut schedule = Schedule::default();
    let count = |schedule: &mut Schedule, meant: Arm| {
        let mut play = |_: &i32| {
            let arm = schedule.next().unwrap();
            schedule.charge(arm, 10);
            arm == meant
        };
        (0..400).filter(&mut play).count()
    };
    schedule.set_weight(Arm::Hop, 1.0);
    assert_eq!(count(&mut schedule, Arm::Hop), 400);
    schedule.set_weight(Arm::Strategy, 1.0);
    schedule.judge(Arm::Strategy, Verdict::Success);
    assert!(count(&mut schedule, Arm::Strategy).abs_diff(300) <= 1);
}
