//! The library's tests, in one binary so that they link once.

#![allow(clippy::unwrap_used, reason = "helpers of tests fail by panicking")]

mod allocations;
mod cbor;
mod cbor_ld;
mod codec;
mod compaction;
mod containers;
mod context_file;
mod dense;
mod envelope;
mod exi;
mod exi_options;
mod json;
mod limits;
mod outside;
mod pitfalls;
mod properties;
mod serde;
mod stream;
mod support;
mod threads;
