//! The flags of `bridge`.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};

use super::{Encoding, Reading};

const EXAMPLES: &str = "\
Examples:
  ldpack bridge encode --broker mqtt://localhost --from 'in/#' --to link
  ldpack bridge decode --broker mqtt://localhost --from 'link/#' --to out

SIGTERM drains the bridge and ends it. SIGHUP reads the contexts of -c again.";

#[derive(Debug, Subcommand)]
pub(crate) enum BridgeCommand {
    /// Publish each JSON payload again as a message; with -f json, unchanged
    #[command(after_help = EXAMPLES, mut_arg("bare", |bare| bare.hide(true)))]
    Encode {
        #[command(flatten)]
        encoding: Encoding,
        #[command(flatten)]
        args: BridgeArgs,
    },
    /// Publish each message again as JSON
    #[command(after_help = EXAMPLES, mut_arg("bare", |bare| bare.hide(true)), mut_arg("format", |format| format.alias(None)))]
    Decode {
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        args: BridgeArgs,
    },
}

impl BridgeCommand {
    pub(crate) fn args(&self) -> &BridgeArgs {
        let (Self::Encode { args, .. } | Self::Decode { args, .. }) = self;
        args
    }

    pub(super) fn encoding(&self) -> Option<&Encoding> {
        if let Self::Encode { encoding, .. } = self { Some(encoding) } else { None }
    }

    pub(super) fn reading(&self) -> Option<&Reading> {
        if let Self::Decode { reading, .. } = self { Some(reading) } else { None }
    }
}

#[derive(Debug, Args)]
pub(crate) struct BridgeArgs {
    /// The broker to subscribe at: mqtt://HOST[:PORT], or mqtts:// for TLS
    #[arg(long, value_name = "URL")]
    pub(crate) broker: String,
    /// A topic filter to subscribe to; may be repeated
    #[arg(long, value_name = "FILTER", required = true)]
    pub(crate) from: Vec<String>,
    /// What replaces a filter's levels before its first wildcard
    #[arg(long, value_name = "PREFIX")]
    pub(crate) to: String,
    /// The broker to publish at [default: the same]
    #[arg(long, value_name = "URL")]
    pub(crate) to_broker: Option<String>,
    /// What to do with a message that cannot be converted
    #[arg(long, value_name = "POLICY", value_enum, default_value_t)]
    pub(crate) on_error: Policy,
    /// Where --on-error dead-letter publishes [default: ldpack/dead-letter]
    #[arg(long, value_name = "PREFIX")]
    pub(crate) dead_letter: Option<String>,
    /// Forward only the documents that match this frame
    #[arg(long = "match", value_name = "FRAME")]
    pub(crate) frame: Option<PathBuf>,
    /// A JSON-LD context, as a file or URL, that applies first to the frame and to each document
    #[arg(long, value_name = "CONTEXT", requires = "frame")]
    pub(crate) with: Option<PathBuf>,
    /// Keep a random sample of the documents in this file, to build a context from
    #[arg(long, value_name = "FILE")]
    pub(crate) sample: Option<PathBuf>,
    /// The documents in the sample, within 16 MiB
    #[arg(long, value_name = "COUNT", default_value_t = 10_000, requires = "sample")]
    pub(crate) sample_size: usize,
    #[command(flatten, next_help_heading = "Session")]
    pub(crate) session: Session,
    #[command(flatten, next_help_heading = "Access to --broker")]
    pub(crate) access: Access,
    #[command(flatten, next_help_heading = "Access to --to-broker")]
    pub(crate) to_access: ToAccess,
    #[command(flatten, next_help_heading = "Watching")]
    pub(crate) watching: Watching,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Policy {
    #[default]
    Pass,
    DeadLetter,
    Drop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Version {
    #[value(name = "5", alias = "5.0")]
    V5,
    #[value(name = "3.1.1", alias = "311")]
    V311,
}

#[derive(Debug, Args)]
pub(crate) struct Session {
    /// The version of MQTT
    #[arg(long, value_name = "VERSION", value_enum, default_value = "5")]
    pub(crate) mqtt: Version,
    /// The id of the session at the broker [default: follows from --from, --to and --to-broker]
    #[arg(long, value_name = "ID")]
    pub(crate) client_id: Option<String>,
    /// Share the load with the other bridges of this group; each needs its own --client-id
    #[arg(long, value_name = "NAME")]
    pub(crate) group: Option<String>,
    /// The messages that it holds at once, within 64 MiB [default: 256]
    #[arg(long, value_name = "COUNT")]
    pub(crate) max_in_flight: Option<NonZeroU16>,
    /// Under MQTT 5, how long the broker keeps messages while the bridge is away [default: for ever]
    #[arg(long, value_name = "SECONDS")]
    pub(crate) session_expiry: Option<u32>,
    /// How long draining may take [default: 10]
    #[arg(long, value_name = "SECONDS")]
    pub(crate) drain_timeout: Option<u32>,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Access {
    /// The user to log in as
    #[arg(long, value_name = "NAME")]
    pub(crate) username: Option<String>,
    /// A file with the user's password [default: $LDPACK_PASSWORD]
    #[arg(long, value_name = "FILE", requires = "username")]
    pub(crate) password_file: Option<PathBuf>,
    /// The authorities to trust, in PEM [default: the system's]
    #[arg(long, value_name = "FILE")]
    pub(crate) ca_file: Option<PathBuf>,
    /// A client certificate, in PEM
    #[arg(long, value_name = "FILE", requires = "key")]
    pub(crate) cert: Option<PathBuf>,
    /// Its private key, in PEM
    #[arg(long, value_name = "FILE", requires = "cert")]
    pub(crate) key: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[group(requires = "to_broker")]
pub(crate) struct ToAccess {
    /// As --username
    #[arg(long, value_name = "NAME")]
    to_username: Option<String>,
    /// As --password-file [default: $LDPACK_TO_PASSWORD]
    #[arg(long, value_name = "FILE", requires = "to_username")]
    to_password_file: Option<PathBuf>,
    /// As --ca-file
    #[arg(long, value_name = "FILE")]
    to_ca_file: Option<PathBuf>,
    /// As --cert
    #[arg(long, value_name = "FILE", requires = "to_key")]
    to_cert: Option<PathBuf>,
    /// As --key
    #[arg(long, value_name = "FILE", requires = "to_cert")]
    to_key: Option<PathBuf>,
}

impl From<&ToAccess> for Access {
    fn from(to: &ToAccess) -> Self {
        Self {
            username: to.to_username.clone(),
            password_file: to.to_password_file.clone(),
            ca_file: to.to_ca_file.clone(),
            cert: to.to_cert.clone(),
            key: to.to_key.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum LogFormat {
    Text,
    Json,
}

#[derive(Debug, Args)]
pub(crate) struct Watching {
    /// Answer GET /metrics and GET /health at this address, such as 127.0.0.1:9464
    #[arg(long, value_name = "ADDRESS")]
    pub(crate) metrics: Option<String>,
    /// The least that is logged: error, warn or info
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    pub(crate) log_level: tracing::Level,
    /// How the log on standard error is written
    #[arg(long, value_name = "FORMAT", value_enum, default_value = "text")]
    pub(crate) log_format: LogFormat,
}
