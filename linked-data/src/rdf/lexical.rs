//! The canonical lexical forms of section 8.6.

use std::fmt::Write;

use ldpack_codecs::Number;
use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

use crate::Json;

/// The `xsd:integer` form of a JSON number, if it is whole and below 10^21. It has all its digits,
/// even where a double would not.
pub(crate) fn integer(digits: &str) -> Option<String> {
    let value: f64 = digits.parse().ok()?;
    let exact = digits.parse::<i128>().unwrap_or(value as i128);
    (value.fract() == 0.0 && value.abs() < 1e21).then(|| exact.to_string())
}

pub(crate) fn double(digits: &str) -> String {
    let value: f64 = digits.parse().unwrap_or(f64::NAN);
    let text = format!("{value:E}");
    match text.split_once('E') {
        Some((mantissa, exponent)) if !mantissa.contains('.') => format!("{mantissa}.0E{exponent}"),
        _ => text.replace("inf", "INF"),
    }
}

/// How many numbers of a value have another value in its literal.
pub(crate) fn rounded(value: &Json, datatype: Option<&str>) -> usize {
    match value {
        // A double holds any 15 digits.
        Json::Number(digits) if digits.len() <= 15 && !digits.contains(['e', 'E']) => 0,
        Json::Number(digits) => {
            let mut text = String::new();
            match datatype {
                Some("@json") => json(value, &mut text),
                _ => text = number(digits, datatype).0,
            }
            let both = Number::new(digits).zip(Number::new(&text));
            usize::from(!both.is_some_and(|(given, kept)| given.same_value(kept)))
        }
        Json::Array(items) => items.iter().map(|item| rounded(item, datatype)).sum(),
        Json::Object(object) => object.iter().map(|(_, member)| rounded(member, datatype)).sum(),
        _ => 0,
    }
}

/// The form of a JSON number, and the datatype that goes with it.
pub(super) fn number(digits: &str, datatype: Option<&str>) -> (String, NamedNodeRef<'static>) {
    match integer(digits).filter(|_| datatype != Some(xsd::DOUBLE.as_str())) {
        Some(integer) => (integer, xsd::INTEGER),
        None => (double(digits), xsd::DOUBLE),
    }
}

/// By RFC 8785.
pub(super) fn json(value: &Json, out: &mut String) {
    match value {
        Json::Number(digits) => match digits.parse::<f64>() {
            Ok(number) if number.is_finite() => *out += ryu_js::Buffer::new().format_finite(number),
            _ => *out += digits,
        },
        Json::Array(items) => {
            out.push('[');
            for (index, item) in items.iter().enumerate() {
                out.extend((index > 0).then_some(','));
                json(item, out);
            }
            out.push(']');
        }
        Json::Object(object) => {
            let mut members = Vec::from_iter(object.iter());
            members.sort_unstable_by(|(a, _), (b, _)| a.encode_utf16().cmp(b.encode_utf16()));
            out.push('{');
            for (index, (key, value)) in members.into_iter().enumerate() {
                _ = write!(
                    out,
                    "{}{}:",
                    if index > 0 { "," } else { "" },
                    Json::String(key.clone())
                );
                json(value, out);
            }
            out.push('}');
        }
        _ => _ = write!(out, "{value}"),
    }
}
