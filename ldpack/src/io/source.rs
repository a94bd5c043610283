//! Feeds a container's reader from any `Read`.

use std::io::{self, BufRead, BufReader, Read};

use super::BUFFER_LEN;
use crate::container::{Batch, Gathered, Layout, Target, Unpacker};
use crate::{Error, Status};

#[derive(Debug)]
pub(super) struct Source<R> {
    input: BufReader<R>,
    pub(super) unpacker: Unpacker,
    /// Only then is the input asked for more, which may block.
    needs_input: bool,
    at_end: bool,
    /// Met while looking ahead, and due after the messages before it.
    failure: Option<io::Error>,
}

impl<R: Read> Source<R> {
    pub(super) fn new(input: R, unpacker: Unpacker) -> Self {
        let input = BufReader::with_capacity(BUFFER_LEN, input);
        Self { input, unpacker, needs_input: true, at_end: false, failure: None }
    }

    pub(super) fn get_ref(&self) -> &R {
        self.input.get_ref()
    }

    /// Reads a whole message, or returns `false` at the end.
    pub(super) fn next(&mut self, target: &mut impl Target) -> Result<bool, Error> {
        loop {
            match self.step(target)? {
                Status::Done => return Ok(true),
                Status::Exhausted => return Ok(false),
                _ => {}
            }
        }
    }

    pub(super) fn step(&mut self, target: &mut impl Target) -> Result<Status, Error> {
        if let Err(error) = self.fill() {
            self.unpacker.give_up();
            self.at_end = true;
            return Err(error.into());
        }
        let mut rest = self.input.buffer();
        let outcome = self.unpacker.read(&mut rest, self.at_end, target);
        self.input.consume(self.input.buffer().len() - rest.len());
        self.needs_input = matches!(outcome, Ok(Status::NeedInput));
        outcome
    }

    /// Adds unread messages to `batch`, and returns whether it is full.
    pub(super) fn gather(&mut self, layout: Layout, batch: &mut Batch) -> bool {
        loop {
            let mut rest = self.input.buffer();
            let gathered = self.unpacker.gather(layout, &mut rest, self.at_end, batch);
            self.input.consume(self.input.buffer().len() - rest.len());
            if gathered != Gathered::NeedInput {
                return gathered == Gathered::Full;
            }
            self.needs_input = true;
            if let Err(error) = self.fill() {
                (self.failure, self.needs_input) = (Some(error), false);
                return false;
            }
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        while self.needs_input && !self.at_end {
            match self.failure.take().map_or_else(|| self.input.fill_buf(), Err) {
                Ok(bytes) => (self.needs_input, self.at_end) = (false, bytes.is_empty()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
