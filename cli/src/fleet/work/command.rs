//! Running `work`: from its arguments and config file to a client at work, or to a service's file.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result};
use packhunt_audit::inputs::shown;
use packhunt_client::guest::yield_to_other_sessions;
use packhunt_client::{Options, Settings, State, Tally};
use packhunt_model::files;
use tokio_util::sync::CancellationToken;

use super::arguments::Work;
use super::{config, service};
use crate::fleet::session;
use crate::shared::{runtime, signals};
use crate::terminal::redirect_to;

/// A service's log, in the state folder. The help of `--as-service` states it.
const LOG_FILE: &str = "work.log";

impl Work {
    pub fn run(mut self) -> Result<()> {
        config::fill_in(&mut self)?;
        self.check_urls()?;
        let settings = self.settings()?;
        let options = self.options()?;

        if let Some(file) = service::requested_file(&self)? {
            say!("{}", file.trim_end());
            return Ok(());
        }
        // On Windows, leaving the console drops the handlers of its events, so this comes before them.
        if self.as_service {
            self.log_to_state_folder()?;
        }

        let stop = signals::stop_signal(self.time)?;
        let state = self.volunteer.open(&self.urls)?;
        let tally = runtime::block_on(self.work(state, settings, &options, stop))?;

        print_summary(&tally, &options);
        Ok(())
    }

    fn log_to_state_folder(&self) -> Result<()> {
        let folder = self.volunteer.folder(&self.urls)?;
        files::create_private_folder(&folder).with_context(|| shown(&folder))?;

        let log = folder.join(LOG_FILE);
        redirect_to(&log).with_context(|| shown(&log))
    }

    async fn work(
        &self,
        state: State,
        settings: Settings,
        options: &Options,
        stop: CancellationToken,
    ) -> Result<Arc<Tally>> {
        let link = self.authority.link_to_replicas(&self.urls)?;
        let working = async {
            // The login session gets its priority back when `stop` is cancelled, so cancel it however the work ends.
            let _cancel_on_exit = stop.drop_guard_ref();
            session::work_with_progress(link, state, settings, options, stop.clone()).await
        };

        let (worked, _) = tokio::join!(working, yield_to_other_sessions(&stop));
        worked
    }
}

fn print_summary(tally: &Tally, options: &Options) {
    let mut line = session::summary(tally, options);

    // This is no failure, since a service may well be stopped during an outage.
    if !options.has_joined.load(Relaxed) {
        line += "; the coordinator never answered, so check its address and that it is running";
    }

    let unsent = tally.unsent.load(Relaxed);
    if unsent > 0 {
        line += &format!("; {unsent} reports wait in the outbox for the next start");
    }
    say!("{line}");
}
