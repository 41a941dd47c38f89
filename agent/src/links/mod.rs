//! The protocols that the agent speaks itself. Each link is a task that sees a copy of its values, so it
//! can never hold up a tick.

mod bacnet;
mod mqtt;
mod optomux;
mod plan;
mod poller;
mod wmshare;

use std::sync::Arc;
use std::time::Duration;

use plantroom_core::bus::Framing;
use plantroom_core::bus::master::Outcome;
use plantroom_core::runtime::PortEvent;
use tokio::sync::watch;

pub use plan::{Plan, Values, remote_points};
pub use wmshare::{Shared, shared};

use crate::ports::{Endpoint, Reporter};
use plan::Offer;

/// A remote point's place among those of its bus, with its value or why there is none.
pub type Reading = (usize, Result<f64, Outcome>);

/// A link's way to the runtime and back.
#[derive(Clone)]
pub struct Host {
    pub plan: Arc<Plan>,
    pub values: watch::Receiver<Values>,
    pub reporter: Reporter,
}

pub async fn run(endpoint: Endpoint, mut host: Host) {
    // The first values come once the app runs.
    let _ = host.values.changed().await;
    let mut memory = bacnet::Device::new(Arc::clone(&host.plan));
    loop {
        let Err(error) = match host.plan.framing {
            Framing::Optomux => optomux::serve(&endpoint, &mut host).await,
            Framing::Mqtt => mqtt::serve(&endpoint, &mut host).await,
            Framing::Wmshare => wmshare::serve(&endpoint, &mut host).await,
            _ => bacnet::serve(&endpoint, &mut host, &mut memory).await,
        };
        host.reporter.report(PortEvent::Closed(format!("{}: {error:#}", endpoint.port))).await;
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}

impl Host {
    async fn report_opened(&mut self) {
        self.reporter.report(PortEvent::Opened).await;
    }

    /// Sets a served value as an operator would, and returns once it is stored.
    async fn set(&self, offer: &Offer, sent: f64) -> Result<(), String> {
        if !offer.is_writable {
            return Err(format!("`{}` is not writable", offer.name));
        }
        self.reporter.set(offer.name.clone(), sent * offer.scale).await
    }
}
