//! Two routes of HTTP: counters for Prometheus, and health.

use std::convert::Infallible;
use std::fmt::Write;
use std::io;
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

use crate::{Cause, Counters, Fate, Handle};

const MAX_REQUEST: usize = 8 << 10;
const MAX_HEADERS: usize = 64;
const MAX_CLIENTS: usize = 64;
const PATIENCE: Duration = Duration::from_secs(5);

pub(crate) async fn serve(listener: TcpListener, handle: &Handle) -> Infallible {
    let mut clients = FuturesUnordered::new();
    loop {
        tokio::select! {
            accepted = listener.accept(), if clients.len() < MAX_CLIENTS => match accepted {
                Ok((stream, _)) => clients.push(timeout(PATIENCE, answer(stream, handle))),
                // It is out of file descriptors, most likely.
                Err(_) => sleep(Duration::from_millis(100)).await,
            },
            Some(_) = clients.next() => {}
        }
    }
}

async fn answer(mut stream: TcpStream, handle: &Handle) -> io::Result<()> {
    let (mut bytes, mut len) = (vec![0; MAX_REQUEST], 0);
    let response = loop {
        let read = stream.read(&mut bytes[len..]).await?;
        len += read;
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        match (request.parse(&bytes[..len]), request.method.zip(request.path)) {
            (Ok(httparse::Status::Partial), _) if read > 0 => {}
            (Ok(httparse::Status::Complete(_)), Some((method, path))) => {
                break respond(method, path, &handle.counters());
            }
            _ => break head("400 Bad Request", 0),
        }
    };
    stream.write_all(response.as_bytes()).await
}

fn respond(method: &str, target: &str, counters: &Counters) -> String {
    let (status, body) = match (method, target.split('?').next()) {
        ("GET" | "HEAD", Some("/metrics")) => ("200 OK", exposition(counters)),
        ("GET" | "HEAD", Some("/health")) if counters.is_healthy() => ("200 OK", "ok\n".into()),
        ("GET" | "HEAD", Some("/health")) => {
            let side = if counters.source_is_ready { "destination" } else { "source" };
            ("503 Service Unavailable", format!("the {side} is not ready\n"))
        }
        _ => ("404 Not Found", "GET /metrics or /health\n".into()),
    };
    head(status, body.len()) + if method == "HEAD" { "" } else { &body }
}

fn head(status: &str, len: usize) -> String {
    format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n\
         Content-Length: {len}\r\nConnection: close\r\n\r\n"
    )
}

fn exposition(counters: &Counters) -> String {
    let one = |value: u64| vec![(String::new(), value)];
    let by_fate = Fate::ALL
        .iter()
        .map(|&fate| (format!("{{fate=\"{}\"}}", fate.name()), counters.messages(fate)));
    let by_cause = Cause::ALL
        .iter()
        .map(|&cause| (format!("{{cause=\"{}\"}}", cause.name()), counters.errors(cause)));
    let mut text = String::new();
    for (name, help, series) in [
        ("received_total", "Messages taken from the source.", one(counters.received)),
        ("messages_total", "Messages that are settled.", by_fate.collect()),
        (
            "bytes_in_total",
            "Payload bytes of settled messages, as they came.",
            one(counters.bytes_in),
        ),
        ("bytes_out_total", "Payload bytes that went out for them.", one(counters.bytes_out)),
        ("errors_total", "Messages that could not take the usual way.", by_cause.collect()),
        ("reconnects_total", "Connections that were made anew.", one(counters.reconnects)),
        ("in_flight", "Messages that are received and not settled.", one(counters.in_flight())),
        ("healthy", "Whether both brokers are ready.", one(counters.is_healthy().into())),
    ] {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        _ = writeln!(
            text,
            "# HELP ldpack_bridge_{name} {help}\n# TYPE ldpack_bridge_{name} {kind}"
        );
        for (labels, value) in series {
            _ = writeln!(text, "ldpack_bridge_{name}{labels} {value}");
        }
    }
    text
}
