//! The code that looks, once a second, for what should raise an action.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ClockPart, HandlerId, Role, Service};
use plantroom_model::manifest::DataPoint;
use plantroom_vm::{Binary, FunctionId, Unary};

use super::registers::{Home, Registers};
use super::syntax::{Action, Bank, Register};

// As `system.spi` numbers them.
const SYSTEM: u32 = 16;
const USER: u32 = 32;
const NEW: u32 = 48;
const CHANGED: u32 = 49;
const STABLE: u32 = 50;
const LIMIT: u32 = 51;
const TIMER: u32 = 64;
const ALARM: u32 = 65;

struct Watcher<'w, 'r> {
    path: &'w str,
    actions: &'w [(&'w Action, HandlerId)],
    registers: &'w mut Registers<'r>,
}

pub fn compile(
    builder: &mut Builder,
    path: &str,
    actions: &[(&Action, HandlerId)],
    registers: &mut Registers,
) -> FunctionId {
    let (main, mut script) = (builder.function(), Script::new(builder));
    let mut watcher = Watcher { path, actions, registers };
    let has_started = script.builder.variable(qualify(path, "SYS.Started"));
    let is_first = script.keep(!Term::from(has_started));
    script.set(has_started, 1.0);
    watcher.raise_when(&mut script, is_first.into(), (SYSTEM, 1), 0.0.into());
    watcher.timers(&mut script);
    watcher.caller(&mut script);
    for (name, entry) in watcher.registers.configured.clone() {
        watcher.data_point(&mut script, name, entry);
    }
    watcher.times(&mut script);
    for &(action, handler) in actions {
        watcher.check_source(script.builder, action);
        let trigger =
            script.builder.trigger(qualify(path, &format!("{}.RAISE", action.name.value)));
        script.when(trigger, |script| {
            script.perform(Service::Raise(handler), trigger);
            script.set(trigger, 0.0);
        });
    }
    script.finish(main);
    main
}

impl Watcher<'_, '_> {
    fn raise_when(&self, script: &mut Script, condition: Term, event: (u32, u32), argument: Term) {
        script.when(condition, |script| {
            for &(_, handler) in self.actions.iter().filter(|(action, _)| action.event == event) {
                script.perform(Service::Raise(handler), argument.clone());
            }
        });
    }

    fn is_handled(&self, event: (u32, u32)) -> bool {
        self.actions.iter().any(|(action, _)| action.event == event)
    }

    fn timers(&self, script: &mut Script) {
        for (register, home) in &self.registers.homes {
            let (&Register::Bank(bank @ (Bank::Timer | Bank::Alarm), number), &Home::Channel(id)) =
                (register, home)
            else {
                continue;
            };
            let (value, now) = (
                Term::from(script.builder.latch(id)),
                Term::from(Service::Clock(ClockPart::SecondsSince2000)),
            );
            script.when(value.clone().with(Binary::Greater, 0.0), |script| {
                let (left, kind) = match bank {
                    Bank::Timer => {
                        ((value.clone() - 1.0) * value.clone().with(Binary::Greater, 1.0), TIMER)
                    }
                    _ => (value.clone() * value.clone().with(Binary::Greater, now), ALARM),
                };
                script.put(id, left);
                self.raise_when(script, !value, (kind, number), 0.0.into());
            });
        }
    }

    /// An input stands for the call. A gateway's modem pulses it.
    fn caller(&self, script: &mut Script) {
        if self.is_handled((USER, 1)) {
            let id = script.builder.channel(qualify(self.path, "CALLER"), Role::Input);
            // One that is on from the start, as a stored value would be, is no new call.
            let (call, was_off) = (
                Term::from(script.builder.latch(id)),
                script.builder.variable(qualify(self.path, "CALLER.WasOff")),
            );
            self.raise_when(script, call.clone() & was_off, (USER, 1), call.clone());
            script.set(was_off, !call);
        }
    }

    fn data_point(&mut self, script: &mut Script, name: &str, entry: &DataPoint) {
        let mut slot = |builder: &mut Builder, number| {
            Term::from(
                self.registers.slot(builder, &Register::DataPoint(Ok(name.to_owned()), number)),
            )
        };
        let value = slot(script.builder, 0);
        let [low, high] = [0, 1]
            .map(|limit| entry.settings[limit].map(|_| slot(script.builder, 3 + limit as u32)));
        let Some(index) = entry.event else { return };
        let [wait, seen, has_seen, steady, zone] = ["Wait", "Seen", "HasSeen", "Steady", "Zone"]
            .map(|part| script.builder.variable(qualify(self.path, &format!("{name}.{part}"))));
        let is_valid = self.registers.is_valid(script.builder, Ok(name.to_owned()));
        script.when(is_valid, |script| {
            self.raise_when(script, !Term::from(wait), (NEW, index), value.clone());
            script.set(
                wait,
                (Term::from(wait) + 1.0)
                    * (Term::from(wait) + 1.0).with(Binary::Less, entry.interval.as_seconds()),
            );

            let has_changed = script.keep(
                (value.clone() - seen).map(Unary::Abs).with(Binary::Greater, entry.sensitivity),
            );
            self.raise_when(
                script,
                Term::from(has_changed) & has_seen,
                (CHANGED, index),
                value.clone(),
            );
            script.when(Term::from(has_changed) | !Term::from(has_seen), |script| {
                script.set(seen, value.clone());
                script.set(steady, 0.0);
            });
            script.set(has_seen, 1.0);
            self.raise_when(
                script,
                Term::from(steady).equals(libm::ceil(entry.stable_after.as_seconds())),
                (STABLE, index),
                value.clone(),
            );
            script.set(steady, Term::from(steady) + 1.0);

            let reaches = |limit: Option<Term>, comparison| {
                limit.map_or(0.0.into(), |limit| value.clone().with(comparison, limit))
            };
            let now = script
                .keep(reaches(high, Binary::GreaterOrEqual) - reaches(low, Binary::LessOrEqual));
            self.raise_when(
                script,
                Term::from(now) & !Term::from(now).equals(zone),
                (LIMIT, index),
                value.clone(),
            );
            script.set(zone, now);
        });
    }

    /// A data point's time is when its value last changed.
    fn times(&mut self, script: &mut Script) {
        for register in self.registers.homes.keys().cloned().collect::<Vec<_>>() {
            let Register::DataPoint(point, 1) = &register else { continue };
            let (time, value) = (
                self.registers.slot(script.builder, &register),
                self.registers.slot(script.builder, &Register::DataPoint(point.clone(), 0)),
            );
            let before = script.builder.memory("UNLABELLED", plantroom_vm::HUGE);
            script.when(!Term::from(value).equals(before), |script| {
                script.set(time, Service::Clock(ClockPart::SecondsSince2000))
            });
            script.set(before, value);
        }
    }

    fn check_source(&self, builder: &mut Builder, action: &Action) {
        let (kind, index) = action.event;
        if (NEW..=LIMIT).contains(&kind)
            && self.registers.configured.iter().all(|(_, entry)| entry.event != Some(index))
        {
            let idle = Diagnostic::new(
                Code::Unconfigured,
                action.name.span,
                format!("no data point has the event index {index}, so this never runs by itself"),
            );
            builder.report(idle.help(format!(
                "add `[datapoints.\"{}\"]` with `event = {index}` to plantroom.toml",
                qualify(self.path, "Name")
            )));
        }
    }
}
