//! Emptying the outbox.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use packhunt_model::text::printable;
use packhunt_model::{Decimal, Instance, published};
use packhunt_proto::v1::{self, Fate};
use tokio::task::JoinSet;
use tokio::time::sleep;
use tonic::{Code, Status};

use super::Shared;
use crate::backoff::Backoff;
use crate::outbox::Letter;
use crate::{Error, describe};

/// Reports in flight at once.
const SENDERS: usize = 8;

impl Shared {
    /// Acts on the coordinator's answer to a letter.
    fn answered(&self, letter: &Arc<Letter>, answer: &v1::Answer) {
        if let Ok(record) = Decimal::parse_value(&answer.record) {
            self.desk
                .held()
                .iter()
                .filter(|held| held.unit.instance.name() == letter.instance)
                .for_each(|held| held.learn(&record));
        }
        match answer.fate() {
            Fate::Record | Fate::Refinement => {
                self.tally.records.fetch_add(1, Relaxed);
                let known = letter.instance.parse::<Instance>().ok().zip(Decimal::parse_value(&letter.value).ok());
                let beside = known.and_then(|(instance, value)| {
                    Some(format!(", {}", published::of(&instance)?.compare(instance.sense(), &value)))
                });
                tracing::info!(target: "record", "record {}: {} {}{}", answer.entry, letter.instance, letter.value, beside.unwrap_or_default());
            }
            Fate::Refused if !letter.packing.is_empty() => match self.outbox.keep_refused(letter) {
                Ok(path) => tracing::warn!(
                    "a packing was refused, and is kept as {}: {}",
                    path.display(),
                    printable(&answer.reason)
                ),
                Err(error) => {
                    return tracing::warn!("a refused packing cannot be set aside, so it stays in the outbox: {error}");
                }
            },
            _ => {}
        }
        self.outbox.settle(letter);
    }

    /// Sends a few waiting letters. Returns how many there were.
    pub(super) async fn send_some(&self) -> Result<usize, Status> {
        let mut calls = JoinSet::new();
        for letter in self.outbox.waiting(SENDERS) {
            let link = self.link.clone();
            calls.spawn(async move {
                let request = &letter.request();
                (link.call(|line| async move { line.fleet().report(request.clone()).await }).await, letter)
            });
        }
        let mut outcome = Ok(calls.len());
        while let Some(Ok((answer, letter))) = calls.join_next().await {
            match answer {
                Ok(answer) => self.answered(&letter, &answer),
                Err(status) if matches!(status.code(), Code::InvalidArgument | Code::OutOfRange) => {
                    self.answered(
                        &letter,
                        &v1::Answer { fate: Fate::Refused.into(), reason: describe(&status), ..Default::default() },
                    );
                }
                Err(status) => outcome = Err(status),
            }
        }
        outcome
    }

    pub(super) async fn send(&self) -> Result<Infallible, Error> {
        let mut backoff = Backoff::default();
        loop {
            let before = self.outbox.waiting(1);
            match self.send_some().await {
                Ok(0) => self.outbox.posted.notified().await,
                Ok(_) if self.outbox.waiting(1) == before => sleep(backoff.after(None)).await,
                Ok(_) => self.reached(&mut backoff),
                Err(status) => self.recover(status, &mut backoff).await?,
            }
        }
    }
}
