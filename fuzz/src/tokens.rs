//! A second opinion on decoded text, which owes nothing to ldpack's parser or its limits.

use ldpack::{Format, Limits, Number};

/// The tokens of minified JSON, without commas and colons.
pub(crate) fn tokens(json: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), json);
    while let Some(first) = rest.bytes().next() {
        let len = match first {
            b'"' => {
                let mut is_escaped = true;
                let closes = |byte: u8| {
                    let was_escaped = is_escaped;
                    is_escaped = !was_escaped && byte == b'\\';
                    !was_escaped && byte == b'"'
                };
                rest.bytes().position(closes).unwrap() + 1
            }
            b'{' | b'}' | b'[' | b']' | b',' | b':' => 1,
            _ => rest.find([',', '}', ']']).unwrap_or(rest.len()),
        };
        tokens.extend(rest.get(..len).filter(|_| !matches!(first, b',' | b':')));
        rest = &rest[len..];
    }
    tokens
}

pub(crate) fn assert_json_within(json: &str, limits: &Limits) {
    serde_json::from_str::<serde::de::IgnoredAny>(json).expect("the output is JSON");
    assert!(json.len() as u64 <= limits.max_size, "the output passes the size limit");
    let mut depth = 0;
    for token in tokens(json) {
        match token.as_bytes()[0] {
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth -= 1,
            b'"' => {
                assert!(serde_json::from_str::<String>(token).unwrap().len() <= limits.max_string)
            }
            b'-' | b'0'..=b'9' => assert!(token.len() <= limits.max_number),
            _ => {}
        }
        assert!(depth <= limits.max_depth, "the output passes the depth limit");
    }
}

/// Holds `back` to what `format` promises to keep of `json`.
pub(crate) fn assert_same(json: &str, back: &str, format: Format) {
    let is_same = |(sent, received): (&str, &str)| match Number::new(sent)
        .zip(Number::new(received))
    {
        Some((sent, received)) if format == Format::Exi => sent.same_value(received),
        Some((sent, received)) if format == Format::Cbor => {
            let keeps_kind = sent.is_integer() == received.is_integer() || sent.as_str() == "-0";
            sent.same_value(received) && keeps_kind
        }
        _ => sent == received,
    };
    let (sent, received) = (tokens(json), tokens(back));
    let agree = sent.len() == received.len() && sent.into_iter().zip(received).all(is_same);
    assert!(agree, "{format} gives {back} for {json}");
}
