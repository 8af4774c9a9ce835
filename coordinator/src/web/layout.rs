//! The frame of every page, and the pieces that several pages show.

use maud::{DOCTYPE, Markup, html};
use packhunt_audit::ledger::{Credit, Entry, How};
use packhunt_model::published::{self, Standing};
use packhunt_model::{Decimal, Round};

use super::{Book, volunteers};
use crate::rows::Board;

/// Nothing inline, and nothing from elsewhere.
pub const POLICY: &str = "default-src 'none'; img-src 'self'; style-src 'self'; script-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'";

pub fn frame(book: &Book, title: &str, body: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="color-scheme" content="light dark";
                @if book.url.is_none() { meta http-equiv="Content-Security-Policy" content=(POLICY); }
                title { (title) " · packhunt" }
                link rel="stylesheet" href=(book.link("assets/book.css"));
                link rel="icon" href=(book.link("assets/icon.svg"));
                link rel="alternate" type="application/atom+xml" title="New records" href=(book.link("feed.atom"));
                script defer src=(book.link("assets/book.js")) {}
            }
            body data-live[book.url.is_some()] {
                header {
                    a.brand href=(book.link("index.html")) { img src=(book.link("assets/icon.svg")) alt="" width="26" height="26"; "packhunt" }
                    nav {
                        a href=(book.link("families.html")) { "Families" }
                        a href=(book.link("volunteers.html")) { "Volunteers" }
                        a href=(book.link("ledger.html")) { "Ledger" }
                        @if book.url.is_some() { a href=(book.link("verify.html")) { "Verify a file" } }
                    }
                }
                main { (body) }
                footer {
                    "Every record here is proven in exact arithmetic. Published values are from dated copies of their tables. "
                    a href=(book.link("feed.atom")) { "Feed" }
                    @if book.url.is_some() { " · " a href=(book.link("api/v1/records")) { "JSON" } }
                }
            }
        }
    }
}

pub fn trouble(book: &Book, title: &str, message: &str) -> Markup {
    let body = html! {
        h1 { (title) }
        p { (message) }
        p {
            "The " a href=(book.link("families.html")) { "list of families" } " leads to every instance, and the "
            a href=(book.link("index.html")) { "front page" } " has the newest records."
        }
    };
    frame(book, title, body)
}

/// A value to twelve places. The whole of it is on the instance's page.
pub fn short(value: &Decimal) -> String {
    value.rounded(12, Round::Nearest).to_string()
}

/// A word as it follows `count`.
pub fn noun(count: u64, word: &str) -> String {
    if count == 1 { word.to_owned() } else { format!("{word}s") }
}

pub fn time(entry: &Entry) -> Markup {
    html! { time datetime=(entry.time) { (entry.time.replace('T', " ").get(..16).unwrap_or_default()) } }
}

pub fn credit(book: &Book, credit: &Credit) -> Markup {
    html! {
        @if credit.how == How::Imported { (credit.name) } @else { a href=(book.link(volunteers::address(&credit.name))) { (credit.name) } }
        @if credit.how != How::Searched { " " small { (credit.how) } }
    }
}

pub fn instance_link(book: &Book, name: &str) -> Markup {
    html! { a href=(book.link(format_args!("instance/{name}.html"))) { (book.title(name)) } }
}

/// The address of an entry's file. The query names the ledger, so that a browser may keep the file for good.
pub fn entry_file(book: &Book, entry: &Entry, kind: &str) -> String {
    book.link(format_args!(
        "entry/{}.{kind}?of={:.6}{:.6}",
        entry.number,
        book.coordinator.public_key().0,
        entry.previous
    ))
}

/// How a record stands against the published value, with that value's table and date.
pub fn standing(board: &Board) -> Markup {
    html! {
        @if let Some((standing, row)) = board.standing().zip(published::of(&board.instance)) {
            @match standing {
                Standing::Beaten => span.beaten { "beats " (row.table()) },
                Standing::Matched => span.matched { "matches " (row.table()) },
                Standing::Behind => span.behind { "behind " (row.table()) },
            }
        }
    }
}

/// Records as pictures. With `by_count` each is captioned by its number of items alone.
pub fn gallery<'a>(book: &Book, boards: impl Iterator<Item = &'a Board>, by_count: bool) -> Markup {
    html! {
        ul.gallery.compact[by_count] {
            @for (board, entry) in boards.filter_map(|board| Some((board, board.record.as_ref()?))) {
                li {
                    a href=(book.link(format_args!("instance/{}.html", board.instance))) {
                        img src=(entry_file(book, entry, "small.svg")) alt="" width="200" height="200" loading="lazy";
                        strong { @if by_count { "N = " (board.instance.count()) } @else { (board.instance.title()) } }
                    }
                    span.number { (entry.value.rounded(if by_count { 6 } else { 9 }, Round::Nearest)) }
                    @if !by_count { small { "by " (credit(book, &entry.finder)) } }
                    @if !by_count || board.standing() == Some(Standing::Beaten) { small { (standing(board)) } }
                }
            }
        }
    }
}

pub fn entries(book: &Book, entries: &[Entry]) -> Markup {
    html! {
        div.scroll { table.entries {
            thead { tr { th.number { "Entry" } th { "Instance" } th.number { "Value" } th { "From" } th { "Time (UTC)" } } }
            tbody {
                @for entry in entries {
                    tr {
                        td.number { (entry.number) }
                        td { (instance_link(book, &entry.instance)) }
                        td.number { (short(&entry.value)) }
                        td { (credit(book, &entry.by)) @if entry.by != entry.finder { " " small { "refinement" } } }
                        td { (time(entry)) }
                    }
                }
            }
        } }
    }
}

/// Core time in the unit that suits it.
pub fn effort(work_ms: u64) -> String {
    match work_ms as f64 / 1000.0 {
        seconds @ ..120.0 => format!("{seconds:.0} s"),
        seconds @ ..7200.0 => format!("{:.0} min", seconds / 60.0),
        seconds => format!("{:.1} h", seconds / 3600.0),
    }
}
