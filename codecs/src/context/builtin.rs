//! The context that comes with ldpack. Messages name it by a lead byte alone, so it can never change.

use super::id::ContextId;
use crate::{Context, Error};

/// Known ahead, so that no start pays for hashing, and a program without the feature can be given it
/// as a file.
const ID: ContextId = ContextId(
    *b"\x7A\x64\x43\x47\x47\x2C\xCE\xBC\xBD\xEE\xEA\x9E\xAB\x51\x57\xC0\
       \xC5\x6D\x47\xC6\xA3\x6A\x44\x13\x24\xCD\x60\xA6\xCD\xFF\x52\x45",
);

impl Context {
    /// The context that comes with ldpack, trained on Thing Descriptions, NGSI-LD, SOSA and
    /// schema.org. `dense` uses it unless it is given another.
    ///
    /// ```
    /// assert!(ldpack_codecs::Context::builtin().is_builtin());
    /// ```
    #[cfg(feature = "builtin")]
    pub fn builtin() -> Self {
        shared().expect("the built-in context is valid").clone()
    }

    /// Whether this is the context that comes with ldpack.
    pub fn is_builtin(&self) -> bool {
        self.0.id == ID
    }
}

#[cfg(feature = "builtin")]
pub(crate) fn shared() -> Result<&'static Context, Error> {
    static LOADED: once_cell::race::OnceBox<Context> = once_cell::race::OnceBox::new();
    let file = || bytes::Bytes::from_static(include_bytes!("builtin.ldctx"));
    LOADED.get_or_try_init(|| Context::load(file(), |_| ID).map(Into::into))
}

#[cfg(not(feature = "builtin"))]
pub(crate) fn shared() -> Result<&'static Context, Error> {
    Err(Error::new(crate::ErrorKind::MissingContext, "this program lacks the built-in context")
        .with_remedy("use a context of your own, or turn on ldpack's feature `builtin`"))
}
