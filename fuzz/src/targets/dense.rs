//! The dense decoder, against the plain one that is written from the specification.

use std::sync::LazyLock;

use ldpack::{Context, Decoder, Format, Limits, ReadOptions};

use crate::samples::{CONTEXT, DOCUMENTS, SMALL_CONTEXT, bare_messages, encode};
use crate::{Settings, Target, decoder, plain_dense};

/// This fuzzer.
pub const TARGET: Target = Target { name: "dense", property, seeds };

static MODELS: LazyLock<[plain_dense::Model; 2]> = LazyLock::new(|| {
    [&CONTEXT, &SMALL_CONTEXT].map(|context| plain_dense::Model::of_context(context.as_bytes()))
});

/// Two are long: in their text, beyond the history, and in their bytes, beyond the lookahead.
fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let mut seeds = bare_messages(Format::Dense);
    let settings = Settings::new(Settings::ROOMY, 0);
    for items in [vec![format!("\"{}\"", "ab ".repeat(300)); 80], DOCUMENTS[..14].to_vec()] {
        seeds.push((
            settings,
            encode(settings.writing(Format::Dense).bare(true), format!("[{}]", items.join(","))),
        ));
    }
    seeds
}

fn property(settings: Settings, input: &[u8]) {
    let model = &MODELS[usize::from(settings.has(Settings::SMALL_CONTEXT))];
    let body = assert_decoders_agree(settings.context(), model, settings.limits().max_size, input);
    decoder::check_format(Format::Dense, settings, body);
}

/// A mutation seldom leaves the end of a body in its place, so this also tries the input cut to
/// where the decoder stopped. Returns that if it decodes, and else the input.
pub(super) fn assert_decoders_agree<'a>(
    context: &Context,
    model: &plain_dense::Model,
    max_size: u64,
    input: &'a [u8],
) -> &'a [u8] {
    let mut limits = Limits::NONE;
    limits.max_size = max_size;
    let options = ReadOptions::new().format(Format::Dense).bare(true).context(context.clone());
    let mut decoder = Decoder::new(options.limits(limits)).unwrap();
    let mut fault_in = |body: &[u8]| {
        let decoded = decoder.decode(body);
        assert_eq!(
            decoded.as_deref().ok(),
            plain_dense::decode(model, body, max_size as usize).as_deref()
        );
        decoded.err()
    };
    let stop =
        fault_in(input).and_then(|error| error.byte()).filter(|&stop| stop < input.len() as u64);
    stop.map(|stop| &input[..stop as usize])
        .filter(|body| fault_in(body).is_none())
        .unwrap_or(input)
}
