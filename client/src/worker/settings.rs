//! What a volunteer chooses about how their machine works.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;

use crate::guest::ResourceLimits;

/// How to work.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The name to join with.
    pub name: Option<String>,
    /// The operator's code, where joining needs one.
    pub invitation: Option<String>,
    /// Units at a time.
    pub threads: usize,
    /// How long a unit should take here.
    pub unit_time: Duration,
    /// The most items of an instance that this machine takes on.
    pub most_items: usize,
    /// When and how hard to work.
    pub manners: ResourceLimits,
}

/// What [`work_with`](crate::work_with) takes besides the settings. Start from the default, and set the fields that
/// matter.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The families to take units from while any of them has work.
    pub preferred_families: Vec<String>,
    /// Counts the packings that were new records when they were accepted.
    pub new_records: Arc<AtomicU64>,
    /// Set once the coordinator has let this client join.
    pub has_joined: Arc<AtomicBool>,
}
