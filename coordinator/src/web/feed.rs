//! The Atom feed of new records.

use maud::{PreEscaped, html};
use packhunt_model::published;

use super::{Book, Content};
use crate::Result;
use crate::store::Filter;

const LENGTH: usize = 50;

pub fn atom(book: &Book) -> Result<Content> {
    let (entries, key) =
        (book.coordinator.store.entries(Filter::All, u64::MAX, LENGTH)?, book.coordinator.public_key());
    let address = |path: &str| book.url.as_ref().map_or(path.to_owned(), |url| format!("{url}/{path}"));
    let feed = html! {
        (PreEscaped(r#"<?xml version="1.0" encoding="utf-8"?>"#))
        feed xmlns="http://www.w3.org/2005/Atom" {
            title { "packhunt: new records" }
            id { "urn:packhunt:" (key) }
            updated { (entries.first().map_or("1970-01-01T00:00:00Z", |entry| &entry.time)) }
            link rel="self" href=(address("feed.atom")) {}
            link href=(address("index.html")) {}
            @for entry in &entries {
                @let board = book.coordinator.catalogue.get(&entry.instance);
                @let beside = board.and_then(|board| Some(published::of(&board.instance)?.compare(board.instance.sense(), &entry.value)));
                entry {
                    title type="text" { (book.title(&entry.instance)) ": " (entry.value) }
                    id { "urn:packhunt:" (key) ":" (entry.number) }
                    updated { (entry.time) }
                    author { name { (entry.by.name) } }
                    link href=(address(&format!("instance/{}.html", entry.instance))) {}
                    summary type="text" { "Entry " (entry.number) ", " (entry.by.how) @if let Some(beside) = beside { "; " (beside) } "." }
                }
            }
        }
    };
    Ok(Content("application/atom+xml; charset=utf-8", feed.into_string().into()))
}
