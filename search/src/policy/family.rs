//! Sharing a family's work among its rows, and passing what one row learns to the others.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

use super::assignment::{Assignment, Purpose, Start};
use super::follow_ups::{FollowUp, FollowUpQueue};
use super::rota::Rota;
use super::row::RowState;
use super::rows::{Rows, Stored};
use super::starts::choose_start;
use super::yields::Yield;
use crate::numeric::random::Random;

/// A smaller relative gain is the same arrangement, which has been tried on the neighbours already.
const MIN_GAIN_TO_SPREAD: f64 = 1e-6;
/// While some row is untried, no neighbour's best is tried on a row that has had this many units.
const MAX_UNITS_IN_FIRST_ROUND: u64 = 4;

/// What each new record near a row adds to the factor on its turns.
const FACTOR_PER_NEAR_RECORD: f64 = 2.0;

/// Weights are added up as whole numbers of this size, so that their sum does not drift.
pub const WEIGHT_UNIT: f64 = 1e-12;

/// The state of the policy for the rows of one family.
#[derive(Default)]
pub struct FamilySchedule {
    rows: Rows,
    /// The active rows that have had no unit.
    untried: BTreeSet<Untried>,
    /// The rows whose first unit has been drawn, which their state will show only once that is leased.
    drawn: HashSet<usize>,
    turns: Rota,
    follow_ups: FollowUpQueue,
    /// The sums over its rows.
    total_weight: u128,
    recent_yield: Yield,
}

/// An untried row. The largest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Untried {
    count: Reverse<usize>,
    index: usize,
}

fn whole_weight(state: &RowState) -> u128 {
    (state.weight() / WEIGHT_UNIT).ceil() as u128
}

impl FamilySchedule {
    /// The sum of its rows' weights.
    pub fn weight(&self) -> f64 {
        self.total_weight as f64 * WEIGHT_UNIT
    }

    /// The same, in multiples of [`WEIGHT_UNIT`].
    pub fn whole_weight(&self) -> u128 {
        self.total_weight
    }

    pub fn recent_yield(&self) -> Yield {
        self.recent_yield
    }

    pub fn has_untried(&self) -> bool {
        !self.untried.is_empty()
    }

    pub fn untried_count(&self) -> usize {
        self.untried.len()
    }

    pub fn has_follow_ups(&self) -> bool {
        !self.follow_ups.is_empty()
    }

    /// Takes in the present state of a row. Returns the number of follow-ups that this has added.
    pub fn update(&mut self, state: RowState, spread: bool) -> usize {
        let Stored { index, old } = self.rows.store(state);
        self.update_sums(index, old.as_ref());

        let state = &self.rows[index];
        let gain = match (state.best, &old) {
            (None, _) => 0.0,
            (Some(_), None) => f64::INFINITY,
            (Some(best), Some(old)) => old.gain_of(best),
        };
        let had_new_record = old.is_some_and(|old| old.has_recent_new_record);
        if state.has_recent_new_record != had_new_record {
            for row in self.rows.near(index) {
                self.reweigh(row);
            }
        }
        self.reweigh(index);
        self.note_if_untried(index);

        let waiting_before = self.follow_ups.len();
        if gain > 0.0 {
            self.queue_catch_ups(index);
        }
        if spread && gain > MIN_GAIN_TO_SPREAD {
            self.queue_spreads(index);
        }
        self.follow_ups.len() - waiting_before
    }

    /// Sets a row's share of the family's turns.
    ///
    /// A table is weak in stretches, such as the sizes beyond those that a paper has covered. So a row gets more turns
    /// for each new record near it. The family's own weight leaves this out, since its yield counts those records.
    fn reweigh(&mut self, index: usize) {
        let near = self.rows.near(index).into_iter();
        let new_records = near.filter(|&row| self.rows[row].has_recent_new_record);
        let factor = 1.0 + FACTOR_PER_NEAR_RECORD * new_records.count() as f64;

        let state = &self.rows[index];
        self.turns
            .set_weight(index, state.weight() * factor, state.work_ms);
    }

