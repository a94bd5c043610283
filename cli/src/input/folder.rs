//! Picks the files of a folder that are worth reading.

use std::io;
use std::path::Path;

use ldpack::{Container, Context, Error, Event, Format, ReadOptions, Reader, Sink};
use walkdir::WalkDir;

use super::{Expect, Input, Opener};
use crate::failure::{Failure, Result};
use crate::terminal::{self, counted};

/// A file with one of these is read whatever it holds, so that a fault in it is reported.
const JSON_EXTENSIONS: [&str; 5] = ["json", "jsonld", "ndjson", "jsonl", "geojson"];

/// How much of any other file must read as JSON.
const TRIAL_LEN: usize = 256;

/// The files in and below `folder`, in the order of their names.
pub(super) fn search(folder: &Path, opener: &Opener) -> Result<Vec<Input>> {
    let (mut inputs, mut skipped) = (Vec::new(), 0);
    let mut entries =
        WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let entry = entry.map_err(|error| Failure::Data(error.to_string()))?;
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if entry.file_type().is_dir() {
            if is_hidden {
                entries.skip_current_dir();
                skipped += 1;
            }
            continue;
        }
        let input = Input::File(entry.path().to_owned());
        let is_wanted = !is_hidden
            && entry.file_type().is_file()
            && (has_json_extension(entry.path())
                || holds_input(&input, opener).map_err(|error| input.blame(error))?);
        if is_wanted { inputs.push(input) } else { skipped += 1 }
    }
    let wanted = match opener.expect {
        Expect::Documents => "JSON",
        Expect::Graphs => "JSON, RDF or messages",
        Expect::Messages => "messages",
    };
    if skipped > 0 {
        let files = counted(skipped, "file");
        terminal::note(&format!("{}: skipped {files}, hidden or not {wanted}", folder.display()));
    }
    if inputs.is_empty() {
        return Err(Failure::Data(format!("{}: the folder holds no {wanted}", folder.display())));
    }
    Ok(inputs)
}

fn has_json_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    JSON_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn holds_input(input: &Input, opener: &Opener) -> io::Result<bool> {
    let mut bytes = opener.bytes(input)?;
    let start = bytes.first(TRIAL_LEN)?;
    let is_described = opener.from.is_some() || opener.container != Container::Auto;
    let is_binary = start.starts_with(b"\x1C")
        || start.first().is_some_and(|first| !first.is_ascii())
        || start.starts_with(b"$EXI");
    let may_be_message = !Context::is_file_start(start) && (is_described || is_binary);
    let is_rdf = opener.expect == Expect::Graphs && input.named_syntax().is_some();
    Ok(opener.expect != Expect::Documents && may_be_message || is_rdf || starts_as_json(start))
}

pub(super) fn starts_as_json(mut start: &[u8]) -> bool {
    struct Opened(bool);
    impl Sink for Opened {
        fn event(&mut self, event: Event<'_>) -> std::result::Result<(), Error> {
            self.0 |= matches!(event, Event::StartObject | Event::StartArray);
            Ok(())
        }
    }
    let mut opened = Opened(false);
    let reader = Reader::new(ReadOptions::new().format(Format::Json).sequence(true));
    reader.and_then(|mut reader| reader.read(&mut start, false, &mut opened)).is_ok() && opened.0
}
