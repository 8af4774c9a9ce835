//! The service that anyone may read. It reads the store, never the catalogue, so that an audit of any replica
//! sees records as new as its ledger.

use packhunt_proto::v1::{self, book_server::Book};
use tonic::Request;

use super::{Handlers, Reply, reply};
use crate::rows::Board;

const PAGE: usize = 1000;

fn record(board: &Board) -> Option<v1::Record> {
    let entry = board.record.as_ref()?;
    Some(v1::Record {
        instance: entry.instance.clone(),
        value: entry.value.to_string(),
        entry: entry.number,
        finder: entry.finder.name.clone(),
        how: entry.finder.how.to_string(),
        time: entry.time.clone(),
        confirmations: board.prospects.confirmations,
    })
}

#[tonic::async_trait]
impl Book for Handlers {
    async fn records(&self, request: Request<v1::RecordsRequest>) -> Reply<v1::RecordsResponse> {
        let mut after = request.into_inner().after.replace('\0', "");
        let page = self.0.read(move |coordinator| {
            loop {
                let boards = coordinator.store.boards(&after, PAGE)?;
                let records: Vec<_> = boards.iter().filter_map(record).collect();
                match boards.last() {
                    Some(last) if records.is_empty() => after = last.instance.name().to_owned(),
                    _ => return Ok(v1::RecordsResponse { records }),
                }
            }
        });
        reply(page.await)
    }

    async fn ledger(&self, request: Request<v1::LedgerRequest>) -> Reply<v1::LedgerResponse> {
        let v1::LedgerRequest { after, limit } = request.into_inner();
        let page = self.0.read(move |coordinator| {
            let lines = coordinator.store.lines(after, PAGE.min(limit as usize))?;
            let head = coordinator.store.head()?;
            Ok(v1::LedgerResponse {
                lines,
                entries: head.length,
                head: head.hash,
                key: coordinator.public_key().0.clone(),
            })
        });
        reply(page.await)
    }
}
