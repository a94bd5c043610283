//! The JSON-LD contexts of a registry: documents by URL, each pinned by its hash.

use ldpack_codecs::{
    ContextId, Error, ErrorKind, Format, ReadOptions, Reader, WriteOptions, Writer,
};

use super::Registry;

const FOLDER: &str = "json-ld";
const MAX_URL_LEN: usize = 4096;
/// The URL, the hash and three line feeds.
const MAX_HEAD_LEN: usize = MAX_URL_LEN + 64 + 3;

/// The document that a URL stands for as the `@context` of a JSON-LD document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonLdContext {
    url: String,
    json: String,
}

impl JsonLdContext {
    /// Fails unless `url` can be one, and `json` is JSON.
    pub fn new(url: &str, json: impl AsRef<[u8]>) -> Result<Self, Error> {
        if url.len() > MAX_URL_LEN || !url.contains(':') || url.contains(char::is_whitespace) {
            return Err(Error::new(ErrorKind::Usage, format!("{url:?} is no absolute URL")));
        }
        let mut limits = ldpack_codecs::Limits::default();
        limits.max_size = u64::MAX;
        let mut reader = Reader::new(ReadOptions::new().format(Format::Json).limits(limits))?;
        let mut writer = Writer::new(WriteOptions::new(Format::Json))?;
        let json = String::from_utf8_lossy(reader.transcode_message(json.as_ref(), &mut writer)?);
        Ok(Self { url: url.into(), json: json.into() })
    }

    /// What documents call it.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// The whole document, minified.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// The SHA-256 of [`json`](Self::json), in hex.
    pub fn hash(&self) -> String {
        hash_of(&self.json)
    }
}

impl Registry {
    /// Adds a JSON-LD context, or mends its damaged copy. A URL is pinned to its content, since
    /// what documents mean depends on that: other content is refused unless it `replaces`.
    pub fn add_json_ld(&self, context: &JsonLdContext, replaces: bool) -> Result<(), Error> {
        let JsonLdContext { url, json } = context;
        if json.len() > self.limits.max_context {
            return Err(self.too_large());
        }
        let change = self.store.lock()?;
        let pinned = self.json_ld(url).ok().flatten();
        if let Some(pinned) = pinned.filter(|pinned| pinned != context && !replaces) {
            let (old, new) = (pinned.hash(), context.hash());
            let cause = format!("{url} is pinned to the content {old:.16}, and this is {new:.16}");
            return Err(Error::new(ErrorKind::Unsupported, cause)
                .with_remedy("use --replace if documents are to mean what the new one says"));
        }
        let file = format!("{url}\n{}\n{json}\n", context.hash());
        change.write(FOLDER, &hash_of(url), file.as_bytes())
    }

    /// The JSON-LD context with exactly this URL. It never uses the network.
    pub fn json_ld(&self, url: &str) -> Result<Option<JsonLdContext>, Error> {
        self.json_ld_in(&hash_of(url))
    }

    /// Every JSON-LD context in the order of their URLs, and then why any other does not load.
    pub fn list_json_ld(&self) -> Result<Vec<Result<JsonLdContext, Error>>, Error> {
        let files = self.store.list(FOLDER)?.into_iter().filter(|file| !file.starts_with('.'));
        let mut all = Vec::from_iter(files.filter_map(|file| self.json_ld_in(&file).transpose()));
        all.sort_by_cached_key(|found| {
            found.as_ref().map(|context| context.url.clone()).map_err(drop)
        });
        Ok(all)
    }

    /// Removes a JSON-LD context, even a damaged one. Returns whether it was there.
    pub fn remove_json_ld(&self, url: &str) -> Result<bool, Error> {
        self.store.lock()?.remove(FOLDER, &hash_of(url))
    }

    fn json_ld_in(&self, name: &str) -> Result<Option<JsonLdContext>, Error> {
        let max_len = self.limits.max_context.saturating_add(MAX_HEAD_LEN);
        self.store.read(FOLDER, name, max_len, |file| {
            if file.len() > max_len {
                return Err(self.too_large());
            }
            match Vec::from_iter(String::from_utf8_lossy(&file).lines().take(4))[..] {
                [url, hash, json] if hash_of(url) == name && hash_of(json) == hash => {
                    Ok(JsonLdContext { url: url.into(), json: json.into() })
                }
                _ => {
                    Err(Error::new(ErrorKind::Checksum, "the file has changed since it was added")
                        .with_remedy("add the context again"))
                }
            }
        })
    }

    fn too_large(&self) -> Error {
        let cause = format!("the context is larger than {} bytes", self.limits.max_context);
        Error::new(ErrorKind::Limit, cause)
            .with_remedy("raise --max-context (Limits::max_context) to allow it")
    }
}

fn hash_of(text: &str) -> String {
    ContextId::of(text.as_bytes()).to_string()
}
