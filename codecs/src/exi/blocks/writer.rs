//! Moves values out of a block's structure, and writes them behind it when the block ends.

use super::deflate::Deflater;
use super::{Census, Channel, Load, check_held};
use crate::buffer::Buffer;
use crate::exi::{ExiAlignment, ExiOptions};
use crate::{Error, Event, Limits};

#[derive(Debug)]
pub(in crate::exi) struct BlockWriter {
    limits: Limits,
    max_values: usize,
    deflater: Option<Deflater>,
    /// Where the block's structure starts in the output, once the header is written.
    pub(in crate::exi) start: Option<usize>,
    census: Census,
    channels: [Buffer; Channel::COUNT],
    load: Load,
    run: Buffer,
}

impl BlockWriter {
    pub(in crate::exi) fn new(options: &ExiOptions, limits: Limits) -> Self {
        Self {
            limits,
            max_values: options.block_size.get() as usize,
            deflater: (options.alignment == ExiAlignment::Compression).then(Deflater::new),
            start: None,
            census: Census::default(),
            channels: Default::default(),
            load: Load::default(),
            run: Buffer::default(),
        }
    }

    pub(in crate::exi) fn clear(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.truncate(0));
        self.census.clear();
        (self.start, self.load) = (None, Load::default());
    }

    pub(in crate::exi) fn charge(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.load.charge(event, &self.limits)
    }

    /// Takes the value that runs from `start` to the end of `out`.
    pub(in crate::exi) fn take_value(
        &mut self,
        channel: Channel,
        start: usize,
        out: &mut Buffer,
    ) -> Result<(), Error> {
        self.channels[channel.index()].extend(&out.as_slice()[start..]);
        out.truncate(start);
        self.census.add(channel);
        if self.census.total == self.max_values { self.end_block(out) } else { Ok(()) }
    }

    pub(in crate::exi) fn end_block(&mut self, out: &mut Buffer) -> Result<(), Error> {
        let start = self.start.unwrap_or(out.len());
        self.run.truncate(0);
        self.run.extend(&out.as_slice()[start..]);
        out.truncate(start);
        self.census.arrange();
        for position in 0..=self.census.order.len() {
            if self.census.run_ends_before(position) {
                self.end_run(out)?;
            }
            if let Some(channel) = self.census.order.get(position) {
                self.run.extend(self.channels[channel.index()].as_slice());
            }
        }
        self.clear();
        self.start = Some(out.len());
        Ok(())
    }

    fn end_run(&mut self, out: &mut Buffer) -> Result<(), Error> {
        match (&mut self.deflater, self.run.as_slice()) {
            (_, []) => {}
            (None, run) => out.extend(run),
            (Some(deflater), run) => {
                check_held(run.len(), &self.limits)?;
                deflater.deflate(run, out);
            }
        }
        self.run.truncate(0);
        Ok(())
    }
}
