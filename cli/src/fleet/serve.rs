//! `serve`: runs a coordinator and its record book until a signal stops it.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::builder::BoolishValueParser;
use packhunt_coordinator::{Certificate, Coordinator, Network, PublicUrl, Rules};
use tokio::sync::Notify;

use super::host::{Host, campaign_is_empty};
use super::renewal;
use super::storage::Storage;
use crate::shared::{options, runtime, signals};

#[derive(clap::Args)]
pub struct Serve {
    #[command(flatten)]
    host: Host,
    #[command(flatten)]
    storage: Storage,
    /// A PEM file of the certificate chain, to serve HTTPS; SIGHUP reads it and its key again
    #[arg(
        long,
        value_name = "FILE",
        env = "PACKHUNT_TLS_CERT",
        requires = "tls_key"
    )]
    tls_cert: Option<PathBuf>,
    /// A PEM file of its key
    #[arg(
        long,
        value_name = "FILE",
        env = "PACKHUNT_TLS_KEY",
        requires = "tls_cert"
    )]
    tls_key: Option<PathBuf>,
    /// Trust a proxy in front to end TLS and to name callers in X-Forwarded-For
    #[arg(long, env = "PACKHUNT_BEHIND_PROXY", value_parser = BoolishValueParser::new())]
    behind_proxy: bool,
    /// How many entries the trusted proxies append to X-Forwarded-For; Google's load balancer appends 2
    #[arg(
        long,
        value_name = "N",
        env = "PACKHUNT_PROXY_HOPS",
        default_value = "1"
    )]
    proxy_hops: NonZeroUsize,
    /// The address that the pages show, like https://packhunt.example.org [default: the one that each request names]
    #[arg(long, value_name = "URL", env = "PACKHUNT_PUBLIC_URL")]
    public_url: Option<PublicUrl>,
    /// Let only invited keys join
    #[arg(long, env = "PACKHUNT_INVITE_ONLY", value_parser = BoolishValueParser::new())]
    invite_only: bool,
    /// New keys an hour from one address
    #[arg(long, value_name = "N", env = "PACKHUNT_JOINS_PER_HOUR", default_value_t = Rules::default().joins_per_hour, value_parser = rate)]
    joins_per_hour: f64,
    /// Calls a second from one key; an address without a key gets five times this
    #[arg(long, value_name = "N", env = "PACKHUNT_CALLS_PER_SECOND", default_value_t = Rules::default().calls_per_second, value_parser = rate)]
    calls_per_second: f64,
    /// The most units that one key holds
    #[arg(long, value_name = "N", env = "PACKHUNT_MOST_LEASES", default_value_t = Rules::default().most_leases)]
    most_leases: usize,
    /// How long a unit stays its holder's without progress; heartbeats come ten times as often
    #[arg(long, value_name = "D", env = "PACKHUNT_LEASE_TIME", default_value = "15m", value_parser = options::duration)]
    lease_time: Duration,
    /// The percentage of one core to spend on replaying volunteers' units
    #[arg(long, value_name = "N", env = "PACKHUNT_REPLAY_PERCENT", default_value_t = 10, value_parser = clap::value_parser!(u8).range(0..=100))]
    replay_percent: u8,
    /// How long to go on serving, though not ready, after SIGTERM
    #[arg(long, value_name = "D", env = "PACKHUNT_DRAIN", default_value = "0s", value_parser = options::duration)]
    drain: Duration,
    /// Log a JSON object a line
    #[arg(long, env = "PACKHUNT_LOG_JSON", value_parser = BoolishValueParser::new())]
    pub log_json: bool,
}

fn rate(word: &str) -> Result<f64, String> {
    word.parse()
        .ok()
        .filter(|rate| (1.0..=1e9).contains(rate))
        .ok_or("a rate is from 1 to 1e9".into())
}

impl Serve {
    pub fn run(self) -> Result<()> {
        ensure!(
            self.behind_proxy || self.proxy_hops == NonZeroUsize::MIN,
            "--proxy-hops needs --behind-proxy"
        );

        let reload = Arc::new(Notify::new());
        let stop = signals::daemon_stop_signal(reload.clone())?;
        let coordinator = self.open()?;

        runtime::block_on(async {
            let server = self.host.listen(coordinator, &self.network())?;
            let mut server = server.with_proxy_hops(self.proxy_hops);
            if let Some(url) = &self.public_url {
                server = server.with_public_url(url.clone());
            }

            if cfg!(windows) {
                let files = self.tls_cert.iter().chain(&self.tls_key).cloned().collect();
                tokio::spawn(renewal::notify_of_changes(files, reload.clone()));
            }
            tokio::spawn(reload_on_request(server.certificate(), reload));
            server.run(stop).await?;

            tracing::info!("the coordinator has stopped");
            Ok(())
        })
    }

    fn open(&self) -> Result<Arc<Coordinator>> {
        let data = &self.host.data;
        let coordinator = self
            .host
            .open(|key| self.storage.open(data, key), self.rules())?;

        let entries = coordinator.store().head()?.length;
        tracing::info!(key = %coordinator.public_key(), entries, "the ledger is open");
        if campaign_is_empty(&coordinator)? {
            tracing::warn!("the campaign is empty; `packhunt admin add` gives it instances");
        }
        Ok(coordinator)
    }

    fn rules(&self) -> Rules {
        Rules {
            lease_time: self.lease_time,
            most_leases: self.most_leases,
            invite_only: self.invite_only,
            joins_per_hour: self.joins_per_hour,
            calls_per_second: self.calls_per_second,
            replay_share: f64::from(self.replay_percent) / 100.0,
        }
    }

    fn network(&self) -> Network {
        let certificate_and_key = self.tls_cert.clone().zip(self.tls_key.clone());
        Network {
            listen: self.host.listen,
            tls: certificate_and_key.map(Into::into),
            behind_proxy: self.behind_proxy,
            drain: self.drain,
        }
    }
}

/// Reads the certificate and its key again at each SIGHUP, or on Windows at each change of their files.
async fn reload_on_request(certificate: Option<Certificate>, requests: Arc<Notify>) {
    loop {
        requests.notified().await;
        match certificate.as_ref().map(Certificate::reload) {
            Some(Ok(())) => tracing::info!("the certificate is reloaded"),
            Some(Err(error)) => tracing::error!("the old certificate stays in use: {error}"),
            None => {
                tracing::info!("SIGHUP changes nothing, since there is no certificate to reload")
            }
        }
    }
}
