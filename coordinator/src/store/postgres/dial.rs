//! Connecting to PostgreSQL: its address, TLS and timeouts.

use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use postgres::config::{Host, SslMode, TargetSessionAttrs};
use postgres::{Client, Config};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::{Error, Result};

/// The time to reach each host, and then to have a session on any.
const TIMEOUTS: [Duration; 2] = [Duration::from_secs(5), Duration::from_secs(30)];

/// Leases and counts may be lost in a crash, so only a durable transaction waits for the disk. The
/// timeouts free the locks of a replica that hangs.
const SESSION: &str = "SET synchronous_commit = off; SET statement_timeout = '30s'; \
    SET idle_in_transaction_session_timeout = '30s'; SET default_transaction_isolation = 'read committed'";

/// Where the database is. It has no `Debug`, since it may hold a password.
#[derive(Clone)]
pub struct Database {
    /// A `postgres://` URL, or libpq's `key=value` form.
    pub url: String,
    /// The password, if the URL has none.
    pub password: Option<String>,
    /// A PEM file of authorities for the server's certificate, in place of the system's.
    pub ca: Option<PathBuf>,
}

pub struct Dialler {
    config: Config,
    tls: MakeRustlsConnect,
}

fn is_remote(config: &Config) -> bool {
    let near = |name: &str| name == "localhost" || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback());
    config.get_hosts().iter().any(|host| matches!(host, Host::Tcp(name) if !near(name)))
        || config.get_hostaddrs().iter().any(|address| !address.is_loopback())
}

fn configure(database: &Database) -> Result<Config> {
    let url =
        database.url.replace("sslmode=verify-full", "sslmode=require").replace("sslmode=verify-ca", "sslmode=require");
    if url.contains("sslrootcert=") {
        return Err(Error::Invalid("leave sslrootcert out of the database's URL, and give --database-ca".into()));
    }
    // The parser's message could quote the password.
    let mut config: Config = url.parse().map_err(|_| {
        Error::Invalid("the database's URL is malformed; it reads like postgres://user@host/name".into())
    })?;
    if let (None, Some(password)) = (config.get_password(), &database.password) {
        config.password(password);
    }
    if config.get_ssl_mode() == SslMode::Prefer {
        config.ssl_mode(if is_remote(&config) || database.ca.is_some() { SslMode::Require } else { SslMode::Disable });
    }
    // After a failover, the old primary may be back as a standby.
    config.target_session_attrs(TargetSessionAttrs::ReadWrite);
    config.application_name("packhunt").connect_timeout(TIMEOUTS[0]);
    config.tcp_user_timeout(Duration::from_secs(30)).keepalives_idle(Duration::from_secs(15));
    Ok(config)
}

impl Dialler {
    /// TLS is verified whenever it is used. It is used unless the server is on this machine or the URL says
    /// `sslmode=disable`.
    pub fn new(database: &Database) -> Result<Self> {
        let (config, mut roots) = (configure(database)?, rustls::RootCertStore::empty());
        roots.add_parsable_certificates(match &database.ca {
            Some(path) => CertificateDer::pem_file_iter(path)
                .and_then(Iterator::collect)
                .map_err(|error| Error::Invalid(format!("{}: {error}", path.display())))?,
            None => rustls_native_certs::load_native_certs().certs,
        });
        let tls =
            rustls::ClientConfig::builder_with_provider(crate::cryptography()).with_safe_default_protocol_versions();
        let tls =
            tls.map_err(|error| Error::Store(error.to_string()))?.with_root_certificates(roots).with_no_client_auth();
        Ok(Self { config, tls: MakeRustlsConnect::new(tls) })
    }

    /// The driver's timeout covers neither TLS nor the login, and it panics if no file descriptor is left. So
    /// it connects on a thread of its own.
    pub fn dial(&self) -> Result<Client> {
        let (config, tls, (done, session)) = (self.config.clone(), self.tls.clone(), mpsc::channel());
        std::thread::Builder::new().spawn(move || {
            let _ =
                done.send(config.connect(tls).and_then(|mut client| client.batch_execute(SESSION).map(|()| client)));
        })?;
        Ok(session.recv_timeout(TIMEOUTS[1]).map_err(|_| Error::Store("PostgreSQL does not answer".into()))??)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_database_elsewhere_needs_tls_however_it_is_named() {
        let mode =
            |url: &str| configure(&Database { url: url.into(), password: None, ca: None }).unwrap().get_ssl_mode();
        for url in ["postgres://db.example/x", "hostaddr=192.0.2.1", "postgres://localhost/x?hostaddr=192.0.2.1"] {
            assert_eq!(mode(url), SslMode::Require, "{url}");
        }
        for url in ["postgres://localhost/x", "hostaddr=::1", "postgres://db.example/x?sslmode=disable"] {
            assert_eq!(mode(url), SslMode::Disable, "{url}");
        }
    }
}
