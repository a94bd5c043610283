//! What the parser of RDF/XML does not check: how far entities expand, how deep elements nest, and
//! whether the file is whole.

use foldhash::HashMap;
use ldpack_codecs::{Error, ErrorKind};
use quick_xml::events::Event;

use crate::Options;
use crate::allowance::Allowance;

/// The text, if it is safe to parse.
pub(super) fn admit(bytes: Vec<u8>, options: &Options) -> Result<String, Error> {
    let mut text = String::from_utf8(bytes).map_err(|error| {
        let fault = Error::new(ErrorKind::Malformed, "the text is not valid UTF-8");
        let at = error.utf8_error().valid_up_to() as u64;
        place(fault.with_remedy("save it again as UTF-8"), error.as_bytes(), at)
    })?;
    // It is UTF-8 now, whatever it declares.
    if let Some(end) = text.starts_with("<?xml ").then(|| text.find("?>")).flatten() {
        let blank = text[..end + 2].replace(|character: char| character != '\n', " ");
        text.replace_range(..end + 2, &blank);
    }
    check_entities(&text, options.max_growth)?;
    check_elements(&text, options.max_depth)?;
    Ok(text)
}

pub(super) fn place(error: Error, text: &[u8], byte: u64) -> Error {
    let before = String::from_utf8_lossy(&text[..text.len().min(byte as usize)]);
    let column = before.chars().rev().take_while(|&character| character != '\n').count();
    error.at_line(byte, before.matches('\n').count() as u64 + 1, column as u64 + 1)
}

/// Counts each declaration and reference, even in a comment, so that it never expects too little.
fn check_entities(text: &str, max_growth: u64) -> Result<(), Error> {
    let mut allowance = Allowance::new(max_growth);
    allowance.earn(text.len());
    let mut sizes = HashMap::<&str, usize>::default();
    let expanded = |text: &str, sizes: &HashMap<&str, usize>| {
        let names = text.split('&').skip(1).filter_map(|rest| rest.split(';').next());
        names
            .filter_map(|name| sizes.get(name))
            .fold(text.len(), |sum, size| sum.saturating_add(*size))
    };
    let mut spend = |size: usize, at: usize| {
        allowance.spend(size).map_err(|error| place(error.into(), text.as_bytes(), at as u64))
    };
    let mut latest = 0;
    for (at, keyword) in text.match_indices("<!ENTITY") {
        let declaration =
            text[at + keyword.len()..].split('<').next().unwrap_or_default().trim_start();
        let declaration = declaration.strip_prefix('%').unwrap_or(declaration).trim_start();
        let (name, rest) =
            declaration.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or_default();
        if rest.trim_start().starts_with("SYSTEM") || rest.trim_start().starts_with("PUBLIC") {
            let fault =
                Error::new(ErrorKind::Unsupported, format!("the entity {name:?} is external"));
            return Err(place(
                fault.with_remedy("ldpack reads no other file: put its text in"),
                text.as_bytes(),
                at as u64,
            ));
        }
        let size = expanded(rest, &sizes);
        spend(size, at)?;
        sizes.entry(name).and_modify(|known| *known = size.max(*known)).or_insert(size);
        latest = at;
    }
    if sizes.is_empty() { Ok(()) } else { spend(expanded(text, &sizes), latest) }
}

fn check_elements(text: &str, max_depth: usize) -> Result<(), Error> {
    let (mut reader, mut depth, mut has_root) = (quick_xml::Reader::from_str(text), 0_usize, false);
    let (fault, at) = loop {
        let at = reader.buffer_position();
        match reader.read_event() {
            Ok(Event::Start(_)) if depth == max_depth => {
                break (crate::Error::too_deep(max_depth).into(), at);
            }
            Ok(Event::Start(_)) => (depth, has_root) = (depth + 1, true),
            Ok(Event::Empty(_)) => has_root = true,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) if depth == 0 && has_root => return Ok(()),
            Ok(Event::Eof) => {
                break (Error::new(ErrorKind::Truncated, "the XML ends too early"), at);
            }
            Ok(_) => {}
            Err(error) => {
                break (
                    Error::new(ErrorKind::Malformed, format!("not valid as XML: {error}")),
                    reader.error_position(),
                );
            }
        }
    };
    Err(place(fault, text.as_bytes(), at))
}
