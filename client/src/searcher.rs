//! A search thread: it runs units from the desk, and posts what they find.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use packhunt_model::{Decimal, Gain};
use packhunt_search::schedule::step_cost;
use packhunt_search::{Draft, Observer};

use crate::desk::Held;
use crate::lock;
use crate::outbox::{Ending, Letter};
use crate::session::Shared;

/// Steps between two updates of the tally.
const TALLY_STEPS: u64 = 256;
/// Work between two rests, under a CPU percentage.
const BURST: Duration = Duration::from_millis(20);
const NAP: Duration = Duration::from_millis(50);

struct Run<'a> {
    shared: &'a Shared,
    held: &'a Held,
    letter: Letter,
    /// The step and value of the packing in the letter.
    certified: Option<(u64, Decimal)>,
    counted: u64,
    rested: Instant,
    /// Time that says nothing about the machine's speed.
    paused: Duration,
}

impl Run<'_> {
    /// Whether a draft is expected to beat a value by a relative `lead`, which may be negative.
    fn leads(&self, draft: &Draft, value: &Decimal, lead: f64) -> bool {
        let estimate = Decimal::from_f64(draft.estimate, 24).unwrap_or_default();
        self.held.unit.instance.sense().lead(&estimate, value).to_f64() > lead * value.to_f64().abs()
    }

    /// Certifies a draft, and puts it in the letter if it is the unit's best. Returns its value if so.
    fn certify(&mut self, draft: &Draft) -> Option<Decimal> {
        if self.certified.as_ref().is_some_and(|(steps, _)| *steps == draft.steps) {
            return None;
        }
        let packing = draft.certify(&self.held.unit)?;
        let value = packing.value();
        if self.certified.as_ref().is_some_and(|(_, best)| !packing.instance().sense().prefers(&value, best)) {
            return None;
        }
        (self.letter.packing, self.letter.value) = (packing.to_json(), value.to_string());
        self.certified = Some((draft.steps, value.clone()));
        Some(value)
    }

    fn count(&mut self, steps: u64) {
        self.held.steps.store(steps, Relaxed);
        self.shared.tally.steps.fetch_add(steps - std::mem::replace(&mut self.counted, steps), Relaxed);
    }

    fn stopping(&self) -> bool {
        self.shared.desk.is_closed() || self.held.abandoned.load(Relaxed)
    }

    fn rest(&mut self) {
        let percent = u32::from(self.shared.settings.manners.cpu_percent.clamp(1, 100));
        if percent < 100 && self.rested.elapsed() >= BURST {
            // After the machine has slept, the time since the last rest was not all work.
            let until = Instant::now() + self.rested.elapsed().min(50 * BURST) * (100 - percent) / percent;
            while Instant::now() < until && !self.stopping() {
                std::thread::sleep(until.saturating_duration_since(Instant::now()).min(NAP));
            }
            self.rested = Instant::now();
        }
        while self.shared.paused.load(Relaxed) && !self.stopping() {
            std::thread::sleep(NAP);
            (self.paused, self.rested) = (self.paused + NAP, Instant::now());
        }
    }
}

impl Observer for Run<'_> {
    fn should_stop(&mut self, steps: u64) -> bool {
        if steps.is_multiple_of(TALLY_STEPS) {
            self.count(steps);
            self.rest();
        }
        self.stopping()
    }

    fn improved(&mut self, draft: &Draft) {
        let record = lock(&self.held.record).clone();
        if record.as_ref().is_none_or(|record| self.leads(draft, record, 1e-10))
            && let Some(value) = self.certify(draft)
            && record.is_none_or(|record| self.held.unit.instance.sense().gain(&value, &record) > Gain::Equal)
        {
            self.held.learn(&value);
            self.shared.outbox.post(&self.letter);
        }
    }
}

fn run(shared: &Shared, held: &Held) {
    let (start, letter) = (Instant::now(), Letter::new(held.id, held.unit.seed, held.unit.instance.name()));
    let mut run = Run { shared, held, letter, certified: None, counted: 0, rested: start, paused: Duration::ZERO };
    // The unit was checked when it was leased.
    let Ok(outcome) = packhunt_search::run(&held.unit, &mut run) else { return };
    run.count(outcome.steps);
    shared.clock(
        outcome.steps.saturating_mul(step_cost(&held.unit.instance)),
        start.elapsed().saturating_sub(run.paused),
    );
    run.letter.outcome = Some(Ending { steps: outcome.steps, digest: outcome.digest, estimate: outcome.estimate() });
    // When stopping there is time only for what may be a record, and the steps are safe before even that.
    let (bar, lead) =
        if shared.desk.is_closed() { (lock(&held.record).clone(), 1e-10) } else { (held.bar.clone(), -1e-8) };
    if let Some(draft) = outcome.best.filter(|draft| bar.is_none_or(|bar| run.leads(draft, &bar, lead))) {
        if shared.desk.is_closed() {
            shared.outbox.post(&run.letter);
        }
        run.certify(&draft);
    }
    shared.outbox.post(&run.letter);
    shared.tally.units.fetch_add(1, Relaxed);
}

/// Runs units until the desk closes.
pub fn search(shared: &Shared) {
    crate::guest::step_back();
    while let Some(held) = shared.desk.take() {
        shared.tally.began.get_or_init(Instant::now);
        run(shared, &held);
        shared.desk.finish(held.id);
    }
}
