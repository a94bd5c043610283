//! Decides what goes out for each message. It does no I/O.

use std::fmt::{self, Display};
use std::time::{Duration, Instant};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use ldpack::Error;
use rumqttc_v5::PublishProperties;
use serde_json::json;

use crate::conversion::Converted;
use crate::mqtt::Message;
use crate::route::is_topic;
use crate::{Cause, Conversion, Fate, Handle, Route};

/// Of each cause, at most one message is logged in this time. The counters have them all.
const LOG_PAUSE: Duration = Duration::from_secs(1);

/// What to do with a message that cannot be converted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnError {
    /// Send it on unchanged.
    #[default]
    Pass,
    /// Send it with the reason to its own topic under this prefix, on the destination.
    DeadLetter(String),
    /// Acknowledge it, and send nothing.
    Drop,
}

type Test = dyn FnMut(&str) -> Result<bool, Error> + Send;

pub(crate) struct Filter(pub(crate) Box<Test>);

impl fmt::Debug for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Filter")
    }
}

/// What goes out for a message.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) fate: Fate,
    pub(crate) message: Option<Message>,
}

impl Outcome {
    const DROPPED: Self = Self { fate: Fate::Dropped, message: None };

    fn new(
        fate: Fate,
        original: &Message,
        topic: String,
        payload: Option<Vec<u8>>,
        properties: PublishProperties,
    ) -> Self {
        let payload = payload.map_or_else(|| original.payload.clone(), Into::into);
        let retain = original.retain && fate != Fate::DeadLetter;
        let message = Message {
            topic: topic.into(),
            payload,
            properties: Some(properties),
            retain,
            ..*original
        };
        Self { fate, message: Some(message) }
    }

    pub(crate) fn payload_len(&self) -> usize {
        self.message.as_ref().map_or(0, |message| message.payload.len())
    }

    pub(crate) fn fits(&self, max_packet: usize) -> bool {
        self.message.as_ref().is_none_or(|message| message.size() <= max_packet)
    }
}

#[derive(Debug)]
pub(crate) struct Relay {
    pub(crate) route: Route,
    pub(crate) on_error: OnError,
    pub(crate) filter: Option<Filter>,
    pub(crate) conversion: Conversion,
    pub(crate) handle: Handle,
    last_logged: [Option<Instant>; Cause::ALL.len()],
}

impl Relay {
    pub(crate) fn new(route: Route, conversion: Conversion) -> Self {
        let (on_error, last_logged) = Default::default();
        Self { route, on_error, filter: None, conversion, handle: Handle::new(), last_logged }
    }

    pub(crate) fn process(&mut self, original: &Message) -> Outcome {
        if let Some(conversion) = self.handle.state().next_conversion.take() {
            self.conversion = conversion;
        }
        let Some(topic) = self.route.destination(topic_of(original)) else {
            let reason = "no --from covers its topic; the session may be left from other settings";
            self.report(original, Cause::Unrouted, &reason);
            return Outcome::DROPPED;
        };
        self.convert(original, topic)
            .unwrap_or_else(|error| self.on_bad(original, Cause::of(&error), &error))
    }

    fn convert(&mut self, original: &Message, topic: String) -> Result<Outcome, Error> {
        let mut properties = properties_of(original);
        // If it is retained it deletes, which no filter or policy may hold up.
        if original.payload.is_empty() {
            return Ok(Outcome::new(Fate::Unchanged, original, topic, None, properties));
        }
        let (payload, is_decoded) =
            match self.conversion.convert(&original.payload, &mut properties)? {
                Converted::Encoded(message) => (Some(message.to_vec()), false),
                Converted::Decoded(json) => (Some(json.into()), true),
                Converted::Unchanged => (None, false),
            };
        let text = payload.as_deref().filter(|_| is_decoded).unwrap_or(&original.payload);
        let json = &mut self.conversion.json;
        if let Some(Filter(matches)) = &mut self.filter
            && !matches(json.decode(text)?)?
        {
            return Ok(Outcome { fate: Fate::Filtered, message: None });
        }
        let minified = || json.decode(text).ok().map(String::from);
        self.handle.state().sample.offer(fastrand::u64(..), topic_of(original), minified);
        let fate = if payload.is_some() { Fate::Converted } else { Fate::Unchanged };
        Ok(Outcome::new(fate, original, topic, payload, properties))
    }

    /// What the policy makes of a bad message.
    pub(crate) fn on_bad(
        &mut self,
        original: &Message,
        cause: Cause,
        reason: &dyn Display,
    ) -> Outcome {
        self.report(original, cause, reason);
        let mut properties = properties_of(original);
        match &self.on_error {
            OnError::Pass => {
                self.conversion.label_passed(&original.payload, &mut properties);
                let topic = self.route.destination(topic_of(original));
                topic.map_or(Outcome::DROPPED, |topic| {
                    Outcome::new(Fate::Unchanged, original, topic, None, properties)
                })
            }
            OnError::DeadLetter(prefix) => {
                let letter = json!({
                    "topic": topic_of(original),
                    "cause": cause.name(),
                    "reason": reason.to_string(),
                    "content_type": properties.content_type.replace("application/json".into()),
                    "payload": BASE64_STANDARD.encode(&original.payload),
                });
                (properties.payload_format_indicator, properties.message_expiry_interval) =
                    (Some(1), None);
                let topic = Some(format!("{prefix}/{}", topic_of(original)))
                    .filter(|topic| is_topic(topic));
                let topic = topic.unwrap_or_else(|| prefix.clone());
                Outcome::new(
                    Fate::DeadLetter,
                    original,
                    topic,
                    Some(letter.to_string().into()),
                    properties,
                )
            }
            OnError::Drop => Outcome::DROPPED,
        }
    }

    /// What is left to do where the outcome is more than the destination takes.
    pub(crate) fn on_too_large(&mut self, original: &Message, max_packet: usize) -> Outcome {
        let reason = format!("the destination takes packets of up to {max_packet} bytes");
        let mut outcome = self.on_bad(original, Cause::TooLarge, &reason);
        // A dead letter is a third larger than its payload, which may fit alone.
        if !outcome.fits(max_packet)
            && let Some(letter) = &mut outcome.message
        {
            (letter.payload, letter.properties) =
                (original.payload.clone(), Some(properties_of(original)));
        }
        if outcome.fits(max_packet) { outcome } else { Outcome::DROPPED }
    }

    pub(crate) fn report(&mut self, original: &Message, cause: Cause, reason: &dyn Display) {
        self.handle.state().counters.errors[cause as usize] += 1;
        let last = &mut self.last_logged[cause as usize];
        if last.is_none_or(|last| last.elapsed() >= LOG_PAUSE) {
            *last = Some(Instant::now());
            // The formatters escape fields that are strings.
            let (topic, reason) = (topic_of(original), reason.to_string());
            tracing::warn!(
                topic,
                cause = cause.name(),
                reason,
                "a message cannot take the usual way"
            );
        }
    }
}

fn topic_of(message: &Message) -> &str {
    str::from_utf8(&message.topic).unwrap_or_default()
}

/// Less those that hold for one connection only.
fn properties_of(message: &Message) -> PublishProperties {
    let properties = message.properties.clone().unwrap_or_default();
    PublishProperties { topic_alias: None, subscription_identifiers: Vec::new(), ..properties }
}
