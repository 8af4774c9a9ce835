//! The `admin` commands on volunteers: `volunteers`, `invite`, `block`, `unblock` and `vouch`.

use anyhow::Result;
use packhunt_client::{Error, Link};
use packhunt_model::text::printable;
use packhunt_proto::v1::{self, Trust};

use super::display::{MS_PER_HOUR, enum_word};

pub async fn list(link: &Link, json: bool) -> Result<()> {
    let mut volunteers = link
        .insist(|line| async move { line.admin().volunteers(v1::VolunteersRequest {}).await })
        .await?;

    while let Some(volunteer) = volunteers.message().await.map_err(Error::from)? {
        show(&volunteer, json);
    }
    Ok(())
}

pub async fn invite(link: &Link) -> Result<()> {
    let invitation = link
        .insist(|line| async move { line.admin().invite(v1::InviteRequest {}).await })
        .await?;

    say!("{}", printable(&invitation.code));
    Ok(())
}

pub async fn set_trust(link: &Link, name: &str, trust: Trust, json: bool) -> Result<()> {
    let request = &v1::JudgeRequest {
        name: name.into(),
        trust: trust.into(),
    };
    let volunteer = link
        .insist(|line| async move { line.admin().judge(request.clone()).await })
        .await?;

    show(&volunteer, json);
    Ok(())
}

fn show(volunteer: &v1::Volunteer, json: bool) {
    let trust = enum_word(volunteer.trust().as_str_name());
    if json {
        let line = serde_json::json!({
            "name": volunteer.name,
            "trust": trust,
            "units": volunteer.units,
            "work_ms": volunteer.work_ms,
            "checks_passed": volunteer.checks_passed,
            "reason": volunteer.reason,
        });
        say!("{line}");
        return;
    }

    let hours = volunteer.work_ms as f64 / MS_PER_HOUR;
    let mut line = format!(
        "{:24} {trust:8} {} units, {hours:.2} core hours, {} checks passed",
        volunteer.name, volunteer.units, volunteer.checks_passed
    );
    if !volunteer.reason.is_empty() {
        line += &format!("; {}", volunteer.reason);
    }
    say!("{}", printable(&line));
}
