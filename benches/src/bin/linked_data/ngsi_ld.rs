//! Converting and validating entities, beside serde_json parsing them.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use ldpack::{Error, Format, ReadOptions, Reader, WriteOptions, Writer};
use ldpack_ngsi_ld::{Entities, Json, Simplifier, Validator, make_concise, normalize};

use crate::{Result, race};

type Change<'a> = &'a mut dyn FnMut(&mut Json);

pub(crate) fn print(folder: &Path) -> Result<()> {
    let text = fs::read_to_string(folder.join("corpora/weather.test.ndjson"))?;
    println!(
        "\n| Milliseconds | ldpack | serde_json to `Value` | Times as fast |\n|---|--:|--:|--:|"
    );
    let mut simplifier = Simplifier::new();
    let changes: [(_, Change<'_>); 3] = [
        ("normalized", &mut normalize),
        ("concise", &mut make_concise),
        ("simplified", &mut |entity| simplifier.simplify(entity)),
    ];
    for (form, change) in changes {
        let mut writer = Writer::new(WriteOptions::new(Format::Json))?;
        beside_parsing(&format!("Converting to {form} text"), &text, |mut entity| {
            change(&mut entity);
            writer.reset();
            entity.write(&mut writer)
        })?;
    }
    beside_parsing("Validating", &text, |entity| {
        black_box(Validator::new().check(&entity));
        Ok(())
    })
}

fn beside_parsing(
    name: &str,
    text: &str,
    work: impl FnMut(Json) -> std::result::Result<(), Error>,
) -> Result<()> {
    let (mut reader, mut entities) =
        (Reader::new(ReadOptions::new().format(Format::Json))?, Entities::new(work));
    let ours = || {
        Ok(text.lines().try_for_each(|line| reader.read_message(line.as_bytes(), &mut entities))?)
    };
    let parse = |line: &str| {
        serde_json::from_str::<serde_json::Value>(line).map(|value| drop(black_box(value)))
    };
    race(name, ours, || Ok(text.lines().try_for_each(parse)?))
}
