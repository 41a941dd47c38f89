//! WMShare between agents: each serves its keys as a JSON document, and fetches the others'.
//!
//! The serving side is a route of the agent's own web server, so only fetching needs a port.

mod client;
mod document;

use std::convert::Infallible;
use std::sync::Arc;

use plantroom_core::bus::Framing;

pub use client::decode_any;
pub use document::{PATH, SharedValues};

use crate::links::{Link, Plan, Poller, Protocol, SetupError};
use crate::ports::{Endpoint, Port};
use client::{ShareClient, WmshareError};

pub struct Wmshare;

impl Protocol for Wmshare {
    const KINDS: &[Framing] = &[Framing::Wmshare];

    type Error = WmshareError;

    fn choose_endpoint(plan: &Plan, given: Option<Endpoint>) -> Result<Endpoint, SetupError> {
        match given {
            Some(endpoint) => Ok(endpoint),
            None if plan.point_count() == 0 => Ok(Endpoint::at(Port::Serial(String::new()))),
            None => Err(SetupError::missing(plan, "https://HOST:7420")),
        }
    }

    fn new(_: &Arc<Plan>) -> Self {
        Self
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, WmshareError> {
        // With devices, the bus works once the other agent has answered.
        if link.plan.devices.is_empty() {
            link.report_opened().await;
        }
        Poller::new(ShareClient::new(link)?, link).run().await
    }
}
