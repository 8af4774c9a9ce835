//! Bounding load: allowances that refill, and queues of blocking work that shed what they cannot hold.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::sync::Semaphore;

use crate::{Error, Result, lock};

/// The most callers that one [`Allowances`] keeps track of.
const MOST_CALLERS: usize = 1 << 20;

/// A token bucket for each caller.
pub struct Allowances<K> {
    what: &'static str,
    rate: f64,
    burst: f64,
    /// What each had left, and when.
    left: Mutex<HashMap<K, (f64, Instant)>>,
}

impl<K: Hash + Eq> Allowances<K> {
    /// Each caller gains `rate` a second, up to `burst`. `what` tells them which limit they met.
    pub fn new(what: &'static str, rate: f64, burst: f64) -> Self {
        Self { what, rate, burst, left: Mutex::default() }
    }

    fn adjust<T>(&self, caller: K, adjust: impl FnOnce(&mut f64) -> T) -> Option<T> {
        let mut all = lock(&self.left);
        if all.len() >= MOST_CALLERS && !all.contains_key(&caller) {
            return None;
        }
        let (left, since) = all.entry(caller).or_insert((self.burst, Instant::now()));
        *left = (*left + self.rate * std::mem::replace(since, Instant::now()).elapsed().as_secs_f64()).min(self.burst);
        Some(adjust(left))
    }

    /// Takes an amount, or says how long it will be until there is enough.
    pub fn take(&self, caller: K, amount: f64) -> Result<()> {
        let short = self.adjust(caller, |left| {
            let short = amount - *left;
            *left -= if short > 0.0 { 0.0 } else { amount };
            short
        });
        match short.unwrap_or(self.burst) {
            short if short > 0.0 => {
                Err(Error::Busy(self.what, Duration::from_secs_f64((short / self.rate).min(3600.0))))
            }
            _ => Ok(()),
        }
    }

    /// Charges for what has been used, even into debt.
    pub fn charge(&self, caller: K, amount: f64) {
        self.adjust(caller, |left| *left -= amount);
    }

    /// Forgets callers whose allowance is full again.
    pub fn tidy(&self) {
        lock(&self.left).retain(|_, (left, since)| *left + self.rate * since.elapsed().as_secs_f64() < self.burst);
    }
}

/// Blocking work of one kind: a few at a time, a bounded number waiting.
pub struct Lane {
    running: Arc<Semaphore>,
    admitted: Arc<Semaphore>,
}

impl Lane {
    pub fn new(running: usize, waiting: usize) -> Self {
        Self { running: Arc::new(Semaphore::new(running)), admitted: Arc::new(Semaphore::new(running + waiting)) }
    }

    /// Runs `work` off the async threads. Once begun it keeps its place even if the caller goes away.
    pub async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
        const FULL: Error = Error::Busy("the coordinator is at its limit", Duration::from_secs(2));
        let admitted = self.admitted.clone().try_acquire_owned().map_err(|_| FULL)?;
        let running = self.running.clone().acquire_owned().await.map_err(|_| FULL)?;
        let task = tokio::task::spawn_blocking(move || {
            let _places = (admitted, running);
            work()
        });
        task.await.map_err(|error| Error::Store(error.to_string()))?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_allowance_runs_out_for_one_caller_and_says_for_how_long() {
        let allowances = Allowances::new("slow down", 0.001, 2.0);
        assert!(allowances.take(1, 1.0).and(allowances.take(1, 1.0)).is_ok());
        assert!(matches!(allowances.take(1, 1.0), Err(Error::Busy(_, wait)) if wait > Duration::from_secs(900)));
        assert_eq!(allowances.take(2, 1.0), Ok(()));
        allowances.charge(2, 5.0);
        assert!(allowances.take(2, 0.0).is_err());
    }

    #[tokio::test]
    async fn a_full_lane_sheds_load() {
        let (lane, (release, held)) = (Lane::new(1, 0), std::sync::mpsc::channel());
        let second = async { (lane.run(|| Ok(())).await, release.send(())) };
        let (first, (second, _)) = tokio::join!(biased; lane.run(move || Ok(held.recv())), second);
        assert!(first.is_ok() && matches!(second, Err(Error::Busy(..))));
    }
}
