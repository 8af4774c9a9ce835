//! `work`: its settings from flags, the environment and a file; and its systemd unit.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use packhunt_client::guest::{Hours, Manners, default_threads};
use packhunt_client::{Link, Settings, State, Tally};
use serde::Deserialize;
use tokio_util::sync::CancellationToken;

use crate::options::{self, Volunteer};
use crate::terminal;

const UNIT_TIME: Duration = Duration::from_secs(180);
const MOST_ITEMS: usize = 10_000;

#[derive(clap::Args)]
pub struct Work {
    /// The coordinator's address, or those of several replicas
    #[arg(value_name = "URL", env = "PACKHUNT_SERVER", value_delimiter = ',')]
    urls: Vec<String>,
    #[command(flatten)]
    volunteer: Volunteer,
    /// Units to run side by side [default: all cores but one]
    #[arg(long, value_name = "N", env = "PACKHUNT_THREADS", value_parser = options::threads)]
    threads: Option<usize>,
    /// Stop after this long
    #[arg(long, value_name = "D", value_parser = options::duration)]
    time: Option<Duration>,
    /// The share of the time that each thread works [default: 100]
    #[arg(long, value_name = "PERCENT", env = "PACKHUNT_CPU")]
    cpu: Option<u8>,
    /// Work only in these hours of local time, like 22-6 or 18:30-07:00
    #[arg(long, value_name = "FROM-TO", env = "PACKHUNT_HOURS")]
    hours: Option<String>,
    /// Go on working on battery power
    #[arg(long, env = "PACKHUNT_ON_BATTERY")]
    on_battery: bool,
    /// How long a unit should take [default: 3m]
    #[arg(long, value_name = "D", env = "PACKHUNT_UNIT_TIME")]
    unit_time: Option<String>,
    /// Refuse instances of more items than this [default: 10000]
    #[arg(long, value_name = "N", env = "PACKHUNT_MOST_ITEMS")]
    most_items: Option<usize>,
    /// A PEM file of a private certificate authority to trust
    #[arg(long, value_name = "FILE", env = "PACKHUNT_CA")]
    ca: Option<PathBuf>,
    /// A TOML file of these settings [default: packhunt/work.toml in the platform's configuration folder]
    #[arg(long, value_name = "FILE", env = "PACKHUNT_CONFIG")]
    config: Option<PathBuf>,
    /// Print a hardened systemd unit with these settings, and exit
    #[arg(long)]
    print_systemd: bool,
}

/// The config file. Its keys are the flags' names.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Config {
    url: Option<String>,
    name: Option<String>,
    state: Option<PathBuf>,
    key_file: Option<PathBuf>,
    invitation: Option<String>,
    threads: Option<usize>,
    cpu: Option<u8>,
    hours: Option<String>,
    on_battery: bool,
    unit_time: Option<String>,
    most_items: Option<usize>,
    ca: Option<PathBuf>,
}

