//! Reads passwords and certificates.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use ldpack::Error;
use ldpack_bridge::{Broker, Tls};

use crate::args::bridge::Access;
use crate::failure::{Failure, Result};
use crate::input::{Peek, as_utf8};

/// Several times the largest bundle of authorities.
const MAX_FILE: u64 = 4 << 20;

type Step = fn(Tls, &[u8]) -> std::result::Result<Tls, Error>;

/// Without a file, the password is in the environment's `variable`.
pub(super) fn broker(url: &str, access: &Access, variable: &str) -> Result<Broker> {
    let mut broker = Broker::new(url)?;
    if let Some(username) = &access.username {
        let stored = access.password_file.as_deref().map(password).transpose()?;
        broker = broker
            .login(username, stored.or(env::var_os(variable).map(OsString::into_encoded_bytes)));
    }
    let steps: [(_, Step); 3] = [
        (&access.ca_file, Tls::authorities),
        (&access.cert, Tls::certificate),
        (&access.key, Tls::key),
    ];
    let mut tls = None;
    for (path, step) in steps {
        let Some(path) = path else { continue };
        let next = step(tls.unwrap_or_default(), &read(path)?);
        tls = Some(next.map_err(|error| Failure::in_input(path.display(), error))?);
    }
    Ok(tls.into_iter().try_fold(broker, Broker::tls)?)
}

/// The first line.
fn password(path: &Path) -> Result<Vec<u8>> {
    let text = read(path)?;
    let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&text);
    let line = text.split(|byte| b"\r\n".contains(byte)).next().filter(|line| !line.is_empty());
    line.map(Vec::from).ok_or_else(|| {
        Failure::Data(format!(
            "{}: its first line is empty; put the password there",
            path.display()
        ))
    })
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| as_utf8(Peek::new(file))?.take(MAX_FILE).read_to_end(&mut bytes))
        .map_err(|error| Failure::in_input(path.display(), error))?;
    Ok(bytes)
}
