//! For each class, the classes that are known to contain it.

use foldhash::{HashMap, HashSet};

use crate::allowance::Budget;
use crate::dataset::Id;
use crate::error::Result;

/// A class, and the members of its union or intersection.
pub(super) type Expression = (Id, Vec<Id>);

#[derive(Debug, Default)]
pub(super) struct Containment {
    /// Each has itself too.
    above: HashMap<Id, HashSet<Id>>,
}

impl Containment {
    /// Grows the sets of `classes`, and of all that the axioms mention, until nothing changes.
    pub(super) fn saturate(
        classes: impl Iterator<Item = Id>,
        mut subclasses: Vec<(Id, Id)>,
        [intersections, unions]: [&[Expression]; 2],
        (nodes, steps): (&mut Budget, &mut Budget),
    ) -> Result<Self> {
        subclasses.extend(
            intersections
                .iter()
                .flat_map(|(class, members)| members.iter().map(|&member| (*class, member))),
        );
        subclasses.extend(
            unions
                .iter()
                .flat_map(|(class, members)| members.iter().map(|&member| (member, *class))),
        );
        let mut supers = grouped(subclasses.iter().copied());
        let [in_intersections, in_unions] = [intersections, unions].map(|all| {
            grouped(all.iter().flat_map(|it| it.1.iter().map(move |&member| (member, it))))
        });
        let mentioned = classes.chain(subclasses.iter().flat_map(|&(class, other)| [class, other]));
        let mut pending = Vec::from_iter(mentioned.map(|class| (class, class)));
        let (mut this, mut below) = (Self::default(), HashMap::<Id, Vec<Id>>::default());
        while let Some((class, other)) = pending.pop() {
            steps.spend(1)?;
            if !this.above.entry(class).or_default().insert(other) {
                continue;
            }
            nodes.spend(1)?;
            below.entry(other).or_default().push(class);
            pending.extend(members(&supers, other).iter().map(|&next| (class, next)));
            for (intersection, parts) in members(&in_intersections, other) {
                steps.spend(parts.len())?;
                pending.extend(
                    parts
                        .iter()
                        .all(|&part| this.is_under(class, part))
                        .then_some((class, *intersection)),
                );
            }
            for (union, parts) in members(&in_unions, class) {
                steps.spend(parts.len())?;
                if parts.iter().all(|&part| this.is_under(part, other)) {
                    supers.entry(*union).or_default().push(other);
                    pending.extend(members(&below, *union).iter().map(|&under| (under, other)));
                }
            }
        }
        Ok(this)
    }

    pub(super) fn is_under(&self, class: Id, other: Id) -> bool {
        class == other || self.above.get(&class).is_some_and(|above| above.contains(&other))
    }

    /// Those that contain it, and that it does not contain.
    pub(super) fn strictly_above(&self, class: Id) -> impl Iterator<Item = Id> {
        self.above
            .get(&class)
            .into_iter()
            .flatten()
            .copied()
            .filter(move |&other| !self.is_under(other, class))
    }

    /// A class has more than any that is strictly above it.
    pub(super) fn depth(&self, class: Id) -> usize {
        self.above.get(&class).map_or(0, HashSet::len)
    }
}

pub(super) fn grouped<K: std::hash::Hash + Eq, V>(
    pairs: impl Iterator<Item = (K, V)>,
) -> HashMap<K, Vec<V>> {
    let mut groups = HashMap::<K, Vec<V>>::default();
    pairs.for_each(|(key, value)| groups.entry(key).or_default().push(value));
    groups
}

pub(super) fn members<K: std::hash::Hash + Eq, V>(groups: &HashMap<K, Vec<V>>, key: K) -> &[V] {
    groups.get(&key).map_or(&[], Vec::as_slice)
}
