//! `gallery`: verifies, indexes and draws a folder of new records, perhaps after adding a coordinator's.

use std::io;
use std::path::PathBuf;

use anyhow::{Error, Result};
use packhunt_audit::inputs::{TableFlags, shown};
use packhunt_client::book;
use packhunt_draw::gallery::{self, INDEX};
use packhunt_model::tables::Tables;

use crate::shared::connection::Authority;
use crate::shared::runtime;

#[derive(clap::Args)]
pub struct Gallery {
    /// The folder of packings, each named INSTANCE.json
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// First add this coordinator's new records, where they are better than the folder's
    #[arg(long, value_name = "URL")]
    server: Option<String>,
    /// Move the packings into a folder for each family, and draw only the best of each; the folder then stays so
    #[arg(long)]
    by_family: bool,
    #[command(flatten)]
    tables: TableFlags,
    #[command(flatten)]
    authority: Authority,
}

struct Opened {
    gallery: gallery::Gallery,
    /// How many of its packings came from the coordinator just now.
    added: usize,
}

impl Gallery {
    pub fn run(self) -> Result<()> {
        let Opened { gallery, added } = match &self.server {
            Some(url) => runtime::block_on(self.open_with_server(url))?,
            None => self.open()?,
        };
        gallery.write()?;

        for exhibit in gallery.overtaken() {
            say!(
                "{}.json is overtaken, or was no record: {}",
                exhibit.packing.instance(),
                exhibit.standing()
            );
        }
        say!(
            "new records: {}, of which just added: {added}; overtaken: {}; see {}",
            gallery.packings().count(),
            gallery.overtaken().count(),
            shown(&self.folder.join(INDEX))
        );
        Ok(())
    }

    fn open_folder(&self, tables: Tables) -> io::Result<gallery::Gallery> {
        if self.by_family {
            gallery::Gallery::open_by_family(&self.folder, tables)
        } else {
            gallery::Gallery::open_against(&self.folder, tables)
        }
    }

    fn open(&self) -> Result<Opened> {
        let tables = self.tables.load().map_err(Error::msg)?;

        // The name is probably mistyped, but a script may rely on this to begin a gallery.
        if !self.folder.exists() {
            let folder = shown(&self.folder);
            tracing::warn!("there is no folder {folder}, so an empty gallery is begun there");
        }

        let gallery = self.open_folder(tables)?;
        Ok(Opened { gallery, added: 0 })
    }

    /// Opens the folder against the coordinator's tables, and adds its new records.
    async fn open_with_server(&self, url: &str) -> Result<Opened> {
        let link = self.authority.link(url)?;
        let mut tables = Tables::default();
        let bests = book::bests(&link, &mut tables).await?;
        self.tables.merge_into(&mut tables).map_err(Error::msg)?;

        let mut gallery = self.open_folder(tables)?;
        let mut added = 0;
        for best in bests {
            if let Some((instance, value)) = best.claim()
                && gallery.wants_found_on(&instance, &value, best.found)
            {
                let packing = book::packing(&link, best.record.entry).await?;
                if gallery.offer_found_on(packing, best.found)? {
                    added += 1;
                }
            }
        }
        Ok(Opened { gallery, added })
    }
}
