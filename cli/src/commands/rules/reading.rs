//! Reads classes and objects.

use ldpack::linked_data::{Json, JsonBuilder, Str};
use ldpack::{Error, ErrorKind, Event, Sink};
use ldpack_ngsi_ld::{Losses, Simplifier};
use ldpack_rules::Classes;

use crate::args::{Parsing, RulesInput};
use crate::commands::ngsi::for_each_entity;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{Input, Opener};

/// The members of an entity that the rules know by other names.
pub(super) const KEYWORDS: [(&str, &str); 2] = [("id", "@id"), ("type", "@type")];

pub(super) fn classes(args: &RulesInput, setting: &Setting) -> Result<Classes> {
    let (opener, mut all) = (Opener::for_documents(&Parsing::default(), [], setting), Vec::new());
    for input in if args.classes.is_empty() { Vec::new() } else { opener.inputs(&args.classes)? } {
        let first = all.len();
        read(&input, &opener, |document| {
            all.push(document);
            Ok(())
        })?;
        // A `$ref` may name a file that holds one schema.
        if let ([Json::Object(only)], Input::File(path)) = (&mut all[first..], &input)
            && let Some(name) = path.file_name().and_then(|name| name.to_str())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte))
            && only.get("$id").is_none()
        {
            only.insert("$id", name);
        }
    }
    Classes::new(all).map_err(|error| blame_classes(args, error))
}

pub(super) fn blame_classes(args: &RulesInput, error: Error) -> Failure {
    Failure::in_input(
        Vec::from_iter(args.classes.iter().map(|path| path.to_string_lossy())).join(", "),
        error,
    )
}

/// Returns what entities have lost on their way to objects.
pub(super) fn for_each_object(
    args: &RulesInput,
    setting: &Setting,
    mut take: impl FnMut(Json) -> std::result::Result<(), Error>,
) -> Result<Losses> {
    let opener = args.messages.opener(&Parsing::default(), setting)?;
    let inputs = opener.inputs(&args.files)?;
    if !args.ngsi {
        inputs.iter().try_for_each(|input| read(input, &opener, &mut take))?;
        return Ok(Losses::default());
    }
    let mut simplifier = Simplifier::new().plain_values(true);
    for_each_entity(&inputs, &opener, |mut entity| {
        simplifier.simplify(&mut entity);
        take(renamed(entity, KEYWORDS))
    })?;
    Ok(simplifier.losses().clone())
}

pub(super) fn renamed(object: Json, names: [(&str, &str); 2]) -> Json {
    let Json::Object(members) = object else { return object };
    let rename =
        |key: Str| names.iter().find(|(old, _)| *old == key).map_or(key, |(_, new)| (*new).into());
    Json::Object(members.into_iter().map(|(key, value)| (rename(key), value)).collect())
}

fn read(
    input: &Input,
    opener: &Opener,
    take: impl FnMut(Json) -> std::result::Result<(), Error>,
) -> Result {
    let (mut messages, mut objects) = (
        opener.messages(input)?,
        Objects { tree: JsonBuilder::refusing_duplicates(), is_in_array: false, take },
    );
    while messages.read_events(&mut objects).map_err(|error| input.blame(error))? {}
    Ok(())
}

/// Finds the objects of documents that are one, or an array of them.
struct Objects<F> {
    tree: JsonBuilder,
    is_in_array: bool,
    take: F,
}

impl<F: FnMut(Json) -> std::result::Result<(), Error>> Sink for Objects<F> {
    fn event(&mut self, event: Event<'_>) -> std::result::Result<(), Error> {
        match (self.tree.depth(), event, self.is_in_array) {
            (0, Event::StartArray, false) | (0, Event::EndArray, true) => self.is_in_array ^= true,
            (1.., ..) | (_, Event::StartObject, _) => self.tree.event(event)?,
            _ => {
                return Err(Error::new(ErrorKind::Mismatch, "expected an object")
                    .with_remedy("give objects, alone or in one array"));
            }
        }
        self.tree.take().map_or(Ok(()), &mut self.take)
    }
}
