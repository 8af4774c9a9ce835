//! `replay`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use packhunt_audit::inputs::{ReadFlags, shown};
use packhunt_search::replay::{Mismatch, replay};

use crate::source::read;

#[derive(clap::Args)]
pub struct Replay {
    /// A packing that solve or the fleet found
    file: PathBuf,
}

impl Replay {
    pub fn run(self) -> Result<ExitCode> {
        let packing = read(&ReadFlags::default(), &self.file)?.packing;
        if let Ok(Some(provenance)) = packing.provenance() {
            eprintln!("replaying {} steps from the seed {}", provenance.unit.steps, provenance.unit.seed);
        }
        match replay(&packing) {
            Ok(()) => say!(
                "{}: the replay gives the same digest and the same packing, {}",
                shown(&self.file),
                packing.value()
            ),
            Err(mismatch @ (Mismatch::Digest(..) | Mismatch::Packing)) => {
                say!("{}: {mismatch}", shown(&self.file));
                return Ok(ExitCode::FAILURE);
            }
            Err(other) => bail!("{}: {other}", self.file.display()),
        }
        Ok(ExitCode::SUCCESS)
    }
}
