//! Sharing a campaign's work between the rows on which a new record can be claimed, and the others.
//!
//! Each of the two is a [`Tier`], with its own first round and its own follow-ups. In a single tier, a thousand large
//! rows of an old table would all get their first units, at minutes each, before any other row got its second turn.

use super::assignment::Assignment;
use super::demand::Demand;
use super::rota::Rota;
use super::row::RowState;
use super::tier::Tier;
use super::yields::Yield;
use crate::numeric::random::Random;

/// The indices of the two tiers.
const CLAIMABLE: usize = 0;
const UNCLAIMABLE: usize = 1;

/// Up to this many unclaimable rows can have their first units without holding up the others for long.
const FEW_UNTRIED_ROWS: usize = 32;

/// The state of the policy for one campaign.
#[derive(Default)]
pub struct Scheduler {
    tiers: [Tier; 2],
    /// The tiers that have work.
    turns: Rota,
}

impl Scheduler {
    /// Takes in the present state of a row. With `spread`, a better value than before is tried on its neighbours;
    /// only one replica should do that.
    pub fn update(&mut self, row: RowState, spread: bool) {
        let (own, other) = if row.is_unclaimable {
            (UNCLAIMABLE, CLAIMABLE)
        } else {
            (CLAIMABLE, UNCLAIMABLE)
        };

        // The other tier knows the row too, since its own rows may start from this one's best.
        self.tiers[other].update(row.as_neighbour_only(), spread);
        self.tiers[own].update(row, spread);
        self.reweigh();
    }

    /// The next unit for a machine. `None` if no row that it can read is active.
    pub fn draw(&mut self, random: &mut Random, demand: Demand) -> Option<Assignment> {
        let has_preferred_work = |index: usize| self.tiers[index].has_preferred_work(demand);
        let has_work = |index: usize| self.tiers[index].has_work(demand);
        let index = self
            .turns
            .take_turn_among(has_preferred_work)
            .or_else(|| self.turns.take_turn_among(has_work))?;

        let assignment = self.tiers[index].draw(random, demand)?;
        self.turns.charge(index, assignment.work_ms(demand.work_ms));
        Some(assignment)
    }

    /// Takes back an assignment that was not leased after all, so that a first unit or a follow-up is not lost.
    pub fn put_back(&mut self, assignment: &Assignment) {
        // The tier in which the row has no weight never gives it a unit, whatever it is told.
        for tier in &mut self.tiers {
            tier.put_back(assignment);
        }
    }

    /// Gives each tier the sum of its rows' weights, times its yield beside the whole campaign's.
    fn reweigh(&mut self) {
        let campaign_yield: Yield = self.tiers.iter().map(Tier::recent_yield).sum();
        let weight_of =
            |tier: &Tier| tier.weight() * tier.recent_yield().factor_beside(campaign_yield);

        let claimable_weight = weight_of(&self.tiers[CLAIMABLE]);
        let mut unclaimable_weight = weight_of(&self.tiers[UNCLAIMABLE]);

        // A few old rows among fruitful ones weigh so little that a short hunt would leave them with no packing at all.
        if (1..=FEW_UNTRIED_ROWS).contains(&self.tiers[UNCLAIMABLE].untried_count()) {
            unclaimable_weight = unclaimable_weight.max(claimable_weight);
        }

        self.turns.set_weight(CLAIMABLE, claimable_weight, 0);
        self.turns.set_weight(UNCLAIMABLE, unclaimable_weight, 0);
    }
}
