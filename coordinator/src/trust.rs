//! Whose effort is believed. Records need none of this: every one is verified.

use crate::rows::{Effort, Trust, Volunteer};

/// Results that must pass a replay before a newcomer is proven.
const PROBATION: u64 = 3;
/// The most results of one volunteer that wait for a replay, which bounds the backlog.
const MOST_UNSETTLED: u64 = 4;
/// The least share of a proven volunteer's results that are replayed.
const LEAST_SAMPLE: f64 = 0.02;
/// A newcomer's first units are this short, so that replaying them is cheap.
const PROBATION_WORK_MS: u64 = 2000;

impl Volunteer {
    /// Whether their word counts without a replay, and can bear out another's.
    pub fn is_proven(&self) -> bool {
        self.trust == Trust::Vouched || self.trust == Trust::Checked && self.passed >= PROBATION
    }

    /// The chance that their next result is replayed.
    pub(crate) fn sample_rate(&self) -> f64 {
        match self.trust {
            Trust::Checked if self.unsettled < MOST_UNSETTLED => {
                (1.0 / self.passed.saturating_sub(1).max(1) as f64).max(LEAST_SAMPLE)
            }
            _ => 0.0,
        }
    }

    /// The most work that their next unit may be.
    pub(crate) fn most_work_ms(&self) -> u64 {
        if self.is_proven() || self.unsettled >= MOST_UNSETTLED { u64::MAX } else { PROBATION_WORK_MS }
    }

    /// Takes in a result that will not be replayed. Returns whether it is believed.
    pub(crate) fn take_on_trust(&mut self, effort: Effort) -> bool {
        *(if self.is_proven() { &mut self.credited } else { &mut self.withheld }) += effort;
        self.is_proven()
    }

    /// Takes in a result that a replay has borne out.
    pub(crate) fn pass(&mut self, effort: Effort) {
        if !matches!(self.trust, Trust::Blocked(_)) {
            self.passed += 1;
            self.credited += effort;
        }
        if self.is_proven() {
            self.credited += std::mem::take(&mut self.withheld);
        }
    }

    /// Blocks a volunteer who was caught, and takes away all their effort.
    pub(crate) fn expel(&mut self, why: &str) {
        (self.trust, self.passed) = (Trust::Blocked(why.to_owned()), 0);
        (self.credited, self.withheld) = Default::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ONE: Effort = Effort { units: 1, work_ms: 10 };

    #[test]
    fn a_newcomer_is_always_checked_and_is_credited_only_once_proven() {
        let mut volunteer = Volunteer::default();
        assert!(!volunteer.take_on_trust(ONE));
        for passed in 0..PROBATION {
            assert_eq!((volunteer.sample_rate(), volunteer.credited.units), (1.0, passed));
            volunteer.pass(ONE);
        }
        assert_eq!((volunteer.sample_rate(), volunteer.credited.units), (0.5, PROBATION + 1));
        volunteer.passed = 1000;
        assert_eq!(volunteer.sample_rate(), LEAST_SAMPLE);
    }

    #[test]
    fn a_cheat_keeps_nothing_and_gains_nothing_later() {
        let mut volunteer = Volunteer { passed: 9, credited: ONE, ..Volunteer::default() };
        volunteer.expel("caught");
        volunteer.pass(ONE);
        assert_eq!((volunteer.credited, volunteer.is_proven()), (Effort::default(), false));
    }
}
