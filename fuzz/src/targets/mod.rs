//! One module for each fuzzer.

pub mod bridge;
pub mod cbor;
pub mod cbor_ld;
pub mod containers;
pub mod context;
pub mod dense;
pub mod envelope;
pub mod exi;
pub mod exi_options;
pub mod expansion;
pub mod files;
pub mod framing;
pub mod json;
pub mod matching;
pub mod ngsi_ld;
pub mod rdf;
pub mod round_trip;
pub mod rules;
pub mod serde;
pub mod split;
pub mod stream;

use crate::Target;

/// Every target.
pub const ALL: &[Target] = &[
    json::TARGET,
    cbor::TARGET,
    cbor_ld::TARGET,
    exi::TARGET,
    exi_options::TARGET,
    dense::TARGET,
    envelope::TARGET,
    containers::TARGET,
    stream::TARGET,
    round_trip::TARGET,
    context::TARGET,
    serde::TARGET,
    files::TARGET,
    bridge::TARGET,
    expansion::TARGET,
    rdf::TARGET,
    split::TARGET,
    framing::TARGET,
    matching::TARGET,
    ngsi_ld::TARGET,
    rules::TARGET,
];
