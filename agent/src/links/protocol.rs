//! What a protocol must provide, and the loop that keeps any protocol's port open.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use plantroom_core::bus::Framing;
use plantroom_core::runtime::PortEvent;

use super::link::Link;
use super::plan::Plan;
use crate::ports::Endpoint;

/// A value of this type is what a link remembers while its port is broken.
pub trait Protocol: Send + 'static {
    /// The kinds of bus that it serves.
    const KINDS: &'static [Framing];
    /// For a device that names no `timeout`.
    const USUAL_TIMEOUT: Duration = Duration::from_secs(3);
    /// The pause before a broken port is opened again.
    const REOPEN_AFTER: Duration = Duration::from_secs(1);

    /// Why the port does not work. It is shown after the port's name, with all its sources.
    type Error: std::error::Error + Send + Sync + 'static;

    /// Decides where the bus runs, from what the gateway has been `given` for it.
    fn choose_endpoint(plan: &Plan, given: Option<Endpoint>) -> Result<Endpoint, SetupError>;

    /// Whether a link that runs with the `old` setup may go on after a push.
    fn serves_as_before(old: &Setup, new: &Setup) -> bool {
        old == new
    }

    /// What a link with this plan leaves in other systems. `held` has the claims on its port so far.
    /// A protocol that has any must withdraw the leftovers in [`Link::claims`].
    fn claims(_plan: &Plan, _held: &BTreeSet<String>) -> BTreeSet<String> {
        BTreeSet::new()
    }

    fn new(plan: &Arc<Plan>) -> Self;

    /// Opens the port, says so with [`Link::report_opened`], and works until the port breaks.
    fn serve(
        &mut self,
        link: &mut Link,
    ) -> impl Future<Output = Result<Infallible, Self::Error>> + Send;
}

/// Where a link runs, and what it does there.
#[derive(PartialEq)]
pub struct Setup {
    pub endpoint: Endpoint,
    pub plan: Arc<Plan>,
}

/// Why a bus gets no link at all. Trying again does not help; a connection or a push may.
#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(
        "it has no {what}; give it a connection, or start the agent with --bus {bus}={example}"
    )]
    Missing { what: &'static str, bus: String, example: &'static str },
    #[error("{protocol} has no TLS; give a plain HOST:PORT")]
    NoTls { protocol: &'static str },
    #[error("its wire format is not public, and these points are not wired to real ones: {points}")]
    Unwired { points: String },
    #[error("its wire format is not public; give the bus another `kind`, or take it away")]
    NotPublic,
}

/// A [`Protocol`] without its type, so that protocols can stand in one list.
pub struct Registration {
    pub kinds: &'static [Framing],
    pub usual_timeout: Duration,
    pub choose_endpoint: fn(&Plan, Option<Endpoint>) -> Result<Endpoint, SetupError>,
    pub serves_as_before: fn(&Setup, &Setup) -> bool,
    pub claims: fn(&Plan, &BTreeSet<String>) -> BTreeSet<String>,
    /// Makes the link's task, which never ends by itself.
    pub run: fn(Link) -> Task,
}

type Task = Pin<Box<dyn Future<Output = ()> + Send>>;

impl SetupError {
    /// For a bus with no port of the right sort. `example` is what could follow `--bus NAME=`.
    pub fn missing(plan: &Plan, example: &'static str) -> Self {
        let what = if plan.kind.has_line() { "port" } else { "address" };
        Self::Missing { what, bus: plan.bus_name.clone(), example }
    }

    /// The same for a bus on a serial line.
    pub fn missing_serial_port(plan: &Plan) -> Self {
        Self::missing(plan, "/dev/ttyUSB0 or the like")
    }
}

impl Registration {
    pub const fn of<P: Protocol>() -> Self {
        Self {
            kinds: P::KINDS,
            usual_timeout: P::USUAL_TIMEOUT,
            choose_endpoint: P::choose_endpoint,
            serves_as_before: P::serves_as_before,
            claims: P::claims,
            run: |link| Box::pin(keep_open::<P>(link)),
        }
    }
}

async fn keep_open<P: Protocol>(mut link: Link) {
    if link.plan.kind.is_link() {
        // The first values come once the app has run. Before that there is nothing true to serve.
        link.values.changed().await;
    }
    let mut protocol = P::new(&link.plan);
    loop {
        let Err(error) = protocol.serve(&mut link).await;
        let reason = format!("{}: {:#}", link.endpoint.port, anyhow::Error::new(error));
        link.reporter.report(PortEvent::Closed(reason)).await;
        tokio::time::sleep(P::REOPEN_AFTER).await;
    }
}
