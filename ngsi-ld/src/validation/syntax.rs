//! What the strings of NGSI-LD may look like.

use chrono::NaiveDate;

pub(super) fn is_uri(text: &str) -> bool {
    let is_barred = |character: char| {
        character.is_whitespace() || character.is_control() || r#"<>"{}|\^`"#.contains(character)
    };
    text.split_once(':').is_some_and(|(scheme, rest)| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
            && !rest.is_empty()
            && !rest.contains(is_barred)
    })
}

fn is_simple_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|character| character.is_alphanumeric() || character == '_')
}

pub(super) fn is_name(text: &str) -> bool {
    text.splitn(2, ':').all(is_simple_name) || is_uri(text)
}

pub(super) fn is_scope(text: &str) -> bool {
    text.strip_prefix('/').unwrap_or(text).split('/').all(is_simple_name)
}

pub(super) fn is_language(tag: &str) -> bool {
    let is_part = |part: &str| {
        (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    tag == "@none" || tag.split('-').all(is_part)
}

pub(super) fn is_timestamp(text: &str) -> bool {
    const PATTERN: &[u8; 19] = b"0000-00-00T00:00:00";
    let Some((whole, rest)) = text.as_bytes().split_first_chunk::<19>() else { return false };
    let has_ending = match rest {
        [b'.' | b',', fraction @ .., b'Z'] => {
            (1..=6).contains(&fraction.len()) && fraction.iter().all(u8::is_ascii_digit)
        }
        _ => rest == b"Z",
    };
    let fits = |(&byte, &expected): (&u8, &u8)| {
        if expected == b'0' { byte.is_ascii_digit() } else { byte == expected }
    };
    let field = |start: usize, len: usize| {
        whole[start..start + len].iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'))
    };
    has_ending
        && whole.iter().zip(PATTERN).all(fits)
        && NaiveDate::from_ymd_opt(field(0, 4) as i32, field(5, 2), field(8, 2))
            .and_then(|date| date.and_hms_opt(field(11, 2), field(14, 2), field(17, 2)))
            .is_some()
}
