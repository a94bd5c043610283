//! `pipe`: a filter that a host keeps running. Each request gets exactly one answer: a message on
//! standard output, or else one line on standard error. So nothing else is ever printed.

mod requests;

use std::io::{self, Write};

use ldpack::io::MessageWriter;
use ldpack::{Container, Decoder, Error, ErrorKind, Format, Limits};

use crate::args::{Encoding, Pipe, Reading};
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::output::Output;
use requests::Requests;

pub(super) fn run(command: &Pipe, setting: &Setting) -> Result {
    match command {
        Pipe::Encode { encoding, framing } => encode(encoding, framing.container, setting),
        Pipe::Decode { reading, framing, pass_through } => {
            decode(reading, framing.container, *pass_through, setting)
        }
    }
}

fn encode(encoding: &Encoding, container: Container, setting: &Setting) -> Result {
    let options = encoding.options(setting)?;
    let mut decoder = Decoder::new(setting.read_options(options.get_context()))?;
    let mut writer = MessageWriter::new(open_output(container)?, options, container)?;
    serve(container, setting.limits.max_size, |request| {
        let is_encoded =
            container == Container::Length && matches!(request, [0x80..0xE0 | 0xFC..=0xFF, ..]);
        writer.write(if is_encoded { decoder.decode(request)?.as_bytes() } else { request })?;
        writer.flush()
    })
}

fn decode(
    reading: &Reading,
    container: Container,
    pass_through: bool,
    setting: &Setting,
) -> Result {
    let mut decoder = Decoder::new(reading.options(setting)?)?;
    let mut json_checker = Decoder::new(setting.read_options([]).format(Format::Json))?;
    let (mut output, mut answer) = (open_output(container)?, Vec::new());
    let is_lines = container != Container::Length;
    serve(container, longest_request(container, &setting.limits), |request| {
        // A line of digits alone is more likely hex or base64 than JSON.
        let may_pass = pass_through && (!is_lines || starts_as_json(request));
        let json = match may_pass.then(|| json_checker.decode(request)) {
            Some(Ok(_)) => request,
            Some(Err(error)) if starts_as_json(request) && !reading.bare => return Err(error),
            _ if !is_lines => decoder.decode(request)?.as_bytes(),
            _ if starts_as_json(request) => return Err(plain_json()),
            _ => decoder.decode(container.read_line(request)?)?.as_bytes(),
        };
        requests::frame(container, json, &mut answer)?;
        Ok(output.write_all(&answer).and_then(|()| output.flush())?)
    })
}

fn starts_as_json(request: &[u8]) -> bool {
    matches!(request.trim_ascii_start(), [b'{' | b'[', ..])
}

fn plain_json() -> Error {
    Error::new(ErrorKind::Malformed, "this looks like JSON text, not like an encoded message")
        .with_remedy("let it through with --pass-through")
}

/// Hex with spaces takes three characters for a byte.
fn longest_request(container: Container, limits: &Limits) -> u64 {
    limits.max_size.saturating_mul(if container == Container::Length { 1 } else { 3 })
}

fn open_output(container: Container) -> Result<Output> {
    let output = Output::open(None)?;
    if container == Container::Length {
        output.refuse_terminal("use a pipe, or --container hex")?;
    }
    Ok(output)
}

fn serve(
    container: Container,
    longest: u64,
    mut answer: impl FnMut(&[u8]) -> std::result::Result<(), Error>,
) -> Result {
    let mut requests = Requests::new(io::stdin().lock(), container, longest);
    let mut any_bad = false;
    for number in 1.. {
        let Some(request) = requests.next().transpose() else { break };
        match request.and_then(&mut answer) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::Io => return Err(Input::Stdin.blame(error)),
            Err(error) => {
                Input::Stdin.blame(error.in_message(number)).report();
                any_bad = true;
            }
        }
    }
    if any_bad { Err(Failure::Reported) } else { Ok(()) }
}
