//! Looks at the first bytes of an input without using them up.

use std::io::{self, Read};

pub(crate) struct Peek {
    seen: Vec<u8>,
    rest: Box<dyn Read>,
    bytes_read: u64,
}

impl Peek {
    pub(crate) fn new(source: impl Read + 'static) -> Self {
        Self { seen: Vec::new(), rest: Box::new(source), bytes_read: 0 }
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The first `len` bytes, or all if there are fewer.
    pub(crate) fn first(&mut self, len: usize) -> io::Result<&[u8]> {
        let missing = len.saturating_sub(self.seen.len());
        self.rest.by_ref().take(missing as u64).read_to_end(&mut self.seen)?;
        Ok(&self.seen[..len.min(self.seen.len())])
    }

    /// Reads no further than the first difference, so that a live pipe is not kept waiting.
    pub(crate) fn starts_with(&mut self, magic: &[u8]) -> io::Result<bool> {
        for len in 1..=magic.len() {
            if self.first(len)? != &magic[..len] {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Read for Peek {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = if self.seen.is_empty() {
            self.rest.read(buffer)?
        } else {
            self.seen.as_slice().read(buffer)?
        };
        self.seen.drain(..len.min(self.seen.len()));
        self.bytes_read += len as u64;
        Ok(len)
    }
}
