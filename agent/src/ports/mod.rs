//! Which port each bus is on. Ports are tasks on a thread of their own, so that they hold up no
//! tick and no client holds them up.

mod endpoint;
mod reporter;
pub mod serial;
mod tcp;

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_core::app::{BusId, VerifiedApp};
use plantroom_core::bus::{Framing, LineSettings};
use plantroom_core::protocol::Connection;
use plantroom_core::runtime::{Outgoing, Runtime};
use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;

pub use endpoint::{Endpoint, Mapping, Port, host_and_port};
use reporter::Link;
pub use reporter::Reporter;

use crate::control_handle::ControlHandle;
use crate::links::{self, Host, Plan, Values};
use crate::worker;

/// Frames that wait for one port. A master has one at a time; a slave, one for each client.
const BACKLOG: usize = 256;

pub struct Ports {
    mappings: Vec<Mapping>,
    pub connections: Vec<Connection>,
    open: BTreeMap<String, Open>,
    control: ControlHandle,
    tasks: tokio::runtime::Handle,
    /// Counts the tasks that have been started, so that a replaced one's last words are not believed.
    generation: u64,
}

struct Open {
    purpose: Purpose,
    generation: u64,
    frames: mpsc::Sender<Outgoing>,
    values: watch::Sender<Values>,
    /// A link's points whose wanted value has changed since they were last heard of.
    unconfirmed: Vec<usize>,
    task: JoinHandle<()>,
}

#[derive(Clone, PartialEq)]
enum Purpose {
    /// A master sets the line for each question; a slave needs it from the start.
    Serial {
        path: String,
        line: Option<LineSettings>,
    },
    Connect(String),
    Listen(String),
    Link(Endpoint, Arc<Plan>),
}

