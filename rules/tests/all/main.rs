//! The crate's tests, in one binary so that they link once.

#![allow(clippy::unwrap_used, reason = "helpers of tests fail by panicking")]

mod language;
mod naive;
mod outside;
mod support;
#[cfg(feature = "validation")]
mod validation;
