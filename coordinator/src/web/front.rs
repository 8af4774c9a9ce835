//! The front page.

use std::collections::BTreeMap;
use std::sync::Arc;

use maud::{Markup, html};
use packhunt_model::published::{self, Standing};

use super::Book;
use super::layout::{frame, gallery, instance_link, noun};
use crate::Result;
use crate::rows::Board;

const NEWEST: usize = 10;
const BUSIEST: usize = 8;

fn tables(boards: &[Arc<Board>]) -> Markup {
    let mut counts: BTreeMap<&str, [usize; 3]> = BTreeMap::new();
    for (row, standing) in boards.iter().filter_map(|board| published::of(&board.instance).zip(board.standing())) {
        counts.entry(row.table()).or_default()[standing as usize] += 1;
    }
    html! {
        @if !counts.is_empty() {
            h2 { "Against the published tables" }
            div.scroll { table.narrow {
                thead { tr { th { "Table and date" } th.number { "Beaten" } th.number { "Matched" } th.number { "Behind" } } }
                tbody {
                    @for (table, counts) in counts {
                        @let beaten = counts[Standing::Beaten as usize];
                        tr {
                            td.wrap { (table) }
                            td.number.beaten[beaten > 0] { (beaten) }
                            td.number { (counts[Standing::Matched as usize]) }
                            td.number { (counts[Standing::Behind as usize]) }
                        }
                    }
                }
            } }
        }
    }
}

pub fn page(book: &Book) -> Result<Markup> {
    let (boards, activity) = (book.boards(), book.activity()?);
    let mut newest: Vec<&Board> = boards.iter().map(|board| &**board).filter(|board| board.record.is_some()).collect();
    newest.sort_by_key(|board| board.record.as_ref().map(|entry| std::cmp::Reverse(entry.number)));
    let mut busiest: Vec<_> = activity.leased.iter().collect();
    busiest.sort_by_key(|(_, units)| std::cmp::Reverse(**units));
    let body = html! {
        h1 { "The record book" }
        p.lead { "The tightest packings that this fleet has found, each proven exactly before it was written down." }
        @if let Some(url) = &book.url { p.join { span { "Lend a machine" } code { "packhunt work " (url) } } }
        div #live {
            @if boards.is_empty() {
                h2 { "The campaign is empty" }
                p { "Nothing is being searched yet. The operator can add instances while the coordinator runs:" }
                pre { "packhunt admin add hexagons-in-hexagon-11..20" }
            } @else {
                ul.figures {
                    li { strong { (newest.len()) } (noun(newest.len() as u64, "record")) " in " (boards.len()) " " (noun(boards.len() as u64, "instance")) }
                    li { strong { (book.coordinator.store.head()?.length) } "entries in the ledger" }
                    @if book.url.is_some() {
                        li { strong { (activity.working) } (noun(activity.working, "volunteer")) " at work" }
                        @let leased = activity.leased.values().sum::<u64>();
                        li { strong { (leased) } (noun(leased, "unit")) " out" }
                    }
                }
                @if !busiest.is_empty() {
                    p.now {
                        "Searching now: "
                        @for (rank, (name, _)) in busiest.iter().take(BUSIEST).enumerate() { @if rank > 0 { ", " } (instance_link(book, name)) }
                        @if busiest.len() > BUSIEST { " and " (busiest.len() - BUSIEST) " more" }
                    }
                }
                h2 { "Newest records" }
                @if newest.is_empty() { p { "None yet. The first will appear here within seconds of a machine joining." } }
                (gallery(book, newest.into_iter().take(NEWEST), false))
                (tables(&boards))
            }
        }
    };
    Ok(frame(book, "The record book", body))
}
