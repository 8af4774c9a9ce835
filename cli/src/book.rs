//! `book`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use packhunt_audit::inputs::shown;
use packhunt_audit::ledger::PublicKey;
use packhunt_client::Link;
use packhunt_client::audit::{self as live};

use crate::audit::is_folder;
use crate::options::Authority;
use crate::runtime;

#[derive(clap::Args)]
pub struct Book {
    /// A coordinator's address, a saved audit, or a backup, which alone has the volunteers' effort
    #[arg(value_name = "URL|DIR")]
    source: String,
    /// The folder to write the pages to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    authority: Authority,
}

impl Book {
    pub fn run(self) -> Result<()> {
        let (copy, scratch) = (tempfile::tempdir()?, tempfile::tempdir()?);
        let saved = if is_folder(&self.source) { Path::new(&self.source) } else { copy.path() };
        if saved == copy.path() {
            let (urls, prepare) = ([self.source.clone()], |key: &PublicKey| packhunt_audit::Audit::new(key.clone()));
            runtime::block_on(async {
                Ok(live::audit(&Link::new(&urls, self.authority.ca.as_deref())?, prepare, Some(saved)).await?)
            })?;
        }
        let files = packhunt_coordinator::web::export(saved, scratch.path(), &self.out)?;
        say!("{files} files are in {}; open index.html", shown(&self.out));
        Ok(())
    }
}
