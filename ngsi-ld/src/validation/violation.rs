//! What validation reports.

use std::fmt;

/// One way in which an entity is not valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The JSON pointer (RFC 6901) from the entity to the place.
    pub pointer: String,
    /// The rule that it breaks.
    pub code: Code,
    /// That rule, in words.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pointer = if self.pointer.is_empty() { "its root" } else { &self.pointer };
        write!(f, "at {pointer}: {} ({})", self.message, self.code.name())
    }
}

/// The rules of validation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The `id` is missing, or no absolute URI.
    EntityId,
    /// The `type` is missing, or no name.
    EntityType,
    /// An attribute's name is ill-formed or reserved.
    Name,
    /// A scope is ill-formed.
    Scope,
    /// An instance is no object with a kind as its `type`.
    Kind,
    /// The kind's payload is missing or of a wrong shape, or another kind's is there.
    Payload,
    /// A payload is `null`, or the deletion mark.
    Null,
    /// A target is no absolute URI, or there is none.
    Object,
    /// Coordinates are ill-formed, or a spatial attribute is no GeoProperty.
    Geometry,
    /// A time is ill-formed, or not in UTC.
    Timestamp,
    /// A `datasetId` is no absolute URI, or does not tell instances apart.
    Dataset,
    /// The instances of one name differ in kind.
    MixedKinds,
    /// A `unitCode` or `@context` is misplaced.
    Member,
}

impl Code {
    /// As reports have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::EntityId => "entity-id",
            Self::EntityType => "entity-type",
            Self::Name => "name",
            Self::Scope => "scope",
            Self::Kind => "kind",
            Self::Payload => "payload",
            Self::Null => "null",
            Self::Object => "object",
            Self::Geometry => "geometry",
            Self::Timestamp => "timestamp",
            Self::Dataset => "dataset",
            Self::MixedKinds => "mixed-kinds",
            Self::Member => "member",
        }
    }
}
