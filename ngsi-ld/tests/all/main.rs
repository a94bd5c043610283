//! The crate's tests, in one binary so that they link once.

#![allow(clippy::unwrap_used, reason = "helpers of tests fail by panicking")]

mod forms;
mod graphs;
mod model;
mod outside;
mod support;
mod validation;
