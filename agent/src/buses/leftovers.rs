//! Keeps the links' claims in step with the app, and winds up a bus that has been removed.
//!
//! A running link withdraws the leftovers on its own port. A port that no bus uses any longer gets a link with
//! nothing else to do, which the runtime never hears of.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use plantroom_core::app::{self, BusId, VerifiedApp};

use super::{Buses, WindingUp};
use crate::links::{BusClaims, ClaimingBus, Plan, Setup};
use crate::ports::Endpoint;

/// How long such a link holds its port. What is left then is tried again at the next push or start.
const WINDING_UP: Duration = Duration::from_secs(60);

impl Buses {
    /// Comes before the links of `app` start.
    pub(super) fn follow_claims(&self, app: &VerifiedApp) {
        let mut buses = Vec::new();
        for (index, bus) in app.buses.iter().enumerate() {
            let Some(protocol) = self.protocol_for(bus.framing) else { continue };
            let plan = Plan::of(app, BusId::at(index), protocol.usual_timeout);
            let endpoint = Endpoint::of(&bus.name, &self.mappings, &self.connections);
            let port = endpoint.map(|endpoint| endpoint.port.to_string());
            let held = match &port {
                Some(port) => self.claims.on_port(bus.framing, port).held(),
                None => BTreeSet::new(),
            };
            let claims = (protocol.claims)(&plan, &held);
            buses.push(BusClaims { bus: ClaimingBus::of(&plan), port, claims });
        }
        self.claims.follow(&buses);
    }

    /// Comes after they have started.
    pub(super) fn wind_up_removed_buses(&mut self) {
        for (port, bus) in self.claims.ports_with_leftovers() {
            let is_on_port = |endpoint: &Endpoint| endpoint.port.to_string() == port;
            if self.running.iter().any(|link| is_on_port(&link.setup.endpoint)) {
                continue;
            }
            let endpoint = Endpoint::of(&bus.name, &self.mappings, &self.connections);
            let Some(endpoint) = endpoint.filter(is_on_port) else { continue };
            let Some(protocol) = self.protocol_for(bus.kind) else { continue };
            let bus_name = bus.name.clone();
            let (link, feeds) = self.new_link(&Setup { endpoint, plan: empty_plan(bus) });
            let values = feeds.values.clone();
            let claims = link.claims.clone();
            let task = self.tasks.spawn(async move {
                tokio::select! {
                    () = (protocol.run)(link) => {}
                    _ = tokio::time::timeout(WINDING_UP, claims.until_settled()) => {}
                }
                // The link works only while its feeds live.
                drop(feeds);
            });
            self.winding_up.push(WindingUp { bus_name, values, task });
        }
    }
}

fn empty_plan(bus: ClaimingBus) -> Arc<Plan> {
    Arc::new(Plan {
        app_name: String::new(),
        bus_name: bus.name,
        kind: bus.kind,
        line: bus.line,
        has_slaves: false,
        settings: app::Link { unit: bus.unit, ..app::Link::default() },
        served: Vec::new(),
        devices: Vec::new(),
    })
}
