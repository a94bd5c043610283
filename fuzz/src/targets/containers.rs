//! The containers `auto`, `none`, `length`, `hex` and `base64`.

use ldpack::io::{MessageReader, MessageWriter};
use ldpack::{Container, Format, Limits, PackOptions, WriteOptions};

use crate::samples::{DOCUMENTS, FORMATS};
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "containers", property, seeds };

const CONTAINERS: [Container; 5] =
    [Container::Auto, Container::Length, Container::Hex, Container::Base64, Container::None];

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let seed = |choice: usize, format: Format| {
        let settings = Settings::new(Settings::SEQUENCE, choice);
        let count = if choice == 4 && !settings.writing(format).forms_sequence() { 1 } else { 3 };
        (
            settings,
            pack(&DOCUMENTS[1..=count], settings.writing(format), settings.choose(&CONTAINERS)),
        )
    };
    (0..CONTAINERS.len())
        .flat_map(|choice| FORMATS.map(move |format| seed(choice, format)))
        .collect()
}

fn property(settings: Settings, input: &[u8]) {
    let container = settings.choose(&CONTAINERS);
    let options = match settings.has(Settings::BARE) {
        true => settings.reading(settings.choose(Format::ALL)),
        false => settings.reading_any(),
    };
    let outcome = decoder::check_container(&options, settings, container, input);
    let mut documents = Vec::from_iter(outcome.into_iter().flatten());
    documents.truncate(if container == Container::None { 1 } else { usize::MAX });
    if !documents.is_empty() {
        let packed = pack(&documents, settings.writing(Format::Dense), container);
        let reader =
            MessageReader::new(&packed[..], settings.reading_any().limits(Limits::NONE), container)
                .unwrap();
        assert_eq!(reader.collect::<Result<Vec<_>, _>>().unwrap(), documents);
    }
    if let Ok(message) = container.read_line(input) {
        assert!(message.len() <= input.len());
    }
}

pub(super) fn pack(
    documents: &[String],
    options: WriteOptions,
    packing: impl Into<PackOptions>,
) -> Vec<u8> {
    let mut writer = MessageWriter::new(Vec::new(), options, packing).unwrap();
    documents.iter().for_each(|json| writer.write(json).unwrap());
    writer.finish().unwrap()
}
