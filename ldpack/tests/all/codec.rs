use futures_util::{FutureExt, SinkExt, StreamExt};
use ldpack::codec::{End, MessageCodec, MessageDecoder, MessageEncoder};
use ldpack::{Container, ContextBuilder, ErrorKind, Format, ReadOptions, Registry, WriteOptions};
use tokio::io::{AsyncWriteExt, DuplexStream, duplex};
use tokio_util::codec::Framed;

use crate::containers::pack;
use crate::support::*;

fn framed(
    io: DuplexStream,
    reading: ReadOptions,
    container: Container,
) -> Framed<DuplexStream, MessageCodec> {
    let encoder = MessageEncoder::new(WriteOptions::new(Format::Dense), container).unwrap();
    Framed::new(
        io,
        MessageCodec { encoder, decoder: MessageDecoder::new(reading, container).unwrap() },
    )
}

#[tokio::test]
async fn each_message_arrives_at_once_and_a_bad_document_harms_nothing() {
    for container in [Container::Stream, Container::Length, Container::Auto] {
        let (near, far) = duplex(1 << 16);
        let [mut near, mut far] = [near, far].map(|io| framed(io, ReadOptions::new(), container));
        for json in &THINGS[..5] {
            assert_fails(near.send("[1,").await, "Truncated");
            near.send(json).await.unwrap();
            assert_eq!(&far.next().await.unwrap().unwrap().unwrap(), json);
        }
        near.send(End).await.unwrap();
        drop(near);
        assert!(far.next().await.is_none());
    }
}

#[tokio::test]
async fn cancelling_after_every_byte_loses_nothing_and_a_bad_message_is_an_item() {
    for container in [Container::Stream, Container::Length] {
        let mut wire =
            pack(&["[1]", "[true,2]", "[3]"], WriteOptions::new(Format::Cbor), container);
        let bad = wire.iter().position(|&byte| byte == 0xF5).unwrap();
        wire[bad] = 0xFF;
        let (mut near, far) = duplex(16);
        let (mut far, mut received) = (framed(far, ReadOptions::new(), container), Vec::new());
        for byte in wire {
            near.write_u8(byte).await.unwrap();
            while let Some(Some(item)) = tokio::task::unconstrained(far.next()).now_or_never() {
                received.push(item.unwrap().ok());
            }
        }
        assert_eq!(received, [Some("[1]".into()), None, Some("[3]".to_owned())]);
    }
}

#[tokio::test]
async fn a_connection_that_drops_without_the_end_mark_is_reported() {
    let (near, far) = duplex(4096);
    let [mut near, far] = [near, far].map(|io| framed(io, ReadOptions::new(), Container::Stream));
    near.send("[1]").await.unwrap();
    drop(near);
    let items: Vec<_> = far.map(|item| item.unwrap().map_err(|error| error.kind())).collect().await;
    assert_eq!(items, [Ok("[1]".into()), Err(ErrorKind::Truncated)]);
}

#[tokio::test]
async fn a_running_receiver_picks_up_a_context_that_is_added_to_the_registry() {
    let directory = tempfile::tempdir().unwrap();
    let registry = Registry::new(directory.path());
    let (near, far) = duplex(4096);
    let [mut near, mut far] = [near, far]
        .map(|io| framed(io, ReadOptions::new().resolver(registry.clone()), Container::Stream));
    // More than the receiver keeps, and then the first again.
    for number in (0..20).chain([0]) {
        let json = format!(r#"{{"key {number}":1}}"#);
        let context = built(ContextBuilder::new().budget(1024).builtin_words(false), &[&json]);
        near.codec_mut()
            .encoder
            .set_options(WriteOptions::new(Format::Dense).context(context.clone()))
            .unwrap();
        if registry.find(&context.id().to_string()).unwrap().is_none() {
            near.send(&json).await.unwrap();
            assert_fails(far.next().await.unwrap().unwrap(), "MissingContext");
            registry.add(&context, None).unwrap();
        }
        near.send(&json).await.unwrap();
        assert_eq!(far.next().await.unwrap().unwrap().unwrap(), json);
    }
}
