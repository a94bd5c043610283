//! The settings and limits of a run.

use std::time::SystemTime;

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use ldpack_codecs::{Error, ErrorKind};

/// The clock, and what a run may cost.
///
/// ```
/// let mut options = ldpack_rules::Options::default();
/// options.now = ldpack_rules::parse_time("2025-03-01T12:00:00Z");
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What `_now` gives. By default, the system's clock is read once.
    pub now: Option<SystemTime>,
    /// Keeps how each fact was derived, so that answers have explanations.
    pub explain: bool,
    /// The facts that rules may derive. The default is a million.
    pub max_facts: usize,
    /// The rows of one answer. The default is a million.
    pub max_solutions: usize,
    /// The work of the rules, and again of each query, as the facts that are looked at. The default
    /// is 200 million.
    pub max_steps: usize,
    /// The bytes of all distinct values. The default is 1 GiB.
    pub max_text: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            now: None,
            explain: false,
            max_facts: 1_000_000,
            max_solutions: 1_000_000,
            max_steps: 200_000_000,
            max_text: 1 << 30,
        }
    }
}

/// Reads an RFC 3339 timestamp, or a date as its midnight in UTC.
pub fn parse_time(text: &str) -> Option<SystemTime> {
    instant(text).map(SystemTime::from)
}

pub(crate) fn instant(text: &str) -> Option<DateTime<Utc>> {
    match text.len() {
        10 => Some(text.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN).and_utc()),
        _ => Some(DateTime::parse_from_rfc3339(text).ok()?.to_utc()),
    }
}

#[cold]
pub(crate) fn limit(cause: String, name: &str) -> Error {
    Error::new(ErrorKind::Limit, cause)
        .with_remedy(format!("raise --max-{name} (max_{name}) to allow it"))
}
