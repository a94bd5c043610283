use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use crate::support::*;

/// Serves on loopback until the tests end. Returns its URL, and the paths that are asked for.
fn server() -> (String, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (url, (asked, paths)) =
        (format!("http://{}", listener.local_addr().unwrap()), mpsc::channel());
    thread::spawn(move || {
        let mut unanswered = Vec::new();
        for mut stream in listener.incoming().map(Result::unwrap) {
            let head = Vec::from_iter(
                BufReader::new(&stream)
                    .lines()
                    .map(Result::unwrap)
                    .take_while(|line| !line.is_empty()),
            );
            let path = head[0].split(' ').nth(1).unwrap();
            _ = asked.send(path.to_owned());
            let (status, header, body) = match path {
                "/start" => (302, "Location: /page", ""),
                "/page" => (
                    200,
                    r#"Link: <x>; title="a, <b>", <v2/main>; rel="alternate"; type="application/ld+json""#,
                    "<html>",
                ),
                "/v2/main" => (
                    200,
                    "Content-Type: application/ld+json",
                    r#"{"@context":["part",{"b":{"@id":"urn:b","@context":"/start"}}]}"#,
                ),
                "/v2/part" => (200, "Content-Type: text/plain", r#"{"@context":{"a":"urn:a"}}"#),
                "/loop" => (302, "Location: /loop", ""),
                "/html" => (200, "Content-Type: text/html", "<html>"),
                "/local" => (200, "A: b", r#"{"@context":"file:lamp.json"}"#),
                "/silent" => {
                    unanswered.push(stream);
                    continue;
                }
                _ => (404, "A: b", ""),
            };
            _ = write!(
                stream,
                "HTTP/1.1 {status} X\r\n{header}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            );
        }
    });
    (url, paths)
}

#[test]
fn adding_a_url_follows_redirects_links_and_inclusions_and_nothing_else_fetches() {
    let (machine, (url, paths)) = (Machine::new(), server());
    let document = format!(r#"{{"@context":"{url}/start","a":1}}"#);
    machine.feed("graph expand", &document).fails(1, "context add");
    assert_eq!(machine.run(&format!("context add {url}/start")).text().lines().count(), 2);
    assert_eq!(machine.feed("graph expand", &document).json()[0]["urn:a"][0]["@value"], 1);
    assert_eq!(Vec::from_iter(paths.try_iter()), ["/start", "/page", "/v2/main", "/v2/part"]);
}

#[test]
fn a_fetch_that_fails_says_why_and_adds_nothing() {
    let (machine, (url, _paths)) = (Machine::new(), server());
    for (rest, cause) in [
        ("missing", "status 404"),
        ("loop", "redirects"),
        ("html", "HTML"),
        ("local", "no http or https URL"),
        ("silent --timeout 1", "--timeout"),
        ("start --max-context 70", "--max-context"),
    ] {
        machine.run(&format!("context add {url}/{rest}")).fails(1, cause);
    }
    assert_eq!(machine.run("context list --json").text(), "");
}