impl Work {
    /// Fills in from the config file what flags and the environment left out.
    fn configure(&mut self) -> Result<()> {
        let usual = dirs::config_dir().map(|folder| folder.join("packhunt/work.toml")).filter(|path| path.exists());
        let Some(path) = self.config.clone().or(usual) else { return Ok(()) };
        let text = options::read_text(&path)?;
        let config: Config = toml::from_str(&text).map_err(|error| {
            let line =
                text.bytes().take(error.span().map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count() + 1;
            anyhow!("{}, line {line}: {}", path.display(), error.message())
        })?;
        if self.urls.is_empty() {
            self.urls = config.url.iter().flat_map(|urls| urls.split(',')).map(|url| url.trim().to_owned()).collect();
        }
        let Volunteer { name, state, key_file, invitation } = std::mem::take(&mut self.volunteer);
        let (name, invitation) = (name.or(config.name), invitation.or(config.invitation));
        self.volunteer =
            Volunteer { name, state: state.or(config.state), key_file: key_file.or(config.key_file), invitation };
        (self.threads, self.cpu, self.most_items) =
            (self.threads.or(config.threads), self.cpu.or(config.cpu), self.most_items.or(config.most_items));
        (self.hours, self.unit_time) = (self.hours.take().or(config.hours), self.unit_time.take().or(config.unit_time));
        (self.ca, self.on_battery) = (self.ca.take().or(config.ca), self.on_battery || config.on_battery);
        Ok(())
    }

    fn settings(&self) -> Result<Settings> {
        let cpu_percent = Some(self.cpu.unwrap_or(100))
            .filter(|percent| (1..=100).contains(percent))
            .context("cpu is a percentage from 1 to 100")?;
        let hours = self.hours.as_deref().map(str::parse::<Hours>).transpose().map_err(|cause| anyhow!(cause))?;
        let unit_time = self
            .unit_time
            .as_deref()
            .map_or(Ok(UNIT_TIME), options::duration)
            .map_err(|cause| anyhow!("unit-time: {cause}"))?;
        Ok(Settings {
            name: self.volunteer.name.clone(),
            invitation: self.volunteer.invitation.clone(),
            threads: self
                .threads
                .map_or(Ok(default_threads()), |threads| options::threads(&threads.to_string()))
                .map_err(|cause| anyhow!(cause))?,
            unit_time,
            most_items: self.most_items.unwrap_or(MOST_ITEMS),
            manners: Manners { cpu_percent, on_battery: self.on_battery, hours },
        })
    }

    fn systemd_unit(&self) -> Result<String> {
        let quoted = |word: &str| {
            let plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "/.:,-_=".contains(c));
            let escaped = word
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('%', "%%")
                .replace('$', "$$")
                .replace(char::is_control, " ");
            if plain { escaped } else { format!("\"{escaped}\"") }
        };
        let absolute = |path: &Path| {
            std::path::absolute(path)
                .map(|path| path.to_string_lossy().replace('%', "%%").replace(char::is_control, " "))
        };
        let mut words = vec![
            quoted(&std::env::current_exe()?.to_string_lossy()),
            "work".into(),
            quoted(&self.urls.join(",")),
            "--state=%S/packhunt".into(),
        ];
        let flags = [
            ("name", self.volunteer.name.clone()),
            ("invitation", self.volunteer.invitation.clone()),
            ("threads", self.threads.map(|threads| threads.to_string())),
            ("cpu", self.cpu.map(|cpu| cpu.to_string())),
            ("hours", self.hours.clone()),
            ("unit-time", self.unit_time.clone()),
            ("most-items", self.most_items.map(|most| most.to_string())),
        ];
        words.extend(flags.into_iter().filter_map(|(flag, value)| Some(quoted(&format!("--{flag}={}", value?)))));
        words.extend(self.on_battery.then(|| "--on-battery".to_owned()));
        // The service's user cannot read the volunteer's own files, so systemd hands them over.
        let mut credentials = String::new();
        for (flag, path) in [("key-file", &self.volunteer.key_file), ("ca", &self.ca)] {
            if let Some(path) = path {
                credentials += &format!("LoadCredential={flag}:{}\n", absolute(path)?);
                words.push(format!("--{flag}=%d/{flag}"));
            }
        }
        Ok(include_str!("work.service").replace("{start}\n", &format!("{}\n{credentials}", words.join(" "))))
    }

    pub fn run(mut self) -> Result<()> {
        self.configure()?;
        ensure!(!self.urls.is_empty(), "give the coordinator's address: packhunt work http://HOST:7420");
        self.urls.iter().try_for_each(|url| Link::address(url).map(drop))?;
        let settings = self.settings()?;
        if self.print_systemd {
            say!("{}", self.systemd_unit()?.trim_end());
            return Ok(());
        }
        let (stop, state) = (terminal::stop_signal(self.time)?, self.volunteer.open(&self.urls[0])?);
        let tally = terminal::block_on(async {
            with_progress(Link::new(&self.urls, self.ca.as_deref())?, state, settings, stop).await
        })?;
        let unsent = tally.unsent.load(Relaxed);
        let waiting = if unsent > 0 {
            format!("; {unsent} reports wait in the outbox for the next start")
        } else {
            String::new()
        };
        say!("{}{waiting}", summary(&tally));
        Ok(())
    }
}

fn summary(tally: &Tally) -> String {
    format!(
        "{} units, {} records, {} steps in all, {:.0} steps a second",
        tally.units.load(Relaxed),
        tally.records.load(Relaxed),
        tally.steps.load(Relaxed),
        tally.rate()
    )
}

/// Works until `stop`, with a progress line.
pub async fn with_progress(
    link: Link,
    state: State,
    settings: Settings,
    stop: CancellationToken,
) -> Result<Arc<Tally>> {
    let (tally, mut line) = (Arc::<Tally>::default(), terminal::Progress::new());
    let show = async {
        loop {
            tokio::time::sleep(Duration::from_millis(250)).await;
            line.show(|_| summary(&tally));
        }
    };
    tokio::select! {
        worked = packhunt_client::work(link, state, settings, tally.clone(), stop) => worked?,
        () = show => {}
    }
    Ok(tally)
}