impl Ports {
    pub fn new(
        mappings: Vec<Mapping>,
        connections: Vec<Connection>,
        control: ControlHandle,
    ) -> std::io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let tasks = runtime.handle().clone();
        worker::thread("ports", move || runtime.block_on(std::future::pending()))?;
        Ok(Self { mappings, connections, open: BTreeMap::new(), control, tasks, generation: 0 })
    }

    /// Opens what `app` needs and closes the rest. A port that serves as before stays open.
    /// Returns each bus that cannot have a port, with the reason.
    pub fn follow(&mut self, app: &VerifiedApp) -> Vec<(BusId, String)> {
        let purposes: Vec<_> =
            (0..app.buses.len()).map(|index| self.purpose(app, BusId::at(index))).collect();
        self.open.retain(|name, open| {
            app.buses
                .iter()
                .zip(&purposes)
                .any(|(bus, purpose)| bus.name == *name && purpose.as_ref() == Ok(&open.purpose))
        });
        let mut troubles = Vec::new();
        for (index, (bus, purpose)) in app.buses.iter().zip(purposes).enumerate() {
            match purpose {
                Ok(purpose) if !self.open.contains_key(&bus.name) => {
                    self.start(&bus.name, bus.line, purpose)
                }
                Ok(_) => {}
                Err(trouble) => troubles.push((BusId::at(index), trouble)),
            }
        }
        troubles
    }

    pub fn is_current(&self, bus: &str, generation: u64) -> bool {
        self.open.get(bus).is_some_and(|open| open.generation == generation)
    }

    /// Sends the frame once `ready` is done, or at once.
    pub fn send(&self, bus: &str, frame: Outgoing, ready: Option<impl Future + Send + 'static>) {
        let Some(frames) = self.open.get(bus).map(|open| open.frames.clone()) else { return };
        // A frame that a stuck port has no room for ends as a timeout, which is the truth.
        let send = move || drop(frames.try_send(frame));
        match ready {
            Some(ready) => drop(self.tasks.spawn(async move {
                ready.await;
                send();
            })),
            None => send(),
        }
    }

    /// Gives each link a copy of its values.
    pub fn show(&mut self, runtime: &Runtime) {
        for (index, bus) in
            runtime.app().buses.iter().enumerate().filter(|(_, bus)| bus.framing.is_link())
        {
            let Some(open) = self.open.get_mut(&bus.name) else { continue };
            let new = Values::of(runtime, BusId::at(index));
            let old = open.values.send_replace(new.clone());
            let has_changed = |&point: &usize| {
                new.wanted[point].is_some()
                    && runtime.port_trouble(BusId::at(index)).is_none()
                    && (old.wanted.get(point) != Some(&new.wanted[point])
                        || open.unconfirmed.contains(&point))
            };
            open.unconfirmed = (0..new.wanted.len()).filter(has_changed).collect();
        }
    }

    pub fn confirm(&mut self, bus: &str, point: usize) {
        self.open
            .get_mut(bus)
            .into_iter()
            .for_each(|open| open.unconfirmed.retain(|other| *other != point));
    }

    pub fn are_links_idle(&self) -> bool {
        self.open.values().all(|open| open.unconfirmed.is_empty())
    }

    fn purpose(&self, app: &VerifiedApp, id: BusId) -> Result<Purpose, String> {
        let bus = &app.buses[id.index()];
        let (endpoint, serves) =
            (Endpoint::of(&bus.name, &self.mappings, &self.connections), !bus.slaves.is_empty());
        let link = |endpoint| Ok(Purpose::Link(endpoint, Arc::new(Plan::of(app, id))));
        let lacking = |example: &str| {
            Err(format!(
                "it has no {}; give it a connection, or start the agent with --bus {}={example}",
                if bus.framing.has_line() { "port" } else { "address" },
                bus.name
            ))
        };
        match (bus.framing, endpoint) {
            (Framing::Slots, _) => {
                Err("AeACom's wire format is not public, so this bus runs only in the simulator"
                    .to_owned())
            }
            (Framing::Private, _) => {
                Err("its protocol is not public, so this bus runs only in the simulator".to_owned())
            }
            (framing, Some(endpoint)) if framing.is_link() => link(endpoint),
            // What it serves is a route of the agent's own.
            (Framing::Wmshare, None) if links::remote_points(app, id).next().is_none() => {
                link(Endpoint::at(Port::Serial(String::new()), None))
            }
            (_, Some(endpoint)) if endpoint.is_secure() => {
                Err("Modbus has no TLS; give a plain HOST:PORT".to_owned())
            }
            (Framing::Tcp, Some(Endpoint { port: Port::Network { address, .. }, .. }))
                if serves =>
            {
                Ok(Purpose::Listen(address))
            }
            (_, Some(Endpoint { port: Port::Network { address, .. }, .. })) => {
                Ok(Purpose::Connect(address))
            }
            (Framing::Serial, Some(Endpoint { port: Port::Serial(path), .. })) => {
                Ok(Purpose::Serial { path, line: serves.then_some(bus.line) })
            }
            (Framing::Tcp, _) => lacking("HOST:502"),
            (Framing::BacnetIp, _) => lacking("0.0.0.0:47808"),
            (Framing::Mqtt, _) => lacking("mqtt://HOST"),
            (Framing::Wmshare, _) => lacking("https://HOST:7420"),
            _ => lacking("/dev/ttyUSB0 or the like"),
        }
    }

    fn start(&mut self, bus: &str, usual_line: LineSettings, purpose: Purpose) {
        self.generation += 1;
        let ((sender, frames), (shown, values)) =
            (mpsc::channel(BACKLOG), watch::channel(Values::default()));
        let reporter = Reporter::new(bus.to_owned(), self.generation, self.control.clone());
        let task = match purpose.clone() {
            Purpose::Serial { path, line } => self.tasks.spawn(serial::run(
                path,
                line.unwrap_or(usual_line),
                Link { frames, reporter },
            )),
            Purpose::Connect(address) => {
                self.tasks.spawn(tcp::connect(address, Link { frames, reporter }))
            }
            Purpose::Listen(address) => {
                self.tasks.spawn(tcp::listen(address, Link { frames, reporter }))
            }
            Purpose::Link(endpoint, plan) => {
                self.tasks.spawn(links::run(endpoint, Host { plan, values, reporter }))
            }
        };
        self.open.insert(
            bus.to_owned(),
            Open {
                purpose,
                generation: self.generation,
                frames: sender,
                values: shown,
                unconfirmed: Vec::new(),
                task,
            },
        );
    }
}

impl Drop for Open {
    fn drop(&mut self) {
        self.task.abort();
    }
}
