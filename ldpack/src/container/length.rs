//! The `length` container: four big-endian bytes of length before each message.

use std::io::Write;

use super::{Found, MAX_PIECE, move_bytes};
use crate::{Error, ErrorKind, Limits};

pub(super) fn write(message: &[u8], limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    check_len(message.len() as u64, limits)?;
    let len = u32::try_from(message.len()).map_err(|_| {
        Error::new(ErrorKind::Unsupported, "a message of 4 GiB or more has no four-byte length")
            .with_remedy("use another container")
    })?;
    out.write_all(&len.to_be_bytes())?;
    Ok(out.write_all(message)?)
}

pub(super) fn check_len(len: u64, limits: &Limits) -> Result<(), Error> {
    if len <= limits.max_size {
        return Ok(());
    }
    let cause = format!("its length is {len} bytes, which is more than {}", limits.max_size);
    Err(Error::new(ErrorKind::Limit, cause)
        .with_remedy("check --container, or raise --max-size (Limits::max_size) to allow it"))
}

#[derive(Debug, Default)]
pub(super) struct LengthReader {
    prefix: Vec<u8>,
    /// The bytes of the current message that are still to come.
    left: Option<usize>,
    /// The bytes of a refused message that are still to come.
    skipped: usize,
}

impl LengthReader {
    pub(super) fn next(
        &mut self,
        input: &mut &[u8],
        last: bool,
        limits: &Limits,
        piece: &mut Vec<u8>,
    ) -> Result<Found, Error> {
        let skip = self.skipped.min(input.len());
        self.skipped -= skip;
        *input = &input[skip..];

        let left = match self.left {
            Some(left) => left,
            None => {
                move_bytes(input, 4 - self.prefix.len(), &mut self.prefix);
                let Some(&prefix) = self.prefix.first_chunk() else { return self.run_out(last) };
                self.prefix.clear();
                let len = u32::from_be_bytes(prefix);
                check_len(len.into(), limits).inspect_err(|_| self.skipped = len as usize)?;
                len as usize
            }
        };
        let left = left - move_bytes(input, left.min(MAX_PIECE), piece);
        self.left = Some(left).filter(|&left| left > 0);
        match left {
            0 => Ok(Found::LastPart),
            _ if piece.is_empty() => self.run_out(last),
            _ => Ok(Found::Part),
        }
    }

    fn run_out(&mut self, last: bool) -> Result<Found, Error> {
        if !last {
            return Ok(Found::Nothing);
        }
        let cause = match std::mem::take(self) {
            Self { left: Some(left), .. } => {
                format!("the input ends {left} bytes before the message does")
            }
            Self { prefix, .. } if prefix.is_empty() => return Ok(Found::End),
            _ => "the input ends inside the length of a message".to_owned(),
        };
        Err(Error::new(ErrorKind::Truncated, cause)
            .with_remedy("check that the whole input arrived, and that --container is right"))
    }
}
