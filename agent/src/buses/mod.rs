//! The control thread's end of every bus: it starts a link for each, feeds it, and takes its reports.
//!
//! This is where all protocols meet the runtime, whether the runtime makes their frames or not.
//! The links are tasks on a thread of their own, so they hold up no tick and no client holds them up.

mod leftovers;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use plantroom_core::app::{App, BusId, VerifiedApp};
use plantroom_core::bus::Framing;
use plantroom_core::protocol::Connection;
use plantroom_core::runtime::{LinkTraffic, Outgoing, PortEvent, Runtime, shortened_list};
use plantroom_core::time::Micros;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;

use crate::control_handle::{ControlHandle, Exchange, Finding, LinkId, Report};
use crate::links::{
    self, Claims, LatestValues, Link, MonitorLine, MonitorQueue, Party, Plan, Registration,
    Reporter, Search, Searches, Setup, SetupError, Values,
};
use crate::ports::{Endpoint, Mapping};
use crate::protocols::PROTOCOLS;
use crate::worker;

/// Frames that wait for one port. A master has one at a time; a slave, one for each client.
const FRAME_BACKLOG: usize = 256;

pub struct Buses {
    protocols: &'static [Registration],
    mappings: Vec<Mapping>,
    connections: Vec<Connection>,
    running: Vec<RunningLink>,
    winding_up: Vec<WindingUp>,
    claims: Claims,
    last_link: LinkId,
    monitor: MonitorQueue,
    control: ControlHandle,
    tasks: tokio::runtime::Handle,
}

/// Dropping it ends the link's task, which closes its port.
struct RunningLink {
    id: LinkId,
    /// The bus's place in the app that was last followed.
    bus: BusId,
    protocol: &'static Registration,
    setup: Setup,
    feeds: Feeds,
    malformed: Arc<AtomicU64>,
    task: JoinHandle<()>,
}

/// A link that withdraws what a removed bus has left.
struct WindingUp {
    bus_name: String,
    values: watch::Sender<Values>,
    task: JoinHandle<()>,
}

/// The control thread's ends of what goes to a link.
struct Feeds {
    frames: mpsc::Sender<Outgoing>,
    values: watch::Sender<Values>,
    searches: mpsc::Sender<Search>,
}

/// A link that an app calls for.
struct NeededLink {
    bus: BusId,
    protocol: &'static Registration,
    setup: Setup,
}

impl Buses {
    /// Starts the links' thread. No port is opened until there is an app to [follow](Self::follow).
    pub fn new(
        mappings: Vec<Mapping>,
        connections: Vec<Connection>,
        claims: Claims,
        control: ControlHandle,
    ) -> std::io::Result<Self> {
        let executor = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let tasks = executor.handle().clone();
        worker::thread("ports", move || executor.block_on(std::future::pending()))?;
        Ok(Self {
            protocols: PROTOCOLS,
            mappings,
            connections,
            running: Vec::new(),
            winding_up: Vec::new(),
            claims,
            last_link: LinkId(0),
            monitor: MonitorQueue::default(),
            control,
            tasks,
        })
    }

    /// They take effect at the next [`Self::follow`].
    pub fn use_connections(&mut self, connections: Vec<Connection>) {
        self.connections = connections;
    }

