use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use ldpack::io::{MessageReader, MessageWriter};
use ldpack::{
    Container, Context, ContextBuilder, Format, PackOptions, ReadOptions, ShortId, WriteOptions,
};

/// Enough for a dozen batches.
fn ndjson() -> String {
    let line = |n: usize| format!("{{\"id\":{n},\"nämé\":\"{}\"}}\n", "sensor ".repeat(n % 120));
    (0..6000).map(line).collect()
}

fn context(sample: &str) -> Context {
    let mut builder = ContextBuilder::new().builtin_words(false);
    builder.add_sample(sample).unwrap();
    builder.build().unwrap()
}

/// The output, and every error.
type Copied = (Vec<u8>, Vec<String>);

fn copy(
    input: impl Read,
    from: (ReadOptions, Container),
    to: (WriteOptions, PackOptions),
    threads: usize,
) -> Copied {
    let mut reader = MessageReader::new(input, from.0.accept_json(true), from.1).unwrap();
    let mut writer = MessageWriter::new(Vec::new(), to.0, to.1).unwrap();
    let mut errors = Vec::new();
    while let Err(error) = reader.copy_all_to(&mut writer, NonZeroUsize::new(threads).unwrap()) {
        errors.push(format!("{error} at {:?}", error.byte()));
    }
    (writer.finish().unwrap(), errors)
}

#[track_caller]
fn alike(
    input: &[u8],
    container: Container,
    options: WriteOptions,
    packing: impl Into<PackOptions>,
) -> Copied {
    let to = (options, packing.into());
    let [alone, spread] =
        [1, 3].map(|threads| copy(input, (ReadOptions::new(), container), to.clone(), threads));
    assert_eq!(alone.1, spread.1);
    assert!(alone.0 == spread.0, "the output differs");
    alone
}

#[track_caller]
fn decoded(input: &[u8], container: Container) -> Copied {
    alike(input, container, WriteOptions::new(Format::Json), Container::None)
}

#[test]
fn every_container_gives_the_bytes_and_errors_of_one_thread() {
    let json = ndjson();
    let embedding = PackOptions::new(Container::Stream).embed_context(true).zstd(1);
    let plain = || WriteOptions::new(Format::Cbor);
    for (options, packing, container) in [
        (plain(), Container::None.into(), Container::Auto),
        (plain(), Container::Length.into(), Container::Length),
        (plain(), Container::Base64.into(), Container::Base64),
        (WriteOptions::new(Format::Dense), Container::Auto.into(), Container::Auto),
        (plain().context(context(r#"{"id":1}"#)), embedding, Container::Auto),
    ] {
        let (mut packed, errors) = alike(json.as_bytes(), Container::Auto, options, packing);
        assert!(errors.is_empty() && decoded(&packed, container).0 == json.as_bytes());

        let len = packed.len();
        assert_eq!(decoded(&packed[..len - 9], container).1.len(), 1);
        for place in [len / 2, len / 2 + 2000, len * 9 / 10] {
            packed[place..place + 4].fill(0xFF);
        }
        assert!(!decoded(&packed, container).1.is_empty());
    }
}

#[test]
fn a_fault_in_text_keeps_its_line_and_column() {
    let json = ndjson();
    for text in [json.clone(), json.replace('\n', "\r\n"), json.replace(",", ",\n  ")] {
        let broken = text.replace("\"id\":5000", "\"é\":5000 5");
        let (output, errors) = decoded(broken.as_bytes(), Container::Auto);
        assert!(
            errors[0].contains("column 11") && json.as_bytes().starts_with(&output),
            "{errors:?}"
        );
    }
}

#[test]
fn large_messages_and_misleading_lines_change_nothing() {
    let json = ndjson();
    let large = format!("[\"{}\"]\n", "x".repeat(3 << 20));
    let list = format!("[\n{}{{}}]\n", "{\"a\":1},\n".repeat(60_000));
    let text = [&json, &large, &json, &list, "1\n\n2\n", &json].concat();
    let (stream, _) =
        alike(text.as_bytes(), Container::Auto, WriteOptions::new(Format::Cbor), Container::Stream);
    assert!(decoded(&stream, Container::Auto) == decoded(text.as_bytes(), Container::Auto));
}

#[test]
fn a_failing_input_gives_its_messages_first() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let json = ndjson();
    let to = (WriteOptions::new(Format::Json), Container::None.into());
    let (output, errors) =
        copy(json.as_bytes().chain(Broken), (ReadOptions::new(), Container::Auto), to, 2);
    assert!(
        output == json.as_bytes() && errors.len() == 1 && errors[0].contains("the disk is gone")
    );
}

#[test]
fn each_thread_reads_messages() {
    let context = context("[1]");
    let options = WriteOptions::new(Format::Cbor).context(context.clone());
    let (stream, _) = alike(ndjson().as_bytes(), Container::Auto, options, Container::Stream);

    let askers = Arc::new(Mutex::new(std::collections::HashSet::new()));
    let seen = Arc::clone(&askers);
    let resolver = move |_: ShortId| {
        seen.lock().unwrap().insert(std::thread::current().id());
        Ok(Some(context.clone()))
    };
    let from = (ReadOptions::new().resolver(resolver), Container::Auto);
    copy(&stream[..], from, (WriteOptions::new(Format::Json), Container::None.into()), 3);
    assert_eq!(askers.lock().unwrap().len(), 1 + 3);
}
