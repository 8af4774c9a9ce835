//! Reading a coordinator's records and ledger.

use packhunt_audit::ledger::Line;
use packhunt_model::Packing;
use packhunt_proto::v1;

use crate::{Error, Link};

/// More records than this are taken for a coordinator that never stops sending.
const MOST_RECORDS: usize = 5_000_000;

/// Every standing record, in order of name.
pub async fn records(link: &Link) -> Result<Vec<v1::Record>, Error> {
    let mut records: Vec<v1::Record> = Vec::new();
    loop {
        let request =
            &v1::RecordsRequest { after: records.last().map(|last| last.instance.clone()).unwrap_or_default() };
        let page = link.insist(|line| async move { line.book().records(request.clone()).await }).await?.records;
        if page.is_empty() {
            return Ok(records);
        }
        if page[0].instance <= request.after || records.len() > MOST_RECORDS {
            return Err(Error::Local("the coordinator's list of records does not end".into()));
        }
        records.extend(page);
    }
}

pub(crate) async fn page(link: &Link, after: u64, limit: u64) -> Result<v1::LedgerResponse, Error> {
    let request = v1::LedgerRequest { after, limit: limit.min(1000) as u32 };
    link.insist(|line| async move { line.book().ledger(request).await }).await
}

/// The packing in an entry of the ledger, as the coordinator gives it: neither it nor the entry is checked.
pub async fn packing(link: &Link, entry: u64) -> Result<Packing, Error> {
    let line = page(link, entry.saturating_sub(1), 1).await?.lines.pop().unwrap_or_default();
    Line::open(&line).and_then(|line| line.packing()).map_err(|damage| Error::Local(format!("entry {entry}: {damage}")))
}
