//! Running async work, and stopping it at a signal.

use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

/// A token that Ctrl-C or SIGTERM cancels, as does the end of `time`. A second Ctrl-C exits at once.
pub fn stop_signal(time: Option<Duration>) -> anyhow::Result<CancellationToken> {
    let stop = CancellationToken::new();
    let (signalled, timed, mut first) = (stop.clone(), stop.clone(), None::<Instant>);
    std::thread::spawn({
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        #[cfg(unix)]
        let mut signals = runtime.block_on(async {
            use tokio::signal::unix::{SignalKind, signal};
            std::io::Result::Ok((signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?))
        })?;
        #[cfg(windows)]
        let mut signals = runtime.block_on(async {
            std::io::Result::Ok((tokio::signal::windows::ctrl_c()?, tokio::signal::windows::ctrl_close()?))
        })?;
        move || {
            runtime.block_on(async {
                tokio::spawn(async move {
                    tokio::time::sleep(time.unwrap_or(Duration::MAX)).await;
                    timed.cancel();
                });
                let (interrupt, terminate) = &mut signals;
                loop {
                    tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
                    // A supervisor may signal both a process and its group, which is still one request.
                    if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_millis(500) {
                        std::process::exit(130);
                    }
                    signalled.cancel();
                }
            })
        }
    });
    Ok(stop)
}

/// Runs async work to its end, without waiting for blocking tasks that it has abandoned.
pub fn block_on<T>(work: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(work);
    runtime.shutdown_background();
    outcome
}
