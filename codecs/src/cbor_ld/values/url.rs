//! URLs as the number of their prefix, and what follows it.

use alloc::format;
use alloc::vec::Vec;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{host, multibase};
use crate::cbor_ld::fault;
use crate::cbor_ld::tree::{Item, Span, Tree};
use crate::{Error, Limits, Text};

#[derive(Clone, Copy)]
enum Scheme {
    Web,
    Uuid,
    Data,
    Did,
}

const PREFIXES: [(u64, &[u8], Scheme); 6] = [
    (1, b"http://", Scheme::Web),
    (2, b"https://", Scheme::Web),
    (3, b"urn:uuid:", Scheme::Uuid),
    (4, b"data:", Scheme::Data),
    (1024, b"did:v1:nym:", Scheme::Did),
    (1025, b"did:key:", Scheme::Did),
];
const BASE64: &str = ";base64,";
const UUID_LEN: usize = 36;

pub(in crate::cbor_ld) fn compress(
    tree: &mut Tree,
    url: Span,
    limits: &Limits,
) -> Result<Option<Item>, Error> {
    let known = PREFIXES.iter().find(|(_, prefix, _)| tree[url].starts_with(prefix));
    let Some(&(number, prefix, scheme)) = known else { return Ok(None) };
    let (number, rest) = (Item::Unsigned(number), url.skip(prefix.len()));
    if tree[rest].contains(&b':') {
        return Ok(None);
    }
    let (first, second) = match scheme {
        Scheme::Web if !host::is_valid_start(&tree[rest]) => return Ok(None),
        Scheme::Web => (Item::Text(rest), None),
        Scheme::Uuid => match parse_uuid(&tree[rest]) {
            Some(uuid) => (Item::Bytes(tree.store(&uuid.to_be_bytes())?), None),
            None => (Item::Text(rest), None),
        },
        Scheme::Data => match split_data(&tree[rest]) {
            Some((len, bytes)) => {
                (Item::Text(rest.part(0..len)), Some(Item::Bytes(tree.store(&bytes)?)))
            }
            None => (Item::Text(rest), None),
        },
        Scheme::Did => match tree[rest].iter().position(|&byte| byte == b'#') {
            Some(at) => {
                let method = did_part(tree, rest.part(0..at), limits)?;
                (method, Some(did_part(tree, rest.skip(at + 1), limits)?))
            }
            None => (did_part(tree, rest, limits)?, None),
        },
    };
    Ok(Some(match second {
        Some(second) => tree.array(&[number, first, second]),
        None => tree.array(&[number, first]),
    }))
}

pub(in crate::cbor_ld) fn expand(
    tree: &mut Tree,
    item: Item,
    limits: &Limits,
) -> Result<Span, Error> {
    let unknown = || fault::unknown_value("a compressed URL has an unknown prefix or shape");
    let (number, first, second) = match (tree.elements(item), tree.elements(item)) {
        (Some([number, first]), _) => (number, first, None),
        (_, Some([number, first, second])) => (number, first, Some(tree[second].item)),
        _ => return Err(unknown()),
    };
    let Item::Unsigned(number) = tree[number].item else { return Err(unknown()) };
    let &(_, prefix, scheme) =
        PREFIXES.iter().find(|known| known.0 == number).ok_or_else(unknown)?;
    let did_part = |part: Item| match part {
        Item::Text(text) => Ok(tree[text].to_vec()),
        Item::Bytes(bytes) => multibase::to_base58(&tree[bytes], limits),
        _ => Err(unknown()),
    };
    let url = match (scheme, tree[first].item, second) {
        (_, Item::Text(rest), None) => [prefix, &tree[rest]].concat(),
        (Scheme::Uuid, Item::Bytes(bytes), None) => {
            let uuid = u128::from_be_bytes(tree[bytes].try_into().map_err(|_| unknown())?);
            [prefix, &spell_uuid(uuid)].concat()
        }
        (Scheme::Data, Item::Text(media_type), Some(Item::Bytes(bytes))) => {
            let content = STANDARD.encode(&tree[bytes]);
            [prefix, &tree[media_type], BASE64.as_bytes(), content.as_bytes()].concat()
        }
        (Scheme::Did, key, None) => [prefix, &did_part(key)?].concat(),
        (Scheme::Did, key, Some(fragment)) => {
            [prefix, &did_part(key)?, b"#", &did_part(fragment)?].concat()
        }
        _ => return Err(unknown()),
    };
    tree.store(&url)
}

/// Takes the UUIDs of RFC 9562 in lower case. The reference reads no others from bytes.
fn parse_uuid(text: &[u8]) -> Option<u128> {
    let text: &[u8; UUID_LEN] = text.try_into().ok()?;
    let mut digits =
        text.iter().filter(|&&byte| byte != b'-').map(|&byte| char::from(byte).to_digit(16));
    let uuid = digits.try_fold(0, |uuid: u128, digit| Some(uuid << 4 | u128::from(digit?)))?;
    let has_version = matches!((text[14], text[19]), (b'1'..=b'8', b'8' | b'9' | b'a' | b'b'));
    ((has_version || matches!(uuid, 0 | u128::MAX)) && spell_uuid(uuid) == text).then_some(uuid)
}

fn spell_uuid(uuid: u128) -> Vec<u8> {
    let mut text = format!("{uuid:032x}").into_bytes();
    for at in [8, 13, 18, 23] {
        text.insert(at, b'-');
    }
    text
}

/// The length of the media type, and the content, if that is canonical base64.
fn split_data(rest: &[u8]) -> Option<(usize, Vec<u8>)> {
    let (media_type, content) = Text::trusted(rest, false).as_str().rsplit_once(BASE64)?;
    if media_type.contains(['\n', '\r', '\u{2028}', '\u{2029}']) {
        return None;
    }
    Some((media_type.len(), STANDARD.decode(content).ok()?))
}

fn did_part(tree: &mut Tree, part: Span, limits: &Limits) -> Result<Item, Error> {
    match tree[part].strip_prefix(b"z").and_then(|digits| multibase::from_base58(digits, limits)) {
        Some(bytes) => tree.store(&bytes).map(Item::Bytes),
        None => Ok(Item::Text(part)),
    }
}
