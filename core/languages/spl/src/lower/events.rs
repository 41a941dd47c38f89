//! The program's main function, which looks once a second for what should raise an action.

use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ClockPart, HandlerId, MODEM_FAILURE, MODEM_ON, Role, Service};
use plantroom_model::manifest::DataPoint;
use plantroom_vm::{Binary, FunctionId, HUGE, Slot, Unary};

use super::registers::{Home, Registers};
use super::texts;
use crate::syntax::event_kind::{ALARM, CHANGED, LIMIT, NEW, STABLE, TIMER};
use crate::syntax::{Action, Bank, DataPointKey, Event, NumberedText, Register, data_point};

/// It comes after the actions, since it watches only the registers that they have used.
pub fn compile(
    builder: &mut Builder,
    path: &str,
    actions: &[(&Action, HandlerId)],
    texts: &[NumberedText],
    registers: &mut Registers,
) -> FunctionId {
    let main = builder.function();
    let mut script = Script::new(builder);
    let mut watcher = Watcher { path, actions, registers };
    watcher.reset(&mut script);
    watcher.run(&mut script);
    watcher.triggered(&mut script, MODEM_ON, Event::MODEM_ON);
    watcher.triggered(&mut script, MODEM_FAILURE, Event::MODEM_FAILURE);
    watcher.timers_and_alarms(&mut script);
    watcher.caller(&mut script);
    for (name, entry) in watcher.registers.points.configured.clone() {
        watcher.data_point(&mut script, name, entry);
    }
    watcher.times_of_change(&mut script);
    for &(action, handler) in actions {
        // Users can raise any action by hand.
        let trigger =
            script.builder.trigger(qualify(path, &format!("{}.RAISE", action.name.value)));
        script.when(trigger, |script| {
            script.perform(Service::Raise(handler), trigger);
            script.set(trigger, 0.0);
        });
    }
    texts::declare(&mut script, path, texts);
    script.finish(main);
    main
}

/// Writes the code for each source of events.
struct Watcher<'w, 'r> {
    path: &'w str,
    actions: &'w [(&'w Action, HandlerId)],
    registers: &'w mut Registers<'r>,
}

/// A data point that has an event index, and what is remembered of it from second to second.
struct WatchedPoint<'a> {
    entry: &'a DataPoint,
    event_index: u32,
    value: Slot,
    low_limit: Option<Slot>,
    high_limit: Option<Slot>,
    /// The seconds since it was last reported as new.
    wait: Slot,
    /// Its value at its last change.
    seen: Slot,
    has_seen: Slot,
    /// The seconds since that change.
    steady: Slot,
    /// 1 at or above its high limit, -1 at or below its low one, and otherwise 0.
    zone: Slot,
}

impl Watcher<'_, '_> {
    fn reset(&self, script: &mut Script) {
        let has_started = script.builder.variable(qualify(self.path, "SYS.Started"));
        let is_first = script.keep(!Term::from(has_started));
        script.set(has_started, 1.0);
        self.raise_when(script, is_first.into(), Event::RESET, 0.0);
    }

    /// Its trigger starts out set. No trigger is stored, so it comes even where the program resumes, but not at a push.
    fn run(&self, script: &mut Script) {
        if let Some(trigger) = self.triggered(script, "SYS.RUN", Event::RUN) {
            script.builder.app.code.slots[trigger.index()] = 1.0;
        }
    }

    /// Raises `event` when a user or the gateway sets the trigger `name`. There is none unless an action waits for it.
    fn triggered(&self, script: &mut Script, name: &str, event: Event) -> Option<Slot> {
        if !self.is_awaited(event) {
            return None;
        }
        let trigger = script.builder.trigger(qualify(self.path, name));
        self.raise_when(script, trigger.into(), event, 0.0);
        script.set(trigger, 0.0);
        Some(trigger)
    }

    fn is_awaited(&self, event: Event) -> bool {
        self.actions.iter().any(|(action, _)| action.event == event)
    }

    /// A timer counts down to 0, and an alarm falls to 0 when its time has come. Either then raises its event.
    fn timers_and_alarms(&self, script: &mut Script) {
        for (register, &home) in &self.registers.homes {
            let &Register::Bank(bank, index) = register else { continue };
            let Home::Channel(channel) = home else { continue };
            let value = Term::from(script.builder.latch(channel));
            let now = Service::Clock(ClockPart::SecondsSince2000);
            let (kind, next_value) = match bank {
                Bank::Timer => (TIMER, (value.clone() - 1.0) * value.clone().above(1.0)),
                Bank::Alarm => (ALARM, value.clone() * value.clone().above(now)),
                Bank::Work | Bank::Counter => continue,
            };
            script.when(value.clone().above(0.0), |script| {
                script.put(channel, next_value);
                self.raise_when(script, !value, Event { kind, index }, 0.0);
            });
        }
    }

