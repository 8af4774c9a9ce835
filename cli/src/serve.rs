//! `serve` and `hunt`.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use packhunt_audit::ledger::PublicKey;
use packhunt_client::guest::Manners;
use packhunt_client::{Link, Settings, State};
use packhunt_coordinator::secrets::{self, ADMIN_TOKEN};
use packhunt_coordinator::store::{Database, Local, Postgres, Store};
use packhunt_coordinator::{Change, Coordinator, Network, Rules, Server};
use packhunt_model::published::{self, Standing};
use packhunt_model::{Instance, files};
use tokio_util::sync::CancellationToken;

use crate::options::{self, ADDRESS, Campaign, DATA};
use crate::{terminal, work};

/// The default campaign is the published records of up to this many items.
const DEFAULT_MOST_ITEMS: usize = 40;
/// Short, so that one machine gets round a whole campaign.
const HUNT_UNIT_TIME: Duration = Duration::from_secs(8);

fn address(word: &str) -> Result<SocketAddr, String> {
    word.to_socket_addrs()
        .ok()
        .and_then(|mut found| found.next())
        .ok_or("an address reads like 127.0.0.1:7420 or 0.0.0.0:7420".into())
}

fn rate(word: &str) -> Result<f64, String> {
    word.parse().ok().filter(|rate| (1.0..=1e9).contains(rate)).ok_or("a rate is from 1 to 1e9".into())
}

/// Which store.
#[derive(clap::Args)]
pub struct Storage {
    /// Keep everything in PostgreSQL; the password may be in PGPASSWORD, or the URL in PACKHUNT_DATABASE or the file that PACKHUNT_DATABASE_FILE names
    #[arg(long, value_name = "URL")]
    database: Option<String>,
    /// A PEM file of the authority that signed the database's certificate
    #[arg(long, value_name = "FILE", env = "PACKHUNT_DATABASE_CA")]
    database_ca: Option<PathBuf>,
}

impl Storage {
    pub fn open(&self, data: &Path, key: &PublicKey) -> Result<Box<dyn Store>> {
        let Some(url) = self
            .database
            .clone()
            .map_or_else(|| secrets::from_environment("PACKHUNT_DATABASE"), |url| Ok(Some(url)))?
        else {
            return open_local(data, key);
        };
        Ok(Box::new(Postgres::open(
            &Database { url, password: secrets::from_environment("PGPASSWORD")?, ca: self.database_ca.clone() },
            key,
        )?))
    }
}

fn open_local(data: &Path, key: &PublicKey) -> Result<Box<dyn Store>> {
    files::create_private_folder(data).with_context(|| data.display().to_string())?;
    Ok(Box::new(Local::open(data, key)?))
}

/// What `serve` and `hunt` share.
#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    campaign: Campaign,
    /// The folder of the store, the signing key and the admin token
    #[arg(long, value_name = "DIR", env = "PACKHUNT_DATA", default_value = DATA)]
    data: PathBuf,
    /// Where gRPC and the pages are served; port 0 takes any free one
    #[arg(long, value_name = "ADDR", env = "PACKHUNT_LISTEN", default_value = ADDRESS, value_parser = address)]
    listen: SocketAddr,
}

impl Common {
    fn changes(&self) -> Result<Vec<Change>> {
        let mut changes = Vec::new();
        for (word, priority) in self.campaign.entries()? {
            changes.extend(options::instances(&word)?.into_iter().map(|instance| Change {
                instance,
                phase: None,
                priority,
            }));
        }
        Ok(changes)
    }

    /// Opens the store, and adds the instances that are given.
    fn open(&self, store: impl FnOnce(&PublicKey) -> Result<Box<dyn Store>>, rules: Rules) -> Result<Arc<Coordinator>> {
        let (changes, key) = (self.changes()?, secrets::signing_key(&self.data)?);
        let coordinator = Coordinator::new(store(&key.public())?, key, rules)?;
        if !changes.is_empty() {
            coordinator.plan(&changes, true)?;
        }
        Ok(coordinator)
    }

    fn listen(&self, coordinator: Arc<Coordinator>, network: &Network) -> Result<Server> {
        let server = Server::bind(coordinator, &ADMIN_TOKEN.find_or_make(&self.data)?, network)?;
        say!("listening on {}", server.url()?);
        Ok(server)
    }
}

