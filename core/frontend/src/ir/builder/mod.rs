//! The app under construction: its slots, functions and services, and the limit on its size.
//! `resources.rs` adds what users know by name, and `porting.rs` the notes for the porting report.

mod porting;
mod resources;

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{FileId, Span, Spanned};
use plantroom_model::app::{App, ChannelId, Memory, Owner, Piece, ProgramId, Service};
use plantroom_model::manifest::devices::SlaveEntry;
use plantroom_model::manifest::links::ServedEntry;
use plantroom_model::manifest::{Manifest, Wire};
use plantroom_vm::{FunctionId, ServiceId, Slot};

use super::channel_update::ChannelUpdate;
use super::conversion::Conversion;
use super::passage::Passage;
use crate::index::Index;
use crate::porting::Notes;

/// The most slots, instructions and table entries that an app may have together.
const MAX_SIZE: usize = 1_000_000;

/// An app under construction.
pub struct Builder<'a> {
    pub app: App,
    pub diagnostics: Diagnostics,
    pub manifest: &'a Manifest,
    /// The program or device that is being compiled.
    pub owner: Owner,
    /// Where an editor wants to know of the names.
    pub index: Option<Index>,
    /// Where a porting report is being made.
    pub porting: Option<Notes>,
    /// The files that are part of the app, beyond those that a front end gives in its findings.
    pub used_files: BTreeSet<FileId>,
    /// The wires that programs declare themselves.
    pub wires: Vec<Wire>,
    /// For the programs whose inputs are updated in order.
    pub channel_updates: BTreeMap<Owner, ChannelUpdate>,
    /// As with the wires, for slaves, and for what is served on a bus of the given name.
    pub slaves: Vec<SlaveEntry>,
    pub served: Vec<(Spanned<String>, ServedEntry)>,
    /// The signals that each input can convert, where a wire brings one.
    pub conversions: BTreeMap<ChannelId, &'static [Conversion]>,
    /// Where units go within programs.
    pub passages: Vec<Passage>,
    /// The project file's data points that a program has taken.
    pub data_points: BTreeSet<String>,
    /// By the number's bits, so that each constant has one slot.
    constants: BTreeMap<u64, Slot>,
    /// What counts towards `MAX_SIZE` so far.
    size: usize,
}

impl<'a> Builder<'a> {
    /// `diagnostics` are those of reading the project file.
    pub fn new(manifest: &'a Manifest, diagnostics: Diagnostics) -> Self {
        let app = App {
            name: manifest.name.clone(),
            zone: manifest.zone.clone(),
            start: manifest.start,
            buses: manifest.buses.clone(),
            holidays: manifest.holidays.clone(),
            ..App::default()
        };
        Self {
            app,
            diagnostics,
            manifest,
            owner: Owner::Program(ProgramId(0)),
            index: None,
            porting: None,
            used_files: BTreeSet::new(),
            wires: Vec::new(),
            channel_updates: BTreeMap::new(),
            slaves: Vec::new(),
            served: Vec::new(),
            conversions: BTreeMap::new(),
            passages: Vec::new(),
            data_points: BTreeSet::new(),
            constants: BTreeMap::new(),
            size: 0,
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Front ends expand instances, so a short text can ask for endless work. They charge for
    /// each step, and stop when this says that there is no room or no point in going on.
    pub fn charge(&mut self, size: usize, span: Span) -> Option<()> {
        self.size += size;
        if self.size > MAX_SIZE && !self.diagnostics.has_errors() {
            let message = "the project is too large once its instances are written out";
            let help = format!("the limit is {MAX_SIZE} values and instructions together");
            self.report(Diagnostic::new(Code::TooLarge, span, message).help(help));
        }
        if self.has_given_up() { None } else { Some(()) }
    }

    /// Whether the app is too large, or has so many errors that no more would be shown.
    pub fn has_given_up(&self) -> bool {
        self.size > MAX_SIZE || self.diagnostics.is_full()
    }

    /// A slot that keeps its value between ticks, and has no name that a user sees.
    ///
    /// `label` says what it holds. Stored state is matched by it; see [`Memory`].
    pub fn memory(&mut self, label: &str, initial: f64) -> Slot {
        let slot = self.slot(initial);
        self.app.memory.push(Memory {
            owner: self.owner,
            label: label.to_owned(),
            slot,
            ends_with_run: false,
        });
        slot
    }

    /// Like [`Self::memory`], for what must start at 0 even where its program resumes after a restart.
    pub fn memory_of_this_run(&mut self, label: &str) -> Slot {
        let slot = self.slot(0.0);
        self.app.memory.push(Memory {
            owner: self.owner,
            label: label.to_owned(),
            slot,
            ends_with_run: true,
        });
        slot
    }

    /// Stored state knows nothing of this slot, so it must be a resource's, a constant or a temporary.
    pub(super) fn slot(&mut self, initial: f64) -> Slot {
        self.size += 1;
        Slot::push(&mut self.app.code.slots, initial)
    }

    /// A slot for a part of an expression.
    pub(super) fn temporary(&mut self) -> Slot {
        let slot = self.slot(0.0);
        self.app.slot_roles.temporaries.push(slot);
        slot
    }

    /// A slot that holds `value`, and that nothing may write.
    pub fn constant(&mut self, value: f64) -> Slot {
        if let Some(&slot) = self.constants.get(&value.to_bits()) {
            return slot;
        }
        let slot = self.slot(value);
        self.constants.insert(value.to_bits(), slot);
        self.app.slot_roles.constants.push(slot);
        slot
    }

    /// Enters something that code asks of the runtime. It counts by the memory that it takes.
    pub fn service(&mut self, service: Service) -> ServiceId {
        self.size += match &service {
            Service::Statistic(_, samples) => samples.len(),
            Service::Timetable(_, entries) => entries.len(),
            Service::Acknowledge { alarms, signature } => alarms.len() + signature.len() / 8,
            Service::Mail { letter, .. } => 1 + letter.size() / 8,
            Service::Write { pieces, .. } => pieces.iter().map(size_of_piece).sum(),
            _ => 1,
        };
        ServiceId::push(&mut self.app.services, service)
    }

    /// An empty function, which can be called before [`Body::finish`](super::Body::finish) fills it.
    pub fn function(&mut self) -> FunctionId {
        self.size += 1;
        self.app.source_map.push(Vec::new());
        FunctionId::push(&mut self.app.code.functions, Vec::new())
    }
}

fn size_of_piece(piece: &Piece) -> usize {
    match piece {
        Piece::Text(text) => 1 + text.len() / 8,
        _ => 1,
    }
}
