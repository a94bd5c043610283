//! The frame of a context file: magic, version, sections and checksum.

use alloc::format;

use bytes::Bytes;

use super::Terms;
use crate::dense::Stored;
use crate::{Error, ErrorKind};

/// The first byte starts no text, CBOR or envelope; the line break shows a transfer as text.
pub(super) const MAGIC: &[u8] = b"\x1CLDCTX\n";
pub(super) const VERSION: u8 = 1;

const REMEDY: &str = "copy the context again from where it was built";

pub(super) fn read(file: &Bytes) -> Result<(Terms, Stored), Error> {
    if !file.starts_with(MAGIC) {
        let error = Error::malformed("this is not an ldpack context file");
        return Err(error.with_remedy("make one with `ldpack context build`").at_byte(0));
    }
    let mut cursor = Cursor { file, offset: MAGIC.len(), end: file.len() };
    let version = cursor.take(1)?[0];
    if version > VERSION {
        let cause =
            format!("the context has format version {version}, and this release reads {VERSION}");
        return Err(Error::unsupported(cause, "upgrade ldpack").at_byte(MAGIC.len() as u64));
    }
    let sealed = file.split_last_chunk().filter(|(body, checksum)| {
        version == VERSION && crc32fast::hash(body) == u32::from_le_bytes(**checksum)
    });
    let Some((body, _)) = sealed else {
        let cause = "the context file is damaged or cut short, as its checksum shows";
        return Err(Error::new(ErrorKind::Checksum, cause).with_remedy(REMEDY));
    };
    cursor.end = body.len();
    let model = Stored::read(&mut cursor)?;
    // The model ends with its text, so terms can draw on that and on their own as one.
    let text_start = cursor.offset - model.text().len();
    let own_len = cursor.length()?;
    cursor.take(own_len)?;
    let text = file.slice(text_start..cursor.offset);
    let terms = Terms::read(&mut cursor, &text)?;
    if cursor.offset != cursor.end {
        return Err(invalid("bytes follow its last section").at_byte(cursor.offset()));
    }
    Ok((terms, model))
}

#[cfg(feature = "train")]
pub(super) fn write(sections: &[&[u8]]) -> alloc::vec::Vec<u8> {
    let mut file = [MAGIC, &[VERSION], &sections.concat()].concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

#[cold]
pub(crate) fn invalid(cause: &str) -> Error {
    Error::malformed(format!("the context file is invalid: {cause}")).with_remedy(REMEDY)
}

/// Takes the parts of a file without copying them.
pub(crate) struct Cursor<'a> {
    file: &'a Bytes,
    offset: usize,
    end: usize,
}

impl<'a> Cursor<'a> {
    #[cfg(feature = "train")]
    pub(crate) fn new(file: &'a Bytes) -> Self {
        Self { file, offset: 0, end: file.len() }
    }

    pub(crate) fn offset(&self) -> u64 {
        self.offset as u64
    }

    pub(crate) fn take(&mut self, len: usize) -> Result<Bytes, Error> {
        if len > self.end.saturating_sub(self.offset) {
            return Err(invalid("a section runs past its end").at_byte(self.offset()));
        }
        self.offset += len;
        Ok(self.file.slice(self.offset - len..self.offset))
    }

    pub(crate) fn length(&mut self) -> Result<usize, Error> {
        let bytes = self.take(4)?;
        Ok(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as usize)
    }
}
