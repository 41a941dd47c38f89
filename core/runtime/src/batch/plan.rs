//! Writes one tick of the scheduler as a function for the VM. It must do what `scheduler` does, in the same order.

use std::collections::BTreeSet;

use plantroom_base::time::Micros;
use plantroom_model::app::{AlarmId, App, Service, VerifiedApp};
use plantroom_vm::{
    Annotations, Batch, Binary, Code, Effect, FunctionId, Instruction, Reach, Repetition,
    ServiceId, Slot, SlotRoles,
};

use super::layout::{Chore, Layout};
use crate::effects;
use crate::runtime::{ScheduledProgram, schedule_of};

struct Plan<'a> {
    app: &'a App,
    layout: Layout,
    /// The time between two ticks.
    step: Micros,
    code: Code,
    roles: SlotRoles,
    tick: Vec<Instruction>,
}

/// None for an app that cannot run in batches.
pub fn of(app: &VerifiedApp) -> Option<Batch> {
    let has_more_to_schedule = !app.buses.is_empty()
        || !app.devices.is_empty()
        || !app.flow.is_empty()
        || !app.handlers.is_empty();
    if has_more_to_schedule || writes_a_calendar(app) {
        return None;
    }
    let layout = Layout::of(app);
    let schedule = schedule_of(app);
    let effects = all_effects(app, layout, &schedule)?;
    let mut plan = Plan::new(app, layout, common_step(app)?);
    plan.note_new_second();
    for (place, scheduled) in schedule.iter().enumerate() {
        plan.run_program(place, scheduled);
    }
    plan.end_tick();

    let Plan { mut code, roles, tick, step, .. } = plan;
    let function = FunctionId::push(&mut code.functions, tick);
    let repetition =
        Repetition { function, clock: layout.clock, end: layout.end, step: step.0 as f64 };
    let annotations = Annotations::new(&code.slots, &roles, effects);
    Some(Batch::new(code, annotations, repetition, &holdable_latches(app)))
}

impl<'a> Plan<'a> {
    fn new(app: &'a App, layout: Layout, step: Micros) -> Self {
        let mut code = app.code.clone();
        code.slots.resize(layout.limit.index(), 0.0);
        // No value lies in these spans, so the first tick judges every alarm.
        for alarm in (0..app.alarms.len()).map(AlarmId::at) {
            code.slots[layout.quiet_span(alarm).low.index()] = 1.0;
        }
        Self { app, layout, step, code, roles: effects::slot_roles(app), tick: Vec::new() }
    }

    fn note_new_second(&mut self) {
        if self.step == Micros::SECOND {
            return;
        }
        let Layout { next_second, is_new_second, .. } = self.layout;
        let no = self.constant(0.0);
        let yes = self.constant(1.0);
        self.tick.push(Instruction::Move { to: is_new_second, from: no });
        self.when_due(next_second, Micros::SECOND, |plan| {
            plan.tick.push(Instruction::Move { to: is_new_second, from: yes });
        });
    }

    fn run_program(&mut self, place: usize, scheduled: &ScheduledProgram) {
        let program = &self.app.programs[scheduled.program.index()];
        self.when_due(self.layout.due(scheduled.program), program.period, |plan| {
            plan.tick.push(Instruction::Call { function: program.inputs });
            if !scheduled.maths_before.is_empty() {
                plan.once_a_second(Chore::MathsBefore(place));
            }
            if !program.has_alarms_last {
                plan.look_at_alarms(&scheduled.alarms);
            }
            plan.tick.push(Instruction::Call { function: program.main });
            if !scheduled.maths_after.is_empty() {
                plan.once_a_second(Chore::MathsAfter(place));
            }
            if program.has_alarms_last {
                plan.look_at_alarms(&scheduled.alarms);
            }
        });
    }

    fn end_tick(&mut self) {
        if self.app.notifications.iter().any(|route| route.escalate_after.is_some()) {
            self.once_a_second(Chore::Escalate);
        }
        let skip = Instruction::JumpIfZero { value: self.layout.is_watched, target: 0 };
        self.behind(skip, |plan| plan.ask_for(Chore::Watch));
    }

