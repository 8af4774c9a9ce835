//! Published values with their credit, to show beside our own. The search never reads them.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::{Decimal, Instance, Sense};

/// A row of a dated copy of a public table.
#[derive(Debug, Clone, Deserialize, Serialize)]
pub struct Published {
    /// The instance's name.
    pub instance: String,
    /// The lower end of the range that the printed figure stands for.
    pub low: Decimal,
    /// The upper end.
    pub high: Decimal,
    /// The table or paper, its date, and the holder where the table names one.
    pub source: String,
}

/// How a value stands against a published one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    /// Worse than the whole range.
    Behind,
    /// Inside the range.
    Matched,
    /// Better than the whole range.
    Beaten,
}

static TABLE: LazyLock<BTreeMap<String, Published>> = LazyLock::new(|| {
    let mut reader = csv::Reader::from_reader(include_str!("../data/published.csv").as_bytes());
    reader.deserialize::<Published>().flatten().map(|row| (row.instance.clone(), row)).collect()
});

/// The best published value of an instance, if we know one.
pub fn of(instance: &Instance) -> Option<&'static Published> {
    TABLE.get(instance.name())
}

/// Every published value, by name.
pub fn all() -> impl Iterator<Item = &'static Published> {
    TABLE.values()
}

impl Published {
    /// Compares a value with the range.
    pub fn standing(&self, sense: Sense, value: &Decimal) -> Standing {
        match (sense.prefers(value, &self.low), sense.prefers(value, &self.high)) {
            (true, true) => Standing::Beaten,
            _ if (&self.low..=&self.high).contains(&value) => Standing::Matched,
            _ => Standing::Behind,
        }
    }

    /// The shortest number inside the range, to stand for it.
    pub fn figure(&self) -> Decimal {
        let middle = (&self.low + &self.high).half();
        let mut roundings = (0..middle.places()).map(|places| middle.rounded(places, crate::Round::Nearest));
        roundings.find(|figure| (&self.low..=&self.high).contains(&figure)).unwrap_or(middle)
    }

    /// The table or paper and its date, without the holder.
    pub fn table(&self) -> &str {
        self.source
            .strip_suffix(')')
            .and_then(|source| source.rsplit_once(" ("))
            .map_or(&self.source, |(table, _)| table)
    }

    /// Whether the row is the state of the art, rather than one paper's result.
    pub fn is_record(&self) -> bool {
        !self.source.starts_with("Birgin") && !self.source.starts_with("Kampas")
    }

    /// A sentence that sets `value` beside this row and names the source.
    pub fn compare(&self, sense: Sense, value: &Decimal) -> String {
        let distance = (value - &self.low).abs().min((value - &self.high).abs()).to_f64();
        match self.standing(sense, value) {
            Standing::Behind => format!("{distance:.1e} behind {self}"),
            Standing::Matched => format!("matches {self}"),
            Standing::Beaten => format!("{distance:.1e} better than {self}"),
        }
    }
}

impl fmt::Display for Published {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {}", self.figure(), self.source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_loads_and_names_an_instance() {
        assert_eq!(all().count(), include_str!("../data/published.csv").lines().count() - 1);
        for row in all() {
            assert_eq!(row.instance.parse::<Instance>().unwrap().name(), row.instance);
            assert!(row.low <= row.high && row.source.contains("20"), "{row:?}");
        }
    }

    #[test]
    fn only_a_value_past_the_whole_range_beats_it() {
        let row = Published { instance: String::new(), low: 10.into(), high: 12.into(), source: String::new() };
        let standings = |sense| [9, 10, 12, 13].map(|value| row.standing(sense, &value.into()));
        use Standing::*;
        assert_eq!(standings(Sense::Minimise), [Beaten, Matched, Matched, Behind]);
        assert_eq!(standings(Sense::Maximise), [Behind, Matched, Matched, Beaten]);
    }
}