    /// Opens what `app` needs and closes the rest. A link that serves as before goes on running.
    /// Returns each bus that cannot have a link, with the reason.
    ///
    /// Every other method takes the app that was last followed, or its runtime.
    pub fn follow(&mut self, app: &VerifiedApp) -> Vec<(BusId, SetupError)> {
        let mut old_links = std::mem::take(&mut self.running);
        let mut new_links = Vec::new();
        let mut troubles = Vec::new();
        for bus in (0..app.buses.len()).map(BusId::at).filter(|&bus| app.needs_port(bus)) {
            let needed = match self.link_for(app, bus) {
                Ok(needed) => needed,
                Err(trouble) => {
                    troubles.push((bus, trouble));
                    continue;
                }
            };
            match old_links.iter().position(|old| old.serves_as(&needed)) {
                Some(place) => {
                    let mut kept = old_links.swap_remove(place);
                    kept.bus = bus;
                    self.running.push(kept);
                }
                None => new_links.push(needed),
            }
        }
        // The old go first, since a new link may need the same port.
        drop(old_links);
        for link in self.winding_up.drain(..) {
            link.task.abort();
        }
        self.follow_claims(app);
        for needed in new_links {
            self.start(needed);
        }
        self.wind_up_removed_buses();
        troubles
    }

    /// Turns a link's report into events for the runtime. One from a closed link gives none.
    pub fn accept(&self, report: Report, app: &App) -> Vec<(BusId, PortEvent)> {
        let Some(link) = self.running.iter().find(|link| link.id == report.link) else {
            return Vec::new();
        };
        let exchanges = match report.finding {
            Finding::Port(event) => return vec![(link.bus, event)],
            Finding::Exchanges(exchanges) => exchanges,
        };
        let points: Vec<_> = links::remote_points(app, link.bus).collect();
        let mut events = Vec::new();
        for (index, exchange) in exchanges {
            let channel = points[index].channel;
            let event = match exchange {
                Exchange::Read(reading) => PortEvent::Reading(channel, reading),
                Exchange::Written(value, outcome) => PortEvent::Written(channel, value, outcome),
            };
            events.push((link.bus, event));
        }
        events
    }

    /// Sends a frame that the runtime has made: once `ready` is done, or with none, at once.
    pub fn send(&self, frame: Outgoing, ready: Option<impl Future + Send + 'static>) {
        let Some(link) = self.running.iter().find(|link| link.bus == frame.bus) else { return };
        // A frame that a stuck port has no room for ends as a timeout, which is the truth.
        let Some(ready) = ready else {
            let _ = link.feeds.frames.try_send(frame);
            return;
        };
        let frames = link.feeds.frames.clone();
        self.tasks.spawn(async move {
            ready.await;
            let _ = frames.try_send(frame);
        });
    }

    /// Whether it is a serial bus that is reached over the network.
    pub fn has_converter(&self, bus: BusId) -> bool {
        let Some(link) = self.running.iter().find(|link| link.bus == bus) else { return false };
        link.setup.plan.kind == Framing::Serial && link.setup.endpoint.address().is_ok()
    }

    /// Hands a search to the bus's link. One that finds no room there is dropped, which ends the wait for it.
    pub fn search(&self, bus: BusId, search: Search) {
        if let Some(link) = self.running.iter().find(|link| link.bus == bus) {
            let _ = link.feeds.searches.try_send(search);
        }
    }

    /// Gives a copy of its values to each link that speaks its own protocol.
    pub fn show_values(&self, runtime: &Runtime) {
        for link in self.running.iter().filter(|link| link.setup.plan.kind.is_link()) {
            link.feeds.values.send_replace(Values::of(runtime, link.bus));
        }
        for link in self.winding_up.iter().filter(|link| !link.task.is_finished()) {
            link.values.send_replace(Values::of_removed_bus(runtime, &link.bus_name));
        }
    }

    /// Adds the links' latest messages to the bus monitor. `now` is on the runtime's clock.
    pub fn show_traffic(&self, runtime: &mut Runtime, now: Micros) {
        for line in self.monitor.take() {
            if let Some(link) = self.running.iter().find(|link| link.id == line.link) {
                let traffic = traffic_of(line, runtime.app(), link.bus, now);
                runtime.note_link_traffic(link.bus, traffic);
            }
        }
    }

    /// For each bus that counts them, after its name.
    pub fn malformed_frames(&self) -> Vec<(String, u64)> {
        let counting = self.running.iter().filter(|link| link.setup.plan.kind.is_bacnet());
        counting
            .map(|link| (link.setup.plan.bus_name.clone(), link.malformed.load(Ordering::Relaxed)))
            .collect()
    }

