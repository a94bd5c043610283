//! Arbitrary documents in EXI4JSON under arbitrary options.

use arbitrary::{Arbitrary, Unstructured};
use ldpack::arbitrary::Document;
use ldpack::{ExiAlignment, ExiOptions, Format, ReadOptions};

use crate::samples::DOCUMENTS;
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "exi_options", property, seeds };

/// Documents follow the block size, the two bounds and a count of copies.
fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let seed = |(number, json): (usize, &String)| {
        let numbers = [1, 3, 7, 5].map(|step| (number * step) as u8);
        (Settings::new(number as u8, 11 * number), [&numbers, json.as_bytes()].concat())
    };
    DOCUMENTS.iter().enumerate().map(seed).collect()
}

fn options(choice: u8, [block_size, max_length, capacity]: [u8; 3]) -> ExiOptions {
    let has = |bit: u8| choice >> bit & 1 == 1;
    let bound = |byte: u8| (byte < 128).then_some(u32::from(byte).pow(2) / 16);
    let mut exi = ExiOptions::default();
    exi.alignment = ExiAlignment::ALL[usize::from(choice) % ExiAlignment::ALL.len()];
    exi.block_size = u32::from(block_size).try_into().unwrap_or(exi.block_size);
    (exi.value_max_length, exi.value_partition_capacity) = (bound(max_length), bound(capacity));
    exi.cookie = has(2);
    exi.header_options = has(3).then_some(has(4));
    exi.schema_id = has(5) && exi.header_options != Some(false);
    exi
}

fn property(settings: Settings, input: &[u8]) {
    let Some((&[numbers @ .., copies], rest)) = input.split_first_chunk::<4>() else { return };
    let exi = options(settings.choice, numbers);
    let document = Document::arbitrary(&mut Unstructured::new(rest)).unwrap();
    let mut json = document.as_str().to_owned();
    // Copies make hits in the table, and channels large enough to stand alone.
    let copies = usize::from(copies).min(4000 / json.len());
    if copies > 1 {
        json = format!("[{}]", vec![json; copies].join(","));
    }
    let told = if exi.header_options == Some(false) { exi } else { ExiOptions::default() };
    let writing = settings.writing(Format::Exi).exi(exi);
    if let Some(message) = decoder::round_trip_with(&json, writing, ReadOptions::new().exi(told)) {
        decoder::check(&settings.reading_any().exi(told), settings, &message);
    }
}
