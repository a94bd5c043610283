//! `split`: a data set into pieces, in a container or a folder.

mod destination;
mod summary;

use ldpack::linked_data::{Piece, Roots, Splitter};

use crate::args::Split;
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{GraphReader, Labels, Opener};
use crate::terminal::{self, Progress};
use destination::Destination;
use summary::Summary;

pub(super) fn run(args: &Split, setting: &Setting) -> Result {
    let options = args.encoding.options(setting)?;
    let mut splitter = Splitter::new(options.clone())?.max_growth(setting.linked_data.max_growth);
    splitter = args.max_triples.into_iter().map(usize::from).fold(splitter, Splitter::max_triples);
    splitter = args.max_bytes.into_iter().fold(splitter, Splitter::max_bytes);
    let opener = Opener::for_documents(&args.parsing, options.get_context(), setting);
    let (mut destination, mut summary) = (Destination::open(args, options)?, Summary::default());
    let mut take = |piece: Piece<'_>| destination.write(piece.message).map(|()| summary.add(piece));

    match roots(args) {
        Some(roots) => {
            let dataset = GraphReader::new(opener, args.strict, setting)
                .dataset(&args.files, Labels::OfDocument)?;
            let (mut progress, mut done) = (Progress::new("splitting", true), 0);
            splitter.split(&dataset, &roots, |piece| {
                done += piece.triples.unwrap_or_default() as u64;
                progress.update(done, Some(dataset.len() as u64));
                take(piece)
            })?;
        }
        None => {
            let mut elements = splitter.elements(take)?;
            for input in opener.inputs(&args.files)? {
                let mut messages = opener.messages(&input)?;
                while messages.read_events(&mut elements).map_err(|error| input.blame(error))? {}
            }
        }
    }
    destination.finish()?;
    summary.tell();
    if let Some(iri) = args.by.by_type.as_ref().filter(|_| !summary.has_roots()) {
        terminal::warn(&format!("no node has the type {iri}; --by-type takes the whole IRI"));
    }
    summary.oversized().map_or(Ok(()), |report| Err(Failure::Data(report)))
}

/// `None` for --by-element, which has none.
fn roots(Split { by, .. }: &Split) -> Option<Roots> {
    let of_type = by.by_type.clone().map(Roots::OfType);
    of_type.or(by.by_root.then_some(Roots::Unreferenced)).or(by.by_subject.then_some(Roots::Named))
}
