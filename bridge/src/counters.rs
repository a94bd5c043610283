//! What a bridge has done so far.

use ldpack::{Error, ErrorKind};

/// What has become of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// It was encoded or decoded.
    Converted,
    /// It went on as it came.
    Unchanged,
    /// It did not match.
    Filtered,
    /// It went to the topic of dead letters.
    DeadLetter,
    /// It went nowhere.
    Dropped,
}

impl Fate {
    /// Every fate that this release knows.
    pub const ALL: &[Self] =
        &[Self::Converted, Self::Unchanged, Self::Filtered, Self::DeadLetter, Self::Dropped];

    /// As metrics and logs have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converted => "converted",
            Self::Unchanged => "unchanged",
            Self::Filtered => "filtered",
            Self::DeadLetter => "dead_letter",
            Self::Dropped => "dropped",
        }
    }
}

/// Why a message could not take the usual way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// It is not in the expected format, or is damaged.
    Malformed,
    /// It passes one of the [`Limits`](ldpack::Limits).
    Limit,
    /// It needs a context that is not here.
    MissingContext,
    /// The format cannot hold it.
    Unsupported,
    /// The destination takes no packet so large.
    TooLarge,
    /// The destination has turned it down.
    Refused,
    /// The [`Route`](crate::Route) has no topic for it.
    Unrouted,
}

impl Cause {
    /// Every cause that this release knows.
    pub const ALL: &[Self] = &[
        Self::Malformed,
        Self::Limit,
        Self::MissingContext,
        Self::Unsupported,
        Self::TooLarge,
        Self::Refused,
        Self::Unrouted,
    ];

    /// As metrics, logs and dead letters have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Malformed => "malformed",
            Self::Limit => "limit",
            Self::MissingContext => "missing_context",
            Self::Unsupported => "unsupported",
            Self::TooLarge => "too_large",
            Self::Refused => "refused",
            Self::Unrouted => "unrouted",
        }
    }

    pub(crate) fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Limit => Self::Limit,
            // Only the registry does I/O.
            ErrorKind::MissingContext | ErrorKind::Io => Self::MissingContext,
            ErrorKind::Unsupported => Self::Unsupported,
            _ => Self::Malformed,
        }
    }
}

/// The counts of a bridge at one moment.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Counters {
    /// Messages taken from the source.
    pub received: u64,
    /// The payloads that came in, of the messages that are settled.
    pub bytes_in: u64,
    /// The payloads that went out for them.
    pub bytes_out: u64,
    /// How often a connection was made anew.
    pub reconnects: u64,
    pub(crate) settled: [u64; Fate::ALL.len()],
    pub(crate) errors: [u64; Cause::ALL.len()],
    pub(crate) source_is_ready: bool,
    pub(crate) destination_is_ready: bool,
}

impl Counters {
    /// The messages that were settled with this fate.
    pub fn messages(&self, fate: Fate) -> u64 {
        self.settled[fate as usize]
    }

    /// The errors of this cause.
    pub fn errors(&self, cause: Cause) -> u64 {
        self.errors[cause as usize]
    }

    /// The messages that are received and not settled.
    pub fn in_flight(&self) -> u64 {
        self.received.saturating_sub(self.settled.iter().sum())
    }

    /// Whether the bridge is subscribed, and the destination takes its messages.
    pub fn is_healthy(&self) -> bool {
        self.source_is_ready && self.destination_is_ready
    }
}
