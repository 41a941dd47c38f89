//! Which port each bus is on. Ports are tasks on a thread of their own, so that they hold up no
//! tick and no client holds them up.

mod serial;
mod tcp;

use std::collections::BTreeMap;
use std::str::FromStr;

use plantroom_core::app::{App, Bus};
use plantroom_core::bus::{Framing, LineSettings};
use plantroom_core::runtime::{Outgoing, PortEvent};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

use crate::gateway::Control;
use crate::worker::{self, Pending, Worker};

/// Frames that wait for one port. A master has one at a time; a slave, one for each client.
const BACKLOG: usize = 256;

/// `--bus NAME=PORT`
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    pub bus: String,
    pub port: Port,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Port {
    Serial(String),
    /// `HOST:PORT`: to connect to, or for a Modbus TCP slave, to listen on.
    Network(String),
}

pub struct Ports {
    mappings: Vec<Mapping>,
    open: BTreeMap<String, Open>,
    control: Worker<Control>,
    tasks: tokio::runtime::Handle,
    /// Counts the tasks that have been started, so that a replaced one's last words are not believed.
    generation: u64,
}

struct Open {
    purpose: Purpose,
    generation: u64,
    frames: mpsc::Sender<Outgoing>,
    task: JoinHandle<()>,
}

#[derive(Clone, Debug, PartialEq)]
enum Purpose {
    /// A master sets the line for each question; a slave needs it from the start.
    Serial {
        path: String,
        line: Option<LineSettings>,
    },
    Connect(String),
    Listen(String),
}

/// A port task's way to the runtime and back.
pub struct Link {
    pub frames: mpsc::Receiver<Outgoing>,
    pub reporter: Reporter,
}

pub struct Reporter {
    previous: Option<Pending<()>>,
    bus: String,
    generation: u64,
    control: Worker<Control>,
}

impl Ports {
    pub fn new(mappings: Vec<Mapping>, control: Worker<Control>) -> std::io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let tasks = runtime.handle().clone();
        worker::thread("ports", move || runtime.block_on(std::future::pending()))?;
        Ok(Self { mappings, open: BTreeMap::new(), control, tasks, generation: 0 })
    }

    /// Opens what `app` needs and closes the rest. A port that serves as before stays open.
    /// Returns, for each bus, why it cannot have a port.
    pub fn follow(&mut self, app: &App) -> Vec<Option<String>> {
        let purposes: Vec<_> = app.buses.iter().map(|bus| self.purpose(bus)).collect();
        let is_wanted = |name: &String, open: &mut Open| {
            app.buses
                .iter()
                .zip(&purposes)
                .any(|(bus, purpose)| bus.name == *name && purpose.as_ref() == Ok(&open.purpose))
        };
        self.open.retain(is_wanted);
        let start = |(bus, purpose): (&Bus, Result<Purpose, String>)| match purpose {
            Ok(purpose) if !self.open.contains_key(&bus.name) => {
                self.start(bus, purpose);
                None
            }
            other => other.err(),
        };
        app.buses.iter().zip(purposes).map(start).collect()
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

    fn purpose(&self, bus: &Bus) -> Result<Purpose, String> {
        let port = self
            .mappings
            .iter()
            .find(|mapping| mapping.bus == bus.name)
            .map(|mapping| &mapping.port);
        let serves = !bus.slaves.is_empty();
        match (bus.framing, port) {
            (Framing::Slots, _) => {
                Err("AeACom's wire format is not public, so this bus runs only in the simulator"
                    .to_owned())
            }
            (Framing::Tcp, Some(Port::Network(address))) if serves => {
                Ok(Purpose::Listen(address.clone()))
            }
            (_, Some(Port::Network(address))) => Ok(Purpose::Connect(address.clone())),
            (Framing::Serial, Some(Port::Serial(path))) => {
                Ok(Purpose::Serial { path: path.clone(), line: serves.then_some(bus.line) })
            }
            (Framing::Serial, None) => Err(format!(
                "it has no port; start the agent with --bus {}=/dev/ttyUSB0 or the like",
                bus.name
            )),
            (Framing::Tcp, _) => {
                Err(format!("it has no address; start the agent with --bus {}=HOST:502", bus.name))
            }
        }
    }

    fn start(&mut self, bus: &Bus, purpose: Purpose) {
        self.generation += 1;
        let (sender, frames) = mpsc::channel(BACKLOG);
        let reporter = Reporter {
            previous: None,
            bus: bus.name.clone(),
            generation: self.generation,
            control: self.control.clone(),
        };
        let link = Link { frames, reporter };
        let task = match purpose.clone() {
            Purpose::Serial { path, line } => {
                self.tasks.spawn(serial::run(path, line.unwrap_or(bus.line), link))
            }
            Purpose::Connect(address) => self.tasks.spawn(tcp::connect(address, link)),
            Purpose::Listen(address) => self.tasks.spawn(tcp::listen(address, link)),
        };
        self.open.insert(
            bus.name.clone(),
            Open { purpose, generation: self.generation, frames: sender, task },
        );
    }
}

impl Drop for Open {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Link {
    /// Frames that were meant for the port before it broke would be answered as if they were new.
    pub async fn report_opened(&mut self) {
        while self.frames.try_recv().is_ok() {}
        self.reporter.report(PortEvent::Opened).await;
    }

    /// Reports why the port does not work, and waits before the next try.
    pub async fn report_closed(&mut self, reason: String) {
        self.reporter.report(PortEvent::Closed(reason)).await;
        tokio::time::sleep(std::time::Duration::from_millis(500)).await;
    }
}

impl Reporter {
    /// Waits until the runtime has taken the event before, so a babbling port cannot flood it.
    pub async fn report(&mut self, event: PortEvent) {
        if let Some(previous) = self.previous.take() {
            // It fails only as the agent ends.
            let _ = previous.result().await;
        }
        let (bus, generation) = (self.bus.clone(), self.generation);
        self.previous =
            Some(self.control.ask(move |control| control.port_event(&bus, generation, event)));
    }

    pub fn for_client(&self) -> Self {
        Self {
            previous: None,
            bus: self.bus.clone(),
            generation: self.generation,
            control: self.control.clone(),
        }
    }
}

impl FromStr for Mapping {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').filter(|(bus, port)| !bus.is_empty() && !port.is_empty());
        let (bus, port) =
            parts.ok_or("write it like rs485=/dev/ttyUSB0 or lan=192.168.1.50:502")?;
        let address = port.strip_prefix("tcp://").unwrap_or(port);
        let is_address = !address.contains('/')
            && address.rsplit_once(':').is_some_and(|(_, number)| number.parse::<u16>().is_ok());
        Ok(Self {
            bus: bus.to_owned(),
            port: if is_address {
                Port::Network(address.to_owned())
            } else {
                Port::Serial(port.to_owned())
            },
        })
    }
}
