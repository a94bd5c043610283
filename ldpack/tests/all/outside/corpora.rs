use std::sync::LazyLock;

use ldpack::{
    Container, Context, ContextBuilder, Decoder, Encoder, Format, PackOptions, WriteOptions,
};

use super::lines;
use crate::allocations::{assert_none_after_warm_up, peak_of_decoding};
use crate::containers::pack;
use crate::support::oracle::{read_by_ciborium, tokens, values};
use crate::support::*;

pub(super) struct Corpus {
    pub(super) name: &'static str,
    pub(super) train: Vec<String>,
    pub(super) test: Vec<String>,
    pub(super) context: Context,
}

pub(super) static CORPORA: LazyLock<[Corpus; 5]> = LazyLock::new(|| {
    ["wot", "ngsi", "ssp", "weather", "desigo"].map(|name| {
        let train = lines(&format!("corpora/{name}.train.ndjson"));
        Corpus {
            name,
            context: built(ContextBuilder::new(), &train),
            train,
            test: lines(&format!("corpora/{name}.test.ndjson")),
        }
    })
});

impl Corpus {
    pub(super) fn documents(&self) -> impl Iterator<Item = &String> {
        self.train.iter().chain(&self.test)
    }

    pub(super) fn test_bytes(&self, options: WriteOptions) -> usize {
        let mut encoder = Encoder::new(options).unwrap();
        self.test.iter().map(|json| encoder.encode(json).unwrap().len()).sum()
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn every_document_comes_back_from_every_format() {
    for corpus in CORPORA.iter() {
        for (writing, reading) in setups(&corpus.context) {
            let judged = if writing.get_format() == Format::Exi { values } else { tokens };
            let (mut encoder, mut decoder) =
                (Encoder::new(writing).unwrap(), Decoder::new(reading).unwrap());
            for json in corpus.documents() {
                assert_eq!(
                    judged(decoder.decode(encoder.encode(json).unwrap()).unwrap()),
                    judged(json)
                );
            }
        }
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn we_and_ciborium_read_each_other() {
    for json in CORPORA.iter().flat_map(Corpus::documents) {
        assert_eq!(tokens(&read_by_ciborium(&to(Format::Cbor, json).unwrap())), tokens(json));
        let (value, mut cbor) =
            (serde_json::from_str::<serde_json::Value>(json).unwrap(), Vec::new());
        ciborium::into_writer(&value, &mut cbor).unwrap();
        assert_eq!(tokens(&from(Format::Cbor, cbor).unwrap()), tokens(&value.to_string()));
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn compacted_messages_keep_within_their_share_of_the_json() {
    for (format, percentages) in
        [(Format::Cbor, [41, 50, 17, 34, 22]), (Format::Exi, [40, 50, 18, 23, 26])]
    {
        for (corpus, percent) in CORPORA.iter().zip(percentages) {
            let bytes = corpus
                .test_bytes(WriteOptions::new(format).context(corpus.context.clone()).bare(true));
            let json: usize = corpus.test.iter().map(String::len).sum();
            assert!(
                100 * bytes <= percent * json,
                "{} in {format}: {bytes} of {json}",
                corpus.name
            );
        }
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn both_dense_decoders_give_every_document_back_under_every_context() {
    for context in CORPORA.iter().map(|corpus| corpus.context.clone()).chain([Context::builtin()]) {
        let mut dense = Dense::new(&context);
        CORPORA.iter().flat_map(Corpus::documents).for_each(|json| _ = dense.round_trip(json));
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn dense_keeps_within_its_sizes() {
    let trained = [43_100, 28_500, 6_350, 25_300, 42_100];
    // Three quarters of deflate's bytes, and all of them on ssp and desigo.
    let built_in = [122_675, 53_038, 70_913, 715_494, 1_089_525];
    for (corpus, most) in CORPORA.iter().zip(trained.into_iter().zip(built_in)) {
        let options = WriteOptions::new(Format::Dense);
        let bytes = corpus.test_bytes(options.clone().context(corpus.context.clone()).bare(true));
        let bytes = (bytes, corpus.test_bytes(options));
        assert!(bytes.0 <= most.0 && bytes.1 <= most.1, "{}: {bytes:?}", corpus.name);
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn a_stream_comes_within_a_tenth_of_zstd_on_the_whole_file() {
    for (corpus, zstd) in CORPORA.iter().zip([35_637, 27_443, 6_638, 56_366, 35_983]) {
        let size = |format: Format, packing: PackOptions| {
            pack(&corpus.test, WriteOptions::new(format).context(corpus.context.clone()), packing)
                .len()
        };
        let stream = PackOptions::new(Container::Stream);
        let best = size(Format::Dense, stream).min(size(Format::Cbor, stream.zstd(19)));
        assert!(10 * best <= 11 * zstd, "{}: {best}", corpus.name);
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn messages_allocate_nothing_and_weather_decodes_in_16_kib() {
    CORPORA.iter().for_each(|corpus| assert_none_after_warm_up(&corpus.test, &corpus.context));
    let weather = &CORPORA[3];
    for json in weather.test.iter().step_by(100) {
        assert!(peak_of_decoding(json, &weather.context, Format::Dense) <= 16 * 1024);
    }
}
