//! Turns events into JSON text.

use crate::buffer::{Buffer, Emit};
use crate::{Error, Event, Sink, Text, scan};

/// Writes minified JSON, with the shortest escapes.
#[derive(Debug, Default)]
pub(crate) struct Writer {
    out: Buffer,
    needs_comma: bool,
}

impl Writer {
    /// Room for `len` bytes after the comma, if one is due. They count as written.
    #[inline(always)]
    fn token(&mut self, len: usize, fill: impl FnOnce(&mut [u8])) {
        let start = usize::from(self.needs_comma);
        let room = self.out.room(len + 1);
        room[0] = b',';
        fill(&mut room[start..start + len]);
        self.out.advance(start + len);
    }

    #[inline(always)]
    fn word(&mut self, word: &[u8]) {
        self.token(word.len(), |room| scan::copy(room, word));
    }

    #[inline(always)]
    fn string(&mut self, text: Text<'_>, closing: &[u8]) {
        if let Some(block) = text.block() {
            let (start, len) = (usize::from(self.needs_comma), text.len().min(block.len()));
            let room = self.out.room(2 + block.len() + closing.len());
            room[0] = b',';
            room[start] = b'"';
            room[start + 1..][..block.len()].copy_from_slice(block);
            room[start + 1 + len..][..closing.len()].copy_from_slice(closing);
            return self.out.advance(start + 1 + len + closing.len());
        }
        if !text.is_verbatim() {
            return self.escaped_string(text.as_bytes(), closing);
        }
        self.token(1 + text.len() + closing.len(), |room| {
            let (opened, closed) = room.split_at_mut(1 + text.len());
            opened[0] = b'"';
            scan::copy(&mut opened[1..], text.as_bytes());
            closed.copy_from_slice(closing);
        });
    }

    #[inline(never)]
    fn escaped_string(&mut self, text: &[u8], closing: &[u8]) {
        self.word(b"\"");
        for_each_escaped_part(text, |part| self.out.extend(part));
        self.out.extend(closing);
    }
}

impl Sink for Writer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::StartObject => self.word(b"{"),
            Event::StartArray => self.word(b"["),
            Event::EndObject => self.out.push(b'}'),
            Event::EndArray => self.out.push(b']'),
            Event::Key(text) => self.string(text, b"\":"),
            Event::String(text) => self.string(text, b"\""),
            Event::Number(number) => self.word(number.as_bytes()),
            Event::Bool(true) => self.word(b"true"),
            Event::Bool(false) => self.word(b"false"),
            Event::Null => self.word(b"null"),
        }
        self.needs_comma = !matches!(event, Event::StartObject | Event::StartArray | Event::Key(_));
        Ok(())
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.out.is_full()
    }
}

impl Emit for Writer {
    #[inline(always)]
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    fn bytes(&self) -> &[u8] {
        self.out.as_slice()
    }

    fn start(&mut self) {
        self.needs_comma = false;
    }
}

/// The length of `text` between the quotes of a JSON string.
#[inline(never)]
pub(crate) fn escaped_len(text: &[u8]) -> usize {
    let mut len = 0usize;
    for_each_escaped_part(text, |part| len = len.saturating_add(part.len()));
    len
}

/// The length of the text that `escaped` spells, if it is UTF-8 and spelled as this writer would.
#[inline(never)]
pub(crate) fn unescaped_len(mut escaped: &[u8]) -> Option<usize> {
    let mut len = 0;
    simdutf8::basic::from_utf8(escaped).ok()?;
    loop {
        let (run, rest) = escaped.split_at(scan::verbatim_len(escaped));
        len += run.len() + usize::from(!rest.is_empty());
        escaped = match rest {
            [] => return Some(len),
            [b'\\', b'"' | b'\\' | b'b' | b'f' | b'n' | b'r' | b't', rest @ ..] => rest,
            [b'\\', b'u', b'0', b'0', b'0', b'0'..=b'7' | b'b' | b'e' | b'f', rest @ ..]
            | [b'\\', b'u', b'0', b'0', b'1', b'0'..=b'9' | b'a'..=b'f', rest @ ..] => rest,
            _ => return None,
        };
    }
}

#[inline(always)]
fn for_each_escaped_part(mut text: &[u8], mut take: impl FnMut(&[u8])) {
    const HEX: &[u8; 16] = b"0123456789abcdef";
    loop {
        let (run, rest) = text.split_at(scan::verbatim_len(text));
        take(run);
        let Some((&byte, rest)) = rest.split_first() else { return };
        match byte {
            b'"' | b'\\' => take(&[b'\\', byte]),
            0x08 => take(b"\\b"),
            0x0C => take(b"\\f"),
            b'\n' => take(b"\\n"),
            b'\r' => take(b"\\r"),
            b'\t' => take(b"\\t"),
            _ => {
                let [high, low] = [byte >> 4, byte & 15].map(|digit| HEX[usize::from(digit)]);
                take(&[b'\\', b'u', b'0', b'0', high, low]);
            }
        }
        text = rest;
    }
}
