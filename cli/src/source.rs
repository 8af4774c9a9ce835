//! Reading the packing file that a command is given.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use packhunt_audit::inputs::{ReadFlags, shown};
use packhunt_formats::Reading;

/// A packing file in any layout.
#[derive(clap::Args)]
pub struct Source {
    /// The packing, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: ReadFlags,
}

pub fn read(flags: &ReadFlags, path: &Path) -> Result<Reading> {
    let reading = flags.read(path).map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
    if !reading.is_native() {
        eprintln!("{}: read as {}", shown(path), reading.notes.join("; "));
    }
    Ok(reading)
}

impl Source {
    pub fn read(&self) -> Result<Reading> {
        read(&self.flags, &self.file)
    }
}
