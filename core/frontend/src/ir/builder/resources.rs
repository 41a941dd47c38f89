//! Declaring what users know by name: channels, parameters, alarms and the rest. Each takes a full name, and gets
//! the settings that the project file has under that name.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_model::app::{
    Alarm, AlarmId, App, Buffer, BufferId, BusId, Calendar, CalendarId, CalendarParts,
    CalendarSettings, Channel, ChannelId, Curve, CurveId, Device, Driver, Handler, HandlerId,
    Parameter, Patience, Presentation, ProgramId, Role, ScriptTimes, Status, Twin, Variable,
};
use plantroom_model::manifest::Entries;
use plantroom_vm::{FunctionId, Slot};

use super::{Builder, MAX_SIZE};

impl Builder<'_> {
    /// A value that wires, history and users can reach.
    pub fn channel(&mut self, name: String, role: Role) -> ChannelId {
        let settings = self.settings(&self.manifest.channels, &name);
        // The VM finds a channel's other two slots by counting on from its latch.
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
            has_default: false,
            adjusted: Default::default(),
            settings,
            plausibility: None,
            text: None,
            connection: None,
            saves: Vec::new(),
            is_stepped_by_code: false,
            calibration: None,
            trend_minutes: None,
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
        let is_converted =
            settings.scale != 1.0 || settings.offset != 0.0 || settings.maths.is_some();
        if is_converted && let Some(entry) = self.manifest.channels.get(name) {
            let message = "a device's own value takes no `scale`, `offset` or `maths` here";
            let help = "put them on the program's channel that it is wired to";
            self.diagnostics
                .push(Diagnostic::new(Code::WrongValue, entry.span, message).help(help));
        }
        settings.presentation.fill_from(described);
        id
    }

    /// A device with no driver yet, for the caller to fill in and add.
    pub fn device(&mut self, name: String, bus: BusId) -> Device {
        // Its status comes first, and its counters follow.
        let figures = self.slot(Status::Trying.number());
        for _ in 1..Device::FIGURES.len() {
            self.slot(0.0);
        }
        Device {
            name,
            model: String::new(),
            model_translations: Vec::new(),
            bus,
            line: Default::default(),
            checksum: Default::default(),
            gap: 4,
            patience: Patience::default(),
            figures,
            values: Vec::new(),
            inputs: self.function(),
            is_tended: true,
            stand_in: None,
            type_id: None,
            driver: Driver::Script { scheduler: None, memory: (figures, figures) },
            twin: Twin::default(),
        }
    }

    /// Lets users override the channel, unless the project file says otherwise.
    pub fn allow_override(&mut self, channel: ChannelId) {
        let Channel { name, settings, .. } = &mut self.app.channels[channel.index()];
        settings.manual_override |= !self.manifest.states(name, "manual_override");
    }

    /// The slot from which code reads a channel.
    pub fn latch(&self, channel: ChannelId) -> Slot {
        self.app.channels[channel.index()].latch
    }

    /// A value that users tune. It starts at 0, unless the project file gives it a value.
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

    /// An alarm that watches `channel`. `span` is where it is declared.
    pub fn alarm(&mut self, name: String, channel: ChannelId, span: Span) -> AlarmId {
        let entry = self.manifest.alarms.get(&name);
        if entry.is_none() {
            let lack = "has no condition, so it never becomes active";
            self.report_unconfigured("alarms", &name, lack, span);
        }
        if let Some(other_channel) = entry.and_then(|entry| entry.value.channel.as_ref()) {
            let message = "this alarm watches the channel that declares it";
            let wrong = Diagnostic::new(Code::WrongValue, other_channel.span, message);
            self.report(wrong.help("take `channel` away"));
        }
        self.bare_alarm(name, Some(channel))
    }

    /// With no warning where it has no settings. With no channel it has no condition either.
    pub fn bare_alarm(&mut self, name: String, channel: Option<ChannelId>) -> AlarmId {
        let mut settings = self.settings(&self.manifest.alarms, &name).settings;
        if channel.is_none() {
            settings.condition = None;
        }
        let alarm = Alarm {
            name,
            program: ProgramId::at(self.app.programs.len()),
            channel,
            slot: self.slot(0.0),
            adjusted: Default::default(),
            settings,
            failure: None,
        };
        AlarmId::push(&mut self.app.alarms, alarm)
    }

    /// Warns at `span` where the project file gives it no points.
    pub fn curve(&mut self, name: String, span: Span) -> CurveId {
        if !self.manifest.curves.contains_key(&name) {
            self.report_unconfigured("curves", &name, "has no points, so it gives 0", span);
        }
        self.bare_curve(name)
    }

    /// With no warning where it has no points.
    pub fn bare_curve(&mut self, name: String) -> CurveId {
        let points = self.settings(&self.manifest.curves, &name);
        CurveId::push(&mut self.app.curves, Curve { name, points, labels: Default::default() })
    }

    /// Warns at `span` where the project file gives it no times.
    pub fn calendar(&mut self, name: String, span: Span) -> CalendarId {
        if !self.manifest.calendars.contains_key(&name) {
            self.report_unconfigured("calendars", &name, "has no times, so it is always off", span);
        }
        let settings = self.settings(&self.manifest.calendars, &name);
        let slot = self.slot(0.0);
        self.add_calendar(Calendar {
            name,
            slot,
            settings,
            script: None,
            parts: CalendarParts::Periods,
        })
    }

    /// A calendar for the times that a script states for its value `name`. The project file may give others.
    pub fn script_calendar(
        &mut self,
        name: String,
        stated: CalendarSettings,
        parts: CalendarParts,
    ) -> CalendarId {
        let (settings, script) = match self.manifest.calendars.get(&name) {
            Some(entry) => (entry.value.clone(), ScriptTimes::Replaced),
            None => (stated, ScriptTimes::InForce),
        };
        let slot = self.slot(0.0);
        self.add_calendar(Calendar { name, slot, settings, script: Some(script), parts })
    }

    /// A value that users can watch, and that no wire can reach.
    pub fn variable(&mut self, name: String) -> Slot {
        self.size += name.len() / 16;
        let slot = self.slot(0.0);
        self.app.variables.push(Variable { name, owner: self.owner, slot, is_trigger: false });
        slot
    }

    /// A variable that a user sets to raise an event.
    pub fn trigger(&mut self, name: String) -> Slot {
        let slot = self.variable(name);
        if let Some(variable) = self.app.variables.last_mut() {
            variable.is_trigger = true;
        }
        slot
    }

    /// A handler of the program in hand, with its function still to be filled.
    pub fn handler(&mut self, name: String) -> (HandlerId, FunctionId) {
        let program = ProgramId::at(self.app.programs.len());
        let function = self.function();
        let handler = Handler {
            name,
            program,
            function,
            argument: self.slot(0.0),
            resume: self.memory_of_this_run("handler resume"),
            debug_log: None,
        };
        (HandlerId::push(&mut self.app.handlers, handler), function)
    }

    /// Room for `capacity` values, outside the slots.
    pub fn buffer(&mut self, name: String, capacity: u32) -> BufferId {
        // Weighed so that buffers alone reach the size limit just as they reach their own.
        self.size += (u64::from(capacity) * MAX_SIZE as u64).div_ceil(App::MAX_BUFFERED) as usize;
        BufferId::push(&mut self.app.buffers, Buffer { name, owner: self.owner, capacity })
    }

    /// Warns that `name` has no entry in the project file's `table`. `lack` ends the sentence that starts with it.
    pub fn report_unconfigured(&mut self, table: &str, name: &str, lack: &str, span: Span) {
        // The entry may be in the part of the file that could not be read.
        if !self.manifest.is_readable {
            return;
        }
        let help = format!("set it up under `[{table}.\"{name}\"]` in plantroom.toml");
        self.report(
            Diagnostic::new(Code::Unconfigured, span, format!("`{name}` {lack}")).help(help),
        );
    }

    fn add_calendar(&mut self, calendar: Calendar) -> CalendarId {
        if let Some(entry) = self.manifest.calendars.get(&calendar.name)
            && let Err(reason) = calendar.parts.check(&entry.value)
        {
            let message = format!("the calendar `{}` {reason}", calendar.name);
            self.report(Diagnostic::new(Code::WrongValue, entry.span, message));
        }
        CalendarId::push(&mut self.app.calendars, calendar)
    }

    /// Every resource passes here, so this is also where its name counts towards the size.
    fn settings<T: Clone + Default>(&mut self, entries: &Entries<T>, name: &str) -> T {
        self.size += 1 + name.len() / 16;
        entries.get(name).map(|entry| entry.value.clone()).unwrap_or_default()
    }
}
