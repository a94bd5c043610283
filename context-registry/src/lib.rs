//! Builds ldpack's global contexts from samples, and keeps them in a directory. The `ldpack`
//! crate re-exports all of this.

mod build;
mod registry;

pub use build::ContextBuilder;
pub use registry::{JsonLdContext, Listing, Registry};
