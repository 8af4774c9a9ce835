//! `admin status`: the campaign's instances, the units that are out, and the ledger's head.

use std::collections::HashMap;

use anyhow::Result;
use packhunt_client::Link;
use packhunt_model::Strategy;
use packhunt_model::text::printable;
use packhunt_proto::v1;
use serde_json::{Value, json};

use super::display::enum_word;

pub async fn fetch(link: &Link) -> Result<v1::StatusResponse> {
    let status = link
        .insist(|line| async move { line.admin().status(v1::StatusRequest {}).await })
        .await?;
    Ok(status)
}

/// The strategies that are not the default, by instance.
#[derive(Default)]
struct Strategies(HashMap<String, String>);

impl Strategies {
    async fn fetch(link: &Link) -> Result<Self> {
        let request = v1::StrategiesRequest {};
        let answer = link.insist(|line| async move { line.campaign().strategies(request).await });

        match answer.await {
            Ok(answer) => Ok(Self(answer.strategies)),
            // A coordinator of the first release has only the default.
            Err(error) if error.is_unknown_call() => Ok(Self::default()),
            Err(error) => Err(error.into()),
        }
    }

    fn of(&self, planned: &v1::Planned) -> Option<&String> {
        self.0.get(&planned.instance)
    }
}

pub async fn show(link: &Link, json: bool) -> Result<()> {
    let status = fetch(link).await?;
    let strategies = Strategies::fetch(link).await?;
    if json {
        say!("{}", status_json(&status, &strategies));
        return Ok(());
    }

    let mut instances: Vec<&v1::Planned> = status.instances.iter().collect();
    instances.sort_by(|a, b| family_and_count(&a.instance).cmp(&family_and_count(&b.instance)));
    for planned in instances {
        say!("{}", instance_line(planned, &strategies));
    }
    say!(
        "{} instances; {} volunteers hold {} units, and {} more units wait for a volunteer or a replay",
        status.instances.len(),
        status.working,
        status.leased,
        status.waiting
    );
    say!(
        "{} entries in the ledger, with the head {}",
        status.entries,
        printable(&status.head)
    );
    Ok(())
}

/// The two parts of an instance's name, by which N = 9 sorts before N = 10.
fn family_and_count(name: &str) -> (&str, Option<u64>) {
    match name.rsplit_once('-') {
        Some((family, count)) => (family, count.parse().ok()),
        None => (name, None),
    }
}

fn instance_line(planned: &v1::Planned, strategies: &Strategies) -> String {
    let phase = enum_word(planned.phase().as_str_name());
    let mut line = format!(
        "{:32} {phase:8} priority {:<6} {:>6} units  {}",
        planned.instance, planned.priority, planned.units, planned.record
    );
    if let Some(strategy) = strategies.of(planned) {
        line = format!("{}  strategy {strategy}", line.trim_end());
    }
    printable(line.trim_end())
}

fn status_json(status: &v1::StatusResponse, strategies: &Strategies) -> Value {
    let instances: Vec<_> = status
        .instances
        .iter()
        .map(|planned| instance_json(planned, strategies))
        .collect();
    json!({
        "entries": status.entries,
        "head": status.head,
        "leased": status.leased,
        "waiting": status.waiting,
        "working": status.working,
        "instances": instances,
    })
}

fn instance_json(planned: &v1::Planned, strategies: &Strategies) -> Value {
    let default_strategy = Strategy::default().to_string();
    let best = Some(&planned.record).filter(|value| !value.is_empty());
    json!({
        "instance": planned.instance,
        "phase": enum_word(planned.phase().as_str_name()),
        "priority": planned.priority,
        "strategy": strategies.of(planned).unwrap_or(&default_strategy),
        "units": planned.units,
        "value": best,
    })
}
