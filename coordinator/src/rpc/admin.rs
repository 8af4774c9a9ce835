//! The `Admin` service: the campaign, volunteers, imports and backups. The guard has checked the admin token.

use packhunt_proto::v1::{self, admin_server::Admin};
use tokio::sync::mpsc::{self, Sender};
use tokio::task::spawn_blocking;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

use super::handlers::{Handlers, Reply};
use crate::admission::caller::Caller;
use crate::admission::load::thread_failed;
use crate::clock::now;
use crate::coordinator::Coordinator;
use crate::error::{Error, Result};
use crate::operator::campaign::Change;
use crate::rows::{InstanceState, Phase, Trust, Volunteer};

/// The rows of a backup that may be read ahead of its receiver.
const EXPORT_BUFFER_ROWS: usize = 16;

/// One row of a backup, or the error that ends it.
type ExportItem = Result<v1::ExportRow, Status>;

pub(super) fn read_change(coordinator: &Coordinator, change: &v1::Change) -> Result<Change> {
    let phase = match change.phase() {
        v1::Phase::Unspecified => None,
        v1::Phase::Active => Some(Phase::Active),
        v1::Phase::Paused => Some(Phase::Paused),
        v1::Phase::Removed => Some(Phase::Removed),
    };

    Ok(Change {
        instance: coordinator.resolve_instance(&change.instance_json)?,
        phase,
        priority: change.priority,
    })
}

fn plan(coordinator: &Coordinator, request: &v1::PlanRequest) -> Result<()> {
    let mut changes = Vec::new();
    for change in &request.changes {
        changes.push(read_change(coordinator, change)?);
    }
    coordinator.plan(&changes, request.add)
}

fn describe_instance(state: &InstanceState) -> v1::Planned {
    let phase = match state.phase {
        Phase::Active => v1::Phase::Active,
        Phase::Paused => v1::Phase::Paused,
        Phase::Removed => v1::Phase::Removed,
    };

    v1::Planned {
        instance: state.instance.name().to_owned(),
        phase: phase.into(),
        priority: state.priority,
        units: state.prospects.units,
        record: state.value().map(ToString::to_string).unwrap_or_default(),
    }
}

/// Read from the store, and so as new as any replica's writes.
fn status(coordinator: &Coordinator) -> Result<v1::StatusResponse> {
    let store = coordinator.store();
    let states = store.instance_states("", usize::MAX)?;
    let head = store.head()?;
    let activity = store.activity(now())?;

    Ok(v1::StatusResponse {
        instances: states.iter().map(describe_instance).collect(),
        entries: head.length,
        head: head.hash,
        leased: activity.leased.values().sum(),
        waiting: activity.waiting,
        working: activity.working,
    })
}

fn describe_volunteer(volunteer: Volunteer) -> v1::Volunteer {
    let credit = volunteer.credit();
    let (trust, reason) = match volunteer.trust {
        Trust::Checked => (v1::Trust::Checked, String::new()),
        Trust::Vouched => (v1::Trust::Vouched, String::new()),
        Trust::Blocked(reason) => (v1::Trust::Blocked, reason),
    };

    v1::Volunteer {
        name: volunteer.name,
        trust: trust.into(),
        units: credit.units,
        work_ms: credit.work_ms,
        checks_passed: volunteer.passed,
        reason,
    }
}

/// Sends every row of a backup, at the pace of its receiver.
fn send_backup(coordinator: &Coordinator, sender: &Sender<ExportItem>) -> Result<()> {
    coordinator.export(|json| {
        let sent = sender.blocking_send(Ok(v1::ExportRow { json }));
        sent.map_err(|_| Error::Invalid("the backup was broken off".into()))
    })
}

#[tonic::async_trait]
impl Admin for Handlers {
    type VolunteersStream = tokio_stream::Iter<std::vec::IntoIter<Result<v1::Volunteer, Status>>>;
    type ExportStream = ReceiverStream<ExportItem>;

    async fn plan(&self, request: Request<v1::PlanRequest>) -> Reply<v1::PlanResponse> {
        let request = request.into_inner();
        self.guard
            .write(move |coordinator| plan(coordinator, &request))
            .await?;
        Ok(Response::new(v1::PlanResponse {}))
    }

    async fn status(&self, _: Request<v1::StatusRequest>) -> Reply<v1::StatusResponse> {
        Ok(Response::new(self.guard.read(status).await?))
    }

    async fn volunteers(&self, _: Request<v1::VolunteersRequest>) -> Reply<Self::VolunteersStream> {
        let mut volunteers = self
            .guard
            .read(|coordinator| coordinator.store.volunteers())
            .await?;
        volunteers.sort_by(|a, b| a.name.cmp(&b.name));

        let messages: Vec<_> = volunteers
            .into_iter()
            .map(describe_volunteer)
            .map(Ok)
            .collect();
        Ok(Response::new(tokio_stream::iter(messages)))
    }

    async fn invite(&self, _: Request<v1::InviteRequest>) -> Reply<v1::InviteResponse> {
        let code = self.guard.write(Coordinator::invite).await?;
        Ok(Response::new(v1::InviteResponse { code }))
    }

    async fn judge(&self, request: Request<v1::JudgeRequest>) -> Reply<v1::Volunteer> {
        let request = request.into_inner();
        let trust = match request.trust() {
            v1::Trust::Checked => Trust::Checked,
            v1::Trust::Vouched => Trust::Vouched,
            v1::Trust::Blocked => Trust::Blocked("blocked by hand".into()),
            v1::Trust::Unspecified => return Err(Status::invalid_argument("no trust is given")),
        };

        let new_trust = match trust {
            Trust::Checked => "checked",
            Trust::Vouched => "vouched for",
            Trust::Blocked(_) => "blocked",
        };

        let volunteer = self
            .guard
            .write(move |coordinator| coordinator.set_trust(&request.name, trust))
            .await?;

        tracing::info!(volunteer = volunteer.name, "now {new_trust}, by hand");
        Ok(Response::new(describe_volunteer(volunteer)))
    }

    async fn import(&self, request: Request<v1::ImportRequest>) -> Reply<v1::Answer> {
        let v1::ImportRequest { packing, author } = request.into_inner();

        let answer = self.guard.verify(Caller::Operator, move |coordinator| {
            coordinator.import(&packing, &author)
        });
        Ok(Response::new(answer.await?))
    }

    async fn export(&self, _: Request<v1::ExportRequest>) -> Reply<Self::ExportStream> {
        let (sender, receiver) = mpsc::channel(EXPORT_BUFFER_ROWS);
        let error_sender = sender.clone();
        let coordinator = self.guard.coordinator.clone();
        let exporting = spawn_blocking(move || send_backup(&coordinator, &sender));

        // Tonic calls a stream that merely ends a success, so even a panic must be sent as an error.
        tokio::spawn(async move {
            let outcome = exporting
                .await
                .unwrap_or_else(|panic| Err(thread_failed(panic)));
            if let Err(error) = outcome {
                let _ = error_sender.send(Err(error.into())).await;
            }
        });
        Ok(Response::new(ReceiverStream::new(receiver)))
    }
}
