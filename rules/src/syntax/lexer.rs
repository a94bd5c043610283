//! Cuts the text of rules into tokens.

use std::ops::Range;

use ldpack_codecs::Error;

use super::error_at;

/// The longest come first.
const SYMBOLS: [&str; 24] = [
    ":-", ":=", "::", "?-", "!=", "<=", ">=", ":", "=", "<", ">", ",", "(", ")", "[", "]", "{",
    "}", "|", "+", "-", "*", "/", "%",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Variable,
    String,
    Number,
    PathDot,
    /// Also the dot that ends a statement.
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) start: usize,
}

/// The last one is [`Kind::End`].
pub(super) fn tokens(source: &str) -> Result<Vec<Token<'_>>, Error> {
    let (mut tokens, mut rest, mut end) = (Vec::new(), source, 0);
    loop {
        rest = rest.trim_start_matches(|character: char| {
            character.is_whitespace() || character == '\u{FEFF}'
        });
        if rest.starts_with("//") {
            rest =
                rest.trim_start_matches(|character: char| character != '\n' && character != '\r');
            continue;
        }
        if rest.is_empty() {
            tokens.push(Token { kind: Kind::End, text: "", start: end });
            return Ok(tokens);
        }
        let start = source.len() - rest.len();
        let (kind, len) = first_token(rest).map_err(|cause| error_at(source, start, cause))?;
        tokens.push(Token { kind, text: &rest[..len], start });
        (rest, end) = (&rest[len..], start + len);
    }
}

/// Of text that has been parsed before.
pub(super) fn spans(source: &str) -> Vec<Range<usize>> {
    tokens(source)
        .unwrap_or_default()
        .iter()
        .map(|token| token.start..token.start + token.text.len())
        .collect()
}

fn first_token(text: &str) -> Result<(Kind, usize), String> {
    let bytes = text.as_bytes();
    let end_of = |start: usize, is_part: fn(&u8) -> bool| {
        start + bytes[start..].iter().take_while(|byte| is_part(byte)).count()
    };
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    if let Some(symbol) = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
        return Ok((Kind::Symbol, symbol.len()));
    }
    Ok(match bytes {
        [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => (Kind::Name, end_of(0, in_name)),
        [b'?', b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => (Kind::Variable, end_of(1, in_name)),
        [b'?', ..] => (Kind::Variable, 1),
        [b'.', b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'"', ..] => (Kind::PathDot, 1),
        [b'.', ..] => (Kind::Symbol, 1),
        [b'0'..=b'9', ..] => {
            let whole = end_of(0, u8::is_ascii_digit);
            let has_fraction = matches!(bytes[whole..], [b'.', b'0'..=b'9', ..]);
            (Kind::Number, if has_fraction { end_of(whole + 1, u8::is_ascii_digit) } else { whole })
        }
        [b'"', ..] => {
            (Kind::String, string_len(bytes).ok_or("this string does not end on its line")?)
        }
        _ => {
            let found = text.chars().next().unwrap_or_default();
            return Err(format!(
                "expected a name, a variable, a value or an operator, found {found:?}; other text goes in double quotes"
            ));
        }
    })
}

fn string_len(bytes: &[u8]) -> Option<usize> {
    let mut len = 1;
    loop {
        match bytes.get(len)? {
            b'"' => return Some(len + 1),
            b'\n' => return None,
            b'\\' => len += 2,
            _ => len += 1,
        }
    }
}
