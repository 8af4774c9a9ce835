//! The coordinator's own replays, which settle disputes and the checks that no volunteer has taken.

use std::time::{Duration, Instant};

use packhunt_model::Unit;
use packhunt_search::Observer;
use tokio_util::sync::CancellationToken;

use crate::results::confirm;
use crate::rows::{Job, Row, Stage};
use crate::store::Wanted;
use crate::{Coordinator, Result, now};

/// Replay time that can be saved up, so that a newcomer or a dispute is dealt with at once.
const MOST_SAVED: Duration = Duration::from_secs(20);
const IDLE: Duration = Duration::from_millis(250);
/// A unit that no volunteer has taken for this many lease times is dropped.
const STALE_LEASES: u64 = 100;

/// Keeps replays within their share of a core, and ends them at shutdown.
struct Budget<'a> {
    share: f64,
    /// Seconds of replay in hand.
    saved: f64,
    since: Instant,
    stop: &'a CancellationToken,
}

impl Budget<'_> {
    fn account(&mut self, working: bool) {
        let elapsed = std::mem::replace(&mut self.since, Instant::now()).elapsed().as_secs_f64();
        self.saved = (self.saved + elapsed * (self.share - f64::from(working))).min(MOST_SAVED.as_secs_f64());
    }

    fn rest(&mut self) {
        std::thread::sleep(IDLE);
        self.account(false);
    }
}

impl Observer for Budget<'_> {
    fn should_stop(&mut self, steps: u64) -> bool {
        if !steps.is_multiple_of(256) {
            return false;
        }
        self.account(true);
        while self.saved < 0.0 && !self.stop.is_cancelled() {
            self.rest();
        }
        self.stop.is_cancelled()
    }
}

impl Coordinator {
    /// Replays units until `stop`.
    pub(crate) fn referee(&self, stop: &CancellationToken) {
        let mut budget =
            Budget { share: self.rules.replay_share, saved: MOST_SAVED.as_secs_f64(), since: Instant::now(), stop };
        while !stop.is_cancelled() && budget.share > 0.0 {
            // A store that fails is reported by those who serve requests.
            if self.replay_next(&mut budget) != Ok(true) {
                budget.rest();
            }
            budget.account(true);
        }
    }

    /// Returns whether there was a unit to replay.
    fn replay_next(&self, budget: &mut Budget) -> Result<bool> {
        let lease_ms = self.rules.lease_time.as_millis() as u64;
        let taken = self.transact(|transaction| {
            let wanted = |stage, waited: u64| Wanted {
                expired_by: now().saturating_sub(waited),
                stage,
                not_from: None,
                most_work_ms: u64::MAX,
            };
            for stale in transaction.claim(wanted(Stage::Search, STALE_LEASES * lease_ms), 100)? {
                transaction.put(Row::JobDone(stale.id))?;
            }
            let disputed = transaction.claim(wanted(Stage::Referee, 0), 1)?.pop();
            let Some(job) = disputed.map_or_else(
                || Ok(transaction.claim(wanted(Stage::Check, lease_ms / 30), 1)?.pop()),
                |job| Ok::<_, crate::Error>(Some(job)),
            )?
            else {
                return Ok(None);
            };
            // If this replica dies, another takes over after this time.
            let expires = now() + lease_ms + (2.0 * job.work_ms as f64 / budget.share) as u64;
            let job = Job { stage: Stage::Referee, holder: None, expires, ..job };
            transaction.put(Row::Job(job.clone()))?;
            Ok(transaction.board(&job.instance)?.map(|board| (job.unit(&board), job.id)))
        })?;
        let Some((unit, id)) = taken else { return Ok(false) };
        // A unit of another engine cannot be replayed, and then nobody gains or loses by it.
        let truth = Unit::try_from(&unit).ok().and_then(|unit| packhunt_search::run(&unit, budget).ok());
        if truth.as_ref().is_some_and(|truth| truth.steps < unit.steps) {
            self.transact(|transaction| {
                transaction.job(id)?.map_or(Ok(()), |job| transaction.put(Row::Job(Job { expires: 0, ..job })))
            })?;
            return Ok(true);
        }
        self.settle(id, truth.map(|truth| (truth.digest, truth.estimate().to_bits())))?;
        Ok(true)
    }

    /// Credits the claims that match the true digest and estimate, and blocks those who made the others.
    fn settle(&self, id: u64, truth: Option<(u64, u64)>) -> Result<()> {
        let caught = self.transact(|transaction| {
            let Some(job) = transaction.job(id)? else { return Ok(Vec::new()) };
            let mut caught = Vec::new();
            for (rank, claim) in job.claims.iter().enumerate() {
                let Some(mut volunteer) = transaction.volunteer(claim.volunteer)? else { continue };
                volunteer.unsettled = volunteer.unsettled.saturating_sub(1);
                match truth.map(|truth| truth == (claim.digest, claim.estimate)) {
                    Some(true) if rank == 0 => {
                        confirm(transaction, &job.instance, claim).map(|()| volunteer.pass(job.effort()))?
                    }
                    Some(true) => volunteer.pass(job.effort()),
                    Some(false) => {
                        volunteer.expel("a replay of its unit gave another result");
                        caught.push(volunteer.name.clone());
                        transaction.make_durable()?;
                    }
                    None => {}
                }
                transaction.put(Row::Volunteer(volunteer))?;
            }
            transaction.put(Row::JobDone(id)).map(|()| caught)
        })?;
        self.metrics.replays.add(1);
        self.metrics.blocked.add(caught.len() as u64);
        caught
            .iter()
            .for_each(|name| tracing::warn!(volunteer = name, "blocked: a replay of its unit gave another result"));
        Ok(())
    }
}
