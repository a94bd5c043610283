//! The command's own parsers: UTF-16 and UTF-32, `Link` headers, and the requests of `pipe`.

#[path = "../../../cli/src/commands/context/links.rs"]
mod links;
#[path = "../../../cli/src/input/peek.rs"]
#[expect(dead_code, reason = "the command uses more of it")]
mod peek;
#[path = "../../../cli/src/commands/pipe/requests.rs"]
mod requests;
#[path = "../../../cli/src/input/unicode.rs"]
mod unicode;

use std::io::{self, BufReader, Cursor, Read};

use ldpack::Container;

use crate::samples::ODDITIES;
use crate::{Settings, Target};
use peek::Peek;
use requests::Requests;

/// This fuzzer.
pub const TARGET: Target = Target { name: "files", property, seeds };

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let texts = (0..4)
        .map(|choice| (Settings::new(0, choice), saved(ODDITIES[0], Settings::new(0, choice))));
    texts
        .chain([(Settings::default(), b"\0\0\0\x02[]\n\r\n{}, <a>; rel=\"next\"".into())])
        .collect()
}

fn property(settings: Settings, input: &[u8]) {
    if let Ok(text) = as_utf8(input.to_vec()) {
        assert!(text == input || str::from_utf8(&text).is_ok());
    }
    let text = format!("\u{FEFF}[{}", String::from_utf8_lossy(input));
    assert_eq!(as_utf8(saved(&text, settings)).unwrap(), text.as_bytes());

    for link in links::Link::all_in(&text[4..]) {
        assert!(text.contains(&format!("<{}>", link.target)));
        assert!(!link.has("rel", "next") || text.to_ascii_lowercase().contains("next"));
    }

    let (container, longest) =
        (settings.choose(&[Container::Length, Container::Hex]), settings.limits().max_size);
    let mut requests =
        Requests::new(BufReader::with_capacity(settings.chunk_len(), input), container, longest);
    let (mut echo, mut answer, mut refused) = (Vec::new(), Vec::new(), 0);
    while let Some(request) = requests.next().transpose() {
        match request {
            Ok(request) => {
                assert!(request.len() as u64 <= longest + 1);
                requests::frame(container, request, &mut answer).unwrap();
                echo.extend(&answer);
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 0 || echo == input || echo.strip_suffix(b"\n") == Some(input));
}

fn as_utf8(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    unicode::as_utf8(Peek::new(Cursor::new(bytes)))?.read_to_end(&mut text)?;
    Ok(text)
}

fn saved(text: &str, settings: Settings) -> Vec<u8> {
    match settings.choice % 4 {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        _ => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    }
}