    fn look_at_alarms(&mut self, alarms: &[AlarmId]) {
        for &id in alarms {
            let alarm = &self.app.alarms[id.index()];
            let Some(channel) = alarm.channel else { continue };
            // Limits that a program adjusts may move at any tick.
            if alarm.adjusted.iter().any(Option::is_some) {
                self.ask_for(Chore::Judge(id));
                continue;
            }
            let value = self.app.channels[channel.index()].latch;
            let span = self.layout.quiet_span(id);
            let judging = self.tick.len() as u32 + 2;
            self.tick.extend([
                Instruction::JumpUnless {
                    operator: Binary::LessOrEqual,
                    left: span.low,
                    right: value,
                    target: judging,
                },
                Instruction::JumpUnless {
                    operator: Binary::Less,
                    left: span.high,
                    right: value,
                    target: judging + 1,
                },
            ]);
            self.ask_for(Chore::Judge(id));
        }
    }

    /// What `write` adds runs once in each period, when the clock has come to the time in `due`.
    fn when_due(&mut self, due: Slot, period: Micros, write: impl FnOnce(&mut Self)) {
        if period == self.step {
            return write(self);
        }
        let period = self.constant(period.0 as f64);
        let operator = Binary::LessOrEqual;
        let skip =
            Instruction::JumpUnless { operator, left: due, right: self.layout.clock, target: 0 };
        self.behind(skip, |plan| {
            let operator = Binary::Add;
            plan.tick.push(Instruction::Binary { operator, to: due, left: due, right: period });
            write(plan);
        });
    }

    fn once_a_second(&mut self, chore: Chore) {
        if self.step == Micros::SECOND {
            return self.ask_for(chore);
        }
        let skip = Instruction::JumpIfZero { value: self.layout.is_new_second, target: 0 };
        self.behind(skip, |plan| plan.ask_for(chore));
    }

    /// Adds the jump, and makes it land after what `write` adds.
    fn behind(&mut self, jump: Instruction, write: impl FnOnce(&mut Self)) {
        let place = self.tick.len();
        self.tick.push(jump);
        write(self);
        let end = self.tick.len() as u32;
        if let Some(target) = self.tick[place].target() {
            *target = end;
        }
    }

    fn ask_for(&mut self, chore: Chore) {
        let service = self.layout.service_of(chore);
        let unused = self.layout.unused;
        self.tick.push(Instruction::Serve { service, to: unused, argument: unused });
    }

    fn constant(&mut self, value: f64) -> Slot {
        let slot = Slot::push(&mut self.code.slots, value);
        self.roles.constants.push(slot);
        slot
    }
}

/// The shortest period, if a second and every other period are multiples of it. Then each turn is a real tick.
fn common_step(app: &App) -> Option<Micros> {
    let periods = || app.programs.iter().map(|program| program.period).chain([Micros::SECOND]);
    let step = periods().min()?;
    if periods().all(|period| period.0.is_multiple_of(step.0)) { Some(step) } else { None }
}

/// The scheduler would put such a slot right at the start of each second.
fn writes_a_calendar(app: &App) -> bool {
    let slots: BTreeSet<_> = app.calendars.iter().map(|calendar| calendar.slot).collect();
    let mut results = app.code.functions.iter().flatten().filter_map(|code| code.slots().0);
    results.any(|slot| slots.contains(&slot))
}

/// Those that a user may override, and those of sensors, which a scenario may break.
fn holdable_latches(app: &App) -> BTreeSet<Slot> {
    let mut latches = BTreeSet::new();
    for channel in &app.channels {
        if channel.settings.manual_override || channel.settings.sensor.is_some() {
            latches.insert(channel.latch);
        }
    }
    latches
}

/// Of the app's services, and then of the chores. None where a service cannot be in a batch.
fn all_effects(app: &App, layout: Layout, schedule: &[ScheduledProgram]) -> Option<Vec<Effect>> {
    let alarm_slots = |id: AlarmId| {
        let span = layout.quiet_span(id);
        vec![app.alarms[id.index()].slot, span.low, span.high]
    };
    let writing = |slots| Effect { reads: Reach::Any, writes: Reach::Only(slots) };
    let mut all = Vec::new();
    for service in &app.services {
        all.push(match *service {
            Service::BlockAlarm(id) => writing(alarm_slots(id)),
            _ => effects::of_service(app, service)?,
        });
    }
    let limit = layout.service_of(Chore::Judge(AlarmId::at(app.alarms.len())));
    for service in all.len()..limit.index() {
        all.push(writing(match layout.chore_of(ServiceId::at(service))? {
            Chore::Watch | Chore::Escalate => Vec::new(),
            Chore::MathsBefore(place) => effects::latches(app, &schedule[place].maths_before),
            Chore::MathsAfter(place) => effects::latches(app, &schedule[place].maths_after),
            Chore::Judge(id) => alarm_slots(id),
        }));
    }
    Some(all)
}
