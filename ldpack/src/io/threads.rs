//! Transcodes batches of messages on other threads, for as long as none needs care.
//!
//! A batch with a fault or a large message goes back to the reader, which then does just what it
//! does on one thread. So output, errors and their places need no second implementation.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use super::MessageWriter;
use super::source::Source;
use crate::container::{Batch, Layout, MAX_HELD};
use crate::{Error, Format, Reader, Status, Writer};

/// So a worker has a batch at hand, even while the thread that deals them waits for a core.
const JOBS_OF_WORKER: usize = 4;
/// What one batch may grow to. A few bytes can stand for gigabytes.
const MAX_OUTPUT: usize = 8 << 20;

/// Copies messages until one needs care, or the input ends.
pub(super) fn copy_ahead<R: Read, W: Write>(
    source: &mut Source<R>,
    writer: &mut MessageWriter<W>,
    threads: NonZeroUsize,
) -> Result<(), Error> {
    let Some(layout) = source.unpacker.layout_ahead() else { return Ok(()) };
    thread::scope(|scope| {
        let mut pool = Pool { workers: Vec::new(), threads, sent: 0, busy: VecDeque::new() };
        let (mut job, mut is_blocked) = (Job::default(), false);
        // Oldest first.
        let mut unread = Vec::new();
        loop {
            if !is_blocked {
                let new_worker = |source: &Source<R>| {
                    let reader = source.unpacker.another_reader(layout).ok()?;
                    let writer = Writer::new(writer.options().clone()).ok()?;
                    Worker::start(scope, Transcoder { layout, reader, writer })
                };
                job.input.clear();
                is_blocked = !source.gather(layout, &mut job.input)
                    || !pool.send(&mut job, || new_worker(source));
                if is_blocked {
                    unread.push(std::mem::take(&mut job.input));
                } else if !pool.is_busy() {
                    continue;
                }
            }
            let Some(finished) = pool.receive() else { break };
            job = finished;
            if !job.is_sound {
                let later = std::iter::from_fn(|| pool.receive()).map(|job| job.input);
                unread.splice(..0, [job.input].into_iter().chain(later));
                break;
            }
            source.unpacker.count_read(&job.input, &job.output, job.lines);
            let written =
                job.output.messages().try_for_each(|message| writer.write_encoded(message));
            written.inspect_err(|_| source.unpacker.give_up())?;
        }
        unread.into_iter().rev().for_each(|batch| source.unpacker.take_back(batch));
        Ok(())
    })
}

#[derive(Default)]
struct Job {
    input: Batch,
    output: Batch,
    /// Whether all of the input has become output.
    is_sound: bool,
    /// The line breaks in the input, if it is text.
    lines: u64,
}

/// Deals jobs out in turn, and gives them back in the same order.
struct Pool {
    workers: Vec<Worker>,
    threads: NonZeroUsize,
    sent: usize,
    /// The workers of the jobs under way.
    busy: VecDeque<usize>,
}

impl Pool {
    /// Takes `job`, unless a thread is needed and cannot be had.
    fn send(&mut self, job: &mut Job, new_worker: impl FnOnce() -> Option<Worker>) -> bool {
        let turn = self.sent % self.threads;
        if turn == self.workers.len() {
            self.workers.extend(new_worker());
        }
        let Some(worker) = self.workers.get(turn) else { return false };
        // A worker ends early only by a panic, which the scope passes on.
        _ = worker.jobs.send(std::mem::take(job));
        self.sent += 1;
        self.busy.push_back(turn);
        true
    }

    fn is_busy(&self) -> bool {
        self.busy.len() / JOBS_OF_WORKER >= self.threads.get()
    }

    fn receive(&mut self) -> Option<Job> {
        self.workers[self.busy.pop_front()?].results.recv().ok()
    }
}

struct Worker {
    jobs: Sender<Job>,
    results: Receiver<Job>,
}

impl Worker {
    fn start<'scope>(scope: &'scope Scope<'scope, '_>, mut transcoder: Transcoder) -> Option<Self> {
        let (jobs, inbox) = mpsc::channel::<Job>();
        let (outbox, results) = mpsc::channel();
        let work =
            move || inbox.into_iter().try_for_each(|job| outbox.send(transcoder.run(job)).ok());
        thread::Builder::new().spawn_scoped(scope, work).ok()?;
        Some(Self { jobs, results })
    }
}

struct Transcoder {
    layout: Layout,
    reader: Reader,
    writer: Writer,
}

impl Transcoder {
    fn run(&mut self, mut job: Job) -> Job {
        let Job { input, output, .. } = &mut job;
        output.clear();
        job.is_sound = match self.layout {
            Layout::Sequence(_) => self.transcode(&input.bytes, output),
            Layout::Framed => input.messages().all(|message| self.transcode(message, output)),
        };
        let is_text = self.layout == Layout::Sequence(Format::Json);
        job.lines = if is_text { count_lines(&job.input.bytes) } else { 0 };
        job
    }

    /// Adds every message of `input` to `output`, or returns `false`.
    fn transcode(&mut self, mut input: &[u8], output: &mut Batch) -> bool {
        self.reader.reset();
        self.writer.reset();
        loop {
            let status = self.reader.transcode(&mut input, true, &mut self.writer);
            if self.writer.output().len() >= MAX_HELD || output.bytes.len() >= MAX_OUTPUT {
                return false;
            }
            match status {
                Ok(Status::Done) => {
                    output.bytes.extend(self.writer.output());
                    output.end_message();
                    self.writer.consume_output();
                }
                Ok(Status::Paused) => {}
                Ok(_) => return true,
                Err(_) => return false,
            }
        }
    }
}

/// Sums of single bytes become vector instructions.
fn count_lines(text: &[u8]) -> u64 {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    text.chunks(128).map(in_chunk).map(u64::from).sum()
}
