//! The `hex` and `base64` containers: one message a line.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};

use super::{Found, MAX_PIECE};
use crate::{Error, ErrorKind};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alphabet {
    Hex,
    Base64,
}

impl Alphabet {
    pub(super) fn write_line(self, message: &[u8], out: &mut Vec<u8>) {
        match self {
            Self::Hex => {
                let digits = message.iter().flat_map(|byte| [byte >> 4, byte & 15]);
                out.extend(digits.map(|digit| b"0123456789abcdef"[usize::from(digit)]));
            }
            Self::Base64 => {
                let start = out.len();
                out.resize(start + 4 * message.len().div_ceil(3), 0);
                STANDARD
                    .encode_slice(message, &mut out[start..])
                    .expect("there is room for all of it");
            }
        }
        out.push(b'\n');
    }

    /// The message on one line, which is empty if the line is blank.
    pub(super) fn read_line(self, mut line: &[u8]) -> Result<Vec<u8>, Error> {
        let (mut reader, mut message, mut piece) = (LineReader::new(self), Vec::new(), Vec::new());
        while !matches!(reader.next(&mut line, true, &mut piece)?, Found::End) {
            message.append(&mut piece);
        }
        Ok(message)
    }

    fn name(self) -> &'static str {
        if self == Self::Hex { "hex" } else { "base64" }
    }

    /// How many digits make whole bytes.
    fn group(self) -> usize {
        if self == Self::Hex { 2 } else { 4 }
    }

    /// A hex digit's value, or a base64 digit in the standard alphabet.
    fn digit(self, byte: u8) -> Option<u8> {
        match (self, byte) {
            (Self::Hex, _) => char::from(byte).to_digit(16).map(|digit| digit as u8),
            (Self::Base64, b'+' | b'-') => Some(b'+'),
            (Self::Base64, b'/' | b'_') => Some(b'/'),
            (Self::Base64, _) => byte.is_ascii_alphanumeric().then_some(byte),
        }
    }

    /// Whether the digits stand for whole bytes.
    fn decode(self, digits: &[u8], out: &mut Vec<u8>) -> bool {
        match self {
            Self::Hex => {
                let (pairs, odd) = digits.as_chunks();
                out.extend(pairs.iter().map(|[high, low]| high << 4 | low));
                odd.is_empty()
            }
            Self::Base64 => STANDARD_NO_PAD.decode_vec(digits, out).is_ok(),
        }
    }
}

/// Takes lines as people save them: in either case, with spaces, with any line ending, and in
/// either base64 alphabet, padded or not. It skips blank lines.
#[derive(Debug)]
pub(super) struct LineReader {
    alphabet: Alphabet,
    digits: Vec<u8>,
    lines_done: u64,
    column: usize,
    line: Line,
    /// Found after bytes that have yet to be handed on, so that chunking cannot reorder faults.
    fault: Option<Error>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Line {
    Blank,
    Digits,
    Padding,
    Refused,
}

impl LineReader {
    pub(super) fn new(alphabet: Alphabet) -> Self {
        Self {
            alphabet,
            digits: Vec::new(),
            lines_done: 0,
            column: 0,
            line: Line::Blank,
            fault: None,
        }
    }

    pub(super) fn next(
        &mut self,
        input: &mut &[u8],
        last: bool,
        piece: &mut Vec<u8>,
    ) -> Result<Found, Error> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        while self.digits.len() < MAX_PIECE && self.fault.is_none() {
            let byte = match input.split_off_first() {
                Some(&byte) => byte,
                None if !last => break,
                None if matches!(self.line, Line::Blank | Line::Refused) => return Ok(Found::End),
                None => b'\n',
            };
            if !matches!(byte, b'\n' | b'\r') {
                self.take(byte);
            } else if self.end_line(byte, piece) {
                return Ok(Found::LastPart);
            }
        }
        let whole = self.digits.len() - self.digits.len() % self.alphabet.group();
        self.alphabet.decode(&self.digits[..whole], piece);
        self.digits.drain(..if self.fault.is_some() { self.digits.len() } else { whole });
        if piece.is_empty() {
            self.fault.take().map_or(Ok(Found::Nothing), Err)
        } else {
            Ok(Found::Part)
        }
    }

    fn take(&mut self, byte: u8) {
        let in_mark = self.line == Line::Blank && BYTE_ORDER_MARK.get(self.column) == Some(&byte);
        self.column += 1;
        match (self.alphabet.digit(byte), self.line) {
            (_, Line::Refused) => {}
            (Some(digit), Line::Blank | Line::Digits) => {
                self.digits.push(digit);
                self.line = Line::Digits;
            }
            _ if in_mark || matches!(byte, b' ' | b'\t') => {}
            (_, Line::Digits | Line::Padding)
                if byte == b'=' && self.alphabet == Alphabet::Base64 =>
            {
                self.line = Line::Padding;
            }
            _ => {
                let (column, found) = (self.column, byte.escape_ascii());
                self.refuse(format!("`{found}` in column {column}"));
                self.line = Line::Refused;
            }
        }
    }

    /// Whether the line was a message, whose last bytes are then in `piece`.
    fn end_line(&mut self, ending: u8, piece: &mut Vec<u8>) -> bool {
        let mut is_message = matches!(self.line, Line::Digits | Line::Padding);
        if is_message && self.alphabet.decode(&self.digits, piece) {
            self.digits.clear();
        } else if is_message {
            piece.clear();
            self.refuse("a last digit that makes no whole byte".to_owned());
            is_message = false;
        }
        self.lines_done += u64::from(ending == b'\n');
        self.column = 0;
        self.line = Line::Blank;
        is_message
    }

    fn refuse(&mut self, what: String) {
        let line = match self.lines_done {
            0 => "the line".to_owned(),
            done => format!("line {}", done + 1),
        };
        let name = self.alphabet.name();
        let error =
            Error::new(ErrorKind::Malformed, format!("{line} is not {name}: it has {what}"));
        self.fault = Some(error.with_remedy("check the line, and that --container is right"));
    }
}
