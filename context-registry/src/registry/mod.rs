//! The directory that holds contexts by id and by name. `spec-notes/registry.md` has its layout.

mod json_ld;
mod store;

use std::env;
use std::path::{Path, PathBuf};

use ldpack_codecs::{Context, ContextId, Error, ErrorKind, Limits, Resolver, ShortId};

pub use json_ld::JsonLdContext;
use store::Store;

const CONTEXTS: &str = "contexts";
const NAMES: &str = "names";
const EXTENSION: &str = ".ldctx";
const MAX_NAME_LEN: usize = 100;

/// A directory of global contexts, and of JSON-LD contexts by URL. Any number of processes may read and change it at once, and it can
/// be copied to another machine as it is.
///
/// As a [`Resolver`], it finds the context that a message names, even one added a moment ago.
///
/// ```
/// use ldpack_context_registry::{ContextBuilder, Registry};
///
/// # let directory = tempfile::tempdir()?;
/// # let mut builder = ContextBuilder::new();
/// # builder.add_sample(r#"{"title": "Lamp"}"#)?;
/// # let context = builder.build()?;
/// let registry = Registry::new(directory.path());
/// registry.add(&context, Some("lamps"))?;
/// assert_eq!(registry.find("lamps")?, Some(context));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Registry {
    store: Store,
    limits: Limits,
}

/// One context of a registry.
#[derive(Debug)]
#[non_exhaustive]
pub struct Listing {
    /// What messages call it.
    pub short_id: ShortId,
    /// What people call it.
    pub names: Vec<String>,
    /// The context, or why its file does not load.
    pub context: Result<Context, Error>,
}

impl Registry {
    /// The name of the [built-in context](Context::builtin), which every registry finds.
    pub const BUILTIN: &str = "builtin";

