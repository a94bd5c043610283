//! The container mapping of a term.

use crate::Json;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Container: u8 {
        const GRAPH = 1;
        const ID = 1 << 1;
        const INDEX = 1 << 2;
        const LANGUAGE = 1 << 3;
        const LIST = 1 << 4;
        const SET = 1 << 5;
        const TYPE = 1 << 6;
    }
}

impl Container {
    /// Those whose values stand in a map.
    pub(crate) const MAPS: Self =
        Self::ID.union(Self::INDEX).union(Self::LANGUAGE).union(Self::TYPE);

    /// `None` unless the standard allows this value of `@container`.
    pub(super) fn parse(value: &Json, version_1_0: bool) -> Option<Self> {
        let one = |item: &Json| match item.as_str()? {
            "@graph" => Some(Self::GRAPH),
            "@id" => Some(Self::ID),
            "@index" => Some(Self::INDEX),
            "@language" => Some(Self::LANGUAGE),
            "@list" => Some(Self::LIST),
            "@set" => Some(Self::SET),
            "@type" => Some(Self::TYPE),
            _ => None,
        };
        let all: Self = value.items().iter().map(one).collect::<Option<_>>()?;
        let rest = all - Self::SET;
        let is_allowed = match rest.iter().count() {
            _ if version_1_0 => {
                !value.is_array() && !all.intersects(Self::GRAPH | Self::ID | Self::TYPE)
            }
            0 => all == Self::SET,
            1 => all != Self::LIST | Self::SET,
            _ => rest == Self::GRAPH | Self::ID || rest == Self::GRAPH | Self::INDEX,
        };
        is_allowed.then_some(all)
    }
}