#[derive(clap::Args)]
pub struct Serve {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    storage: Storage,
    /// A PEM file of the certificate chain, to serve HTTPS
    #[arg(long, value_name = "FILE", env = "PACKHUNT_TLS_CERT", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// A PEM file of its key
    #[arg(long, value_name = "FILE", env = "PACKHUNT_TLS_KEY", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// Trust a proxy in front to end TLS and to name callers in X-Forwarded-For
    #[arg(long, env = "PACKHUNT_BEHIND_PROXY")]
    behind_proxy: bool,
    /// Let only invited keys join
    #[arg(long, env = "PACKHUNT_INVITE_ONLY")]
    invite_only: bool,
    /// New keys an hour from one address
    #[arg(long, value_name = "N", default_value_t = Rules::default().join_rate, value_parser = rate)]
    join_rate: f64,
    /// Calls a second from one key; an address without a key gets five times this
    #[arg(long, value_name = "N", default_value_t = Rules::default().request_rate, value_parser = rate)]
    request_rate: f64,
    /// The most units that one key holds
    #[arg(long, value_name = "N", default_value_t = Rules::default().most_leases)]
    most_leases: usize,
    /// How long a unit stays its holder's without progress; heartbeats come ten times as often
    #[arg(long, value_name = "D", default_value = "15m", value_parser = options::duration)]
    lease_time: Duration,
    /// The percentage of one core to spend on replaying volunteers' units
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u8).range(0..=100))]
    replay_percent: u8,
    /// How long to go on serving, though not ready, after SIGTERM
    #[arg(long, value_name = "D", default_value = "0s", value_parser = options::duration)]
    drain: Duration,
    /// Log a JSON object a line
    #[arg(long, env = "PACKHUNT_LOG_JSON")]
    pub log_json: bool,
}

impl Serve {
    pub fn run(self) -> Result<()> {
        let Self {
            common,
            storage,
            lease_time,
            most_leases,
            invite_only,
            join_rate,
            request_rate,
            behind_proxy,
            drain,
            ..
        } = self;
        let rules = Rules {
            lease_time,
            most_leases,
            invite_only,
            join_rate,
            request_rate,
            replay_share: f64::from(self.replay_percent) / 100.0,
        };
        let network = Network {
            listen: common.listen,
            tls: self.tls_cert.zip(self.tls_key).map(Into::into),
            behind_proxy,
            drain,
        };
        let (stop, coordinator) =
            (terminal::stop_signal(None)?, common.open(|key| storage.open(&common.data, key), rules)?);
        tracing::info!(key = %coordinator.public_key(), entries = coordinator.store().head()?.length, "the ledger is open");
        terminal::block_on(async { Ok(common.listen(coordinator, &network)?.run(stop).await?) })
    }
}

#[derive(clap::Args)]
pub struct Hunt {
    #[command(flatten)]
    common: Common,
    /// Stop after this long
    #[arg(long, value_name = "D", value_parser = options::duration)]
    time: Option<Duration>,
    /// Units to run side by side [default: all cores]
    #[arg(long, value_name = "N", value_parser = options::threads)]
    threads: Option<usize>,
    /// The name to credit this machine's records to
    #[arg(long, default_value = "operator")]
    name: String,
}

fn default_campaign() -> Vec<Change> {
    let instances =
        published::all().filter(|row| row.is_record()).filter_map(|row| row.instance.parse::<Instance>().ok());
    instances
        .filter(|instance| instance.count() <= DEFAULT_MOST_ITEMS)
        .map(|instance| Change { instance, phase: None, priority: None })
        .collect()
}

impl Hunt {
    pub fn run(self) -> Result<()> {
        let common = &self.common;
        let (stop, coordinator) =
            (terminal::stop_signal(self.time)?, common.open(|key| open_local(&common.data, key), Rules::default())?);
        if coordinator.store().boards("", 1)?.is_empty() {
            coordinator.plan(&default_campaign(), true)?;
            tracing::info!(
                "no instance is given, so the campaign is every published record of up to {DEFAULT_MOST_ITEMS} items"
            );
        }
        let state = State::open(&common.data.join("client"), None)?;
        coordinator.vouch_for(state.key(), &self.name)?;
        let settings = Settings {
            name: None,
            invitation: None,
            threads: self.threads.unwrap_or_else(options::all_cores),
            unit_time: HUNT_UNIT_TIME,
            most_items: packhunt_model::limits::ITEMS,
            manners: Manners { cpu_percent: 100, on_battery: true, hours: None },
        };
        terminal::block_on(async {
            let network = Network { listen: common.listen, tls: None, behind_proxy: false, drain: Duration::ZERO };
            let (server, closing) = (common.listen(coordinator.clone(), &network)?, CancellationToken::new());
            let link =
                Link::new(&[server.url()?.replace("//0.0.0.0:", "//127.0.0.1:").replace("[::]", "[::1]")], None)?;
            // The coordinator outlasts the client, to take its last reports.
            let working = async {
                let _closing = closing.drop_guard_ref();
                work::with_progress(link, state, settings, stop).await
            };
            let (served, worked) = tokio::join!(server.run(closing.clone()), working);
            worked.and(served.map_err(Into::into))
        })?;
        let boards = coordinator.store().boards("", usize::MAX)?;
        let count = |standing| boards.iter().filter(|board| board.standing() == Some(standing)).count();
        let records = boards.iter().filter(|board| board.record.is_some()).count();
        say!(
            "{records} of {} instances have a record in {}; against the dated tables {} are matched and {} beaten",
            boards.len(),
            packhunt_audit::inputs::shown(&common.data),
            count(Standing::Matched),
            count(Standing::Beaten)
        );
        Ok(())
    }
}
