//! The context that comes with ldpack. Messages name it by a lead byte alone, so once released
//! it can never change: `docs/contributing.md` says how it is made.

use crate::{Context, Error};

/// The start of its id. A program without the feature can thus be given it as a file.
const ID: [u8; 16] = 0x7a64_4347_472c_cebc_bdee_ea9e_ab51_57c0_u128.to_be_bytes();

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
        self.0.id.as_bytes().starts_with(&ID)
    }
}

#[cfg(feature = "builtin")]
pub(crate) fn shared() -> Result<&'static Context, Error> {
    static LOADED: once_cell::race::OnceBox<Context> = once_cell::race::OnceBox::new();
    LOADED.get_or_try_init(|| Context::from_static(include_bytes!("builtin.ldctx")).map(Into::into))
}

#[cfg(not(feature = "builtin"))]
pub(crate) fn shared() -> Result<&'static Context, Error> {
    Err(Error::new(crate::ErrorKind::UnknownContext, "this program lacks the built-in context")
        .with_remedy("use a context of your own, or turn on ldpack's feature `builtin`"))
}
