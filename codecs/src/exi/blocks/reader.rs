//! Reads a block's structure and then its channels, and gives the events in the document's order.

use super::deflate::Inflater;
use super::tape::{Played, Tape};
use super::{Census, Channel, Load};
use crate::exi::body::Body;
use crate::exi::{ExiAlignment, ExiOptions};
use crate::parse::{Status, Stop, Window};
use crate::{Error, ErrorKind, Event, Limits, Position, Sink};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Structure,
    /// With the position of the channel.
    Values(usize),
    Whole,
}

#[derive(Debug, Default)]
pub(in crate::exi) struct BlockReader {
    block: Block,
    inflater: Option<Inflater>,
    /// Where the block and its current run start in the input.
    block_start: u64,
    run_start: u64,
    /// The bytes of the block's runs so far, inflated.
    inflated: u64,
    /// The share of those that the events given so far have taken.
    played: u64,
}

#[derive(Debug, Default)]
struct Block {
    max_values: usize,
    stage: Stage,
    census: Census,
    structure: Tape,
    channels: [Tape; Channel::COUNT],
    account: Account,
}

/// What the events of a block take of the limit and of the input.
#[derive(Debug, Default)]
struct Account {
    limits: Limits,
    load: Load,
    reached: u64,
    accounted: u64,
}

struct Recorder<'a> {
    tape: &'a mut Tape,
    account: &'a mut Account,
}

impl BlockReader {
    pub(in crate::exi) fn start(&mut self, options: &ExiOptions, limits: Limits, offset: u64) {
        self.block.max_values = options.block_size.get() as usize;
        self.block.account.limits = limits;
        let is_compressed = options.alignment == ExiAlignment::Compression;
        self.inflater = is_compressed.then(|| self.inflater.take().unwrap_or_default());
        self.start_run(offset);
        self.start_block();
    }

    fn start_run(&mut self, offset: u64) {
        self.run_start = offset;
        if let Some(inflater) = &mut self.inflater {
            inflater.start_run();
        }
    }

    fn start_block(&mut self) {
        (self.block_start, self.inflated, self.played) = (self.run_start, 0, 0);
        self.block.clear(self.block_start);
    }

    pub(in crate::exi) fn parse(
        &mut self,
        body: &mut Body,
        window: Window<'_>,
        sink: &mut dyn Sink,
    ) -> Result<(usize, Status), Error> {
        let mut used = 0;
        loop {
            if self.block.stage == Stage::Whole {
                if !self.play(sink).map_err(|error| error.at_byte(self.block_start))? {
                    return Ok((used, Status::Paused));
                }
                if body.is_complete() {
                    return Ok((used, Status::Done));
                }
                self.start_block();
            }
            let (len, status) = self.read_run(body, window.skip(used))?;
            used += len;
            if status == Status::NeedInput {
                return Ok((used, status));
            }
            self.start_run(window.offset_of(used));
        }
    }

    fn read_run(&mut self, body: &mut Body, window: Window<'_>) -> Result<(usize, Status), Error> {
        let Some(inflater) = &mut self.inflater else {
            let (len, status) = self.block.read_run(body, window)?;
            self.inflated += len as u64;
            return Ok((len, status));
        };
        let in_run = |error: Error| error.unplaced().at_byte(self.run_start);
        let mut rest = window.bytes;
        let run = inflater.inflate(&mut rest, &self.block.account.limits).map_err(in_run)?;
        let used = window.bytes.len() - rest.len();
        let Some(run) = run else {
            return Stop::Short.conclude(window, used, "the EXI ends inside a compressed run");
        };
        let offset = self.block_start + self.inflated;
        self.inflated += run.len() as u64;
        match self.block.read_run(body, Window { offset, ..Window::whole(run) }) {
            Ok((len, _)) if len == run.len() => Ok((used, Status::Done)),
            Err(error) if error.kind() != ErrorKind::Truncated => Err(in_run(error)),
            _ => Err(in_run(Error::malformed(
                "a compressed run of EXI does not end with its values",
            ))),
        }
    }

    /// Returns whether all events are given. Each is put down for its share of the input.
    fn play(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        let scale = (self.run_start - self.block_start) as f64 / self.inflated as f64;
        while let Some(mut played) = self.block.structure.play() {
            if let Played::Deferred(channel) = played {
                played = self.block.channels[channel.index()].play().unwrap_or(played);
            }
            if let Played::Event(event, cost) = played {
                self.played += u64::from(cost);
                let bits = (8.0 * scale * self.played as f64) as u64;
                sink.reached(Position::of_bit(self.block_start.wrapping_mul(8) + bits));
                sink.event(event)?;
            }
            // The last event of a document is followed by no pause.
            if sink.is_full() && !self.block.structure.is_played() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Block {
    fn clear(&mut self, offset: u64) {
        self.stage = Stage::Structure;
        self.structure.clear();
        self.census.order.iter().for_each(|channel| self.channels[channel.index()].clear());
        self.census.clear();
        (self.account.load, self.account.accounted) = (Load::default(), offset);
    }

    /// Reads on as far as the end of a run.
    fn read_run(&mut self, body: &mut Body, window: Window<'_>) -> Result<(usize, Status), Error> {
        let mut used = 0;
        loop {
            let (rest, account) = (window.skip(used), &mut self.account);
            let ((len, status), next_position) = match self.stage {
                Stage::Structure => {
                    let mut sink: &mut dyn Sink =
                        &mut Recorder { tape: &mut self.structure, account };
                    let parsed = body.parse::<true, _>(rest, &mut sink)?;
                    if let Some(channel) = body.take_deferred() {
                        self.structure.defer(channel);
                        self.census.add(channel);
                    }
                    let ends = parsed.1 == Status::Done || self.census.total == self.max_values;
                    (parsed, ends.then(|| self.census.arrange()).map(|()| 0))
                }
                Stage::Values(position) => {
                    let channel = self.census.order[position];
                    let tape = &mut self.channels[channel.index()];
                    let parsed =
                        body.parse_deferred(channel, rest, &mut Recorder { tape, account })?;
                    (parsed, (tape.len() == self.census.count(channel)).then_some(position + 1))
                }
                Stage::Whole => return Ok((used, Status::Done)),
            };
            used += len;
            if status == Status::NeedInput {
                return Ok((used, status));
            }
            if let Some(position) = next_position {
                let is_last = position == self.census.order.len();
                self.stage = if is_last { Stage::Whole } else { Stage::Values(position) };
                if self.census.run_ends_before(position) {
                    return Ok((used, Status::Done));
                }
            }
        }
    }
}

impl Sink for Recorder<'_> {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let Account { limits, load, reached, accounted } = self.account;
        load.charge(event, limits)?;
        self.tape.record(event, reached.saturating_sub(*accounted) as u32);
        *accounted = *reached;
        Ok(())
    }

    fn reached(&mut self, position: Position) {
        self.account.reached = position.whole_bytes();
    }
}
