//! Arguments that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use packhunt_audit::inputs;
use packhunt_client::{Link, State};
use packhunt_model::{Instance, files, text};

/// Where `hunt` and `serve` keep their store unless told otherwise.
pub const DATA: &str = "packhunt-data";
/// Where they listen unless told otherwise.
pub const ADDRESS: &str = "127.0.0.1:7420";

/// Reads `90s`, `5m`, `2h`, `1.5s` or bare seconds.
pub fn duration(word: &str) -> Result<Duration, String> {
    let bare = word.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = bare.or(humantime::parse_duration(word).ok()).ok_or("a duration reads like 90s, 5m or 2h")?;
    Ok(duration.min(Duration::from_secs(1 << 32)))
}

pub fn threads(word: &str) -> Result<usize, String> {
    word.parse().ok().filter(|threads| (1..=4096).contains(threads)).ok_or("threads are from 1 to 4096".into())
}

pub fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The instances of a name, a range of names or an instance file.
pub fn instances(word: &str) -> Result<Vec<Instance>> {
    if word.contains("..") && !word.contains(['/', '\\']) && !word.ends_with(".json") {
        return Ok(Instance::parse_range(word)?);
    }
    Ok(vec![inputs::instance(word).map_err(|cause| anyhow!(cause))?])
}

/// Instances from arguments and from a campaign file.
#[derive(Debug, clap::Args)]
pub struct Campaign {
    /// Names, ranges like circles-in-square-2..400, or instance files
    #[arg(value_name = "INSTANCE")]
    pub words: Vec<String>,
    /// A file with one such instance a line, each perhaps followed by a priority
    #[arg(long, value_name = "FILE")]
    campaign: Option<PathBuf>,
}

impl Campaign {
    pub fn of(words: Vec<String>) -> Self {
        Self { words, campaign: None }
    }

    /// Each word, with its priority if the file gives one.
    pub fn entries(&self) -> Result<Vec<(String, Option<f64>)>> {
        let mut entries: Vec<_> = self.words.iter().map(|word| (word.clone(), None)).collect();
        let Some(path) = &self.campaign else { return Ok(entries) };
        for line in read_text(path)?.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or_default().trim()) {
            let line = line.trim_end_matches([',', ';']);
            let last = line
                .rsplit_once([' ', '\t', ',', ';'])
                .and_then(|(word, priority)| Some((word, Some(priority.parse().ok()?))));
            let (word, priority) = last.unwrap_or((line, None));
            let word = word.trim_matches([' ', '\t', ',', ';', '"']);
            // An instance file is looked for beside the campaign file.
            let file =
                word.ends_with(".json").then(|| path.with_file_name("").join(word).to_string_lossy().into_owned());
            entries.extend((!word.is_empty()).then(|| (file.unwrap_or(word.to_owned()), priority)));
        }
        Ok(entries)
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    let read = || Ok::<_, anyhow::Error>(text::decode(&files::read(path)?)?);
    read().with_context(|| path.display().to_string())
}

/// Writes a result to a file, or to standard output for `-`.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if path == Path::new("-") {
        return Ok(std::io::Write::write_all(&mut std::io::stdout(), bytes)?);
    }
    files::write(path, bytes).with_context(|| format!("{} cannot be written", path.display()))
}

/// Prints the words that go with a result: beside it, unless the result itself is on standard output.
pub fn describe(out: &Path, words: &str) {
    if out == Path::new("-") { eprintln!("{words}") } else { say!("{words}") }
}

/// Whom to trust, besides the public certificate authorities.
#[derive(Debug, clap::Args)]
pub struct Authority {
    /// A PEM file of a private certificate authority to trust
    #[arg(long, value_name = "FILE", env = "PACKHUNT_CA", global = true)]
    pub ca: Option<PathBuf>,
}

/// Which coordinator to talk to.
#[derive(Debug, clap::Args)]
pub struct Server {
    /// The coordinator's address; several replicas' may be given, with commas between
    #[arg(
        long,
        value_name = "URL",
        env = "PACKHUNT_SERVER",
        value_delimiter = ',',
        default_value = "http://127.0.0.1:7420",
        global = true
    )]
    pub server: Vec<String>,
    #[command(flatten)]
    authority: Authority,
}

impl Server {
    pub fn link(&self) -> Result<Link> {
        Ok(Link::new(&self.server, self.authority.ca.as_deref())?)
    }
}

/// Who the volunteer is.
#[derive(Debug, Default, clap::Args)]
pub struct Volunteer {
    /// The name to credit; it is fixed when the key first joins
    #[arg(long, env = "PACKHUNT_NAME")]
    pub name: Option<String>,
    /// The folder of the key and the outbox [default: the platform's state folder]
    #[arg(long, value_name = "DIR", env = "PACKHUNT_STATE")]
    pub state: Option<PathBuf>,
    /// A key to share with other machines, in place of the state folder's own
    #[arg(long, value_name = "FILE", env = "PACKHUNT_KEY_FILE")]
    pub key_file: Option<PathBuf>,
    /// The operator's code, where joining needs one
    #[arg(long, value_name = "CODE", env = "PACKHUNT_INVITATION", hide_env_values = true)]
    pub invitation: Option<String>,
}

impl Volunteer {
    /// Opens the state for the coordinator with these addresses, in whatever order they are given.
    pub fn open(&self, urls: &[String]) -> Result<State> {
        let usual = || {
            let folders = urls.iter().map(|url| State::default_folder(url)).collect::<Result<Vec<_>, _>>()?;
            let used = folders.iter().find(|folder| folder.join("key").exists());
            used.or(folders.first()).cloned().context("no coordinator's address is given")
        };
        let folder = self.state.clone().map_or_else(usual, Ok)?;
        Ok(State::open(&folder, self.key_file.as_deref())?)
    }
}