    fn link_for(&self, app: &VerifiedApp, bus: BusId) -> Result<NeededLink, SetupError> {
        let kind = app.buses[bus.index()].framing;
        let Some(protocol) = self.protocol_for(kind) else { return Err(not_public(app, bus)) };
        let plan = Arc::new(Plan::of(app, bus, protocol.usual_timeout));
        let given = Endpoint::of(&plan.bus_name, &self.mappings, &self.connections);
        let endpoint = (protocol.choose_endpoint)(&plan, given)?;
        Ok(NeededLink { bus, protocol, setup: Setup { endpoint, plan } })
    }

    fn protocol_for(&self, kind: Framing) -> Option<&'static Registration> {
        self.protocols.iter().find(|known| known.kinds.contains(&kind))
    }

    fn start(&mut self, NeededLink { bus, protocol, setup }: NeededLink) {
        let (link, feeds) = self.new_link(&setup);
        self.running.push(RunningLink {
            id: self.last_link,
            bus,
            protocol,
            setup,
            feeds,
            malformed: Arc::clone(&link.malformed),
            task: self.tasks.spawn((protocol.run)(link)),
        });
    }

    /// Gives it the next id. Also returns the ends by which it is fed.
    fn new_link(&mut self, setup: &Setup) -> (Link, Feeds) {
        let id = LinkId(self.last_link.0 + 1);
        self.last_link = id;
        let (frame_sender, frames) = mpsc::channel(FRAME_BACKLOG);
        let (value_sender, values) = LatestValues::channel();
        let (search_sender, searches) = Searches::channel();
        let link = Link {
            searches,
            endpoint: setup.endpoint.clone(),
            plan: Arc::clone(&setup.plan),
            values,
            frames,
            malformed: Arc::default(),
            reporter: Reporter::new(id, setup.plan.bus_name.clone(), self.control.clone()),
            monitor: self.monitor.monitor_for(id),
            claims: self.claims.on_port(setup.plan.kind, &setup.endpoint.port.to_string()),
        };
        (link, Feeds { frames: frame_sender, values: value_sender, searches: search_sender })
    }
}

impl RunningLink {
    fn serves_as(&self, needed: &NeededLink) -> bool {
        self.setup.plan.bus_name == needed.setup.plan.bus_name
            && self.protocol.kinds == needed.protocol.kinds
            && (self.protocol.serves_as_before)(&self.setup, &needed.setup)
    }
}

impl Drop for RunningLink {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// For a bus that no protocol serves.
fn not_public(app: &App, bus: BusId) -> SetupError {
    let mut names = Vec::new();
    for device in app.devices.iter().filter(|device| device.bus == bus) {
        if device.stand_in.is_none() {
            let channels = device.values.iter().map(|id| &app.channels[id.index()]);
            names.extend(channels.filter(|channel| channel.is_read).map(|channel| &channel.name));
        }
    }
    if names.is_empty() {
        return SetupError::NotPublic;
    }
    SetupError::Unwired { points: shortened_list(&names) }
}

/// Puts a link's line in the runtime's terms: its clock, and its devices' names.
fn traffic_of(line: MonitorLine, app: &App, bus: BusId, now: Micros) -> LinkTraffic {
    let party = match line.party {
        Party::Device(place) => {
            let device = links::remote_devices(app, bus).nth(place);
            device.map(|device| device.name.clone()).unwrap_or_default()
        }
        Party::Stranger(address) => address,
        Party::Anyone => String::new(),
    };
    LinkTraffic {
        time: now - Micros::from(line.time.elapsed()),
        direction: line.direction,
        party,
        bytes: line.bytes,
        meaning: line.meaning,
        delay: line.delay.map(Micros::from),
    }
}
