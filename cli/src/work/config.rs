//! The settings of `work` from a TOML file.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use serde::Deserialize;

use super::Work;
use crate::options::{self, Volunteer};

const FORMAT: &str = "packhunt-config/1";

/// The config file. Its keys are named as the flags are.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Config {
    format: Option<String>,
    server: Option<String>,
    name: Option<String>,
    state: Option<PathBuf>,
    key_file: Option<PathBuf>,
    invitation: Option<String>,
    threads: Option<usize>,
    cpu_percent: Option<u8>,
    hours: Option<String>,
    on_battery: bool,
    unit_time: Option<String>,
    most_items: Option<usize>,
    ca: Option<PathBuf>,
}

impl Work {
    /// Fills in from the config file what flags and the environment left out.
    pub(super) fn configure(&mut self) -> Result<()> {
        let usual = dirs::config_dir().map(|folder| folder.join("packhunt/work.toml")).filter(|path| path.exists());
        let Some(path) = self.config.clone().or(usual) else { return Ok(()) };
        let (text, bytes) = (options::read_text(&path)?, std::fs::read(&path)?);
        // A guess at the code page would garble a name, which is fixed for good on joining.
        if str::from_utf8(&bytes).is_err() && !bytes.contains(&0) {
            bail!("{} is not in UTF-8; save it as that", path.display());
        }
        let mut config: Config = toml::from_str(&text).map_err(|error| {
            let line =
                text.bytes().take(error.span().map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count() + 1;
            anyhow!("{}, line {line}: {}", path.display(), error.message())
        })?;
        if let Some(other) = config.format.take().filter(|format| format != FORMAT) {
            bail!("{} has the format {other}, and this version reads {FORMAT}", path.display());
        }
        for path in [&mut config.state, &mut config.key_file, &mut config.ca].into_iter().flatten() {
            if let Some((rest, home)) = path.strip_prefix("~").ok().zip(dirs::home_dir()) {
                *path = home.join(rest);
            }
        }
        if self.urls.is_empty() {
            self.urls =
                config.server.iter().flat_map(|urls| urls.split(',')).map(|url| url.trim().to_owned()).collect();
        }
        let Volunteer { name, state, key_file, invitation } = std::mem::take(&mut self.volunteer);
        let (name, invitation) = (name.or(config.name), invitation.or(config.invitation));
        self.volunteer =
            Volunteer { name, state: state.or(config.state), key_file: key_file.or(config.key_file), invitation };
        (self.threads, self.cpu_percent, self.most_items) = (
            self.threads.or(config.threads),
            self.cpu_percent.or(config.cpu_percent),
            self.most_items.or(config.most_items),
        );
        (self.hours, self.unit_time) = (self.hours.take().or(config.hours), self.unit_time.take().or(config.unit_time));
        (self.authority.ca, self.on_battery) =
            (self.authority.ca.take().or(config.ca), self.on_battery || config.on_battery);
        Ok(())
    }
}
