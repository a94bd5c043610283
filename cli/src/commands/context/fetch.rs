//! Gets a JSON-LD context over HTTP. Nothing else in ldpack uses the network for a document.

use std::io::Read;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ldpack::linked_data::Json;
use ureq::http::{Response, Uri};
use ureq::tls::TlsConfig;
use ureq::{Agent, Body, Proxy, ResponseExt};

use super::links::Link;
use crate::failure::{Failure, Result};
use crate::terminal::shell_word;

const MAX_REDIRECTS: u32 = 10;
const MAX_LINKS: usize = 3;
const JSON_LD: &str = "application/ld+json";
const ACCEPT: &str = "application/ld+json, application/json;q=0.9, */*;q=0.1";
const CONTEXT_RELATION: &str = "http://www.w3.org/ns/json-ld#context";

/// One time and one size bound all that it fetches.
pub(super) struct Fetcher {
    deadline: Instant,
    bytes_left: u64,
}

enum Answer {
    Context(Json),
    SeeOther(String),
}

impl Fetcher {
    pub(super) fn new(timeout: Duration, max_bytes: usize) -> Self {
        Self { deadline: Instant::now() + timeout, bytes_left: max_bytes as u64 }
    }

    /// The URL that served it in the end, and the document.
    pub(super) fn context(&mut self, url: &str) -> Result<(String, Json)> {
        let mut location = url.to_owned();
        for _ in 0..=MAX_LINKS {
            let failed = |cause: String| {
                let remedy = format!(
                    "if you have it as a file, use `ldpack context add {} FILE`",
                    shell_word(url)
                );
                Failure::Data(format!("cannot fetch {location}: {cause}; {remedy}"))
            };
            let mut response = self.get(&location).map_err(failed)?;
            let served_by = response.get_uri().to_string();
            match self.answer(&mut response).map_err(failed)? {
                Answer::Context(document) => return Ok((served_by, document)),
                Answer::SeeOther(reference) => location = resolve(&served_by, &reference)?,
            }
        }
        Err(Failure::Data(format!(
            "cannot fetch {url}: it leads through more than {MAX_LINKS} Link headers"
        )))
    }

    fn get(&self, url: &str) -> std::result::Result<Response<Body>, String> {
        let uri = url
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let uri = uri.ok_or("it is no http or https URL")?;
        let is_loopback = matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]"));
        #[allow(
            deprecated,
            reason = "the other provider takes minutes to build, and contexts are no secrets"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let agent = Agent::config_builder()
            .timeout_global(Some(self.deadline.saturating_duration_since(Instant::now())))
            .max_redirects(MAX_REDIRECTS)
            .https_only(uri.scheme_str() == Some("https"))
            .proxy(Proxy::try_from_env().filter(|_| !is_loopback))
            .user_agent(concat!("ldpack/", env!("CARGO_PKG_VERSION")))
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
            .build()
            .new_agent();
        agent.get(uri).header("Accept", ACCEPT).call().map_err(cause_of)
    }

    fn answer(&mut self, response: &mut Response<Body>) -> std::result::Result<Answer, String> {
        let headers =
            response.headers().get_all("link").iter().filter_map(|value| value.to_str().ok());
        let links = Vec::from_iter(headers.flat_map(Link::all_in));
        let find = |is_wanted: fn(&Link) -> bool| {
            links
                .iter()
                .find(|link| is_wanted(link))
                .map(|link| Answer::SeeOther(link.target.clone()))
        };
        let media_type = response.body().mime_type().unwrap_or_default().to_ascii_lowercase();
        let is_json = media_type == "application/json" || media_type.ends_with("+json");
        if let Some(other) = find(|link| link.has("rel", "alternate") && link.has("type", JSON_LD))
            .filter(|_| !is_json)
        {
            return Ok(other);
        }
        let mut bytes = Vec::new();
        let mut body = response.body_mut().as_reader().take(self.bytes_left.saturating_add(1));
        body.read_to_end(&mut bytes).map_err(|error| cause_of(error.into()))?;
        self.bytes_left = self
            .bytes_left
            .checked_sub(bytes.len() as u64)
            .ok_or("it is too large (--max-context)")?;
        match Json::parse(&bytes) {
            Ok(document) if document.get("@context").is_some() => Ok(Answer::Context(document)),
            outcome => find(|link| link.has("rel", CONTEXT_RELATION)).ok_or_else(|| {
                outcome.map_or_else(|error| error.to_string(), |_| "it has no @context".into())
            }),
        }
    }
}

fn cause_of(error: ureq::Error) -> String {
    match error {
        ureq::Error::Timeout(_) => "it takes too long (--timeout)".into(),
        ureq::Error::StatusCode(status) => format!("the server answers with status {status}"),
        other => other.to_string(),
    }
}

pub(super) fn resolve(base: &str, reference: &str) -> Result<String> {
    if oxiri::Iri::parse(reference).is_ok() {
        return Ok(reference.into());
    }
    let resolved = oxiri::Iri::parse(base).and_then(|base| base.resolve(reference));
    resolved.map(oxiri::Iri::into_inner).map_err(|error| {
        Failure::Data(format!("{base} refers to {reference:?}, which is no URL: {error}"))
    })
}
