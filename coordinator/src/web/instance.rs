//! An instance's page: its drawing, figures, downloads and history.

use maud::{Markup, html};
use packhunt_audit::ledger::Entry;
use packhunt_model::{Instance, Packing, Sense, measure, published};
use packhunt_search::polish::structure;

use super::layout::{credit, entries, entry_file, frame, noun, standing, time};
use super::plot::Plot;
use super::{Book, downloads, missing};
use crate::Result;
use crate::rows::{Board, Phase};
use crate::store::Filter;

const HISTORY: usize = 100;

fn figures(book: &Book, board: &Board, entry: &Entry, packing: &Packing) -> Markup {
    let (bound, value) = (measure::bound(&board.instance), entry.value.to_f64());
    let (confirmations, units) = (board.prospects.confirmations, board.prospects.units);
    html! {
        dl {
            dt { "Value" }
            dd { span.value { (entry.value) } small { @if board.instance.sense() == Sense::Minimise { "smaller is better" } @else { "larger is better" } } small { (standing(board)) } }
            @if let Some(row) = published::of(&board.instance) {
                dt { "Published" }
                dd { (row.figure()) small { (row.source) } }
            }
            dt { "Found by" }
            dd { (credit(book, &entry.finder)) small { (time(entry)) " UTC, entry " (entry.number) } }
            dt { "Confirmed" }
            dd { (confirmations) " " (noun(confirmations, "time")) " in " (units) " " (noun(units, "unit")) }
            @if let Some(density) = board.density { dt { "Density" } dd { (format!("{density:.6}")) } }
            dt { "Bound" }
            dd { (format!("{bound:.6}")) small { (format!("with no space wasted; the record is {:.2}% from it", 100.0 * (value / bound - 1.0).abs())) } }
            @if let Some(radius) = measure::circumradius(packing) { dt { "Circumradius" } dd { (format!("{radius:.9}")) small { "in the paper's units" } } }
            @if let Some(slack) = board.instance.slack() { dt { "Slack" } dd { (slack) small { "in each distance within an object" } } }
            @if let Some(found) = Some(packing).filter(|packing| downloads::is_detailed(packing.instance())).and_then(structure) {
                dt { "Contacts" }
                dd { (found.pairs.len() + found.walls.len()) small { (found.walls.len()) " of them with the wall" } }
                dt { "Rattlers" }
                dd { (found.rattlers.len()) @if !found.rattlers.is_empty() { small { "drawn in amber" } } }
            }
        }
    }
}

fn record(book: &Book, board: &Board, entry: &Entry) -> Result<Markup> {
    let (packing, name) = (book.coordinator.packing(entry.number)?, board.instance.name());
    let history = book.coordinator.store.entries(Filter::Instance(name), u64::MAX, HISTORY)?;
    let points = history.iter().rev().zip(1..).map(|(entry, place)| [f64::from(place), entry.value.to_f64()]).collect();
    Ok(html! {
        div.record {
            figure data-scene=[downloads::turns(&board.instance).then(|| entry_file(book, entry, "scene.json"))] {
                img src=(entry_file(book, entry, "svg")) alt={ "The record packing of " (board.instance.title()) } width="800" height="800";
            }
            div {
                (figures(book, board, entry, &packing))
                h2 { "Download" }
                p.links {
                    @for (kind, label) in downloads::offered(&board.instance) {
                        a href=(entry_file(book, entry, kind)) download={ (name) "." (kind) } { (label) }
                    }
                }
                h2 { "Check it yourself" }
                pre {
                    "packhunt verify " (name) ".json"
                    @if packing.provenance().is_ok_and(|provenance| provenance.is_some()) { "\npackhunt replay " (name) ".json" }
                }
            }
        }
        h2 { "History" }
        @if let Some(plot) = (Plot { points, labels: ["improvement", "value"], steps: true }).draw() { (plot) }
        (entries(book, &history))
    })
}

pub fn page(book: &Book, name: &str) -> Result<Markup> {
    let catalogue = &book.coordinator.catalogue;
    let board = catalogue.get(name).ok_or_else(|| match name.parse::<Instance>() {
        Ok(instance) => {
            missing(format!("{instance} is not in this campaign. Its operator can add it with `packhunt admin add`."))
        }
        Err(error) => missing(format!("There is no such page: {error}")),
    })?;
    let instance = &board.instance;
    let neighbours =
        [instance.count() - 1, instance.count() + 1].map(|count| catalogue.get(instance.with_count(count)?.name()));
    let body = html! {
        h1 { (instance.title()) }
        p.links {
            a href=(book.link(format_args!("family/{}.html", instance.family()))) { "All of " (instance.family()) }
            @for other in neighbours.iter().flatten().filter(|other| other.phase != Phase::Removed || other.record.is_some()) {
                a href=(book.link(format_args!("instance/{}.html", other.instance))) { "N = " (other.instance.count()) }
            }
        }
        // The page is redrawn only for a new record, so that a view being turned stays put.
        div #live data-version=(board.record.as_ref().map_or(0, |entry| entry.number)) {
            @match &board.record {
                Some(entry) => (record(book, &board, entry)?),
                None => p { "There is no record yet." @if let Some(row) = published::of(instance) { " The value to beat is " (row) "." } },
            }
        }
        @if downloads::turns(instance) { script defer src=(book.link("assets/turn.js")) {} }
    };
    Ok(frame(book, instance.title(), body))
}
