//! `records`.

use anyhow::Result;
use packhunt_client::book;
use packhunt_model::text::printable;
use packhunt_model::{Decimal, Instance, published};
use packhunt_proto::v1::{self};

use crate::options::Server;
use crate::runtime;

#[derive(clap::Args)]
pub struct Records {
    #[command(flatten)]
    server: Server,
    /// Print a line of JSON for each record
    #[arg(long)]
    json: bool,
}

impl Records {
    pub fn run(self) -> Result<()> {
        let mut records = runtime::block_on(async { Ok(book::records(&self.server.link()?).await?) })?;
        records.sort_by_cached_key(|record| {
            record.instance.rsplit_once('-').map(|(family, count)| (family.to_owned(), count.parse::<u32>().ok()))
        });
        if records.is_empty() {
            eprintln!("there are no records yet");
        }
        for v1::Record { instance, value, entry, finder, how, time, confirmations } in records {
            let known = instance.parse::<Instance>().ok().zip(Decimal::parse_value(&value).ok());
            let row =
                known.as_ref().and_then(|(instance, value)| Some((published::of(instance)?, instance.sense(), value)));
            if self.json {
                let (standing, published) = row.map(|(row, sense, value)| (row.standing(sense, value), row)).unzip();
                let line = serde_json::json!({
                    "instance": instance, "value": value, "entry": entry, "finder": finder, "how": how, "time": time,
                    "confirmations": confirmations, "published": published, "standing": standing,
                });
                say!("{line}");
            } else {
                let beside =
                    row.map(|(row, sense, value)| format!("; {}", row.compare(sense, value))).unwrap_or_default();
                say!("{}", printable(&format!("{instance:32} {value:20} {how} by {finder}{beside}")));
            }
        }
        Ok(())
    }
}
