//! A bridge subscribes to topics of an MQTT broker, encodes or decodes each payload, and publishes
//! it under another topic. It acknowledges a message only once the result has been acknowledged,
//! so none is lost, and some may come twice.
//!
//! ```no_run
//! use ldpack::{Format, WriteOptions};
//! use ldpack_bridge::{Bridge, Broker, Conversion, Route};
//!
//! # async fn example() -> Result<(), ldpack::Error> {
//! let bridge = Bridge::new(
//!     Broker::new("mqtt://localhost")?,
//!     Route::new(["sensors/#"], "link")?,
//!     Conversion::encode(WriteOptions::new(Format::Dense))?,
//! );
//! let handle = bridge.handle();
//! let running = tokio::spawn(bridge.run());
//! // Later:
//! handle.stop();
//! # Ok(())
//! # }
//! ```
//!
//! It logs through `tracing`.

mod address;
mod bridge;
mod broker;
mod conversion;
mod counters;
mod handle;
mod inlet;
mod labels;
mod metrics;
mod mqtt;
mod outlet;
mod reconnect;
mod relay;
mod route;
mod sample;
mod tls;

pub use bridge::Bridge;
pub use broker::Broker;
pub use conversion::Conversion;
pub use counters::{Cause, Counters, Fate};
pub use handle::Handle;
pub use mqtt::Protocol;
pub use relay::OnError;
pub use route::Route;
pub use tls::Tls;
