use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use ldpack::{Context, Decoder, Encoder, ErrorKind, Format, ReadOptions, ShortId, WriteOptions};

use crate::support::*;

const JSON: &str = r#"{"title":"Lamp","on":[true,7]}"#;

fn against(context: &Context, format: Format) -> WriteOptions {
    WriteOptions::new(format).context(context.clone())
}

#[test]
fn the_envelope_is_a_lead_byte_and_three_bytes_of_the_id() {
    for (format, lead) in [(Format::Dense, 0x9C), (Format::Cbor, 0x9D), (Format::Exi, 0x9E)] {
        let bare = encode(against(&CONTEXT, format).bare(true), JSON).unwrap();
        let enveloped = [&[lead], CONTEXT.id().short().as_bytes(), &bare].concat();
        assert_eq!(encode(against(&CONTEXT, format), JSON).unwrap(), enveloped);

        let guarded = [&[0xFC], &enveloped[..]].concat();
        let crc = crc32fast::hash(&[CONTEXT.id().as_bytes(), &guarded].concat());
        let expected = [&guarded[..], &crc.to_le_bytes()].concat();
        assert_eq!(encode(against(&CONTEXT, format).checksum(true), JSON).unwrap(), expected);
    }
}

#[test]
fn a_missing_or_other_context_is_named_and_never_guessed() {
    let message = encode(against(&CONTEXT, Format::Cbor), JSON).unwrap();
    let other = context_of(&[JSON]);
    let error = decode(ReadOptions::new().context(other.clone()), &message).unwrap_err();
    assert_eq!(
        (error.kind(), error.missing_context()),
        (ErrorKind::MissingContext, Some(CONTEXT.id().short()))
    );
    assert!(error.to_string().contains(&CONTEXT.id().short().to_string()));

    let mut both =
        Decoder::new(ReadOptions::new().context(other.clone()).context(CONTEXT.clone())).unwrap();
    assert_eq!(both.decode(&message).unwrap(), JSON);
    assert_eq!(both.decode(encode(against(&other, Format::Exi), JSON).unwrap()).unwrap(), JSON);
}

#[test]
fn a_decoder_asks_its_resolver_until_it_has_the_context() {
    let (available, calls) = (Arc::new(Mutex::new(None)), Arc::new(AtomicUsize::new(0)));
    let resolver = {
        let (available, calls) = (available.clone(), calls.clone());
        move |_: ShortId| {
            calls.fetch_add(1, Ordering::Relaxed);
            Ok(available.lock().unwrap().clone())
        }
    };
    let mut decoder = Decoder::new(ReadOptions::new().resolver(resolver)).unwrap();
    let message = encode(against(&CONTEXT, Format::Cbor), JSON).unwrap();
    assert_fails(decoder.decode(&message), "MissingContext");
    *available.lock().unwrap() = Some(context_of(&[JSON]));
    assert_fails(decoder.decode(&message), "MissingContext");
    *available.lock().unwrap() = Some(CONTEXT.clone());
    for _ in 0..3 {
        assert_eq!(decoder.decode(&message).unwrap(), JSON);
    }
    assert_eq!(calls.load(Ordering::Relaxed), 3);
}

#[test]
fn a_required_checksum_catches_every_flipped_bit_and_every_cut() {
    for bare in [false, true] {
        for (writing, reading) in setups(&CONTEXT) {
            let reading =
                if bare { reading.format(writing.get_format()).bare(true) } else { reading };
            let mut decoder = Decoder::new(reading.checksum(true)).unwrap();
            let writing = writing.bare(bare);
            assert!(decoder.decode(encode(writing.clone(), JSON).unwrap()).is_err());
            let message = encode(writing.checksum(true), JSON).unwrap();
            assert_eq!(decoder.decode(&message).unwrap(), JSON);
            for bit in 0..8 * message.len() {
                let mut flipped = message.clone();
                flipped[bit / 8] ^= 1 << (bit % 8);
                assert!(
                    decoder.decode(flipped).is_err()
                        && decoder.decode(&message[..bit / 8]).is_err()
                );
            }
        }
    }
}

#[test]
fn a_checksum_shows_the_wrong_context_of_a_bare_message() {
    let message = encode(against(&CONTEXT, Format::Cbor).bare(true).checksum(true), JSON).unwrap();
    let reading = ReadOptions::new().format(Format::Cbor).bare(true).checksum(true);
    assert_fails(decode(reading.context(context_of(&[JSON])), message), "another context");
}

#[test]
fn one_message_is_told_rightly_whatever_its_root() {
    for json in ["[]", "{}", "[[]]", "10", "-5", "\"true\"", "null", "1.5", "18446744073709551616"]
    {
        for checksum in [false, true] {
            for (writing, reading) in setups(&CONTEXT) {
                let message = encode(writing.checksum(checksum), json).unwrap();
                assert_eq!(decode(reading, message).unwrap(), json);
            }
        }
    }
}

#[test]
fn a_sequence_of_empty_containers_is_not_taken_for_exi() {
    let options = ReadOptions::new().accept_json(true).sequence(true);
    assert_eq!(read_chunks(&options, [&bytes("80 a0 80 80")[..]]).0, ["[]", "{}", "[]", "[]"]);
    assert_eq!(read_chunks(&options, [&to(Format::Exi, "[]").unwrap()[..]]).0, ["[]"]);
    let (_, error) = read_chunks(&options, [&to(Format::Exi, "1").unwrap()[..]]);
    assert!(error.unwrap().contains("could be a CBOR sequence or EXI"));
}

#[test]
fn an_error_says_what_the_bytes_look_like() {
    for (input, expected) in [
        (JSON.as_bytes(), "looks like JSON"),
        (b"\x1F\x8B\x08\x00", "gzip"),
        (b"\x28\xB5\x2F\xFD\x00", "zstd"),
        (b"<html>", "HTML"),
        (CONTEXT.as_bytes(), "a context file"),
        (b"\xFD\x00\x00\x00", "upgrade ldpack"),
        (b"\x9D\x00", "ends before its document"),
    ] {
        assert_fails(decode(ReadOptions::new(), input), expected);
    }
    assert_eq!(decode(ReadOptions::new().accept_json(true), JSON).unwrap(), JSON);
}

#[test]
fn contradicting_settings_are_refused() {
    let message = encode(against(&CONTEXT, Format::Cbor), JSON).unwrap();
    let reading = || ReadOptions::new().context(CONTEXT.clone());
    assert_fails(Decoder::new(reading().bare(true)), "Usage");
    assert_fails(Encoder::new(against(&CONTEXT, Format::Json)), "Usage");
    assert_fails(decode(reading().format(Format::Exi), &message), "is cbor, not exi");
    assert_fails(decode(reading().format(Format::Cbor).bare(true), &message), "not bare");
}

#[test]
fn encoders_and_decoders_move_between_threads() {
    let mut encoder = Encoder::new(against(&CONTEXT, Format::Exi)).unwrap();
    let mut decoder = Decoder::new(ReadOptions::new().context(CONTEXT.clone())).unwrap();
    let worker = std::thread::spawn(move || {
        decoder.decode(encoder.encode(JSON).unwrap()).unwrap().to_owned()
    });
    assert_eq!(worker.join().unwrap(), JSON);
}
