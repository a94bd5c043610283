//! Makes a bridge of the flags.

use std::path::Path;
use std::time::Duration;

use ldpack::{Context, ContextId};
use ldpack_bridge::{Bridge, Conversion, OnError, Protocol, Route};

use super::access;
use crate::args::Parsing;
use crate::args::bridge::{BridgeArgs, BridgeCommand, Policy, Session, Version};
use crate::commands::graph::{filter, local_context};
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{one_document, parse_tree};

const DEAD_LETTERS: &str = "ldpack/dead-letter";

pub(super) fn bridge(command: &BridgeCommand, setting: &Setting) -> Result<Bridge> {
    let args = command.args();
    let source = access::broker(&args.broker, &args.access, "LDPACK_PASSWORD")?;
    let (route, (conversion, _)) =
        (Route::new(&args.from, &args.to)?, conversion(command, setting)?);
    let mut bridge = Bridge::new(source, route, conversion).on_error(on_error(args)?);
    if let Some(url) = &args.to_broker {
        bridge = bridge.destination(access::broker(
            url,
            &(&args.to_access).into(),
            "LDPACK_TO_PASSWORD",
        )?);
    }
    if args.sample.is_some() {
        bridge = bridge.sample(args.sample_size);
    }
    if let Some(frame) = &args.frame {
        bridge = with_frame(bridge, frame, args.with.as_deref(), setting)?;
    }
    with_session(bridge, &args.session)
}

/// Reads the contexts anew each time. An encoder's is returned too.
pub(super) fn conversion(
    command: &BridgeCommand,
    setting: &Setting,
) -> Result<(Conversion, Option<ContextId>)> {
    Ok(match command {
        BridgeCommand::Encode { encoding, .. } => {
            let options = encoding.options(setting)?;
            let context = options.get_context().map(Context::id);
            (Conversion::encode(options)?, context)
        }
        BridgeCommand::Decode { reading, .. } => {
            (Conversion::decode(reading.options(setting)?)?, None)
        }
    })
}

fn on_error(args: &BridgeArgs) -> Result<OnError> {
    match (args.on_error, args.dead_letter.as_deref()) {
        (Policy::DeadLetter, prefix) => {
            Ok(OnError::DeadLetter(prefix.unwrap_or(DEAD_LETTERS).into()))
        }
        (_, Some(_)) => Err(Failure::Usage("--dead-letter needs --on-error dead-letter".into())),
        (Policy::Pass, None) => Ok(OnError::Pass),
        (Policy::Drop, None) => Ok(OnError::Drop),
    }
}

fn with_frame(
    bridge: Bridge,
    frame: &Path,
    with: Option<&Path>,
    setting: &Setting,
) -> Result<Bridge> {
    let mut options = setting.linked_data.clone();
    options.expand_context =
        with.map(|with| local_context(with, &Parsing::default(), setting)).transpose()?;
    let mut processor = setting.processor(&options);
    let query = processor.query(&parse_tree(&one_document(frame, setting)?)?);
    let query = query.map_err(|error| Failure::in_input(frame.display(), error))?;
    Ok(bridge.filter(move |json| filter::matches(json, &query, &mut processor)))
}

fn with_session(mut bridge: Bridge, session: &Session) -> Result<Bridge> {
    if session.mqtt == Version::V311 {
        if session.session_expiry.is_some() {
            return Err(Failure::Usage(
                "MQTT 3.1.1 has no --session-expiry; set one at the broker".into(),
            ));
        }
        bridge = bridge.protocol(Protocol::V311);
    }
    let seconds = |count: u32| Duration::from_secs(count.into());
    bridge = session.client_id.iter().fold(bridge, Bridge::client_id);
    bridge = session.group.iter().fold(bridge, Bridge::group);
    bridge = session.max_in_flight.into_iter().fold(bridge, Bridge::max_in_flight);
    bridge = session.session_expiry.map(seconds).into_iter().fold(bridge, Bridge::session_expiry);
    Ok(session.drain_timeout.map(seconds).into_iter().fold(bridge, Bridge::drain_timeout))
}
