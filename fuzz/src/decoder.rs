//! What holds of every decoder, whatever its input.

use std::io::{self, Read};

use ldpack::io::MessageReader;
use ldpack::{
    Container, Decoder, Encoder, Error, ErrorKind, Format, Limits, ReadOptions, Reader, Status,
    WriteOptions, Writer,
};

use crate::Settings;
use crate::samples::FORMATS;
use crate::tokens::{assert_json_within, assert_same, tokens};

/// Buffers of a fixed size: those of I/O, and two blocks of a stream.
const FIXED_HEAP: u64 = 256 * 1024;
const BLOCKS_HEAP: u64 = 4 << 20;

/// Each message of an input, or its error.
pub(crate) type Outcome = Vec<Result<String, Error>>;

/// Reads an input with no container.
pub(crate) fn check(options: &ReadOptions, settings: Settings, input: &[u8]) -> Outcome {
    let read = |chunk_len: usize| read_chunks(options, input, chunk_len, false);
    let outcome =
        check_reading(read, settings, options.get_limits(), FIXED_HEAP + 8 * input.len() as u64);
    assert_alike(&outcome, &read_chunks(options, input, usize::MAX, true), options.get_limits());
    outcome
}

pub(crate) fn check_container(
    options: &ReadOptions,
    settings: Settings,
    container: Container,
    input: &[u8],
) -> Outcome {
    struct Trickle<'a>(&'a [u8], usize);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let len = buffer.len().min(self.1);
            self.0.read(&mut buffer[..len])
        }
    }
    let read = |chunk_len: usize| {
        let reader =
            MessageReader::new(Trickle(input, chunk_len), options.clone(), container).unwrap();
        reader.take(40).collect()
    };
    check_reading(read, settings, options.get_limits(), BLOCKS_HEAP + 8 * input.len() as u64)
}

/// Chunks change neither result nor error, and output and heap stay within the limits.
fn check_reading(
    read: impl Fn(usize) -> Outcome,
    settings: Settings,
    limits: Limits,
    heap: u64,
) -> Outcome {
    let mut whole = Vec::new();
    let peak = allocation_counter::measure(|| whole = read(usize::MAX)).bytes_max;
    let results: usize =
        whole.iter().map(|result| 512 + result.as_ref().map_or(0, String::capacity)).sum();
    let allowed = heap + results as u64 + 8 * (limits.max_size + limits.max_tables as u64);
    assert!(peak <= allowed, "{peak} bytes of heap");
    let chunked = read(settings.chunk_len());
    assert!(
        format!("{chunked:?}") == format!("{whole:?}"),
        "{chunked:?} in chunks, and {whole:?} whole"
    );
    whole.iter().flatten().for_each(|json| assert_json_within(json, &limits));
    whole
}

/// A sink of the caller's gets the same documents as a writer.
fn assert_alike(direct: &Outcome, by_events: &Outcome, limits: Limits) {
    let documents =
        |outcome: &Outcome| Vec::from_iter(outcome.iter().map(|result| result.clone().ok()));
    assert_eq!(documents(direct), documents(by_events), "under {limits:?}");
}

fn read_chunks(options: &ReadOptions, input: &[u8], chunk_len: usize, by_events: bool) -> Outcome {
    let mut reader = Reader::new(options.clone()).unwrap();
    let mut writer = Writer::new(WriteOptions::new(Format::Json).limits(Limits::NONE)).unwrap();
    let mut outcome = Vec::new();
    let chunks = input.chunks(chunk_len).map(|chunk| (chunk, false));
    for (mut chunk, last) in chunks.chain([(&[][..], true)]) {
        loop {
            let status = match by_events {
                true => reader.read(&mut chunk, last, &mut writer),
                false => reader.transcode(&mut chunk, last, &mut writer),
            };
            match status {
                Ok(Status::Done) => {
                    outcome.push(Ok(String::from_utf8(writer.output().to_vec()).unwrap()));
                    writer.consume_output();
                }
                Ok(Status::Paused) => {}
                Ok(Status::NeedInput) => break assert!(chunk.is_empty() && !last),
                Ok(_) => return outcome,
                Err(error) => return outcome.into_iter().chain([Err(error)]).collect(),
            }
        }
    }
    unreachable!("the last chunk ends the input")
}

/// Encodes a document and gets it back. Only an exponent can be more than a format holds.
pub(crate) fn round_trip(json: &str, writing: WriteOptions) -> Option<Vec<u8>> {
    round_trip_with(json, writing, ReadOptions::new())
}

/// As [`round_trip`], where the reader must be told more than format and context.
pub(crate) fn round_trip_with(
    json: &str,
    writing: WriteOptions,
    reading: ReadOptions,
) -> Option<Vec<u8>> {
    let format = writing.get_format();
    let reading = reading.format(format).limits(Limits::NONE);
    let reading = writing.get_context().cloned().into_iter().fold(reading, ReadOptions::context);
    let message = match Encoder::new(writing).unwrap().encode(json) {
        Ok(message) => message.to_vec(),
        Err(error) => {
            let has_exponent =
                |token: &str| ldpack::Number::new(token).is_some() && token.contains(['e', 'E']);
            let is_excused = error.kind() == ErrorKind::Unsupported && format != Format::Dense;
            assert!(is_excused && tokens(json).into_iter().any(has_exponent), "{error} for {json}");
            return None;
        }
    };
    assert_same(json, Decoder::new(reading).unwrap().decode(&message).unwrap(), format);
    Some(message)
}

/// Reads bare messages of one format, and takes each on another round trip.
pub(crate) fn check_format(format: Format, settings: Settings, input: &[u8]) -> Outcome {
    check_format_with(format, settings.reading(format), settings, input)
}

pub(crate) fn check_format_with(
    format: Format,
    reading: ReadOptions,
    settings: Settings,
    input: &[u8],
) -> Outcome {
    let outcome =
        check(&reading.clone().sequence(settings.has(Settings::SEQUENCE)), settings, input);
    outcome.iter().flatten().for_each(|json| _ = round_trip(json, settings.writing(format)));
    if let [Ok(json)] = &outcome[..]
        && !settings.has(Settings::SEQUENCE)
    {
        let writing = settings.writing(settings.choose(&FORMATS));
        let mut writer = Writer::new(writing.clone()).unwrap();
        let direct = Reader::new(reading).unwrap().transcode_message(input, &mut writer);
        assert_eq!(
            direct.ok(),
            round_trip(json, writing).as_deref(),
            "transcoding differs from going through JSON"
        );
    }
    outcome
}
