//! A million messages through `Framed` on loopback: each is checked, and memory is watched.

use std::cell::Cell;
use std::time::{Duration, Instant};

use futures_util::future::try_join_all;
use futures_util::{SinkExt, StreamExt};
use ldpack::codec::{End, MessageDecoder, MessageEncoder};
use ldpack::{Container, Context, ContextBuilder, Format, ReadOptions, WriteOptions};
use tokio::net::{TcpSocket, TcpStream};
use tokio_util::codec::{FramedRead, FramedWrite};

use crate::Result;
use crate::corpus::Corpus;
use crate::report::row;

const CONNECTIONS: usize = 100;
const MESSAGES_EACH: usize = 10_000;
/// Small enough that a slow reader holds up its sender, and the kernel hides nothing.
const SOCKET_BUFFER: u32 = 8 * 1024;

struct Load<'a> {
    corpus: &'a Corpus,
    context: &'a Context,
    container: Container,
    /// How long a reader sleeps after every hundred messages.
    pause: Duration,
    received: Cell<usize>,
    /// After each tenth of the messages.
    resident_kib: Cell<Vec<u64>>,
}

pub(crate) fn print(corpus: &Corpus) -> Result<()> {
    let context = &corpus.build_context(ContextBuilder::new(), usize::MAX)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    println!(
        "| Container, reader | Messages checked | Seconds | KiB after a tenth | Most KiB |\n|---|--:|--:|--:|--:|"
    );
    for (container, reader, pause) in [
        (Container::Stream, "fast", 0),
        (Container::Stream, "slow", 250),
        (Container::Length, "fast", 0),
    ] {
        let (pause, start) = (Duration::from_millis(pause), Instant::now());
        let load = Load {
            corpus,
            context,
            container,
            pause,
            received: Cell::new(0),
            resident_kib: Cell::default(),
        };
        runtime.block_on(try_join_all((0..CONNECTIONS).map(|number| load.connection(number))))?;
        let memory = load.resident_kib.take();
        let figures = [
            load.received.get() as u64,
            start.elapsed().as_secs(),
            memory[0],
            memory.into_iter().max().unwrap_or(0),
        ];
        row(&format!("{container}, {reader}"), figures.map(|figure| figure.to_string()));
    }
    Ok(())
}

impl Load<'_> {
    fn documents(&self, connection: usize) -> impl Iterator<Item = &Vec<u8>> {
        self.corpus.test.iter().cycle().skip(connection).take(MESSAGES_EACH)
    }

    async fn connection(&self, number: usize) -> Result<()> {
        let (server, client) = (TcpSocket::new_v4()?, TcpSocket::new_v4()?);
        server.set_recv_buffer_size(SOCKET_BUFFER)?;
        client.set_send_buffer_size(SOCKET_BUFFER)?;
        server.bind(([127, 0, 0, 1], 0).into())?;
        let listener = server.listen(1)?;
        let (near, (far, _)) =
            tokio::try_join!(client.connect(listener.local_addr()?), listener.accept())?;
        tokio::try_join!(self.send(near, number), self.receive(far, number))?;
        Ok(())
    }

    async fn send(&self, socket: TcpStream, number: usize) -> Result<()> {
        let options = WriteOptions::new(Format::Dense).context(self.context.clone());
        let mut sink = FramedWrite::new(socket, MessageEncoder::new(options, self.container)?);
        for json in self.documents(number) {
            sink.feed(json).await?;
        }
        Ok(sink.send(End).await?)
    }

    async fn receive(&self, socket: TcpStream, number: usize) -> Result<()> {
        let options = ReadOptions::new().context(self.context.clone());
        let mut messages = FramedRead::new(socket, MessageDecoder::new(options, self.container)?);
        for (index, sent) in self.documents(number).enumerate() {
            if messages.next().await.ok_or("a message is missing")???.as_bytes() != sent {
                return Err("a message has changed, or is out of order".into());
            }
            self.count()?;
            if index % 100 == 0 {
                tokio::time::sleep(self.pause).await;
            }
        }
        messages.next().await.map_or(Ok(()), |_| Err("the connection does not end cleanly".into()))
    }

    fn count(&self) -> Result<()> {
        self.received.update(|count| count + 1);
        if self.received.get().is_multiple_of(CONNECTIONS * MESSAGES_EACH / 10) {
            let status = std::fs::read_to_string("/proc/self/status")?;
            let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
            let kib: u64 = line.ok_or("no VmRSS")?.trim_end_matches("kB").trim().parse()?;
            self.resident_kib.set([self.resident_kib.take(), vec![kib]].concat());
        }
        Ok(())
    }
}
