//! Turns classes and objects into facts.

use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::{Json, Object, Str};

use crate::classes::json_type;
use crate::engine::{Engine, Id, Key, Store};
use crate::objects::{Name, Roots, for_each_item, is_reference, members_of, pointer_to, types_of};
use crate::{Classes, Decimal, Model, Options, Program, Value};

/// What is known before any rule runs. Objects with the same `@id` are one.
#[derive(Debug)]
pub struct Facts {
    store: Store,
    classes: Classes,
    roots: Roots,
    options: Options,
}

impl Facts {
    /// Starts with what the classes say of themselves.
    pub fn new(classes: &Classes, options: Options) -> Result<Self, Error> {
        let mut facts = Self {
            store: Store::new(options.max_text),
            classes: classes.clone(),
            roots: Roots::default(),
            options,
        };
        for class in classes.documents() {
            class.id.iter().try_for_each(|id| facts.class(id, &class.members))?;
        }
        Ok(facts)
    }

    /// Adds an object, and all that are nested in it.
    pub fn add(&mut self, object: &Json) -> Result<(), Error> {
        let members = members_of(object)?;
        let name = self.roots.name(members);
        self.object(&name, members).map(drop)
    }

    /// Runs the rules until nothing more follows. An error has the place of the rule that passed a limit.
    pub fn derive(self, program: &Program) -> Result<Model, Error> {
        let mut engine = Engine::new(self.store, self.options);
        engine.derive(&program.0)?;
        Ok(Model::new(engine, program.clone(), self.classes))
    }

    fn text(&mut self, text: &str) -> Result<Id, Error> {
        self.store.intern(Value::text(text))
    }

    fn value(&mut self, object: Id, property: &str, value: Id) -> Result<(), Error> {
        let property = self.text(property)?;
        self.store.insert(Key::Value(property), &[object, value]);
        Ok(())
    }

    /// The id of the class of this name, or else the name.
    fn class_named(&mut self, name: &str) -> Result<Id, Error> {
        let class =
            self.classes.resolve(name).map_err(|cause| Error::new(ErrorKind::Mismatch, cause))?;
        self.store.intern(Value::Text(class.map_or_else(|| name.into(), Str::clone)))
    }

    fn object(&mut self, name: &Name, members: &Object) -> Result<Id, Error> {
        let object = self.store.intern(Value::Text(name.id.clone()))?;
        for class in types_of(members) {
            let class = self.class_named(class)?;
            self.store.insert(Key::Member(class), &[object]);
            self.value(object, "@type", class)?;
        }
        for (key, member) in
            members.iter().filter(|(key, _)| !matches!(key.as_str(), "@type" | "@context"))
        {
            for_each_item(member, &mut Vec::new(), &mut |item, indexes| {
                let value = match item {
                    Json::Bool(value) => self.store.intern(Value::Bool(*value))?,
                    Json::String(text) => self.store.intern(Value::Text(text.clone()))?,
                    Json::Number(digits) => {
                        let too_long = || {
                            format!(
                                "the number at {} in {:?} has over 1,000 digits on one side of its point",
                                pointer_to(key, indexes),
                                name.id
                            )
                        };
                        let number = Decimal::parse(digits)
                            .ok_or_else(|| Error::new(ErrorKind::Unsupported, too_long()))?;
                        self.store.intern(Value::Number(number))?
                    }
                    Json::Object(inner) => match name.below(&pointer_to(key, indexes), inner) {
                        name if is_reference(inner) => self.text(&name.id)?,
                        name => self.object(&name, inner)?,
                    },
                    Json::Null | Json::Array(_) => return Ok(()),
                };
                self.value(object, key, value)
            })?;
        }
        Ok(object)
    }

    fn class(&mut self, id: &str, members: &Object) -> Result<(), Error> {
        let (class, of_classes, of_properties) =
            (self.text(id)?, self.text("Class")?, self.text("Property")?);
        self.store.insert(Key::Member(of_classes), &[class]);
        for key in ["@id", "@type", "title", "description", "required"] {
            for text in members.get(key).into_iter().flat_map(Json::items).filter_map(Json::as_str)
            {
                let value = self.text(text)?;
                self.value(class, key, value)?;
            }
        }
        for (name, schema) in
            members.get("properties").and_then(Json::as_object).into_iter().flat_map(Object::iter)
        {
            let property = self.text(name)?;
            self.value(class, "properties", property)?;
            self.store.insert(Key::Member(of_properties), &[property]);
            for name in type_names(schema) {
                let named = if json_type(name).is_some() {
                    self.text(name)?
                } else {
                    self.class_named(name)?
                };
                self.value(property, "type", named)?;
                if json_type(name).is_none() {
                    self.value(property, "range", named)?;
                }
                self.store.insert(Key::Named("propertyType".into(), 3), &[class, property, named]);
            }
        }
        Ok(())
    }
}

/// For an array, those of its items if it names any.
fn type_names(schema: &Json) -> Vec<&str> {
    let of_items = schema.get("items").map(type_names).unwrap_or_default();
    let own = schema.get("type").into_iter().flat_map(Json::items).filter_map(Json::as_str);
    own.filter(|&name| name != "array" || of_items.is_empty())
        .chain(of_items.iter().copied())
        .collect()
}
