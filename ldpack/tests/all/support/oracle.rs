//! Judges values with none of ldpack's code.

use ciborium::Value as Cbor;

/// A token of JSON text, with strings unescaped and numbers in one spelling for each value.
#[derive(Debug, PartialEq)]
pub(crate) enum Token {
    Mark(char),
    Text(String),
    Number { exact: String, is_integer: bool },
}

pub(crate) fn tokens(mut json: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    while let Some(first) = json.chars().next() {
        let mut len = 1;
        if first == '"' {
            let mut strings = serde_json::Deserializer::from_str(json).into_iter::<String>();
            tokens.push(Token::Text(strings.next().unwrap().unwrap()));
            len = strings.byte_offset();
        } else if first == '-' || first.is_ascii_digit() {
            len = json.find(|c: char| !"0123456789+-.eE".contains(c)).unwrap_or(json.len());
            tokens.push(number(&json[..len]));
        } else if !" \t\r\n,:".contains(first) {
            tokens.push(Token::Mark(first));
        }
        json = &json[len..];
    }
    tokens
}

fn number(text: &str) -> Token {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{}{fraction}", whole.trim_start_matches('-'));
    let significant = digits.trim_end_matches('0');
    let exact = if significant.is_empty() {
        "0".to_owned()
    } else {
        let shift = (digits.len() - significant.len()) as i128 - fraction.len() as i128;
        let sign = if text.starts_with('-') { "-" } else { "" };
        format!(
            "{sign}{}e{}",
            significant.trim_start_matches('0'),
            exponent.parse::<i128>().unwrap() + shift
        )
    };
    Token::Number { exact, is_integer: text != "-0" && !text.contains(['.', 'e', 'E']) }
}

/// The tokens, no matter whether a number is spelled as an integer.
pub(crate) fn values(json: &str) -> Vec<Token> {
    let mut tokens = tokens(json);
    for token in &mut tokens {
        if let Token::Number { is_integer, .. } = token {
            *is_integer = false;
        }
    }
    tokens
}

/// What ciborium makes of `cbor`, as JSON text.
pub(crate) fn read_by_ciborium(mut cbor: &[u8]) -> String {
    let value = ciborium::from_reader(&mut cbor).unwrap();
    assert!(cbor.is_empty());
    as_json(&value)
}

pub(crate) fn as_json(value: &Cbor) -> String {
    let list = |items: Vec<String>| items.join(",");
    match value {
        Cbor::Null => "null".into(),
        Cbor::Bool(value) => value.to_string(),
        Cbor::Integer(value) => i128::from(*value).to_string(),
        // Of two shortest decimals this takes the even one, as we do; `{}` would round up.
        Cbor::Float(value) => serde_json::to_string(value).unwrap(),
        Cbor::Text(text) => serde_json::to_string(text).unwrap(),
        Cbor::Array(items) => format!("[{}]", list(items.iter().map(as_json).collect())),
        Cbor::Map(members) => {
            let member =
                |(key, value): &(Cbor, Cbor)| format!("{}:{}", as_json(key), as_json(value));
            format!("{{{}}}", list(members.iter().map(member).collect()))
        }
        Cbor::Tag(2, magnitude) => decimal(magnitude.as_bytes().unwrap(), 0),
        Cbor::Tag(3, magnitude) => format!("-{}", decimal(magnitude.as_bytes().unwrap(), 1)),
        Cbor::Tag(4, parts) => {
            let parts = parts.as_array().unwrap();
            format!("{}e{}", as_json(&parts[1]), as_json(&parts[0]))
        }
        other => panic!("{other:?} is no JSON value"),
    }
}

/// Big-endian `bytes` plus `addend`, by schoolbook arithmetic.
fn decimal(bytes: &[u8], addend: u32) -> String {
    let mut digits = vec![0];
    for (factor, mut carry) in bytes.iter().map(|&byte| (256, u32::from(byte))).chain([(1, addend)])
    {
        for digit in &mut digits {
            carry += *digit * factor;
            (*digit, carry) = (carry % 10, carry / 10);
        }
        while carry > 0 {
            digits.push(carry % 10);
            carry /= 10;
        }
    }
    digits.iter().rev().map(u32::to_string).collect()
}

/// As [`values`], and no matter in which order the members of an object come.
pub(crate) fn unordered(json: &str) -> String {
    let mut open = vec![Vec::new()];
    for token in values(json) {
        let item = match token {
            Token::Mark('{' | '[') => {
                open.push(Vec::new());
                continue;
            }
            Token::Mark(']') => format!("[{}]", open.pop().unwrap().join(",")),
            Token::Mark('}') => {
                let mut members =
                    Vec::from_iter(open.pop().unwrap().chunks(2).map(|it| it.join(":")));
                members.sort();
                format!("{{{}}}", members.join(","))
            }
            // One letter of each of `true`, `false` and `null`.
            Token::Mark(letter @ ('t' | 'f' | 'n')) => letter.to_string(),
            Token::Mark(_) => continue,
            Token::Text(text) => format!("{text:?}"),
            Token::Number { exact, .. } => exact,
        };
        open.last_mut().unwrap().push(item);
    }
    open.concat().concat()
}
