//! The classes of an ontology.

mod hierarchy;
mod schema;

use std::sync::Arc;

use foldhash::HashMap;
use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::{Json, Object, Str};

pub(crate) use hierarchy::Hierarchy;
#[cfg(feature = "validation")]
pub(crate) use schema::CLASS_KEYWORD;
pub(crate) use schema::json_type;

/// What the URIs of schemas resolve against. Nothing is ever opened there.
const BASE: &str = "ldpack:///";

/// JSON Schema 2020-12 documents. Each with an `@id` is a class: it may have `@subClassOf`, and
/// its name may stand as a `type`. The others are there for `$ref`. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Classes(Arc<Ontology>);

#[derive(Debug, Default)]
struct Ontology {
    documents: Vec<Document>,
    by_id: HashMap<Str, usize>,
    /// `None` for a title that several have.
    by_title: HashMap<Str, Option<usize>>,
    hierarchy: Hierarchy,
}

#[derive(Debug)]
pub(crate) struct Document {
    pub(crate) id: Option<Str>,
    pub(crate) uri: String,
    /// As it was given.
    pub(crate) members: Object,
    /// As plain JSON Schema.
    pub(crate) schema: Json,
}

impl Classes {
    /// Fails for an unknown or ambiguous class name, a repeated `@id`, or a cycle of `@subClassOf`.
    pub fn new(documents: impl IntoIterator<Item = Json>) -> Result<Self, Error> {
        let mut ontology = Ontology::default();
        documents.into_iter().try_for_each(|document| ontology.add(document))?;
        let mut links = Vec::new();
        for index in 0..ontology.documents.len() {
            let document = &ontology.documents[index];
            let blame = |cause: String| invalid(format!("in {}: {cause}", document.name()));
            for parent in document.members.get("@subClassOf").map(Json::items).unwrap_or_default() {
                let name =
                    parent.as_str().ok_or_else(|| blame("@subClassOf takes class names".into()))?;
                let class =
                    document.id.clone().ok_or_else(|| blame("a subclass needs an @id".into()))?;
                links.push((class, ontology.require(name).map_err(blame)?.clone()));
            }
            let mut schema = document.members.clone().into();
            schema::make_plain(&mut schema, &ontology).map_err(blame)?;
            ontology.documents[index].schema = schema;
        }
        ontology.hierarchy = Hierarchy::new(links)?;
        Ok(Self(Arc::new(ontology)))
    }

    /// The id that a name stands for, if any. A title of several classes gives the cause.
    pub(crate) fn resolve(&self, name: &str) -> Result<Option<&Str>, String> {
        Ok(self.0.find(name)?.and_then(|document| document.id.as_ref()))
    }

    pub(crate) fn documents(&self) -> &[Document] {
        &self.0.documents
    }

    pub(crate) fn hierarchy(&self) -> &Hierarchy {
        &self.0.hierarchy
    }

    pub(crate) fn get(&self, id: &str) -> Option<&Document> {
        Some(&self.0.documents[*self.0.by_id.get(id)?])
    }
}

impl Ontology {
    fn add(&mut self, document: Json) -> Result<(), Error> {
        let index = self.documents.len();
        let Json::Object(members) = document else {
            return Err(invalid(format!("schema {} is no object", index + 1)));
        };
        let text = |key: &str| members.get(key).and_then(Json::as_str);
        let id = text("@id").map(Str::from);
        if let Some(id) = &id {
            if self.by_id.insert(id.clone(), index).is_some() {
                return Err(invalid(format!("two classes have the @id {id:?}")));
            }
            if let Some(title) = text("title") {
                self.by_title
                    .entry(title.into())
                    .and_modify(|only| *only = None)
                    .or_insert(Some(index));
            }
        } else if members.get("@id").is_some() {
            return Err(invalid(format!("the @id of schema {} is no string", index + 1)));
        }
        let uri = match text("$id").map(|uri| uri.trim_end_matches('#')) {
            Some(uri) if uri.contains(':') => uri.into(),
            Some(path) => format!("{BASE}{}", path.trim_start_matches('/')),
            None => format!("{BASE}schema-{index}"),
        };
        self.documents.push(Document { id, uri, members, schema: Json::Null });
        Ok(())
    }

    fn find(&self, name: &str) -> Result<Option<&Document>, String> {
        let index = match (self.by_id.get(name), self.by_title.get(name)) {
            (Some(&index), _) | (None, Some(&Some(index))) => Some(index),
            (None, Some(None)) => {
                return Err(format!(
                    "several classes have the title {name:?}, so name one by its @id"
                ));
            }
            (None, None) => None,
        };
        Ok(index.map(|index| &self.documents[index]))
    }

    fn require(&self, name: &str) -> Result<&Str, String> {
        self.find(name)?
            .and_then(|class| class.id.as_ref())
            .ok_or_else(|| format!("no class has the name {name:?}"))
    }
}

impl Document {
    pub(crate) fn name(&self) -> String {
        self.id.as_ref().map_or_else(
            || format!("the schema {}", self.uri.trim_start_matches(BASE)),
            |id| format!("the class {id:?}"),
        )
    }
}

pub(crate) fn invalid(cause: String) -> Error {
    Error::new(ErrorKind::Malformed, cause).with_remedy("")
}
