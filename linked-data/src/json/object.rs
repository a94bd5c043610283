//! The members of an object, in their order.

use std::hash::{Hash, Hasher};
use std::{fmt, mem};

use foldhash::HashMap;

use super::{Json, Str};

/// Up to this many members, a search is quicker than a hash.
const MAX_UNINDEXED: usize = 16;

/// The members of an object, in the order of their insertion. A key occurs once.
#[derive(Clone, Default)]
pub struct Object {
    members: Vec<(Str, Json)>,
    index: Option<Box<HashMap<Str, usize>>>,
}

impl Object {
    /// How many members it has.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// Its keys with their values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Str, &Json)> + Clone {
        self.members.iter().map(|(key, value)| (key, value))
    }

    /// The value of a member.
    #[inline]
    pub fn get(&self, key: &str) -> Option<&Json> {
        self.position(key).map(|position| &self.members[position].1)
    }

    /// Adds a member, or replaces its value.
    pub fn insert(&mut self, key: impl Into<Str>, value: impl Into<Json>) {
        self.insert_or_tell(key.into(), value.into());
    }

    /// The value of a member, to be changed.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Json> {
        self.position(key).map(|position| &mut self.members[position].1)
    }

    /// Its keys, with their values to be changed.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (&Str, &mut Json)> {
        self.members.iter_mut().map(|(key, value)| (&*key, value))
    }

    /// Takes a member out. The others keep their order.
    pub fn remove(&mut self, key: &str) -> Option<Json> {
        let (_, value) = self.members.remove(self.position(key)?);
        self.build_index();
        Some(value)
    }

    /// Gives the key back if it had a value already.
    pub(super) fn insert_or_tell(&mut self, key: Str, value: Json) -> Option<Str> {
        let Some(position) = self.position(&key) else {
            self.push(key, value);
            return None;
        };
        self.members[position].1 = value;
        Some(key)
    }

    pub(crate) fn with_capacity(members: usize) -> Self {
        Self { members: Vec::with_capacity(members), index: None }
    }

    #[inline]
    pub(crate) fn has(&self, key: &str) -> bool {
        self.position(key).is_some()
    }

    pub(crate) fn has_only(&self, keys: &[&str]) -> bool {
        self.iter().all(|(key, _)| keys.contains(&key.as_str()))
    }

    /// In the order of their keys if `sorted`.
    pub(crate) fn in_order(&self, sorted: bool) -> impl Iterator<Item = (&Str, &Json)> {
        let mut members = if sorted { Vec::from_iter(self.iter()) } else { Vec::new() };
        members.sort_unstable_by_key(|(key, _)| *key);
        members.into_iter().chain(self.iter().filter(move |_| !sorted))
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Json> {
        self.members.iter_mut().map(|(_, value)| value)
    }

    /// The value of a member, which is added as `null` if need be.
    pub(crate) fn slot(&mut self, key: &Str) -> &mut Json {
        let position = self.position(key).unwrap_or_else(|| self.push(key.clone(), Json::Null));
        &mut self.members[position].1
    }

    /// The value of a member, made into an array.
    pub(crate) fn array(&mut self, key: &Str) -> &mut Vec<Json> {
        let slot = self.slot(key);
        if !slot.is_array() {
            *slot = Json::Array(mem::take(slot).into_items());
        }
        let Json::Array(items) = slot else { unreachable!("it has just become an array") };
        items
    }

    /// The value of a member, which is replaced unless it is an object.
    pub(crate) fn object(&mut self, key: &Str) -> &mut Self {
        let slot = self.slot(key);
        if slot.as_object().is_none() {
            *slot = Json::Object(Self::default());
        }
        let Json::Object(object) = slot else { unreachable!("it has just become an object") };
        object
    }

    /// The standard's *add value*.
    pub(crate) fn add(&mut self, key: &Str, value: Json, as_array: bool) {
        if as_array {
            self.array(key);
        }
        match value {
            Json::Array(items) => items.into_iter().for_each(|item| self.add(key, item, false)),
            value if self.has(key) => self.array(key).push(value),
            value => _ = self.push(key.clone(), value),
        }
    }

    /// Inlined, it compares with a keyword in a few instructions.
    #[inline(always)]
    fn position(&self, key: &str) -> Option<usize> {
        #[inline(never)]
        fn look_up(index: &HashMap<Str, usize>, key: &str) -> Option<usize> {
            index.get(key).copied()
        }
        match &self.index {
            Some(index) => look_up(index, key),
            None => self.members.iter().position(|(own, _)| own == key),
        }
    }

    /// Adds a member whose key is new, and returns its position.
    fn push(&mut self, key: Str, value: Json) -> usize {
        let position = self.members.len();
        if let Some(index) = &mut self.index {
            index.insert(key.clone(), position);
        }
        self.members.push((key, value));
        if position == MAX_UNINDEXED {
            self.build_index();
        }
        position
    }

    fn build_index(&mut self) {
        let positions = || self.members.iter().map(|(key, _)| key.clone()).zip(0..).collect();
        self.index = (self.members.len() > MAX_UNINDEXED).then(|| Box::new(positions()));
    }
}

impl FromIterator<(Str, Json)> for Object {
    fn from_iter<I: IntoIterator<Item = (Str, Json)>>(members: I) -> Self {
        let members = members.into_iter();
        let mut object = Self::with_capacity(members.size_hint().0);
        members.for_each(|(key, value)| object.insert(key, value));
        object
    }
}

impl IntoIterator for Object {
    type Item = (Str, Json);
    type IntoIter = std::vec::IntoIter<(Str, Json)>;

    fn into_iter(self) -> Self::IntoIter {
        self.members.into_iter()
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl Eq for Object {}

impl Hash for Object {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.in_order(self.len() > 1).for_each(|member| member.hash(state));
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
