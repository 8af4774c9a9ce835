//! An entry's packing as a picture or a file.

use packhunt_draw::scene::Scene;
use packhunt_draw::{Options, Picture};
use packhunt_formats::Layout;
use packhunt_model::Instance;
use packhunt_search::polish::structure;

use super::{Book, Content, missing};
use crate::Result;
use crate::store::Filter;

/// Past this many items, contacts cannot be seen, and a turning view is too slow.
const MOST_DETAILED: usize = 2000;
const PLACES: u32 = 30;
const PNG_PIXELS: u32 = 1200;

pub fn is_detailed(instance: &Instance) -> bool {
    instance.count() <= MOST_DETAILED
}

/// Whether the instance's page has a view that turns.
pub fn turns(instance: &Instance) -> bool {
    instance.dimension() > 2 && is_detailed(instance)
}

/// The kinds of file that an instance's page offers, each with its label.
pub fn offered(instance: &Instance) -> Vec<(&'static str, &'static str)> {
    let layouts = Layout::ALL.into_iter().zip(["Packomania .pck", "Müller .pac", "Lai .txt", "CSV"]);
    let layouts = layouts
        .filter(|(layout, _)| layout.suits(instance) && is_detailed(instance))
        .map(|(layout, label)| (layout.extension(), label));
    [("json", "JSON")].into_iter().chain(layouts).chain([("svg", "SVG"), ("png", "PNG")]).collect()
}

pub fn file(book: &Book, number: u64, kind: &str) -> Result<Content> {
    let packing = book.coordinator.packing(number)?;
    let picture = |contacts| {
        Picture::of(&packing, &Options { contacts: contacts && is_detailed(packing.instance()), ..Options::default() })
    };
    let nothing = || missing("The packing cannot be had in that format.");
    Ok(match kind {
        "json" => Content("application/json", packing.to_file().into()),
        "svg" | "small.svg" => Content("image/svg+xml", picture(kind == "svg").to_svg().into()),
        "png" => Content("image/png", picture(true).to_png(PNG_PIXELS).ok_or_else(nothing)?),
        "scene.json" if turns(packing.instance()) => {
            Content("application/json", serde_json::to_vec(&Scene::of(&packing, structure(&packing).as_ref(), &[]))?)
        }
        _ => {
            let layout = Layout::ALL
                .into_iter()
                .find(|layout| layout.extension() == kind && is_detailed(packing.instance()))
                .ok_or_else(nothing)?;
            let author = book
                .coordinator
                .store
                .entries(Filter::All, number + 1, 1)?
                .pop()
                .map(|entry| entry.finder.name)
                .unwrap_or_default();
            Content(
                "text/plain; charset=utf-8",
                packhunt_formats::write(&packing, layout, PLACES, &author).map_err(|_| nothing())?.0.into(),
            )
        }
    })
}
