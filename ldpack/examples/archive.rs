//! Archives a day of readings on all cores, and reads them back through a registry and past damage.
//!
//!     cargo run --example archive

use std::thread;

use ldpack::io::{MessageReader, MessageWriter};
use ldpack::{Container, ContextBuilder, Error, Format, ReadOptions, Registry, WriteOptions};

const SECONDS_OF_DAY: usize = 86_400;

fn reading(second: usize) -> String {
    format!(
        r#"{{"@id":"urn:meter:{}","second":{second},"watts":{}}}"#,
        second % 7,
        200 + second % 90
    )
}

fn main() -> Result<(), Error> {
    let folder = tempfile::tempdir()?;
    let registry = Registry::new(folder.path());
    let mut builder = ContextBuilder::new().builtin_words(false);
    (0..100).try_for_each(|second| builder.add_sample(reading(second)))?;
    let context = builder.build()?;
    registry.add(&context, Some("meters"))?;

    let ndjson: String = (0..SECONDS_OF_DAY).map(|second| reading(second) + "\n").collect();
    let mut day = MessageReader::new(
        ndjson.as_bytes(),
        ReadOptions::new().format(Format::Json),
        Container::None,
    )?;
    let options = WriteOptions::new(Format::Dense).context(context);
    let mut writer = MessageWriter::new(Vec::new(), options, Container::Stream)?;
    day.copy_all_to(&mut writer, thread::available_parallelism()?)?;
    let mut archive = writer.finish()?;
    println!("{} bytes, for {} of JSON", archive.len(), ndjson.len());

    archive[1000] ^= 1;
    let mut whole = 0;
    for message in
        MessageReader::new(&archive[..], ReadOptions::new().resolver(registry), Container::Auto)?
    {
        match message {
            Ok(_) => whole += 1,
            Err(error) => println!("{error}"),
        }
    }
    assert_eq!(whole, SECONDS_OF_DAY - 1);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
