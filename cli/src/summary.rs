//! The words that set a result beside what is known.

use packhunt_model::{Packing, measure, published};

use packhunt_model::Decimal;

/// A packing's value, with its density, its bound and the published value below it.
pub fn summary(packing: &Packing) -> String {
    let (instance, value) = (packing.instance(), packing.value());
    let beside = published::of(instance).map(|row| format!("\n  {}", row.compare(instance.sense(), &value)));
    format!("{} {value}\n  {}{}", instance.title(), measure::summary(packing), beside.unwrap_or_default())
}

/// What it cost, or gained, to go from a claimed value to this packing.
pub fn cost(packing: &Packing, claimed: &Decimal) -> String {
    match packing.instance().sense().lead(claimed, &packing.value()).to_f64() {
        0.0 => format!("the value {claimed} is unchanged"),
        loss if loss > 0.0 => format!("this costs {loss:.1e} of {claimed}"),
        loss => format!("this gains {:.1e} on {claimed}", -loss),
    }
}