    fn update_sums(&mut self, index: usize, old: Option<&RowState>) {
        self.total_weight += whole_weight(&self.rows[index]);
        self.recent_yield.add(self.rows[index].recent_yield());
        if let Some(old) = old {
            self.total_weight -= whole_weight(old);
            self.recent_yield.remove(old.recent_yield());
        }

        // Only a few rows check the sums, so that a large family stays quick.
        if index.is_power_of_two() {
            debug_assert_eq!(
                self.total_weight,
                self.rows.iter().map(whole_weight).sum::<u128>()
            );
            debug_assert_eq!(
                self.recent_yield,
                self.rows.iter().map(RowState::recent_yield).sum::<Yield>()
            );
        }
    }

    fn note_if_untried(&mut self, index: usize) {
        let state = &self.rows[index];
        let row = Untried {
            count: Reverse(state.instance.count()),
            index,
        };

        if state.prospects.units == 0 && state.weight() > 0.0 && !self.drawn.contains(&index) {
            self.untried.insert(row);
        } else {
            self.untried.remove(&row);
        }
    }

    /// Queues the rows that are overtaken, now that this one has a new best. It may be overtaken itself.
    fn queue_catch_ups(&mut self, index: usize) {
        for row in self.rows.overtaken_up_to(index) {
            self.follow_ups.push_back(FollowUp::CatchUp(row));
        }
    }

    /// Queues a new best for the rows on both sides. One with no best yet waits for its own first unit.
    fn queue_spreads(&mut self, from: usize) {
        let count = self.rows[from].instance.count();
        for count in [count + 1, count - 1] {
            if let Some(to) = self.rows.neighbour(from, count)
                && self.rows.overtaker(to).is_none()
            {
                self.follow_ups.push_back(FollowUp::Spread { from, to });
            }
        }
    }

    /// Makes a follow-up that was drawn the oldest again. Returns whether it was not waiting already.
    pub fn put_back_follow_up(&mut self, follow_up: FollowUp) -> bool {
        self.follow_ups.push_front(follow_up)
    }

    /// Forgets that a row's first unit was drawn.
    pub fn put_back_untried(&mut self, name: &str) {
        if let Some(index) = self.rows.index_of(name) {
            self.drawn.remove(&index);
            self.note_if_untried(index);
        }
    }

    /// Takes the oldest follow-up out of the queue. `None` if it is no longer called for.
    pub fn draw_follow_up(&mut self, asked_ms: u64, is_first_round: bool) -> Option<Assignment> {
        let follow_up = self.follow_ups.pop_front()?;
        let start = match follow_up {
            FollowUp::CatchUp(index) => {
                let larger = self.rows.overtaker(index)?;
                Start::Trimmed(self.rows[larger].instance.clone())
            }
            FollowUp::Spread { from, to } => {
                let has_had_its_share =
                    is_first_round && self.rows[to].prospects.units >= MAX_UNITS_IN_FIRST_ROUND;
                if has_had_its_share || self.rows.overtaker(to).is_some() {
                    return None;
                }
                Start::Best(self.rows[from].instance.clone())
            }
        };

        let (FollowUp::CatchUp(index) | FollowUp::Spread { to: index, .. }) = follow_up;
        let is_wanted = self.rows[index].weight() > 0.0 && self.rows[index].takes_starts();
        is_wanted.then(|| self.assign(index, start, Purpose::FollowUp(follow_up), asked_ms))
    }

    /// The first unit of the largest untried row, or else a unit of the row whose turn it is.
    pub fn draw(&mut self, random: &mut Random, asked_ms: u64) -> Option<Assignment> {
        if let Some(Untried { index, .. }) = self.untried.pop_first() {
            self.drawn.insert(index);
            return Some(self.assign(index, Start::Fresh, Purpose::FirstUnit, asked_ms));
        }

        let index = self.turns.take_turn()?;
        let start = choose_start(&self.rows, index, random);
        Some(self.assign(index, start, Purpose::Turn, asked_ms))
    }

    /// Gives a row a unit, and charges it for the work.
    fn assign(
        &mut self,
        index: usize,
        start: Start,
        purpose: Purpose,
        asked_ms: u64,
    ) -> Assignment {
        let state = &self.rows[index];
        let assignment = Assignment {
            instance: state.instance.clone(),
            strategy: state.strategy,
            start,
            purpose,
            earlier_work_ms: state.work_ms,
        };

        self.turns.charge(index, assignment.work_ms(asked_ms));
        assignment
    }
}
