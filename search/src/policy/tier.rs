//! Sharing the work of a tier, which is one part of a campaign, among its families.
//!
//! Each draw takes the first of these that there is:
//!
//! 1. A follow-up: a new best is tried on its neighbours, and a row that a larger one has overtaken starts from that.
//! 2. A row that has had no unit, the largest of its family first.
//! 3. The family whose turn it is, and in it the row whose turn it is. Turns come in proportion to weight.
//!
//! The cost of a draw grows only with the logarithm of the campaign's size.

use std::collections::{HashMap, VecDeque};

use packhunt_model::Instance;

use super::assignment::{Assignment, Purpose};
use super::demand::Demand;
use super::family::{FamilySchedule, WEIGHT_UNIT};
use super::rota::Rota;
use super::row::RowState;
use super::yields::Yield;
use crate::numeric::random::Random;

/// Follow-ups that may come in a row: while some row is still untried, and after that.
const MAX_FOLLOW_UPS_IN_FIRST_ROUND: u32 = 1;
const MAX_FOLLOW_UPS: u32 = 3;
/// The chance that a machine which prefers a family is given one of its follow-ups, if any waits.
const PREFERRED_FOLLOW_UP_CHANCE: f64 = 0.5;

/// The state of the policy for one tier.
#[derive(Default)]
pub struct Tier {
    families: Vec<FamilySchedule>,
    /// The kind of item of each.
    item_kinds: Vec<&'static str>,
    /// The index of each family, by name.
    indices: HashMap<String, usize>,
    /// The families that have work.
    turns: Rota,
    /// Those of them that have an untried row. While there are any, it is the first round.
    first_turns: Rota,
    /// The family of each follow-up that waits, oldest first.
    follow_ups: VecDeque<usize>,
    follow_ups_in_a_row: u32,
    /// The sums over its families. The weight is in multiples of [`WEIGHT_UNIT`].
    total_weight: u128,
    recent_yield: Yield,
}

impl Tier {
    /// The sum of its rows' weights.
    pub fn weight(&self) -> f64 {
        self.total_weight as f64 * WEIGHT_UNIT
    }

    pub fn recent_yield(&self) -> Yield {
        self.recent_yield
    }

    /// How many of its active rows have had no unit.
    pub fn untried_count(&self) -> usize {
        self.families
            .iter()
            .map(FamilySchedule::untried_count)
            .sum()
    }

    /// Whether it has an active row that a machine can read.
    pub fn has_work(&self, demand: Demand) -> bool {
        self.turns
            .has_member(|index| demand.can_read(self.item_kinds[index]))
    }

    /// Whether it has such a row in a family that the machine prefers.
    pub fn has_preferred_work(&self, demand: Demand) -> bool {
        !self.preferred_with_work(demand).is_empty()
    }

    /// Takes in the present state of a row. With `spread`, a better value than before is tried on its neighbours.
    pub fn update(&mut self, row: RowState, spread: bool) {
        let index = self.family_index(&row.instance);
        let family = &mut self.families[index];

        self.total_weight -= family.whole_weight();
        self.recent_yield.remove(family.recent_yield());
        let new_follow_ups = family.update(row, spread);
        self.total_weight += family.whole_weight();
        self.recent_yield.add(family.recent_yield());

        // Only a few families check the sum, so that a large campaign stays quick.
        if index.is_power_of_two() {
            debug_assert_eq!(
                self.recent_yield,
                self.families
                    .iter()
                    .map(FamilySchedule::recent_yield)
                    .sum::<Yield>()
            );
        }

        self.follow_ups
            .extend(std::iter::repeat_n(index, new_follow_ups));
        self.reweigh(index);
    }

    /// The next unit for a machine. `None` if no row that it can read is active.
    pub fn draw(&mut self, random: &mut Random, demand: Demand) -> Option<Assignment> {
        if let Some(index) = self.preferred_family(random, demand) {
            return self.draw_preferred(index, random, demand.work_ms);
        }
        if let Some(assignment) = self.draw_follow_up(demand) {
            return Some(assignment);
        }

        self.follow_ups_in_a_row = 0;
        self.draw_in_turn(random, demand)
    }

    /// Takes back an assignment that was not leased after all, so that a first unit or a follow-up is not lost.
    pub fn put_back(&mut self, assignment: &Assignment) {
        let index = self.family_index(&assignment.instance);
        let family = &mut self.families[index];

        match assignment.purpose {
            Purpose::FirstUnit => family.put_back_untried(assignment.instance.name()),
            Purpose::FollowUp(follow_up) if family.put_back_follow_up(follow_up) => {
                self.follow_ups.push_front(index)
            }
            Purpose::FollowUp(_) | Purpose::Turn => {}
        }
        self.reweigh(index);
    }

