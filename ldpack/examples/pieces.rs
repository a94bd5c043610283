//! Cuts a graph into a message for each sensor, and asks each message a question of its own.
//!
//!     cargo run --example pieces --features linked-data

use ldpack::linked_data::{DatasetBuilder, Json, Options, Processor, Roots, Splitter, Syntax};
use ldpack::{Decoder, Error, Format, ReadOptions, WriteOptions};

const BUILDING: &str = "
    @prefix : <https://example.org/> .
    :t1 a :Sensor ; :room :hall ; :range [ :min -20 ; :max 60 ] .
    :t2 a :Sensor ; :room :office .";

const HAS_MAXIMUM: &str = r#"{
    "@context": {"@vocab": "https://example.org/"},
    "@id": "_:sensor", "range": {"max": {"@id": "_:max"}}
}"#;

fn main() -> Result<(), Error> {
    let mut building = DatasetBuilder::new();
    building.read(BUILDING.as_bytes(), Syntax::Turtle, &Options::default())?;
    let (sensors, mut messages) = (Roots::OfType("https://example.org/Sensor".into()), Vec::new());
    Splitter::new(WriteOptions::new(Format::Dense))?.split(
        &building.build(),
        &sensors,
        |piece| {
            messages.push(piece.message.to_vec());
            Ok(())
        },
    )?;

    let (mut decoder, mut processor) =
        (Decoder::new(ReadOptions::new())?, Processor::new(Options::default()));
    let query = processor.query(&Json::parse(HAS_MAXIMUM)?)?;
    let mut counts = Vec::new();
    for message in &messages {
        let mut piece = DatasetBuilder::new();
        piece.add_piece(&Json::parse(decoder.decode(message)?)?, &mut processor)?;
        let solutions = query.solutions(&piece.build())?;
        println!("{} bytes: {} solutions", message.len(), solutions.len());
        counts.push(solutions.len());
    }
    assert_eq!(counts, [1, 0]);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
