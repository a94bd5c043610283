//! `ngsi convert`

use std::io::Write;

use ldpack::linked_data::Json;
use ldpack::{Error, Event, Sink};
use ldpack_ngsi_ld::{Entities, Guesses, Simplifier, Visitor, make_concise, normalize};

use super::{note_simplified, read, require_object};
use crate::args::{Form, NgsiConvert, Parsing};
use crate::commands::printer::Printer;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::Input;

pub(super) fn run(args: &NgsiConvert, setting: &Setting) -> Result {
    if args.from != Form::Simplified && (args.urn_relationships || !args.kind.is_empty()) {
        return Err(Failure::Usage("--kind and --urn-relationships need --from simplified".into()));
    }
    if args.to != Form::Simplified && args.plain_values {
        return Err(Failure::Usage("--plain-values needs --to simplified".into()));
    }
    let guesses =
        args.kind.iter().fold(Guesses::new(), |guesses, (name, kind)| guesses.kind(name, *kind));
    let mut converter = Converter {
        guesses: (args.from == Form::Simplified)
            .then(|| guesses.urn_relationships(args.urn_relationships)),
        to: args.to,
        simplifier: Simplifier::new().plain_values(args.plain_values),
        printer: Printer::open(&args.output, setting)?,
    };
    let opener = args.messages.opener(&Parsing::default(), setting)?;
    for input in opener.inputs(&args.files)? {
        // Standard input may be live, so nothing is held back.
        let is_live = matches!(input, Input::Stdin);
        read(&input, &opener, Entities::new(&mut converter), |converter| {
            converter.printer.drain()?;
            if is_live { converter.printer.bytes.flush() } else { Ok(()) }
        })?;
    }
    converter.printer.commit()?;
    note_simplified(converter.simplifier.losses());
    Ok(())
}

struct Converter {
    guesses: Option<Guesses>,
    to: Form,
    simplifier: Simplifier,
    printer: Printer,
}

impl Visitor for &mut Converter {
    fn entity(&mut self, mut entity: Json) -> std::result::Result<(), Error> {
        require_object(&entity)?;
        self.guesses.iter().for_each(|guesses| guesses.normalize(&mut entity));
        match self.to {
            Form::Normalized => normalize(&mut entity),
            Form::Concise => make_concise(&mut entity),
            Form::Simplified => self.simplifier.simplify(&mut entity),
        }
        entity.write(&mut self.printer.writer)?;
        Ok(self.printer.drain()?)
    }

    fn surrounding(&mut self, event: Event<'_>) -> std::result::Result<(), Error> {
        self.printer.writer.event(event)
    }
}
