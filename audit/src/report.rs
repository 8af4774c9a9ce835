//! What a file really proves, for a person or as JSON.

use std::fmt;

use packhunt_formats::Reading;
use packhunt_model::published::{self, Published};
use packhunt_model::{Decimal, Packing, measure};
use packhunt_verifier::{Constraint, Effort, Finding, Report};
use serde_json::{Value, json};

/// Violations that are listed.
const LISTED: usize = 5;

/// Finds a feasible packing near an infeasible one.
pub type Repair = fn(&Packing) -> Option<Packing>;

/// The verdict on a file, with all that goes beside it.
pub struct Assessment {
    /// The file, understood.
    pub reading: Reading,
    /// The verifier's report.
    pub report: Report,
    /// The value that is proven: the file's own if it is feasible, and otherwise that of its repair.
    pub proven: Option<Decimal>,
}

impl Assessment {
    /// Verifies a file, and repairs it if that is needed and offered.
    pub fn new(reading: Reading, effort: &Effort, repair: Option<Repair>) -> Self {
        let report = reading.verify(effort);
        let repaired = || Some(repair?(&reading.packing)?.value());
        Self { proven: if report.is_feasible() { Some(reading.value()) } else { repaired() }, reading, report }
    }

    fn published(&self) -> Option<&'static Published> {
        published::of(self.reading.packing.instance())
    }

    /// The fields of `verify --json`, less the file's name.
    pub fn to_json(&self) -> Value {
        let (packing, report) = (&self.reading.packing, &self.report);
        let finding = |finding: &Finding| {
            let kind = match finding.constraint {
                Constraint::Wall(_) => "wall",
                Constraint::Pair(..) => "pair",
                Constraint::Zone(..) => "zone",
                Constraint::Link(..) => "distance",
            };
            let items: Vec<_> = finding.constraint.items().iter().map(|item| item + 1).collect();
            json!({"kind": kind, "items": items, "depth": finding.depth.map(|depth| format!("{depth:.3e}"))})
        };
        let standing = self
            .published()
            .zip(self.proven.as_ref())
            .map(|(row, value)| row.standing(packing.instance().sense(), value));
        json!({
            "instance": packing.instance().name(),
            "verdict": report.verdict.to_string(),
            "value": self.reading.value(),
            "stated": self.reading.stated,
            "proven": self.proven,
            "read_as": self.reading.notes.join("; "),
            "violations": report.findings.iter().take(LISTED).map(finding).collect::<Value>(),
            "density": measure::density(packing).map(|density| density.to_string()),
            "bound": measure::bound(packing.instance()).to_string(),
            "published": self.published(),
            "standing": standing,
        })
    }
}

/// The verdict and value on one line, and the rest indented below it.
impl fmt::Display for Assessment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (packing, report, value) = (&self.reading.packing, &self.report, self.reading.value());
        let claim = if report.is_feasible() { "value" } else { "claimed value" };
        write!(f, "{}, {}, {claim} {value}", report.verdict, packing.instance().title())?;
        if !self.reading.is_native() {
            write!(f, "\n  read as {}", self.reading.notes.join("; "))?;
        }
        if let Some(stated) = self.reading.stated.as_ref().filter(|&stated| *stated != value) {
            write!(f, "\n  the file itself states {stated}")?;
        }
        let frame = if self.reading.is_native() { "" } else { " in packhunt's frame" };
        for finding in report.findings.iter().take(LISTED) {
            let at: Vec<_> = packing.items()[finding.constraint.items()[0]]
                .at
                .iter()
                .map(|x| format!("{:.3}", x.to_f64()))
                .collect();
            write!(f, "\n  {finding}, near ({}){frame}", at.join(", "))?;
        }
        match report.findings.len() {
            0 if !report.complete => write!(f, "\n  the time allowed for the check ran out")?,
            count if count > LISTED => {
                write!(f, "\n  and {}{} more", if report.complete { "" } else { "at least " }, count - LISTED)?
            }
            _ => {}
        }
        match &self.proven {
            Some(_) if report.is_feasible() => write!(f, "\n  {}", measure::summary(packing))?,
            Some(proven) => write!(f, "\n  proven after repair: {proven}")?,
            None => {}
        }
        match (self.published(), &self.proven) {
            (Some(row), Some(proven)) => {
                let subject = if report.is_feasible() { "" } else { "the repair: " };
                write!(f, "\n  {subject}{}", row.compare(packing.instance().sense(), proven))
            }
            (Some(row), None) => write!(f, "\n  published: {row}"),
            (None, _) => Ok(()),
        }
    }
}