    /// The registry in `directory`, which is made when the first context is added.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self { store: Store::new(directory.into()), limits: Limits::default() }
    }

    /// The registry that `LDPACK_REGISTRY` names, or else the one in the platform's data
    /// directory. `None` if the user has no home directory either.
    pub fn from_env() -> Option<Self> {
        let variable =
            |name: &str| env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
        let in_home = |path: &str| Some(env::home_dir()?.join(path));
        let data = || match env::consts::OS {
            "windows" => variable("APPDATA"),
            "macos" => in_home("Library/Application Support"),
            _ => variable("XDG_DATA_HOME").or_else(|| in_home(".local/share")),
        };
        variable("LDPACK_REGISTRY").or_else(|| Some(data()?.join("ldpack"))).map(Self::new)
    }

    /// Loads contexts under another [`Limits::max_context`].
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Where it lies.
    pub fn directory(&self) -> &Path {
        self.store.root()
    }

    /// Whether `name` can name a context: up to 100 ASCII letters, digits, `-`, `_` and `.`, of
    /// which the first is a letter or digit. Case does not matter, and `builtin` is taken.
    pub fn is_valid_name(name: &str) -> bool {
        name.len() <= MAX_NAME_LEN
            && !name.eq_ignore_ascii_case(Self::BUILTIN)
            && name.starts_with(|first: char| first.is_ascii_alphanumeric())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    }

    /// Adds a context, or mends its damaged copy. If `name` stood for another context, that one
    /// keeps its id, so its messages still decode; it is returned.
    pub fn add(&self, context: &Context, name: Option<&str>) -> Result<Option<ContextId>, Error> {
        if let Some(name) = name.filter(|name| !Self::is_valid_name(name)) {
            return Err(Error::new(ErrorKind::Usage, format!("{name:?} cannot name a context"))
                .with_remedy("use letters, digits, `-`, `_` and `.`, and not `builtin`"));
        }
        let (id, change) = (context.id(), self.store.lock()?);
        if let Some(other) = self.holder_of(id.short())?.filter(|&other| other != id) {
            let cause = format!("the registry has another context with this short id: {other}");
            return Err(Error::new(ErrorKind::Unsupported, cause).with_remedy(
                "build this one again with a sample more or less, or remove the other",
            ));
        }
        change.write(CONTEXTS, &file_name(id.short()), context.as_bytes())?;
        let Some(name) = name.map(str::to_ascii_lowercase) else { return Ok(None) };
        let previous = self.named(&name).ok().flatten();
        change.write(NAMES, &name, format!("{id}\n").as_bytes())?;
        Ok(previous.filter(|&previous| previous != id))
    }

    /// The context with this name, or whose id starts with these six or more hex digits.
    pub fn find(&self, name_or_id: &str) -> Result<Option<Context>, Error> {
        if name_or_id.eq_ignore_ascii_case(Self::BUILTIN) {
            return Ok(Some(Context::builtin()));
        }
        let digits = self.id_digits(name_or_id)?;
        let Some(short_id) = short_id_of(&digits) else { return Ok(None) };
        Ok(self.resolve(short_id)?.filter(|context| context.id().to_string().starts_with(&digits)))
    }

    /// Every context, in the order of their ids.
    pub fn list(&self) -> Result<Vec<Listing>, Error> {
        let names = self.names()?;
        let files = self.store.list(CONTEXTS)?;
        let short_ids = files.iter().filter_map(|file| file.strip_suffix(EXTENSION)?.parse().ok());
        let listings = short_ids.filter_map(|short_id| {
            let names = names.iter().filter(|(_, id)| id.short() == short_id);
            let names = names.map(|(name, _)| name.clone()).collect();
            Some(Listing { short_id, names, context: self.resolve(short_id).transpose()? })
        });
        Ok(listings.collect())
    }

    /// Removes a context, even a damaged one, with all its names. `None` if it was not there.
    pub fn remove(&self, name_or_id: &str) -> Result<Option<ShortId>, Error> {
        let change = self.store.lock()?;
        let digits = self.id_digits(name_or_id)?;
        let Some(short_id) = short_id_of(&digits) else { return Ok(None) };
        if self.holder_of(short_id)?.is_some_and(|id| !id.to_string().starts_with(&digits)) {
            return Ok(None);
        }
        for (name, _) in self.names()?.iter().filter(|(_, id)| id.short() == short_id) {
            change.remove(NAMES, name)?;
        }
        Ok(change.remove(CONTEXTS, &file_name(short_id))?.then_some(short_id))
    }

    /// The id of the sound context that has this short id. A damaged file holds nothing.
    fn holder_of(&self, short_id: ShortId) -> Result<Option<ContextId>, Error> {
        match self.resolve(short_id) {
            Err(error) if matches!(error.kind(), ErrorKind::Checksum | ErrorKind::Malformed) => {
                Ok(None)
            }
            found => Ok(found?.map(|context| context.id())),
        }
    }

    /// The id that a name stands for, or else the text itself.
    fn id_digits(&self, name_or_id: &str) -> Result<String, Error> {
        let text = name_or_id.to_ascii_lowercase();
        Ok(self.named(&text)?.map_or(text, |id| id.to_string()))
    }

    fn named(&self, name: &str) -> Result<Option<ContextId>, Error> {
        if !Self::is_valid_name(name) {
            return Ok(None);
        }
        self.store.read(NAMES, name, 128, |line| {
            String::from_utf8_lossy(&line).trim().parse().map_err(|_| {
                Error::new(ErrorKind::Malformed, "this is no id")
                    .with_remedy("add the context again")
            })
        })
    }

    /// The names that can be read, so that a damaged one does not hide the contexts.
    fn names(&self) -> Result<Vec<(String, ContextId)>, Error> {
        let files = self.store.list(NAMES)?.into_iter();
        Ok(files.filter_map(|name| self.named(&name).ok()?.map(|id| (name, id))).collect())
    }
}

impl Resolver for Registry {
    fn resolve(&self, id: ShortId) -> Result<Option<Context>, Error> {
        self.store.read(CONTEXTS, &file_name(id), self.limits.max_context, |file| {
            let context = Context::from_vec_within(file, &self.limits)?;
            if context.id().short() == id {
                return Ok(context);
            }
            Err(Error::new(ErrorKind::Malformed, "the file holds a context with another id")
                .with_remedy("add the context again"))
        })
    }

    fn resolve_json_ld(&self, url: &str) -> Result<Option<Vec<u8>>, Error> {
        Ok(self.json_ld(url)?.map(|context| context.json().into()))
    }
}

fn file_name(id: ShortId) -> String {
    format!("{id}{EXTENSION}")
}

fn short_id_of(digits: &str) -> Option<ShortId> {
    digits.get(..6)?.parse().ok()
}
