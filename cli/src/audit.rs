//! `audit`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use packhunt_audit::copy::Manifest;
use packhunt_audit::ledger::{Head, PublicKey};
use packhunt_client::audit::{self as live, Seen};
use packhunt_client::{Link, State};
use packhunt_model::Packing;
use packhunt_search::replay::{Mismatch, replay};

use crate::options::Authority;
use crate::runtime;

#[derive(clap::Args)]
pub struct Audit {
    /// A coordinator's address, or a folder saved by --save
    #[arg(value_name = "URL|DIR")]
    source: String,
    /// Save a copy that `packhunt-verify` can audit offline
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Also run again each unit that found a record
    #[arg(long)]
    replay: bool,
    /// The public key that the ledger must be signed with
    #[arg(long, value_name = "HEX", value_parser = public_key)]
    public_key: Option<PublicKey>,
    /// Where the key and head seen last are remembered [default: the platform's state folder, for a URL]
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Do not hold the coordinator to what was seen before
    #[arg(long)]
    forget: bool,
    #[command(flatten)]
    authority: Authority,
    /// Print the outcome as JSON
    #[arg(long)]
    json: bool,
}

/// A unit that this engine cannot run is no fault of the ledger's.
fn replays(packing: &Packing) -> Result<(), String> {
    match replay(packing) {
        Ok(()) | Err(Mismatch::NoUnit) => Ok(()),
        Err(Mismatch::Refused(why)) => {
            tracing::warn!("a unit of {} is not replayed: {why}", packing.instance());
            Ok(())
        }
        Err(mismatch) => Err(mismatch.to_string()),
    }
}

fn public_key(text: &str) -> Result<PublicKey> {
    ensure!(text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit()), "a key is 64 hexadecimal digits");
    Ok(PublicKey(text.to_lowercase()))
}

pub fn is_folder(source: &str) -> bool {
    Path::new(source).is_dir() || !source.contains(':')
}

impl Audit {
    pub fn run(self) -> Result<ExitCode> {
        let (folder, offline) = (Path::new(&self.source), is_folder(&self.source));
        ensure!(!offline || folder.is_dir(), "{} is neither a folder nor a coordinator's address", self.source);
        ensure!(!offline || self.save.is_none(), "--save copies a live coordinator, and this is already a folder");
        let state = self.state.clone().or_else(|| State::default_folder(&self.source).ok().filter(|_| !offline));
        let remembered = state.as_deref().filter(|_| !self.forget).map(Seen::load).transpose()?.flatten();
        // An earlier copy in the same folder is a memory too.
        let saved = self.save.as_deref().filter(|_| !self.forget).and_then(|folder| Manifest::load(folder).ok());
        let given = self.public_key.clone().map(|key| Seen::new(key, Head::default()));
        let prepare = |key: &PublicKey| {
            if remembered.as_ref().is_some_and(|seen| seen.key != *key) {
                eprintln!("if this is meant to be another coordinator than the one audited before, give --forget");
            }
            let mut audit = packhunt_audit::Audit::new(key.clone());
            [remembered, saved.map(|saved| Seen::new(saved.key, saved.head)), given]
                .iter()
                .flatten()
                .for_each(|seen| seen.hold(&mut audit, key));
            if self.replay {
                audit.also(replays);
            }
            audit
        };
        let (audit, key) = if offline {
            let audited = Manifest::load(folder).and_then(|manifest| {
                let mut audit = prepare(&manifest.key);
                manifest.audit(folder, &mut audit).map(|()| (audit, manifest.key))
            });
            let Ok(audited) =
                audited.map_err(|error| crate::complain(&anyhow::Error::new(error).context(self.source.clone())))
            else {
                return Ok(ExitCode::FAILURE);
            };
            audited
        } else {
            let urls = [self.source.clone()];
            runtime::block_on(async {
                Ok(live::audit(&Link::new(&urls, self.authority.ca.as_deref())?, prepare, self.save.as_deref()).await?)
            })?
        };
        say!("{}", audit.summary(self.json));
        if !audit.faults().is_empty() {
            return Ok(ExitCode::FAILURE);
        }
        if let Some(Err(error)) = state.map(|state| Seen::new(key, audit.head().clone()).save(&state)) {
            tracing::warn!("the key and head cannot be remembered: {error}");
        }
        Ok(ExitCode::SUCCESS)
    }
}
