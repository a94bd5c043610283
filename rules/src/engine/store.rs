//! All values, each held once, and the relations between them.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use ldpack_codecs::Error;
use ldpack_linked_data::Str;

use super::relation::Relation;
use crate::Value;
use crate::options::limit;
use crate::syntax::Predicate;

/// What a value takes beside its own bytes.
const OVERHEAD: usize = 64;

/// The number of a value.
pub(crate) type Id = u32;

/// Each class and each property has a relation of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Member(Id),
    Value(Id),
    Subclass,
    Named(Str, usize),
}

impl Key {
    /// That of an atom with these values, and its row there.
    pub(crate) fn of<'a>(predicate: &Predicate, terms: &'a [Id]) -> (Self, &'a [Id]) {
        match predicate {
            Predicate::Member => (Self::Member(terms[0]), &terms[1..]),
            Predicate::Value => (Self::Value(terms[0]), &terms[1..]),
            Predicate::Subclass => (Self::Subclass, terms),
            Predicate::Named(name) => (Self::Named(name.clone(), terms.len()), terms),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Store {
    values: Vec<Value>,
    /// Each with its hash, so that growing reads no value.
    ids: HashTable<(Id, u32)>,
    hasher: RandomState,
    max_text: usize,
    text: usize,
    pub(crate) relations: Vec<Relation>,
    numbers: HashMap<Key, usize>,
    /// Each class, and each property, with its relation.
    pub(crate) classes: Vec<(Id, usize)>,
    pub(crate) properties: Vec<(Id, usize)>,
}

impl Store {
    pub(crate) fn new(max_text: usize) -> Self {
        let (values, ids, hasher, relations, numbers, classes, properties) = Default::default();
        Self { values, ids, hasher, max_text, text: 0, relations, numbers, classes, properties }
    }

    pub(crate) fn value(&self, id: Id) -> &Value {
        &self.values[id as usize]
    }

    pub(crate) fn find(&self, value: &Value) -> Option<Id> {
        self.find_hashed(value, self.hasher.hash_one(value) as u32)
    }

    fn find_hashed(&self, value: &Value, hash: u32) -> Option<Id> {
        self.ids
            .find(widened(hash), |&(id, own)| own == hash && self.value(id) == value)
            .map(|&(id, _)| id)
    }

    pub(crate) fn intern(&mut self, value: Value) -> Result<Id, Error> {
        let hash = self.hasher.hash_one(&value) as u32;
        if let Some(id) = self.find_hashed(&value, hash) {
            return Ok(id);
        }
        self.check_room(value.weight())?;
        let id = Id::try_from(self.values.len()).map_err(|_| self.too_much())?;
        self.text += OVERHEAD + value.weight();
        self.values.push(value);
        self.ids.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
        Ok(id)
    }

    pub(crate) fn check_room(&self, bytes: usize) -> Result<(), Error> {
        if bytes > self.max_text.saturating_sub(self.text) { Err(self.too_much()) } else { Ok(()) }
    }

    fn too_much(&self) -> Error {
        limit(format!("the values take more than {} bytes", self.max_text), "text")
    }

    pub(crate) fn find_relation(&self, key: &Key) -> Option<usize> {
        self.numbers.get(key).copied()
    }

    /// It is made if need be.
    pub(crate) fn relation(&mut self, key: Key) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            let number = self.relations.len();
            match *key {
                Key::Member(class) => self.classes.push((class, number)),
                Key::Value(property) => self.properties.push((property, number)),
                _ => {}
            }
            self.relations.push(Relation::new(match *key {
                Key::Member(_) => 1,
                Key::Value(_) | Key::Subclass => 2,
                Key::Named(_, arity) => arity,
            }));
            number
        })
    }

    pub(crate) fn insert(&mut self, key: Key, row: &[Id]) {
        let relation = self.relation(key);
        self.relations[relation].insert(row);
    }
}

/// The table looks at both ends of a hash.
#[inline]
pub(super) fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
