//! Splits a host's input. Unlike a container's reader it skips nothing, not even a blank line,
//! since the host waits for an answer to that too.

use std::io::{self, BufRead, Read};

use ldpack::{Container, Error, ErrorKind};

pub(super) struct Requests<R> {
    input: R,
    container: Container,
    longest: u64,
    request: Vec<u8>,
}

impl<R: BufRead> Requests<R> {
    pub(super) fn new(input: R, container: Container, longest: u64) -> Self {
        Self { input, container, longest, request: Vec::new() }
    }

    /// A request that is too long is read to its end, but not kept.
    pub(super) fn next(&mut self) -> Result<Option<&[u8]>, Error> {
        self.request.clear();
        let found =
            if self.container == Container::Length { self.counted()? } else { self.line()? };
        Ok(found.then_some(&self.request))
    }

    fn counted(&mut self) -> Result<bool, Error> {
        let cut = || Error::new(ErrorKind::Truncated, "the input ends before the message does");
        if self.input.by_ref().take(4).read_to_end(&mut self.request)? == 0 {
            return Ok(false);
        }
        let len = u64::from(u32::from_be_bytes(*self.request.first_chunk().ok_or_else(cut)?));
        self.request.clear();
        let mut content = self.input.by_ref().take(len);
        if len > self.longest {
            io::copy(&mut content, &mut io::sink())?;
            return Err(self.too_long());
        }
        if content.read_to_end(&mut self.request)? as u64 == len { Ok(true) } else { Err(cut()) }
    }

    fn line(&mut self) -> Result<bool, Error> {
        let mut line = self.input.by_ref().take(self.longest.saturating_add(2));
        let len = line.read_until(b'\n', &mut self.request)?;
        if self.request.pop_if(|last| *last == b'\n').is_none() && line.limit() == 0 {
            self.input.skip_until(b'\n')?;
            return Err(self.too_long());
        }
        Ok(len > 0)
    }

    fn too_long(&self) -> Error {
        Error::new(ErrorKind::Limit, format!("it is longer than {} bytes", self.longest))
            .with_remedy("check --container, or raise --max-size to allow it")
    }
}

/// Puts a JSON document into `answer`, separated as the requests are.
pub(super) fn frame(container: Container, json: &[u8], answer: &mut Vec<u8>) -> Result<(), Error> {
    answer.clear();
    if container == Container::Length {
        let too_long = |_| Error::new(ErrorKind::Unsupported, "the document has 4 GiB or more");
        answer.extend(u32::try_from(json.len()).map_err(too_long)?.to_be_bytes());
    }
    answer.extend_from_slice(json);
    answer.extend((container != Container::Length).then_some(b'\n'));
    Ok(())
}
