//! The tests of linked data, in one binary so that they link once.

#![allow(clippy::unwrap_used, reason = "helpers of tests fail by panicking")]

mod classes;
mod elements;
mod framing;
mod graphs;
mod matching;
mod processor;
mod split;
mod support;
mod syntaxes;
mod w3c;
