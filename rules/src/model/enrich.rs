//! Writes what was derived into the objects.

use std::collections::BTreeMap;
use std::mem;

use foldhash::HashSet;
use ldpack_linked_data::{Json, Object, Str, pointer_step};

use crate::engine::{Id, Store};
use crate::objects::{Name, Roots, is_reference};
use crate::{Classes, Value};

struct Additions<'a> {
    /// By object and key.
    members: BTreeMap<&'a Value, BTreeMap<Str, Vec<&'a Value>>>,
    /// What the derived values are, since an object that they point at needs its id.
    targets: HashSet<&'a Value>,
}

pub(super) fn enrich(mut objects: Vec<Json>, store: &Store, classes: &Classes) -> Vec<Json> {
    let (mut additions, mut roots) = (Additions::of(store, classes), Roots::default());
    for object in &mut objects {
        if let Json::Object(members) = object {
            additions.object(&roots.name(members), members);
        }
    }
    for (id, derived) in additions.members {
        let mut members = Object::from_iter([("@id".into(), id.into())]);
        add(derived, &mut members);
        objects.push(members.into());
    }
    objects
}

impl<'a> Additions<'a> {
    fn of(store: &'a Store, classes: &Classes) -> Self {
        let mut additions = Self { members: BTreeMap::new(), targets: HashSet::default() };
        let derived = |&(selector, relation): &(Id, usize)| {
            let relation = &store.relations[relation];
            (relation.given..relation.len())
                .map(move |row| (store.value(selector), relation.row(row)))
        };
        let types = store
            .classes
            .iter()
            .flat_map(derived)
            .map(|(class, row)| (row[0], "@type".into(), class));
        let values = store
            .properties
            .iter()
            .flat_map(derived)
            .map(|(property, row)| (row[0], property.to_text(), store.value(row[1])));
        for (object, key, value) in types.chain(values) {
            let object = store.value(object);
            let is_inherited = matches!(&*key, "properties" | "required")
                && classes.get(&object.to_text()).is_some();
            if !is_inherited {
                additions.members.entry(object).or_default().entry(key).or_default().push(value);
                additions.targets.insert(value);
            }
        }
        additions
    }

    fn object(&mut self, name: &Name, members: &mut Object) {
        let id = Value::Text(name.id.clone());
        let derived = self.members.remove(&id);
        for (key, member) in members.iter_mut().filter(|(key, _)| *key != "@context") {
            self.member(name, &mut pointer_step(key), member);
        }
        if (derived.is_some() || self.targets.contains(&id)) && members.get("@id").is_none() {
            members.insert("@id", &id);
        }
        add(derived.unwrap_or_default(), members);
    }

    fn member(&mut self, owner: &Name, pointer: &mut String, json: &mut Json) {
        match json {
            Json::Object(members) if !is_reference(members) => {
                self.object(&owner.below(pointer, members), members)
            }
            Json::Array(items) => {
                let len = pointer.len();
                for (index, item) in items.iter_mut().enumerate() {
                    *pointer += &pointer_step(index);
                    self.member(owner, pointer, item);
                    pointer.truncate(len);
                }
            }
            _ => {}
        }
    }
}

fn add(derived: BTreeMap<Str, Vec<&Value>>, members: &mut Object) {
    for (key, mut values) in derived {
        values.sort_unstable();
        values.dedup();
        let mut values = Vec::from_iter(values.into_iter().map(Json::from));
        let all = match members.get_mut(&key).map(mem::take).unwrap_or_default() {
            Json::Null if values.len() == 1 => values.remove(0),
            Json::Null => values.into(),
            given => [given.items(), &values].concat().into(),
        };
        members.insert(key, all);
    }
}
