//! `ngsi`: the information model of NGSI-LD.

mod convert;
mod rdf;
mod validate;

use ldpack::Error;
use ldpack::linked_data::Json;
use ldpack_ngsi_ld::{Entities, Losses, Visitor};

use crate::args::NgsiCommand;
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::{Input, Opener};
use crate::terminal::{self, grouped};

pub(super) fn run(command: &NgsiCommand, setting: &Setting) -> Result {
    match command {
        NgsiCommand::Convert(args) => convert::run(args, setting),
        NgsiCommand::Validate(args) => validate::run(args, setting),
        NgsiCommand::Rdf(args) => rdf::run(args, setting),
    }
}

/// Gives `entities` all of one input, and calls `after` at the end of each document.
fn read<V: Visitor>(
    input: &Input,
    opener: &Opener,
    entities: Entities<V>,
    mut after: impl FnMut(&mut V) -> std::io::Result<()>,
) -> Result {
    let (mut messages, mut entities) =
        (opener.messages(input)?, entities.max_depth(opener.linked_data.max_depth));
    while messages.read_events(&mut entities).map_err(|error| input.blame(error))? {
        after(entities.get_mut())?;
    }
    Ok(())
}

/// Each comes with the `@context` of its notification, if it has none of its own.
pub(super) fn for_each_entity(
    inputs: &[Input],
    opener: &Opener,
    mut take: impl FnMut(Json) -> std::result::Result<(), Error>,
) -> Result {
    let mut take = |entity: Json| require_object(&entity).and_then(|()| take(entity));
    inputs.iter().try_for_each(|input| {
        read(input, opener, Entities::new(&mut take).inherit_context(true), |_| Ok(()))
    })
}

fn require_object(entity: &Json) -> std::result::Result<(), Error> {
    let error =
        || Error::new(ldpack::ErrorKind::Mismatch, "expected an entity, which is an object");
    entity.as_object().map(drop).ok_or_else(error)
}

pub(super) fn note_simplified(losses: &Losses) {
    if let Some(lost) = listed(losses) {
        terminal::note(&format!("the simplified form loses {lost}"));
    }
}

fn listed(losses: &Losses) -> Option<String> {
    let parts =
        Vec::from_iter(losses.iter().map(|(what, count)| format!("{what} ({})", grouped(count))));
    (!parts.is_empty()).then(|| parts.join(", "))
}
