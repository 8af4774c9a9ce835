//! `admin`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use packhunt_audit::inputs::shown;
use packhunt_audit::ledger::{PublicKey, SigningKey};
use packhunt_client::{Error, Link, book};
use packhunt_coordinator::backup;
use packhunt_coordinator::secrets::{ADMIN_TOKEN, SIGNING_KEY};
use packhunt_model::files;
use packhunt_model::text::printable;
use packhunt_proto::v1::{self, Phase, Trust};

use crate::options::{self, Campaign, DATA, Server};
use crate::records::Entries;
use crate::serve::Storage;
use crate::terminal;

#[derive(clap::Args)]
pub struct Admin {
    #[command(flatten)]
    server: Server,
    /// The coordinator's data folder, for its admin token; or set PACKHUNT_ADMIN_TOKEN
    #[arg(long, value_name = "DIR", env = "PACKHUNT_DATA", default_value = DATA, global = true)]
    data: PathBuf,
    /// Print JSON, for status and volunteers
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Add instances to the campaign
    Add {
        /// Their share of the work beside others, which is 1 unless given
        #[arg(long)]
        priority: Option<f64>,
        #[command(flatten)]
        campaign: Campaign,
    },
    /// Stop handing out units of instances for now
    Pause(Campaign),
    /// Hand out their units again
    Resume(Campaign),
    /// Set instances' share of the work
    Prioritise {
        /// The share; 1 is the usual
        priority: f64,
        #[command(flatten)]
        campaign: Campaign,
    },
    /// Take instances out of the campaign; their records stay
    Remove(Campaign),
    /// Show the ledger's head, the fleet and the campaign
    Status,
    /// List the volunteers
    Volunteers,
    /// Make a code that lets one key join
    Invite,
    /// Turn a volunteer away
    Block {
        /// Their name
        name: String,
    },
    /// Let a volunteer work again, with the usual checks
    Unblock {
        /// Their name
        name: String,
    },
    /// Believe a volunteer without replays, as for your own machines
    Vouch {
        /// Their name
        name: String,
    },
    /// Enter published packings under their author's name, as records and as starts
    Import {
        /// Who to credit [default: the author that a .pck file names]
        #[arg(long, value_name = "NAME")]
        author: Option<String>,
        #[command(flatten)]
        entries: Entries,
    },
    /// Copy a running coordinator into a folder
    Backup {
        /// The folder
        folder: PathBuf,
    },
    /// Fill an empty data folder or database from a backup; no coordinator may be running on it
    Restore {
        /// The backup
        folder: PathBuf,
        #[command(flatten)]
        storage: Storage,
    },
}

fn word(name: &str) -> String {
    name.rsplit('_').next().unwrap_or_default().to_lowercase()
}

async fn plan(link: &Link, campaign: &Campaign, phase: Phase, priority: Option<f64>, add: bool) -> Result<()> {
    let mut changes = Vec::new();
    for (word, own) in campaign.entries()? {
        // Only the coordinator knows the name of an instance file.
        let hashed = ["norm-balls-", "ovals-"]
            .iter()
            .any(|family| word.strip_prefix(family).is_some_and(|hash| hash.len() == 32));
        let instances = if hashed {
            vec![format!("\"{word}\"")]
        } else {
            options::instances(&word)?.iter().map(|instance| instance.to_json()).collect()
        };
        changes.extend(instances.into_iter().map(|instance| v1::Change {
            instance,
            phase: phase.into(),
            priority: priority.or(own.filter(|_| add)),
        }));
    }
    ensure!(!changes.is_empty(), "name some instances, or give --campaign");
    let request = &v1::PlanRequest { changes, add };
    link.insist(|line| async move { line.admin().plan(request.clone()).await }).await?;
    say!("done for {} instances", request.changes.len());
    Ok(())
}

fn show_volunteer(volunteer: &v1::Volunteer, json: bool) {
    let (v1::Volunteer { name, units, work_ms, checks_passed, reason, .. }, trust) =
        (volunteer, word(volunteer.trust().as_str_name()));
    if json {
        say!(
            "{}",
            serde_json::json!({"name": name, "trust": trust, "units": units, "work_ms": work_ms, "checks_passed": checks_passed, "reason": reason})
        );
    } else {
        let line = format!(
            "{name:24} {trust:8} {units} units, {:.2} core hours, {checks_passed} checks passed {reason}",
            *work_ms as f64 / 3.6e6
        );
        say!("{}", printable(line.trim_end()));
    }
}

async fn judge(link: &Link, name: &str, trust: Trust, json: bool) -> Result<()> {
    let request = &v1::JudgeRequest { name: name.into(), trust: trust.into() };
    show_volunteer(&link.insist(|line| async move { line.admin().judge(request.clone()).await }).await?, json);
    Ok(())
}

async fn status(link: &Link, json: bool) -> Result<()> {
    let status = link.insist(|line| async move { line.admin().status(v1::StatusRequest {}).await }).await?;
    let v1::StatusResponse { instances, entries, head, leased, waiting, working } = status;
    if json {
        let describe = |planned: &v1::Planned| {
            let (v1::Planned { instance, priority, units, record, .. }, phase) =
                (planned, word(planned.phase().as_str_name()));
            serde_json::json!({"instance": instance, "phase": phase, "priority": priority, "units": units, "value": Some(record).filter(|value| !value.is_empty())})
        };
        let instances: Vec<_> = instances.iter().map(describe).collect();
        say!(
            "{}",
            serde_json::json!({"entries": entries, "head": head, "leased": leased, "waiting": waiting, "working": working, "instances": instances})
        );
        return Ok(());
    }
    for planned in &instances {
        let (v1::Planned { instance, priority, units, record, .. }, phase) =
            (planned, word(planned.phase().as_str_name()));
        say!(
            "{}",
            printable(format!("{instance:32} {phase:8} priority {priority:<6} {units:>6} units  {record}").trim_end())
        );
    }
    say!("{} instances; {working} volunteers hold {leased} units, and {waiting} wait", instances.len());
    say!("{entries} entries in the ledger, with the head {}", printable(&head));
    Ok(())
}

