//! Finds the entities in documents, one at a time.

use ldpack_codecs::{Error, ErrorKind, Event, Sink};
use ldpack_linked_data::{Json, JsonBuilder};

/// Takes what [`Entities`] finds. A closure over a [`Json`] is one.
pub trait Visitor {
    /// Takes what stands in the place of an entity, which may be any JSON.
    fn entity(&mut self, entity: Json) -> Result<(), Error>;

    /// Takes each event that is part of no entity: those of an array or a notification.
    fn surrounding(&mut self, event: Event<'_>) -> Result<(), Error> {
        let _ = event;
        Ok(())
    }
}

impl<F: FnMut(Json) -> Result<(), Error>> Visitor for F {
    fn entity(&mut self, entity: Json) -> Result<(), Error> {
        self(entity)
    }
}

/// What the tree under construction is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Outside,
    InArray,
    /// In an object that has not shown itself to be a notification.
    InRoot,
    /// After its key `data`.
    BeforeData,
    InData,
    /// In the rest of a notification, so many levels below it.
    AfterData(usize),
}

/// A sink for documents that are an entity, an array of them or a notification. It holds one entity
/// at a time. Only a notification whose `data` comes before its `type` is held whole.
///
/// ```
/// use ldpack_codecs::{Format, ReadOptions, Reader};
/// use ldpack_ngsi_ld::{Entities, Json};
///
/// let mut count = 0;
/// let mut entities = Entities::new(|_: Json| Ok(count += 1));
/// let message = br#"{"type": "Notification", "data": [{"id": "urn:x:1"}, {"id": "urn:x:2"}]}"#;
/// Reader::new(ReadOptions::new().format(Format::Json))?.read_message(message, &mut entities)?;
/// assert_eq!(count, 2);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug)]
pub struct Entities<V> {
    visitor: V,
    tree: JsonBuilder,
    place: Place,
    follows_type_key: bool,
    is_notification: bool,
    inherits_context: bool,
    max_depth: usize,
}

impl<V: Visitor> Entities<V> {
    /// After an error, make a new one.
    pub fn new(visitor: V) -> Self {
        Self {
            visitor,
            tree: JsonBuilder::refusing_duplicates(),
            place: Place::Outside,
            follows_type_key: false,
            is_notification: false,
            inherits_context: false,
            max_depth: 128,
        }
    }

    /// Gives an entity with no `@context` that of its notification. Since that may come last, each
    /// notification is then held whole.
    #[must_use]
    pub fn inherit_context(mut self, inherit: bool) -> Self {
        self.inherits_context = inherit;
        self
    }

    /// Refuses an entity that nests deeper, since work on trees takes stack. The default is 128.
    #[must_use]
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// The visitor, as between two documents.
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.visitor
    }

    fn build(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.tree.event(event)?;
        if self.tree.depth() > self.max_depth {
            let error = Error::new(
                ErrorKind::Limit,
                format!("an entity is nested deeper than {} levels", self.max_depth),
            );
            return Err(error.with_remedy("raise --max-depth (max_depth) to allow it"));
        }
        let Some(tree) = self.tree.take() else { return Ok(()) };
        if self.place == Place::InRoot {
            self.place = Place::Outside;
        }
        self.whole(tree)
    }

    fn whole(&mut self, tree: Json) -> Result<(), Error> {
        let is_notification = tree.get("type").and_then(Json::as_str) == Some("Notification");
        let context =
            tree.get("@context").filter(|_| is_notification && self.inherits_context).cloned();
        let members = match tree {
            Json::Object(members)
                if is_notification && members.get("data").and_then(Json::as_array).is_some() =>
            {
                members
            }
            entity => return self.visitor.entity(entity),
        };
        self.visitor.surrounding(Event::StartObject)?;
        for (key, value) in members {
            self.visitor.surrounding(Event::Key(key.as_str().into()))?;
            match value {
                Json::Array(entities) if key == "data" => self.data(entities, context.as_ref())?,
                other => other.write(&mut Surrounding(&mut self.visitor))?,
            }
        }
        self.visitor.surrounding(Event::EndObject)
    }

    fn data(&mut self, entities: Vec<Json>, context: Option<&Json>) -> Result<(), Error> {
        self.visitor.surrounding(Event::StartArray)?;
        for mut entity in entities {
            if let (Json::Object(members), Some(context)) = (&mut entity, context)
                && members.get("@context").is_none()
            {
                members.insert("@context", context.clone());
            }
            self.visitor.entity(entity)?;
        }
        self.visitor.surrounding(Event::EndArray)
    }

    /// Watches a member of the root go by.
    fn watch(&mut self, event: Event<'_>) {
        self.is_notification |=
            self.follows_type_key && event == Event::String("Notification".into());
        self.follows_type_key = event == Event::Key("type".into());
        if self.is_notification && !self.inherits_context && event == Event::Key("data".into()) {
            self.place = Place::BeforeData;
        }
    }

    /// Gives out what came before `data`, and its start.
    fn open_data(&mut self) -> Result<(), Error> {
        self.tree.event(Event::EndObject)?;
        self.visitor.surrounding(Event::StartObject)?;
        for (key, value) in
            self.tree.take().iter().filter_map(Json::as_object).flat_map(|head| head.iter())
        {
            self.visitor.surrounding(Event::Key(key.as_str().into()))?;
            value.write(&mut Surrounding(&mut self.visitor))?;
        }
        self.visitor.surrounding(Event::Key("data".into()))?;
        self.pass(Event::StartArray, Place::InData)
    }

    fn pass(&mut self, event: Event<'_>, next: Place) -> Result<(), Error> {
        self.place = next;
        self.visitor.surrounding(event)
    }
}

impl<V: Visitor> Sink for Entities<V> {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match (self.place, self.tree.depth(), event) {
            (Place::Outside, _, Event::StartArray) => return self.pass(event, Place::InArray),
            (Place::Outside, _, _) => (self.place, self.is_notification) = (Place::InRoot, false),
            (Place::InArray, 0, Event::EndArray) => return self.pass(event, Place::Outside),
            (Place::InRoot, 1, _) => self.watch(event),
            (Place::BeforeData, _, Event::StartArray) => return self.open_data(),
            (Place::BeforeData, _, _) => self.place = Place::InRoot,
            (Place::InData, 0, Event::EndArray) => return self.pass(event, Place::AfterData(0)),
            (Place::AfterData(depth), _, _) => {
                let depth = match event {
                    Event::StartObject | Event::StartArray => Some(depth + 1),
                    Event::EndObject | Event::EndArray => depth.checked_sub(1),
                    _ => Some(depth),
                };
                return self.pass(event, depth.map_or(Place::Outside, Place::AfterData));
            }
            _ => {}
        }
        self.build(event)
    }
}

struct Surrounding<'a, V>(&'a mut V);

impl<V: Visitor> Sink for Surrounding<'_, V> {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.0.surrounding(event)
    }
}
