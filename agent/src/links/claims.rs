//! What the links have left in other systems, and must take back once the app no longer calls for it.
//!
//! A retained MQTT message and a BACnet command both stay until their sender withdraws them. Each is a *claim*: a
//! text in its protocol's own terms. A claim that no bus on its port has any longer is a *leftover*, until a link
//! has withdrawn it. Both are stored, since the other system may be away for longer than the agent runs.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use plantroom_core::bus::{Framing, LineSettings};
use serde::{Deserialize, Serialize};
use tokio::sync::watch;

use super::plan::Plan;
use crate::store::{self, CLAIMS, DataFiles};
use crate::worker::Worker;

/// The claims on all ports. Clones share them.
#[derive(Clone)]
pub struct Claims {
    register: watch::Sender<Register>,
    file: Worker<DataFiles>,
}

/// One link's view of the claims on its port.
#[derive(Clone)]
pub struct PortClaims {
    claims: Claims,
    place: String,
}

/// What one bus of an app claims.
pub struct BusClaims {
    pub bus: ClaimingBus,
    /// None for a bus that has no port at present.
    pub port: Option<String>,
    pub claims: BTreeSet<String>,
}

/// As much of a bus as it takes to open its port again after the bus has been removed.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ClaimingBus {
    pub name: String,
    pub kind: Framing,
    pub line: LineSettings,
    pub unit: u8,
}

/// It is stored whole.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Register {
    /// By the kind of bus and the port.
    ports: BTreeMap<String, Entry>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Entry {
    bus: ClaimingBus,
    port: String,
    held: BTreeSet<String>,
    leftovers: BTreeSet<String>,
}

impl Claims {
    /// Reads the file, and starts the thread that writes it.
    pub fn open(files: DataFiles) -> io::Result<Self> {
        let register = watch::Sender::new(store::read_json(&files, CLAIMS));
        Ok(Self { register, file: Worker::spawn("claims", files)? })
    }

    pub fn on_port(&self, kind: Framing, port: &str) -> PortClaims {
        PortClaims { claims: self.clone(), place: format!("{} {port}", kind.into_str()) }
    }

    /// Takes in what an app's `buses` claim. Every other claim becomes a leftover.
    pub fn follow(&self, buses: &[BusClaims]) {
        self.change(|register| {
            for entry in register.ports.values_mut() {
                entry.leftovers.append(&mut entry.held);
                entry.forget_what_has_moved(buses);
            }
            for BusClaims { bus, port, claims } in buses {
                let Some(port) = port else { continue };
                let place = self.on_port(bus.kind, port).place;
                let entry = register.ports.entry(place).or_insert_with(|| Entry {
                    bus: bus.clone(),
                    port: port.clone(),
                    held: BTreeSet::new(),
                    leftovers: BTreeSet::new(),
                });
                entry.bus = bus.clone();
                entry.held.extend(claims.iter().cloned());
                entry.leftovers.retain(|claim| !claims.contains(claim));
            }
        });
    }

    /// Each port that has leftovers, with the bus that was last on it.
    pub fn ports_with_leftovers(&self) -> Vec<(String, ClaimingBus)> {
        let register = self.register.borrow();
        let entries = register.ports.values().filter(|entry| !entry.leftovers.is_empty());
        entries.map(|entry| (entry.port.clone(), entry.bus.clone())).collect()
    }

    fn change(&self, change: impl FnOnce(&mut Register)) {
        let has_changed = self.register.send_if_modified(|register| {
            let before = register.clone();
            change(register);
            register.ports.retain(|_, entry| !entry.held.is_empty() || !entry.leftovers.is_empty());
            *register != before
        });
        if !has_changed {
            return;
        }
        let mut changes = self.register.subscribe();
        self.file.tell(move |files| {
            let register = changes.borrow_and_update().clone();
            let failure = store::write_json(files, CLAIMS, &register).err();
            let trouble = failure.map(|error| format!("{CLAIMS} cannot be written: {error}"));
            files.alert("the claims' file", trouble);
        });
    }
}

impl PortClaims {
    pub fn held(&self) -> BTreeSet<String> {
        let register = self.claims.register.borrow();
        register.ports.get(&self.place).map(|entry| entry.held.clone()).unwrap_or_default()
    }

    pub fn leftovers(&self) -> BTreeSet<String> {
        let register = self.claims.register.borrow();
        register.ports.get(&self.place).map(|entry| entry.leftovers.clone()).unwrap_or_default()
    }

    /// Notes that the other system has let go of these leftovers.
    pub fn settle(&self, withdrawn: &BTreeSet<String>) {
        self.change_entry(|entry| entry.leftovers.retain(|claim| !withdrawn.contains(claim)));
    }

    /// For a link that finds that some of its claims belong to somebody else, and makes others.
    pub fn exchange(&self, old: &BTreeSet<String>, new: BTreeSet<String>) {
        self.change_entry(|entry| {
            entry.held.retain(|claim| !old.contains(claim));
            entry.leftovers.retain(|claim| !new.contains(claim));
            entry.held.extend(new);
        });
    }

    /// Waits until there are no leftovers.
    pub async fn until_settled(&self) {
        let is_settled = |register: &Register| {
            register.ports.get(&self.place).is_none_or(|entry| entry.leftovers.is_empty())
        };
        // It cannot fail, since `self` holds a sender.
        let _ = self.claims.register.subscribe().wait_for(is_settled).await;
    }

    fn change_entry(&self, change: impl FnOnce(&mut Entry)) {
        self.claims.change(|register| {
            if let Some(entry) = register.ports.get_mut(&self.place) {
                change(entry);
            }
        });
    }
}

impl ClaimingBus {
    pub fn of(plan: &Plan) -> Self {
        let name = plan.bus_name.clone();
        Self { name, kind: plan.kind, line: plan.line, unit: plan.settings.unit }
    }
}

impl Entry {
    /// A bus's new port may be another way to the same system, where its claims must then stay in force.
    fn forget_what_has_moved(&mut self, buses: &[BusClaims]) {
        let same_kind = || buses.iter().filter(|other| other.bus.kind == self.bus.kind);
        let is_in_use = same_kind().any(|other| other.port.as_ref() == Some(&self.port));
        for other in same_kind() {
            if !is_in_use || other.bus.name == self.bus.name {
                self.leftovers.retain(|claim| !other.claims.contains(claim));
            }
        }
    }
}
