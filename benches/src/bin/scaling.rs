//! How time and memory grow when a hostile shape of input is ten times as large. It is a program
//! of its own, since its counting allocator would slow the peers of the other benchmarks.

use std::time::{Duration, Instant};

use ldpack::{Context, Format, Limits, ReadOptions, Reader, Status, WriteOptions, Writer};

type Result<T> = std::result::Result<T, ldpack::Error>;

/// The items of the smaller input, unless an argument gives another count.
const SMALL: usize = 20_000;
const ROUNDS: usize = 9;

struct Shape {
    name: &'static str,
    make: fn(usize) -> String,
    chunk_len: usize,
}

const SHAPES: [Shape; 7] = [
    Shape { name: "distinct keys", make: |count| object(count, word), chunk_len: usize::MAX },
    Shape { name: "distinct strings", make: strings, chunk_len: usize::MAX },
    Shape { name: "one long string", make: long_string, chunk_len: usize::MAX },
    Shape { name: "one long array", make: numbers, chunk_len: usize::MAX },
    Shape { name: "a long string, a byte at a time", make: long_string, chunk_len: 1 },
    Shape {
        name: "distinct keys, a byte at a time",
        make: |count| object(count, word),
        chunk_len: 1,
    },
    Shape { name: "colliding keys", make: |count| object(count, colliding), chunk_len: usize::MAX },
];

fn word(number: usize) -> String {
    format!("w{:08x}", (number as u32).wrapping_mul(0x9E37_79B1))
}

/// All have one length and the same bytes at both ends, which is all that a slot of a string table
/// holds. They also share their hash in dense's table of sites, and their places in its matcher.
fn colliding(number: usize) -> String {
    let pairs: String =
        (0..21).map(|bit| if number >> bit & 1 == 0 { "Aa" } else { "BB" }).collect();
    format!("the same start, {pairs}, and the same end")
}

fn joined(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(",")
}

fn object(count: usize, key: fn(usize) -> String) -> String {
    format!("{{{}}}", joined(count, |number| format!("\"{}\":0", key(number))))
}

fn strings(count: usize) -> String {
    format!("[{}]", joined(count, |number| format!("\"{}\"", word(number))))
}

fn long_string(count: usize) -> String {
    format!("\"{}\"", joined(count, word))
}

fn numbers(count: usize) -> String {
    format!("[{}]", joined(count, |number| (1000 + number * 7919 % 9000).to_string()))
}

fn main() -> Result<()> {
    let small = std::env::args().nth(1).and_then(|count| count.parse().ok()).unwrap_or(SMALL);
    println!("| Growth of time, and of heap | dense | cbor | exi |\n|---|--:|--:|--:|");
    for shape in &SHAPES {
        let cells =
            [Format::Dense, Format::Cbor, Format::Exi].map(|format| growth(shape, format, small));
        println!(
            "| {} | {} |",
            shape.name,
            cells.into_iter().collect::<Result<Vec<_>>>()?.join(" | ")
        );
    }
    Ok(())
}

/// Ten small round trips take turns with one large one, so that both meet the same noise.
fn growth(shape: &Shape, format: Format, small: usize) -> Result<String> {
    let documents = [small, 10 * small].map(shape.make);
    let round_trip = |json: &str| {
        let writing = WriteOptions::new(format).context(Context::builtin());
        let message = convert(json.as_bytes(), Format::Json, writing, shape.chunk_len)?;
        convert(&message, format, WriteOptions::new(Format::Json), shape.chunk_len)
    };
    let mut times: [Vec<Duration>; 2] = Default::default();
    for _ in 0..ROUNDS {
        for ((json, repeats), times) in documents.iter().zip([10, 1]).zip(&mut times) {
            let start = Instant::now();
            (0..repeats).try_for_each(|_| round_trip(json).map(drop))?;
            times.push(start.elapsed() / repeats);
        }
    }
    let [small, large] =
        times.map(|mut times| times.select_nth_unstable(ROUNDS / 2).1.as_secs_f64());
    let heaps =
        documents.map(|json| allocation_counter::measure(|| drop(round_trip(&json))).bytes_max);
    Ok(format!("{:.1}, {:.1}", large / small, heaps[1] as f64 / heaps[0] as f64))
}

fn convert(input: &[u8], from: Format, writing: WriteOptions, chunk_len: usize) -> Result<Vec<u8>> {
    let mut reader = Reader::new(ReadOptions::new().format(from).limits(Limits::NONE))?;
    let mut writer = Writer::new(writing.limits(Limits::NONE))?;
    let chunks = input.chunks(chunk_len).map(|chunk| (chunk, false));
    for (mut chunk, last) in chunks.chain([(&[][..], true)]) {
        while reader.transcode(&mut chunk, last, &mut writer)? == Status::Paused {}
    }
    Ok(writer.output().to_vec())
}
