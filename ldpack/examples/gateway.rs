//! A gateway: devices send Thing Descriptions over TCP, one a line, and it sends them on as a
//! stream in `dense`. This plays all three parts on loopback.
//!
//!     cargo run --example gateway --features tokio

use std::error::Error;
use std::net::SocketAddr;

use futures_util::{SinkExt, StreamExt};
use ldpack::codec::{End, MessageDecoder, MessageEncoder};
use ldpack::{Container, ErrorKind, Format, ReadOptions, WriteOptions};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::{FramedRead, FramedWrite, LinesCodec};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const LAMP: &str = r#"{"@context":"https://www.w3.org/2022/wot/td/v1.1","title":"Lamp","properties":{"on":{"type":"boolean"}}}"#;
const FAN: &str =
    r#"{"@context":"https://www.w3.org/2022/wot/td/v1.1","title":"Fan","actions":{"stop":{}}}"#;
const LONGEST_LINE: usize = 1 << 20;

/// Serves one device. A real gateway spawns this for each connection.
async fn gateway(device: TcpStream, cloud: SocketAddr) -> Result<()> {
    let mut lines = FramedRead::new(device, LinesCodec::new_with_max_length(LONGEST_LINE));
    let encoder = MessageEncoder::new(WriteOptions::new(Format::Dense), Container::Stream)?;
    let mut uplink = FramedWrite::new(TcpStream::connect(cloud).await?, encoder);
    while let Some(line) = lines.next().await {
        match uplink.send(line?).await {
            Err(error) if error.kind() != ErrorKind::Io => eprintln!("gateway: dropped: {error}"),
            sent => sent?,
        }
    }
    Ok(uplink.send(End).await?)
}

async fn cloud(uplink: TcpStream) -> Result<Vec<String>> {
    let decoder = MessageDecoder::new(ReadOptions::new(), Container::Stream)?;
    let (mut messages, mut things) = (FramedRead::new(uplink, decoder), Vec::new());
    while let Some(message) = messages.next().await {
        match message? {
            Ok(json) => things.push(json),
            Err(error) => eprintln!("cloud: skipped: {error}"),
        }
    }
    Ok(things)
}

async fn device(gateway: SocketAddr) -> Result<()> {
    let lines = format!("{LAMP}\n{{not JSON}}\n{FAN}\n");
    Ok(TcpStream::connect(gateway).await?.write_all(lines.as_bytes()).await?)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let for_devices = TcpListener::bind("127.0.0.1:0").await?;
    let for_gateways = TcpListener::bind("127.0.0.1:0").await?;
    let ((), (), things) = tokio::try_join!(
        device(for_devices.local_addr()?),
        async { gateway(for_devices.accept().await?.0, for_gateways.local_addr()?).await },
        async { cloud(for_gateways.accept().await?.0).await },
    )?;
    assert_eq!(things, [LAMP, FAN]);
    things.iter().for_each(|thing| println!("cloud: {thing}"));
    Ok(())
}

#[test]
fn it_runs() -> Result<()> {
    main()
}