    /// An input stands for the call. A gateway's modem pulses it.
    fn caller(&self, script: &mut Script) {
        if !self.is_awaited(Event::VERIFIED_CALL) {
            return;
        }
        let channel = script.builder.channel(qualify(self.path, "CALLER"), Role::Input);
        let call = script.builder.latch(channel);
        // One that is on from the start, as a stored value would be, is no new call.
        let was_off = script.builder.variable(qualify(self.path, "CALLER.WasOff"));
        self.raise_when(script, Term::from(call) & was_off, Event::VERIFIED_CALL, call);
        script.set(was_off, !Term::from(call));
    }

    fn data_point(&mut self, script: &mut Script, name: &str, entry: &DataPoint) {
        // Its value and its limits exist even where it raises nothing, so that wires and settings can name them.
        let key = DataPointKey::Name(name.to_owned());
        let mut slot_of =
            |part| self.registers.slot(script.builder, &Register::DataPoint(key.clone(), part));
        let [low, high, ..] = entry.settings;
        let value = slot_of(data_point::VALUE);
        let low_limit = low.map(|_| slot_of(data_point::LOW_LIMIT));
        let high_limit = high.map(|_| slot_of(data_point::HIGH_LIMIT));
        let Some(event_index) = entry.event else { return };

        let mut variable =
            |part| script.builder.variable(qualify(self.path, &format!("{name}.{part}")));
        let point = WatchedPoint {
            entry,
            event_index,
            value,
            low_limit,
            high_limit,
            wait: variable("Wait"),
            seen: variable("Seen"),
            has_seen: variable("HasSeen"),
            steady: variable("Steady"),
            zone: variable("Zone"),
        };
        let is_valid = self.registers.is_valid(script.builder, key);
        script.when(is_valid, |script| {
            self.new_value(script, &point);
            self.change(script, &point);
            self.stability(script, &point);
            self.limits(script, &point);
        });
    }

    /// Once in each interval.
    fn new_value(&self, script: &mut Script, point: &WatchedPoint) {
        self.raise_when(script, !Term::from(point.wait), point.event(NEW), point.value);
        let waited = Term::from(point.wait) + 1.0;
        script.set(point.wait, waited.clone() * waited.below(point.entry.interval.as_seconds()));
    }

    /// When it has moved by more than its sensitivity. Its first value is no change.
    fn change(&self, script: &mut Script, point: &WatchedPoint) {
        let distance = (Term::from(point.value) - point.seen).map(Unary::Abs);
        let has_changed = Term::from(script.keep(distance.above(point.entry.sensitivity)));
        self.raise_when(
            script,
            has_changed.clone() & point.has_seen,
            point.event(CHANGED),
            point.value,
        );
        script.when(has_changed | !Term::from(point.has_seen), |script| {
            script.set(point.seen, point.value);
            script.set(point.steady, 0.0);
        });
        script.set(point.has_seen, 1.0);
    }

    /// Once, when it has not changed for long enough.
    fn stability(&self, script: &mut Script, point: &WatchedPoint) {
        let seconds = libm::ceil(point.entry.stable_after.as_seconds());
        self.raise_when(
            script,
            Term::from(point.steady).equals(seconds),
            point.event(STABLE),
            point.value,
        );
        script.set(point.steady, Term::from(point.steady) + 1.0);
    }

    /// When it reaches a limit, and not when it comes back.
    fn limits(&self, script: &mut Script, point: &WatchedPoint) {
        let reaches = |limit: Option<Slot>, comparison| match limit {
            Some(limit) => Term::from(point.value).with(comparison, limit),
            None => Term::from(0.0),
        };
        let is_high = reaches(point.high_limit, Binary::GreaterOrEqual);
        let is_low = reaches(point.low_limit, Binary::LessOrEqual);
        let zone = script.keep(is_high - is_low);
        let has_entered = Term::from(zone) & !Term::from(zone).equals(point.zone);
        self.raise_when(script, has_entered, point.event(LIMIT), point.value);
        script.set(point.zone, zone);
    }

    /// A data point's time is when its value last changed. It is kept only where an instruction reads it.
    fn times_of_change(&mut self, script: &mut Script) {
        let used: Vec<_> = self.registers.homes.keys().cloned().collect();
        for register in used {
            let Register::DataPoint(key, data_point::TIME) = &register else { continue };
            let time = self.registers.slot(script.builder, &register);
            let value = self
                .registers
                .slot(script.builder, &Register::DataPoint(key.clone(), data_point::VALUE));
            // It starts unlike any value, so that the first one counts as a change.
            let before = script.builder.memory(&format!("{key} last value"), HUGE);
            script.when(!Term::from(value).equals(before), |script| {
                script.set(time, Service::Clock(ClockPart::SecondsSince2000));
            });
            script.set(before, value);
        }
    }

    /// Raises every action that waits for `event`, in the order of the file.
    fn raise_when(
        &self,
        script: &mut Script,
        condition: Term,
        event: Event,
        argument: impl Into<Term>,
    ) {
        let argument = argument.into();
        script.when(condition, |script| {
            for &(action, handler) in self.actions {
                if action.event == event {
                    script.perform(Service::Raise(handler), argument.clone());
                }
            }
        });
    }
}

impl WatchedPoint<'_> {
    fn event(&self, kind: u32) -> Event {
        Event { kind, index: self.event_index }
    }
}
