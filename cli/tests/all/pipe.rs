use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

use crate::support::*;

fn counted(message: &[u8]) -> Vec<u8> {
    [&(message.len() as u32).to_be_bytes(), message].concat()
}

/// Plays the host: it sends the next request only once it has the answer to this one.
struct Host(Child);

impl Host {
    fn ask(&mut self, request: &[u8]) -> Vec<u8> {
        self.0.stdin.as_mut().unwrap().write_all(&counted(request)).unwrap();
        let (stdout, mut len) = (self.0.stdout.as_mut().unwrap(), [0; 4]);
        stdout.read_exact(&mut len).unwrap();
        let mut answer = vec![0; u32::from_be_bytes(len) as usize];
        stdout.read_exact(&mut answer).unwrap();
        answer
    }

    fn is_refused(&mut self, request: &[u8], expected: &str) {
        self.0.stdin.as_mut().unwrap().write_all(&counted(request)).unwrap();
        let mut line = String::new();
        BufReader::with_capacity(1, self.0.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line.contains(expected), "{line}");
    }

    fn assert_nothing_is_left(self, status: i32) {
        let output = self.0.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), output.stdout, output.stderr),
            (Some(status), vec![], vec![])
        );
    }
}

#[test]
fn each_request_gets_exactly_one_answer_at_once() {
    let machine = Machine::with_context();
    let start = |arguments: &str| Host(machine.command(arguments).spawn().unwrap());
    let (mut encoder, mut decoder) =
        (start("pipe encode -c things.ldctx --max-size 1k"), start("pipe decode"));
    encoder.is_refused(b"{\"a\n", "message 1, line 1");
    encoder.is_refused(b"", "empty");
    encoder.is_refused(&[b' '; 5000], "--max-size");
    let message = encoder.ask(LAMP.as_bytes());

    decoder.is_refused(&message, "needs the context");
    machine.run("context add things.ldctx").ok();
    assert_eq!(decoder.ask(&message), LAMP.as_bytes());
    decoder.is_refused(LAMP.as_bytes(), "--pass-through");
    assert_eq!(decoder.ask(&encoder.ask(b"\x81\xF5")), b"[true]");
    encoder.assert_nothing_is_left(1);
    decoder.assert_nothing_is_left(1);

    let mut mixed = start("pipe decode --pass-through");
    assert_eq!(
        (mixed.ask(b"{ \"a\": 1 }"), mixed.ask(&message)),
        (b"{ \"a\": 1 }".into(), LAMP.into())
    );
    mixed.assert_nothing_is_left(0);
}

#[test]
fn in_hex_and_base64_every_line_is_a_request() {
    let machine = Machine::new();
    for container in ["hex", "base64"] {
        let run =
            machine.feed(&format!("pipe encode --container {container}"), "[1]\r\n\n[2,\n[3]");
        assert_eq!(run.stderr.lines().count(), 2);
        let lines = [run.fails(1, "message 3"), b"\n!\n{\"a\": 1}\n".to_vec()].concat();
        let run =
            machine.feed(&format!("pipe decode --pass-through --container {container}"), lines);
        assert_eq!(run.stderr.lines().count(), 2);
        assert_eq!(run.fails(1, "message 4: the line is not"), b"[1]\n[3]\n{\"a\": 1}\n");
    }
    machine.feed("pipe decode", [0, 0, 0, 9, 0x80]).fails(1, "ends before the message does");
}
