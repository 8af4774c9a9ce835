//! `gallery`.

use std::path::PathBuf;

use anyhow::Result;
use packhunt_audit::inputs::shown;
use packhunt_client::{Link, book};
use packhunt_draw::gallery::INDEX;
use packhunt_model::Decimal;

use crate::options::Authority;
use crate::runtime;

#[derive(clap::Args)]
pub struct Gallery {
    /// The folder of packings, each named INSTANCE.json
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// First add this coordinator's records, where they beat the table and the folder
    #[arg(long, value_name = "URL")]
    server: Option<String>,
    #[command(flatten)]
    authority: Authority,
}

impl Gallery {
    pub fn run(self) -> Result<()> {
        let (mut gallery, mut added) = (packhunt_draw::gallery::Gallery::open(&self.folder)?, 0);
        if let Some(url) = self.server {
            runtime::block_on(async {
                let link = Link::new(&[url], self.authority.ca.as_deref())?;
                for record in book::records(&link).await? {
                    let claim = record.instance.parse().ok().zip(Decimal::parse_value(&record.value).ok());
                    if claim.is_some_and(|(instance, value)| gallery.wants(&instance, &value)) {
                        added += usize::from(gallery.offer(book::packing(&link, record.entry).await?)?);
                    }
                }
                Ok(())
            })?;
        }
        gallery.write()?;
        say!(
            "{} packings beat the dated tables, {added} of them new; see {}",
            gallery.packings().count(),
            shown(&self.folder.join(INDEX))
        );
        Ok(())
    }
}
