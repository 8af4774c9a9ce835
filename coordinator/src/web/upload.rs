//! The page that a file is dropped on, and its verdict.

use std::time::Instant;

use axum::extract::Multipart;
use axum::extract::multipart::MultipartError;
use maud::{Markup, PreEscaped, html};
use packhunt_audit::report::{Assessment, Repair};
use packhunt_draw::{Options, Picture};
use packhunt_formats::Hints;
use packhunt_model::text::printable;
use packhunt_proto::LARGEST_REQUEST;
use packhunt_verifier::Effort;

use super::layout::frame;
use super::{Book, downloads};
use crate::results::VERIFY_TIME;
use crate::{Error, Result};

/// A repair has no deadline, so it is offered only where it is quick.
const MOST_REPAIRED: usize = 200;

#[derive(Default)]
pub struct Upload {
    name: String,
    bytes: Vec<u8>,
    instance: String,
}

impl Upload {
    pub async fn receive(mut form: Multipart) -> Result<Self> {
        let broken = |_: MultipartError| {
            Error::Invalid(format!("The upload broke off, or is past the limit of {} MiB.", LARGEST_REQUEST >> 20))
        };
        let mut upload = Self::default();
        while let Some(field) = form.next_field().await.map_err(broken)? {
            match field.name() {
                Some("file") => {
                    (upload.name, upload.bytes) = (
                        field.file_name().unwrap_or_default().chars().take(100).collect(),
                        field.bytes().await.map_err(broken)?.into(),
                    )
                }
                Some("instance") => {
                    upload.instance = field.text().await.map_err(broken)?.trim().chars().take(100).collect()
                }
                _ => {}
            }
        }
        Ok(upload)
    }

    fn assess(&self) -> packhunt_model::Result<Assessment> {
        let instance = (!self.instance.is_empty()).then(|| self.instance.parse()).transpose()?;
        let reading =
            packhunt_formats::read(&self.bytes, &Hints { instance, file_name: self.name.clone(), ..Hints::default() })?;
        let repair =
            (reading.packing.items().len() <= MOST_REPAIRED).then_some(packhunt_search::polish::repair as Repair);
        Ok(Assessment::new(
            reading,
            &Effort { deadline: Some(Instant::now() + VERIFY_TIME), ..Effort::default() },
            repair,
        ))
    }
}

fn verdict(upload: &Upload) -> Markup {
    html! {
        h2 { (printable(&upload.name)) }
        @match upload.assess() {
            Err(error) => { p #verdict.behind { "unreadable" } p { (error) } }
            Ok(assessment) => div.record {
                @let (packing, report) = (&assessment.reading.packing, &assessment.report);
                @if downloads::is_detailed(packing.instance()) {
                    // The drawing escapes the only text that it holds.
                    figure { (PreEscaped(Picture::of(packing, &Options { findings: report.findings.clone(), ..Options::default() }).to_svg())) }
                }
                div {
                    p #verdict class=(if report.is_feasible() { "beaten" } else { "behind" }) { (report.verdict) }
                    ul { @for line in assessment.to_string().lines() { li { (line.trim()) } } }
                }
            },
        }
    }
}

pub fn page(book: &Book, upload: Option<&Upload>) -> Markup {
    let body = html! {
        h1 { "Verify a file" }
        p.lead { "Find out what a packing really proves. The file is checked exactly, and is not kept." }
        form #drop method="post" action=(book.link("verify.html")) enctype="multipart/form-data" {
            label { "Drop a file here, or choose one" input type="file" name="file" required; }
            label {
                "Instance, if the file does not say"
                input type="text" name="instance" placeholder="circles-in-square-30" value=[upload.map(|upload| &upload.instance)];
            }
            button { "Verify" }
            small { "packhunt's JSON; the layouts of Lai, Kamp, Packomania and Müller; tables, JSON arrays and NumPy files." }
        }
        @if let Some(upload) = upload { (verdict(upload)) }
    };
    frame(book, "Verify a file", body)
}
