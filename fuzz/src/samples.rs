//! The documents and contexts that fuzzing starts from.

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use ldpack::{Context, ContextBuilder, Encoder, Format, WriteOptions};

use crate::Settings;

/// Those that take any JSON and keep its order. CBOR-LD has a target of its own.
pub(crate) const FORMATS: [Format; 4] = [Format::Json, Format::Dense, Format::Cbor, Format::Exi];
pub(crate) const BINARY_FORMATS: [Format; 3] = [Format::Dense, Format::Cbor, Format::Exi];

/// What real documents seldom have.
pub(crate) const ODDITIES: [&str; 5] = [
    r#"{"@context":["urn:a",{"b":"urn:b"}],"a":"A",":":"A:b","a":[[],{}],"_é 1":"\"\\\n\u0000😀"}"#,
    "[0,-0.0,1.5,1e500,-1E-7,18446744073709551616,0.10000000000000001,100000.25,100000.5,100000.1]",
    r#"["2020-02-29","2020-02-29T10:00:00Z","1969-12-31 23:59",true,false,null,"",""]"#,
    r#"["6ba7b810-9dad-41d1-80b4-00c04fd430c8","0123456789ABCDEF01","q83vEjRWeJCrze8SNFZ4kKvN7xI0"]"#,
    r#"{"lampLevel":{"title":"LampLevel","href":"/x/lampLevel/1","b":"/x/lampLevel/2"}}"#,
];

/// The short ones of `corpus/`, minified, and the oddities.
pub(crate) static DOCUMENTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus");
    let folders =
        ["things", "ngsi-ld", "sosa", "web"].map(|name| fs::read_dir(corpus.join(name)).unwrap());
    let mut paths: Vec<_> =
        folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let minified =
        paths.iter().map(|path| encode(WriteOptions::new(Format::Json), fs::read(path).unwrap()));
    let short = minified
        .filter(|json| json.len() < 900)
        .step_by(6)
        .map(|json| String::from_utf8(json).unwrap());
    ODDITIES.into_iter().map(String::from).chain(short).collect()
});

/// The file that `LDPACK_FUZZ_CONTEXT` names, or else the built-in context.
pub(crate) static CONTEXT: LazyLock<Context> =
    LazyLock::new(|| match env::var_os("LDPACK_FUZZ_CONTEXT") {
        Some(path) => Context::from_vec(fs::read(path).unwrap()).unwrap(),
        None => Context::builtin(),
    });

/// It predicts little, so random bytes reach every kind of symbol under it.
pub(crate) static SMALL_CONTEXT: LazyLock<Context> =
    LazyLock::new(|| train(&ODDITIES.repeat(4), 2048));

pub(crate) fn train<T: AsRef<[u8]>>(samples: &[T], budget: usize) -> Context {
    let mut builder = ContextBuilder::new().budget(budget).builtin_words(false);
    samples.iter().for_each(|sample| builder.add_sample(sample).unwrap());
    builder.build().unwrap()
}

/// Loads what is shared, so that it counts against no input's memory or time.
pub(crate) fn warm_up() {
    for context in [&*CONTEXT, &*SMALL_CONTEXT, &Context::builtin()] {
        for format in BINARY_FORMATS {
            encode(WriteOptions::new(format).context(context.clone()), "[]");
        }
    }
}

pub(crate) fn encode(options: WriteOptions, json: impl AsRef<[u8]>) -> Vec<u8> {
    Encoder::new(options).unwrap().encode(json).unwrap().to_vec()
}

/// Each document as a bare message, with and without contexts.
pub(crate) fn bare_messages(format: Format) -> Vec<(Settings, Vec<u8>)> {
    let all = [0, Settings::CONTEXT, Settings::CONTEXT | Settings::SMALL_CONTEXT]
        .map(|flags| Settings::new(flags, 0));
    let message = |json: &String, settings: Settings| {
        (settings, encode(settings.writing(format).bare(true), json))
    };
    DOCUMENTS.iter().flat_map(|json| all.map(|settings| message(json, settings))).collect()
}
