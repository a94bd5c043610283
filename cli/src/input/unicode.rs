//! Recodes UTF-16 and UTF-32 as UTF-8.

use std::io::{self, BufRead, BufReader, Read};

use super::Peek;

#[derive(Clone, Copy, Debug)]
struct Encoding {
    unit_len: usize,
    big_endian: bool,
}

/// Tells the encoding by a byte-order mark, or by the zeros beside a first ASCII character.
pub(crate) fn as_utf8(mut bytes: Peek) -> io::Result<Peek> {
    if !bytes.first(2)?.iter().any(|byte| matches!(byte, 0x00 | 0xFE)) {
        return Ok(bytes);
    }
    let starts_text =
        |byte: u8| matches!(byte, b'{' | b'<' | b'[' | b'"' | b' ' | b'\t' | b'\r' | b'\n');
    let (unit_len, big_endian) = match *bytes.first(4)?.to_vec() {
        [0xFF, 0xFE, 0, 0] => (4, false),
        [0, 0, 0xFE, 0xFF] => (4, true),
        [0xFF, 0xFE, ..] => (2, false),
        [0xFE, 0xFF, ..] => (2, true),
        [first, 0, 0, 0] if starts_text(first) => (4, false),
        [0, 0, 0, first] if starts_text(first) && bytes.first(7)?.ends_with(&[0; 3]) => (4, true),
        [first, 0, 1..0x80, 0] if starts_text(first) => (2, false),
        [0, first, 0, 1..0x80] if starts_text(first) => (2, true),
        _ => return Ok(bytes),
    };
    let encoding = Encoding { unit_len, big_endian };
    Ok(Peek::new(Recoder { source: BufReader::new(bytes), encoding, offset: 0, ready: Vec::new() }))
}

struct Recoder {
    source: BufReader<Peek>,
    encoding: Encoding,
    offset: u64,
    ready: Vec<u8>,
}

impl Recoder {
    fn unit(&mut self) -> io::Result<Option<u32>> {
        let bytes = &mut [0; 4][..self.encoding.unit_len];
        match self.source.read_exact(bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
            outcome => outcome?,
        }
        self.offset += bytes.len() as u64;
        if !self.encoding.big_endian {
            bytes.reverse();
        }
        Ok(Some(bytes.iter().fold(0, |unit, &byte| unit << 8 | u32::from(byte))))
    }

    fn character(&mut self) -> io::Result<char> {
        let start = self.offset;
        let character = match self.unit()? {
            Some(high @ 0xD800..0xDC00) if self.encoding.unit_len == 2 => {
                let pair = [high, self.unit()?.unwrap_or(0)].map(|unit| unit as u16);
                char::decode_utf16(pair).next().and_then(Result::ok)
            }
            unit => unit.and_then(char::from_u32),
        };
        character.ok_or_else(|| {
            let bits = 8 * self.encoding.unit_len;
            let cause =
                format!("byte {start}: the text is not valid UTF-{bits}; save it again as UTF-8");
            io::Error::new(io::ErrorKind::InvalidData, cause)
        })
    }
}

impl Read for Recoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.is_empty() {
            self.source.fill_buf()?;
        }
        while self.ready.len() < buffer.len() && !self.source.buffer().is_empty() {
            let character = self.character()?;
            self.ready.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        let len = self.ready.as_slice().read(buffer)?;
        self.ready.drain(..len);
        Ok(len)
    }
}
