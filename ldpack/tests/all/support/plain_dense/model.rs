//! The model, as a context file holds it.

const MAGIC_AND_VERSION: usize = 8;

pub(crate) struct Model {
    pub(super) epoch: usize,
    pub(super) roots: Vec<u16>,
    pub(super) phrases: Vec<Phrase>,
    pub(super) forks: Vec<Fork>,
    pub(super) edges: Vec<Edge>,
    bounds: Vec<usize>,
    entries: Vec<u16>,
    pub(super) text: Vec<u8>,
}

pub(super) struct Phrase {
    pub(super) start: usize,
    pub(super) within: usize,
    pub(super) length: usize,
    pub(super) key: usize,
    pub(super) first: usize,
    pub(super) closes: usize,
    pub(super) register: usize,
    pub(super) opens: usize,
    pub(super) names: [u16; 3],
    pub(super) mark: u16,
}

pub(super) struct Fork {
    pub(super) feature: u16,
    pub(super) otherwise: u16,
    pub(super) base: u16,
}

pub(super) struct Edge {
    pub(super) value: u16,
    pub(super) child: u16,
}

pub(super) struct Table<'a> {
    pub(super) starts: &'a [u16],
    pub(super) symbols: &'a [u16],
}

impl Model {
    /// Reads a file that the real loader has accepted, and so checks nothing.
    pub(crate) fn of_context(file: &[u8]) -> Model {
        let mut fields = Fields(&file[MAGIC_AND_VERSION..]);
        Model {
            epoch: fields.integer(4),
            roots: (0..16).map(|_| fields.word()).collect(),
            phrases: fields.list(Fields::phrase),
            forks: fields.list(|f| Fork { feature: f.word(), otherwise: f.word(), base: f.word() }),
            edges: fields.list(|f| Edge { value: f.word(), child: f.word() }),
            bounds: fields.list(|f| f.integer(4)),
            entries: fields.list(|f| [f.word(), f.word()]).concat(),
            text: fields.list(|f| f.integer(1) as u8),
        }
    }

    pub(super) fn table(&self, leaf: u16) -> Option<Table<'_>> {
        let leaf = usize::from(leaf);
        let count = self.bounds.get(leaf + 1)? - self.bounds[leaf];
        let words = &self.entries[2 * self.bounds[leaf]..];
        Some(Table { starts: &words[..count], symbols: &words[count..2 * count] })
    }
}

/// The part of the file that is still to be read.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn integer(&mut self, size: usize) -> usize {
        let (bytes, rest) = self.0.split_at(size);
        self.0 = rest;
        bytes.iter().rev().fold(0, |value, &byte| value * 256 + usize::from(byte))
    }

    fn word(&mut self) -> u16 {
        self.integer(2) as u16
    }

    fn list<T>(&mut self, record: fn(&mut Self) -> T) -> Vec<T> {
        let count = self.integer(4);
        (0..count).map(|_| record(self)).collect()
    }

    fn phrase(&mut self) -> Phrase {
        let start = self.integer(3);
        let within = self.integer(1);
        let length_and_key = self.integer(2);
        let first_closes_and_register = self.integer(1);
        Phrase {
            start,
            within,
            length: length_and_key % 4096,
            key: length_and_key / 4096,
            first: first_closes_and_register % 8,
            closes: first_closes_and_register / 8 % 8,
            register: first_closes_and_register / 64,
            opens: self.integer(1),
            names: [self.word(), self.word(), self.word()],
            mark: self.word(),
        }
    }
}
