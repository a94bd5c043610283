//! The command, run as a user runs it.

#![allow(clippy::unwrap_used, reason = "helpers of tests fail by panicking")]

#[cfg(all(unix, feature = "bridge"))]
mod bridge;
mod build;
mod cbor_ld;
mod convert;
mod exi;
mod fetch;
mod frames;
mod golden;
mod graph;
mod inputs;
#[cfg(unix)]
mod manual;
mod ngsi;
mod pipe;
mod registry;
mod reports;
mod rules;
mod split;
mod streams;
mod support;
mod vocabulary;
