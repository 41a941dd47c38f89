//! What every front end compiles to: resources declared by name, and functions of three-address
//! operations on [`Value`]s and labels. Nothing here knows a language.

mod body;
mod script;

use std::collections::{BTreeMap, BTreeSet};

pub use body::{Body, Label, Value};
use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{FileId, Span, Spanned};
use plantroom_model::app::*;
use plantroom_model::manifest::devices::SlaveEntry;
use plantroom_model::manifest::links::ServedEntry;
use plantroom_model::manifest::{Entries, Manifest, Wire};
use plantroom_vm::{FunctionId, ServiceId, Slot};
pub use script::{Script, Term};

use crate::index::Index;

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
    /// The files that are part of the app, beyond those that UltraScript's library knows of.
    pub used_files: BTreeSet<FileId>,
    /// The wires that programs declare themselves.
    pub wires: Vec<Wire>,
    /// The same for slaves, and for what is served on a bus of the given name.
    pub slaves: Vec<SlaveEntry>,
    pub served: Vec<(Spanned<String>, ServedEntry)>,
    /// The project file's data points that a program has taken.
    pub data_points: BTreeSet<String>,
    constants: BTreeMap<u64, Slot>,
    size: usize,
}

impl<'a> Builder<'a> {
    pub fn new(manifest: &'a Manifest, diagnostics: Diagnostics) -> Self {
        let app = App {
            name: manifest.name.clone(),
            zone: manifest.zone.clone(),
            start: manifest.start,
            buses: manifest.buses.clone(),
            holidays: manifest.holidays.clone(),
            ..App::default()
        };
        let constants = BTreeMap::new();
        Self {
            app,
            diagnostics,
            manifest,
            owner: Owner::Program(ProgramId(0)),
            index: None,
            used_files: BTreeSet::new(),
            wires: Vec::new(),
            slaves: Vec::new(),
            served: Vec::new(),
            data_points: BTreeSet::new(),
            constants,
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
        (!self.has_given_up()).then_some(())
    }

    pub fn has_given_up(&self) -> bool {
        self.size > MAX_SIZE || self.diagnostics.is_full()
    }

    /// A slot that keeps its value between ticks, and has no name that a user sees.
    ///
    /// `label` says what it holds. Stored state is matched by it; see [`Memory`].
    pub fn memory(&mut self, label: &str, initial: f64) -> Slot {
        let slot = self.slot(initial);
        self.app.memory.push(Memory { owner: self.owner, label: label.to_owned(), slot });
        slot
    }

    /// Stored state knows nothing of this slot, so it must be a resource's, a constant or a temporary.
    fn slot(&mut self, initial: f64) -> Slot {
        self.size += 1;
        Slot::push(&mut self.app.code.slots, initial)
    }

    pub fn constant(&mut self, value: f64) -> Slot {
        if let Some(&slot) = self.constants.get(&value.to_bits()) {
            return slot;
        }
        let slot = self.slot(value);
        self.constants.insert(value.to_bits(), slot);
        slot
    }

    pub fn service(&mut self, service: Service) -> ServiceId {
        self.size += match &service {
            Service::Statistic(_, samples) => samples.len(),
            Service::Acknowledge { alarms, signature } => alarms.len() + signature.len() / 8,
            Service::Mail { letter, .. } => 1 + letter.size() / 8,
            Service::Write { pieces, .. } => pieces.iter().map(size_of_piece).sum(),
            _ => 1,
        };
        ServiceId::push(&mut self.app.services, service)
    }

    /// An empty function, which can be called before [`Body::finish`] fills it.
    pub fn function(&mut self) -> FunctionId {
        self.size += 1;
        self.app.source_map.push(Vec::new());
        FunctionId::push(&mut self.app.code.functions, Vec::new())
    }

    pub fn channel(&mut self, name: String, role: Role) -> ChannelId {
        let settings = self.settings(&self.manifest.channels, &name);
        let latch = self.slot(settings.initial);
        self.slot(settings.initial);
        self.slot(0.0);
        let channel = Channel {
            name,
            owner: self.owner,
            role,
            latch,
            fed_by: None,
            is_read: false,
            device_source: None,
            adjusted: Default::default(),
            settings,
        };
        ChannelId::push(&mut self.app.channels, channel)
    }

    /// A channel that its device describes. What the project file says of it goes first.
    pub fn device_channel(
        &mut self,
        name: String,
        role: Role,
        described: Presentation,
    ) -> ChannelId {
        self.size += described.translations.len()
            + described.labels.len()
            + described.description.len() / 16;
        let id = self.channel(name, role);
        let Channel { name, settings, .. } = &mut self.app.channels[id.index()];
        if let Some(entry) = self
            .manifest
            .channels
            .get(name)
            .filter(|_| (settings.scale, settings.offset, settings.maths) != (1.0, 0.0, None))
        {
            let wrong = Diagnostic::new(
                Code::WrongValue,
                entry.span,
                "a device's own value takes no `scale`, `offset` or `maths` here",
            );
            self.diagnostics
                .push(wrong.help("put them on the program's channel that it is wired to"));
        }
        settings.presentation.fill_from(described);
        id
    }

    /// A device with no driver yet, for the caller to fill in and add.
    pub fn device(&mut self, name: String, bus: BusId) -> Device {
        let figures = self.slot(Status::Trying.number());
        for _ in 1..Device::FIGURES.len() {
            self.slot(0.0);
        }
        Device {
            name,
            model: String::new(),
            bus,
            line: Default::default(),
            checksum: Default::default(),
            gap: 4,
            patience: Patience::default(),
            figures,
            values: Vec::new(),
            inputs: self.function(),
            driver: Driver::Script { scheduler: None, memory: (figures, figures) },
            twin: Twin::default(),
        }
    }

    /// Lets users override the channel, unless the project file says otherwise.
    pub fn allow_override(&mut self, channel: ChannelId) {
        let Channel { name, settings, .. } = &mut self.app.channels[channel.index()];
        settings.manual_override |= !self.manifest.states(name, "manual_override");
    }

    pub fn latch(&self, channel: ChannelId) -> Slot {
        self.app.channels[channel.index()].latch
    }

    pub fn parameter(&mut self, name: String) -> Slot {
        self.parameter_from(name, 0.0)
    }

    /// It starts at `value`, unless the project file gives it one.
    pub fn parameter_from(&mut self, name: String, value: f64) -> Slot {
        let mut settings = self.settings(&self.manifest.parameters, &name);
        if !self.manifest.states(&name, "value") {
            settings.value = value;
        }
        let slot = self.slot(settings.value);
        self.app.parameters.push(Parameter { name, slot, settings });
        slot
    }

    pub fn alarm(&mut self, name: String, channel: ChannelId, span: Span) -> AlarmId {
        match self.manifest.alarms.get(&name).map(|entry| &entry.value.channel) {
            None => self.report_unconfigured(
                "alarms",
                &name,
                "has no condition, so it never becomes active",
                span,
            ),
            Some(Some(other)) => self.report(
                Diagnostic::new(
                    Code::WrongValue,
                    other.span,
                    "this alarm watches the channel that declares it",
                )
                .help("take `channel` away"),
            ),
            Some(None) => {}
        }
        self.bare_alarm(name, Some(channel))
    }

    /// With no warning where it has no settings. With no channel it has no condition either.
    pub fn bare_alarm(&mut self, name: String, channel: Option<ChannelId>) -> AlarmId {
        let mut settings = self.settings(&self.manifest.alarms, &name).settings;
        settings.condition = settings.condition.filter(|_| channel.is_some());
        let alarm = Alarm {
            name,
            program: ProgramId::at(self.app.programs.len()),
            channel,
            slot: self.slot(0.0),
            adjusted: Default::default(),
            settings,
        };
        AlarmId::push(&mut self.app.alarms, alarm)
    }

    pub fn curve(&mut self, name: String, span: Span) -> CurveId {
        if !self.manifest.curves.contains_key(&name) {
            self.report_unconfigured("curves", &name, "has no points, so it gives 0", span);
        }
        self.bare_curve(name)
    }

    /// With no warning where it has no points.
    pub fn bare_curve(&mut self, name: String) -> CurveId {
        let points = self.settings(&self.manifest.curves, &name);
        CurveId::push(&mut self.app.curves, Curve { name, points })
    }

    pub fn calendar(&mut self, name: String, span: Span) -> CalendarId {
        if !self.manifest.calendars.contains_key(&name) {
            self.report_unconfigured("calendars", &name, "has no times, so it is always off", span);
        }
        let settings = self.settings(&self.manifest.calendars, &name);
        let calendar = Calendar { name, slot: self.slot(0.0), settings };
        CalendarId::push(&mut self.app.calendars, calendar)
    }

    pub fn variable(&mut self, name: String) -> Slot {
        self.size += name.len() / 16;
        let slot = self.slot(0.0);
        self.app.variables.push(Variable { name, owner: self.owner, slot, is_trigger: false });
        slot
    }

    /// A variable that a user sets to raise an event.
    pub fn trigger(&mut self, name: String) -> Slot {
        let slot = self.variable(name);
        self.app.variables.last_mut().into_iter().for_each(|variable| variable.is_trigger = true);
        slot
    }

    /// A handler of the program in hand, with its function still to be filled.
    pub fn handler(&mut self, name: String) -> (HandlerId, FunctionId) {
        let (program, function) = (ProgramId::at(self.app.programs.len()), self.function());
        let handler =
            Handler { name, program, function, argument: self.slot(0.0), resume: self.slot(0.0) };
        (HandlerId::push(&mut self.app.handlers, handler), function)
    }

    pub fn buffer(&mut self, name: String, capacity: u32) -> BufferId {
        // Weighed so that buffers alone reach the size limit just as they reach their own.
        self.size += (u64::from(capacity) * MAX_SIZE as u64).div_ceil(App::MAX_BUFFERED) as usize;
        BufferId::push(&mut self.app.buffers, Buffer { name, owner: self.owner, capacity })
    }

    fn settings<T: Clone + Default>(&mut self, entries: &Entries<T>, name: &str) -> T {
        self.size += 1 + name.len() / 16;
        entries.get(name).map(|entry| entry.value.clone()).unwrap_or_default()
    }

    pub fn report_unconfigured(&mut self, table: &str, name: &str, lack: &str, span: Span) {
        if self.manifest.is_readable {
            let help = format!("set it up under `[{table}.\"{name}\"]` in plantroom.toml");
            self.report(
                Diagnostic::new(Code::Unconfigured, span, format!("`{name}` {lack}")).help(help),
            );
        }
    }
}

/// The full name of `name` in what is called `path`. Either may be empty.
pub fn qualify(path: &str, name: &str) -> String {
    if path.is_empty() || name.is_empty() {
        [path, name].concat()
    } else {
        format!("{path}.{name}")
    }
}

fn size_of_piece(piece: &Piece) -> usize {
    if let Piece::Text(text) = piece { 1 + text.len() / 8 } else { 1 }
}
