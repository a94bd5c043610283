//! Which classes are below which.

use std::collections::{BTreeMap, BTreeSet};

use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::Str;

use super::invalid;

/// The links that are followed in all. A chain of classes takes the square of its length.
const MAX_STEPS: usize = 2_000_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Hierarchy {
    /// Each subclass with a direct superclass.
    pub(crate) links: BTreeSet<(Str, Str)>,
    ancestors: BTreeMap<Str, BTreeSet<Str>>,
}

impl Hierarchy {
    pub(crate) fn new(links: impl IntoIterator<Item = (Str, Str)>) -> Result<Self, Error> {
        let (links, mut parents) = (BTreeSet::from_iter(links), BTreeMap::<&Str, Vec<&Str>>::new());
        links.iter().for_each(|(class, parent)| parents.entry(class).or_default().push(parent));
        let (mut ancestors, mut steps) = (BTreeMap::new(), 0);
        for &class in parents.keys() {
            // Each ancestor, with the class by which it was reached.
            let (mut reached, mut pending) = (BTreeMap::new(), vec![class]);
            while let Some(child) = pending.pop() {
                for &parent in parents.get(child).into_iter().flatten() {
                    steps += 1;
                    reached.entry(parent).or_insert_with(|| {
                        pending.push(parent);
                        child
                    });
                }
            }
            if reached.contains_key(class) {
                return Err(cycle(class, &reached));
            }
            if steps > MAX_STEPS {
                return Err(Error::new(
                    ErrorKind::Limit,
                    "the classes have over two million superclasses in all",
                ));
            }
            ancestors.insert(class.clone(), reached.into_keys().cloned().collect());
        }
        Ok(Self { links, ancestors })
    }

    pub(crate) fn ancestors(&self, class: &str) -> impl Iterator<Item = &Str> + use<'_> {
        self.ancestors.get(class).into_iter().flatten()
    }

    /// Each subclass with any superclass.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (&Str, &Str)> {
        self.ancestors
            .keys()
            .flat_map(|class| self.ancestors(class).map(move |ancestor| (class, ancestor)))
    }
}

fn cycle(class: &Str, reached: &BTreeMap<&Str, &Str>) -> Error {
    let below = std::iter::successors(reached.get(class), |&&above| {
        reached.get(above).filter(|_| above != class)
    });
    let mut names = Vec::from_iter(below.map(|name| name.as_str()));
    names.reverse();
    invalid(format!("a class is its own superclass: {} :: {class}", names.join(" :: ")))
}