    /// The index of an instance's family, which is added if it is new.
    fn family_index(&mut self, instance: &Instance) -> usize {
        let name = instance.family();
        if let Some(&index) = self.indices.get(name) {
            return index;
        }
        self.indices.insert(name.to_owned(), self.families.len());
        self.families.push(FamilySchedule::default());
        self.item_kinds.push(instance.item_kind().name());
        self.families.len() - 1
    }

    /// A family's share of the tier's work.
    fn family_weight(&self, index: usize) -> f64 {
        let family = &self.families[index];
        family.weight() * family.recent_yield().factor_beside(self.recent_yield)
    }

    /// Tells both rotas of a family's present weight.
    fn reweigh(&mut self, index: usize) {
        let weight = self.family_weight(index);
        let first_round_weight = if self.families[index].has_untried() {
            weight
        } else {
            0.0
        };

        self.turns.set_weight(index, weight, 0);
        self.first_turns.set_weight(index, first_round_weight, 0);
    }

    /// The preferred families that have work which the machine can read.
    fn preferred_with_work(&self, demand: Demand) -> Vec<usize> {
        let known = demand
            .preferred_families
            .iter()
            .filter_map(|name| self.indices.get(name).copied());
        known
            .filter(|&index| {
                self.family_weight(index) > 0.0 && demand.can_read(self.item_kinds[index])
            })
            .collect()
    }

    /// One of the preferred families that have work, drawn by weight.
    fn preferred_family(&self, random: &mut Random, demand: Demand) -> Option<usize> {
        let with_work = self.preferred_with_work(demand);
        let weights: Vec<f64> = with_work
            .iter()
            .map(|&index| self.family_weight(index))
            .collect();
        with_work.get(random.weighted(&weights)).copied()
    }

    /// A unit of a family that a volunteer has chosen. The family is not charged for it, so its turns come as before.
    fn draw_preferred(
        &mut self,
        index: usize,
        random: &mut Random,
        asked_ms: u64,
    ) -> Option<Assignment> {
        let family = &mut self.families[index];
        let mut assignment = None;

        if family.has_follow_ups() && random.chance(PREFERRED_FOLLOW_UP_CHANCE) {
            assignment = family.draw_follow_up(asked_ms, family.has_untried());
            let queued = self.follow_ups.iter().position(|&waiting| waiting == index);
            if let Some(place) = queued {
                self.follow_ups.remove(place);
            }
        }

        let assignment = assignment.or_else(|| family.draw(random, asked_ms));
        self.reweigh(index);
        assignment
    }

    /// A unit of the family whose turn it is.
    fn draw_in_turn(&mut self, random: &mut Random, demand: Demand) -> Option<Assignment> {
        let is_readable = |index: usize| demand.can_read(self.item_kinds[index]);
        let (turns, index) = match self.first_turns.take_turn_among(is_readable) {
            Some(index) => (&mut self.first_turns, index),
            None => {
                let index = self.turns.take_turn_among(is_readable)?;
                (&mut self.turns, index)
            }
        };

        let assignment = self.families[index].draw(random, demand.work_ms)?;
        turns.charge(index, assignment.work_ms(demand.work_ms));

        self.reweigh(index);
        Some(assignment)
    }

    /// The oldest follow-up that is still called for, unless too many have come in a row.
    fn draw_follow_up(&mut self, demand: Demand) -> Option<Assignment> {
        let asked_ms = demand.work_ms;
        let is_first_round = !self.first_turns.is_empty();
        let max_in_a_row = if is_first_round {
            MAX_FOLLOW_UPS_IN_FIRST_ROUND
        } else {
            MAX_FOLLOW_UPS
        };
        if self.follow_ups_in_a_row >= max_in_a_row {
            return None;
        }

        let is_readable = |&index: &usize| demand.can_read(self.item_kinds[index]);
        while let Some(place) = self.follow_ups.iter().position(is_readable) {
            let index = self.follow_ups.remove(place)?;
            if let Some(assignment) = self.families[index].draw_follow_up(asked_ms, is_first_round)
            {
                self.follow_ups_in_a_row += 1;
                self.turns.charge(index, assignment.work_ms(asked_ms));
                return Some(assignment);
            }
        }
        None
    }
}
