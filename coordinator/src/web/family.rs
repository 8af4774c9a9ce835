//! The list of families, and each family's gallery, table and plot.

use std::sync::Arc;

use maud::{Markup, html};
use packhunt_model::published::{self, Standing};

use super::layout::{credit, entry_file, frame, gallery, short};
use super::plot::Plot;
use super::{Book, Content, missing};
use crate::rows::Board;
use crate::{Error, Result};

/// Instances on one page.
pub const PAGE: usize = 400;

pub fn index(book: &Book) -> Markup {
    let boards = book.boards();
    let body = html! {
        h1 { "Families" }
        div #live {
            @if boards.is_empty() { p { "The campaign is empty. " code { "packhunt admin add INSTANCE" } " begins one." } }
            ul.gallery {
                @for family in boards.chunk_by(|a, b| a.instance.family() == b.instance.family()) {
                    @let records: Vec<_> = family.iter().filter_map(|board| board.record.as_ref()).collect();
                    @let (first, last) = (&family[0].instance, &family[family.len() - 1].instance);
                    li {
                        a href=(book.link(format_args!("family/{}.html", first.family()))) {
                            @if let Some(entry) = records.get(records.len() / 2) {
                                img src=(entry_file(book, entry, "small.svg")) alt="" width="200" height="200" loading="lazy";
                            }
                            strong { (first.family()) }
                        }
                        small { "N = " (first.count()) @if last.count() != first.count() { " to " (last.count()) } " · " (records.len()) " of " (family.len()) " with a record" }
                    }
                }
            }
        }
    };
    frame(book, "Families", body)
}

fn members(book: &Book, name: &str) -> Result<Vec<Arc<Board>>> {
    let members: Vec<_> = book.boards().into_iter().filter(|board| board.instance.family() == name).collect();
    if members.is_empty() { Err(missing("This campaign has no family of that name.")) } else { Ok(members) }
}

/// The record less the published figure, unless it lies within what that figure stands for.
fn difference(board: &Board) -> Option<f64> {
    let difference = (board.value()? - published::of(&board.instance)?.figure()).to_f64();
    Some(if board.standing() == Some(Standing::Matched) { 0.0 } else { difference })
}

fn row(book: &Book, board: &Board) -> Markup {
    let (row, standing) = (published::of(&board.instance), board.standing());
    html! {
        tr {
            td.number { a href=(book.link(format_args!("instance/{}.html", board.instance))) { (board.instance.count()) } }
            td.number { (board.value().map(short).unwrap_or_default()) }
            td.number { @if let Some(row) = row { (row.figure()) } }
            td.number.beaten[standing == Some(Standing::Beaten)].behind[standing == Some(Standing::Behind)] {
                @match difference(board) { Some(0.0) => "0", Some(difference) => (format!("{difference:+.1e}")), None => {} }
            }
            td.number { @if let Some(density) = board.density { (format!("{density:.5}")) } }
            td { @if let Some(entry) = &board.record { (credit(book, &entry.finder)) } }
            td.number { (board.prospects.confirmations) }
            td { @if let Some(row) = row { small { (row.source) } } }
        }
    }
}

pub fn page(book: &Book, name: &str, part: usize) -> Result<Markup> {
    let members = members(book, name)?;
    let shown = members.chunks(PAGE).nth(part - 1).ok_or_else(|| missing("The family has fewer pages than that."))?;
    let densities = shown.iter().filter_map(|board| Some([board.instance.count() as f64, board.density?])).collect();
    let named = shown[0].instance.with_count(1).is_some();
    let body = html! {
        h1 { (name) }
        p.links {
            a href="#table" { "Table" }
            a href=(book.link(format_args!("family/{name}.csv"))) download { "CSV" }
            @for (other, boards) in (1..).zip(members.chunks(PAGE)).filter(|_| members.len() > PAGE) {
                a href=(book.link(format_args!("family/{name}/{other}.html"))) { "from N = " (boards[0].instance.count()) }
            }
        }
        div #live {
            (gallery(book, shown.iter().map(|board| &**board), named))
            @if let Some(plot) = (Plot { points: densities, labels: ["N", "density"], steps: false }).draw() { h2 { "Density" } (plot) }
            h2 #table { "Table" }
            div.scroll { table.sortable {
                thead { tr {
                    th.number { "N" } th.number { "Value" } th.number { "Published" } th.number { "Difference" } th.number { "Density" }
                    th { "Finder" } th.number { "Confirmations" } th { "Published by" }
                } }
                tbody { @for board in shown { (row(book, board)) } }
            } }
        }
    };
    Ok(frame(book, name, body))
}

/// A spreadsheet would run a cell that begins like a formula.
fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.to_owned() }
}

pub fn csv(book: &Book, name: &str) -> Result<Content> {
    let mut rows = vec![
        ["instance", "title", "n", "value", "published", "published_by", "density", "finder", "confirmations"]
            .map(String::from),
    ];
    for board in members(book, name)? {
        let (instance, row) = (&board.instance, published::of(&board.instance));
        rows.push([
            instance.name().to_owned(),
            inert(instance.title()),
            instance.count().to_string(),
            board.value().map(ToString::to_string).unwrap_or_default(),
            row.map(|row| row.figure().to_string()).unwrap_or_default(),
            row.map(|row| row.source.clone()).unwrap_or_default(),
            board.density.map(|density| density.to_string()).unwrap_or_default(),
            board.record.as_ref().map(|entry| inert(&entry.finder.name)).unwrap_or_default(),
            board.prospects.confirmations.to_string(),
        ]);
    }
    // Quoting all text keeps a spreadsheet that splits at semicolons from finding a formula inside a name.
    let mut writer = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    let written = rows.iter().try_for_each(|row| writer.write_record(row)).ok().and_then(|()| writer.into_inner().ok());
    Ok(Content("text/csv; charset=utf-8", written.ok_or(Error::Store("the CSV cannot be written".into()))?))
}