async fn back_up(link: &Link, folder: &Path, data: &Path) -> Result<()> {
    files::create_private_folder(folder).with_context(|| folder.display().to_string())?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    let mut rows = link.insist(|line| async move { line.admin().export(v1::ExportRequest {}).await }).await?;
    while let Some(row) = rows.message().await.map_err(Error::from)? {
        writeln!(draft, "{}", row.json)?;
    }
    draft.as_file().sync_all()?;
    let earlier =
        packhunt_audit::copy::Manifest::load(folder).ok().map(|earlier| book::Seen::new(earlier.key, earlier.head));
    let prepare = |key: &PublicKey| {
        let mut audit = packhunt_audit::Audit::new(key.clone());
        earlier.inspect(|earlier| earlier.hold(&mut audit, key));
        audit
    };
    let (audit, key) = book::audit(link, prepare, Some(folder)).await?;
    ensure!(
        audit.faults().is_empty(),
        "the ledger fails its audit, or does not continue the backup in this folder: {}",
        audit.faults()[0]
    );
    draft.persist(folder.join(backup::STATE))?;
    match SIGNING_KEY.find(data)?.filter(|secret| SigningKey::from_secret(secret).is_ok_and(|own| own.public() == key))
    {
        Some(secret) => {
            files::read_or_create_secret(&folder.join(SIGNING_KEY.file), || Ok(secret + "\n"))?;
            eprintln!("this backup holds the secret {}; keep it private", SIGNING_KEY.file);
        }
        None => {
            eprintln!("the signing key never crosses the network, so it is not in this backup; a restore needs it too")
        }
    }
    files::sync_parent(&folder.join(backup::STATE))?;
    say!("{} entries are in {}, with the head {}", audit.head().length, shown(folder), audit.head().hash);
    Ok(())
}

fn restore(folder: &Path, data: &Path, storage: &Storage) -> Result<()> {
    let key = backup::check(folder)?;
    let (own, carried) = (SIGNING_KEY.find(data)?, SIGNING_KEY.find(folder)?);
    let secret = own.clone().or(carried).with_context(|| {
        format!("the backup has no {}; copy it in, or set {}", SIGNING_KEY.file, SIGNING_KEY.variable)
    })?;
    ensure!(
        SigningKey::from_secret(&secret)?.public() == key,
        "the signing key for {} is not the one that signed this backup",
        data.display()
    );
    if own.is_none() {
        files::create_private_folder(data)?;
        files::read_or_create_secret(&data.join(SIGNING_KEY.file), || Ok(secret + "\n"))?;
    }
    let head = backup::restore(folder, &*storage.open(data, &key)?)?;
    say!("{} entries are restored, with the head {}", head.length, head.hash);
    Ok(())
}

impl Admin {
    async fn call(&self) -> Result<ExitCode> {
        let missing = || {
            format!("{} has no {}; give --data, or set {}", self.data.display(), ADMIN_TOKEN.file, ADMIN_TOKEN.variable)
        };
        let link = &self.server.link()?.with_key(&ADMIN_TOKEN.find(&self.data)?.with_context(missing)?)?;
        match &self.action {
            Action::Add { priority, campaign } => plan(link, campaign, Phase::Active, *priority, true).await?,
            Action::Pause(campaign) => plan(link, campaign, Phase::Paused, None, false).await?,
            Action::Resume(campaign) => plan(link, campaign, Phase::Active, None, false).await?,
            Action::Prioritise { priority, campaign } => {
                plan(link, campaign, Phase::Unspecified, Some(*priority), false).await?
            }
            Action::Remove(campaign) => plan(link, campaign, Phase::Removed, None, false).await?,
            Action::Status => status(link, self.json).await?,
            Action::Volunteers => {
                let mut volunteers =
                    link.insist(|line| async move { line.admin().volunteers(v1::VolunteersRequest {}).await }).await?;
                while let Some(volunteer) = volunteers.message().await.map_err(Error::from)? {
                    show_volunteer(&volunteer, self.json);
                }
            }
            Action::Invite => say!(
                "{}",
                printable(
                    &link.insist(|line| async move { line.admin().invite(v1::InviteRequest {}).await }).await?.code
                )
            ),
            Action::Block { name } => judge(link, name, Trust::Blocked, self.json).await?,
            Action::Unblock { name } => judge(link, name, Trust::Checked, self.json).await?,
            Action::Vouch { name } => judge(link, name, Trust::Vouched, self.json).await?,
            Action::Import { author, entries } => {
                let send = async |packing, named: Option<String>| {
                    let request = &v1::ImportRequest {
                        packing,
                        author: author.clone().or(named).context("the file names no author; give --author")?,
                    };
                    Ok(link.insist(|line| async move { line.admin().import(request.clone()).await }).await?)
                };
                return entries.send(send).await;
            }
            Action::Backup { folder } => back_up(link, folder, &self.data).await?,
            Action::Restore { .. } => {}
        }
        Ok(ExitCode::SUCCESS)
    }

    pub fn run(self) -> Result<ExitCode> {
        match &self.action {
            Action::Restore { folder, storage } => restore(folder, &self.data, storage).map(|()| ExitCode::SUCCESS),
            _ => terminal::block_on(self.call()),
        }
    }
}
