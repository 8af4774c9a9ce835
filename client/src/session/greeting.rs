//! The start of a session: joining, and checking that this program can work for this coordinator.

use std::sync::atomic::Ordering::Relaxed;

use packhunt_audit::ledger::volunteer_page;
use packhunt_proto::v1;
use packhunt_volunteer::trials;
use tokio::task::spawn_blocking;
use tonic::Code;

use super::connection::Session;
use crate::error::Error;
use crate::net::backoff::Backoff;
use crate::net::intermediary::unimplemented_as_outage;
use crate::net::line::Line;

/// What a coordinator tells a client that joins.
struct Welcome {
    hello: v1::HelloResponse,
    /// The name that the key is credited under.
    name: String,
}

/// Joins, waiting out any outage, and replays the coordinator's trials.
pub async fn greet(session: &Session) -> Result<(), Error> {
    let Welcome { hello, name } = wait_for_welcome(session).await?;
    session.options.has_joined.store(true, Relaxed);

    spawn_blocking(move || trials::pass(&hello))
        .await
        .map_err(|error| Error::Local(error.to_string()))?
        .map_err(Error::Local)?;

    let threads = session.worker.settings.threads;
    let page = volunteer_page(&name);
    tracing::info!("working as {name}; threads: {threads}");
    tracing::info!("your page is {}/{page}", session.link.url());
    Ok(())
}

async fn wait_for_welcome(session: &Session) -> Result<Welcome, Error> {
    let mut backoff = Backoff::default();
    loop {
        match say_hello_and_join(session).await {
            Ok(welcome) => {
                session.note_success(&mut backoff);
                return Ok(welcome);
            }
            Err(Error::Remote(status)) => {
                let status = unimplemented_as_outage(status);
                if status.code() == Code::Unimplemented {
                    // The coordinator itself says that it does not speak this protocol.
                    return Err(status.into());
                }
                session.recover(status, &mut backoff).await?;
            }
            Err(error) => return Err(error),
        }
    }
}

async fn say_hello_and_join(session: &Session) -> Result<Welcome, Error> {
    let machine = &session.describe_machine();
    let say_hello = |line: Line| async move {
        let request = packhunt_proto::with_machine(v1::HelloRequest {}, machine);
        line.gate().hello(request).await
    };

    let hello = session.link.call(say_hello).await?;
    let name = session.join().await?;

    Ok(Welcome { hello, name })
}
