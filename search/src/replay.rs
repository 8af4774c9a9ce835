//! Running a packing's unit again.

use packhunt_model::Packing;

use crate::Refusal;

/// Why a packing is not what its unit gives.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// There is nothing to replay.
    #[error("it has no provenance, so there is no unit to replay")]
    NoUnit,
    /// The provenance is malformed.
    #[error(transparent)]
    Malformed(#[from] packhunt_model::Error),
    /// This engine cannot run the unit.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// The unit took another path.
    #[error("its unit gives the digest {0:016x}, not {1:016x}")]
    Digest(u64, u64),
    /// The path is the same, but does not end at this packing.
    #[error("its unit has the right digest, but gives another packing")]
    Packing,
}

/// Runs the unit in a packing's provenance, and checks that it gives that very packing.
pub fn replay(packing: &Packing) -> Result<(), Mismatch> {
    let provenance = packing.provenance()?.ok_or(Mismatch::NoUnit)?;
    let outcome = crate::run(&provenance.unit, &mut ())?;
    if outcome.digest != provenance.digest {
        return Err(Mismatch::Digest(outcome.digest, provenance.digest));
    }
    let again = outcome.best.and_then(|draft| draft.certify(&provenance.unit));
    again
        .filter(|again| again.container() == packing.container() && again.items() == packing.items())
        .map(drop)
        .ok_or(Mismatch::Packing)
}
