//! "Why is this value so?" The past is run again to find the statement that last wrote it, and its operands then.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_api::protocol::{Cause, Moment, Operand, Why};
use plantroom_compiler::places::Places;
use plantroom_model::app::{Point, Resource, Service, VerifiedApp};
use plantroom_vm::{FunctionId, Instruction, Observer, Slot};

use super::Simulation;
use super::debugger::observed;
use super::timeline::Timeline;

/// How many instructions the search back may run.
const BUDGET: u64 = 30_000_000;
/// What a second costs beyond its instructions, in instructions.
const SECOND: u64 = 100;

/// Counts a second's instructions up to `end`, and notes the last that writes `slot`.
#[derive(Debug)]
struct Writes {
    app: Arc<VerifiedApp>,
    slot: Slot,
    step: u64,
    end: u64,
    last: Option<u64>,
    /// Each instruction and the values that it read, where they are wanted.
    trace: Option<Vec<(FunctionId, usize, [f64; 2])>>,
}

impl Observer for Writes {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]) {
        if self.step < self.end {
            let instruction = self.app.code.functions[function.index()][index];
            let (written, read) = instruction.slots();
            let feeds = |service: &Service| matches!(service, Service::Feed(id) if self.app.channels[id.index()].latch == self.slot);
            if written == Some(self.slot)
                || matches!(instruction, Instruction::Serve { service, .. } if feeds(&self.app.services[service.index()]))
            {
                self.last = Some(self.step);
            }
            self.trace.iter_mut().for_each(|trace| {
                trace.push((
                    function,
                    index,
                    read.map(|slot| slot.map_or(0.0, |slot| slots[slot.index()] + 0.0)),
                ))
            });
        }
        self.step += 1;
    }
}

pub fn explain(timeline: &Timeline, name: &str, before: Moment) -> Result<Why, String> {
    let present = timeline.at(before.second);
    let (app, runtime) = (present.target.image.app(), &present.target.runtime);
    let point = app.points().require(name)?;
    let mut why = Why { name: point.name.clone(), ..Why::default() };
    let mut notes = Vec::new();
    match point.resource {
        Resource::Channel(id) if runtime.is_overridden(id) => {
            notes.push("It is overridden, so it does not show what is written to it.".to_owned())
        }
        Resource::Channel(id) if app.channels[id.index()].settings.maths.is_some() => {
            notes.push("It shows a maths function of what is written to it.".to_owned())
        }
        Resource::Alarm(id) => {
            let (alarm, channel) = (
                &app.alarms[id.index()],
                app.alarms[id.index()].channel.map(|id| &app.channels[id.index()]),
            );
            why.operands = Vec::from_iter(channel.map(|channel| Operand {
                name: channel.name.clone(),
                value: runtime.slot(channel.latch),
                before,
            }));
            notes.push(format!(
                "It is an alarm for when its channel is {}.",
                plantroom_runtime::describe_alarm(&alarm.settings)
            ));
        }
        _ => {}
    }
    let has_code = app
        .code
        .functions
        .iter()
        .flatten()
        .any(|instruction| instruction.slots().0 == Some(point.slot))
        || matches!(point.resource, Resource::Channel(id) if app.services.contains(&Service::Feed(id)));
    match has_code.then(|| last_write(timeline, name, before)) {
        Some(Ok(moment)) => {
            why.causes = causes(timeline.at(moment.second), name, moment, &mut why.time)
        }
        Some(Err(seconds)) if seconds >= before.second => {
            notes.push("No statement has written it yet.".to_owned())
        }
        Some(Err(seconds)) => {
            notes.push(format!("No statement wrote it in the last {seconds} seconds."))
        }
        None => notes.extend(origin(app, point).map(str::to_owned)),
    }
    why.note = notes.join(" ");
    Ok(why)
}

fn origin(app: &VerifiedApp, point: &Point) -> Option<&'static str> {
    Some(match point.resource {
        Resource::Channel(id) if app.channels[id.index()].is_read => "It is read from its device.",
        Resource::Channel(_) | Resource::Variable => {
            "No program writes it. It has its first value, or what a user or a scenario has set."
        }
        Resource::Parameter(_) => {
            "It is a parameter. The project file gives it, unless a user has set it."
        }
        Resource::Calendar(_) => "It is a calendar, and follows the clock.",
        Resource::Figure(_) => "It follows its device's answers.",
        Resource::Alarm(_) => return None,
    })
}

/// After an edit, the name has another slot, or none.
fn watch(simulation: &Simulation, name: &str, end: u64) -> Writes {
    let app = Arc::clone(simulation.target.image.app());
    Writes {
        slot: app.points().find(name).map_or(Slot(u32::MAX), |point| point.slot),
        app,
        step: 0,
        end,
        last: None,
        trace: None,
    }
}

/// Looks back through ever longer stretches. Where it finds nothing, it gives the seconds that it searched.
fn last_write(timeline: &Timeline, name: &str, before: Moment) -> Result<Moment, u64> {
    let (mut end, mut length, mut spent) = (before.second + u64::from(before.step > 0), 2, 0);
    while end > timeline.first() && spent < BUDGET {
        let start = end.saturating_sub(length).max(timeline.first());
        let (mut simulation, mut found) = (timeline.at(start), None);
        for second in start..end {
            let writes = watch(
                &simulation,
                name,
                if second == before.second { before.step } else { u64::MAX },
            );
            let (last, steps) =
                observed(&mut simulation, writes, |writes| (writes.last, writes.step));
            (found, spent) =
                (last.map(|step| Moment { second, step }).or(found), spent + steps + SECOND);
            timeline.repeat_change(&mut simulation);
        }
        if let Some(moment) = found {
            return Ok(moment);
        }
        (end, length) = (start, length * 2);
    }
    Err(before.second - end.min(before.second))
}

/// The statement that wrote it, and then the conditions that led there, from the innermost out.
fn causes(
    mut simulation: Simulation,
    name: &str,
    moment: Moment,
    time: &mut plantroom_base::time::WallTime,
) -> Vec<Cause> {
    let (app, places) =
        (Arc::clone(simulation.target.image.app()), Places::of(simulation.target.image.project()));
    let writes = Writes { trace: Some(Vec::new()), ..watch(&simulation, name, moment.step + 1) };
    let trace = observed(&mut simulation, writes, |writes| writes.trace.take()).unwrap_or_default();
    *time = simulation.target.runtime.wall_time();
    let names: BTreeMap<_, _> =
        app.points().all().iter().map(|point| (point.slot, &point.name)).collect();
    let Some(&(mut function, mut goal, _)) = trace.last() else { return Vec::new() };
    let (mut causes, mut open, mut is_at_start) = (Vec::<Cause>::new(), None, false);
    for (step, &(own, index, values)) in trace.iter().enumerate().rev() {
        let code = &app.code.functions[own.index()];
        if std::mem::take(&mut is_at_start) {
            // The function's first instruction has been passed, so this one called it, or nothing did.
            if code[index] != (Instruction::Call { function }) {
                break;
            }
            (function, goal) = (own, index);
        }
        if own != function {
            continue;
        }
        let (span, mut instruction) = (
            app.source_map
                .get(own.index())
                .and_then(|spans| spans.get(index))
                .copied()
                .unwrap_or_default(),
            code[index],
        );
        // A condition leads here where its jump, or the jump that ends its branch, passes the goal.
        let passes = |target: u32| {
            target as usize > goal
                || matches!(code[target as usize - 1], Instruction::Jump { target } if target as usize > goal)
        };
        let is_guard = !matches!(instruction, Instruction::Jump { .. })
            && instruction.target().is_some_and(|target| passes(*target));
        if open != Some(span) {
            open = (span.end > span.start && (causes.is_empty() || is_guard)).then_some(span);
            causes.extend(
                open.map(|span| Cause { place: places.of_span(span), operands: Vec::new() }),
            );
        }
        if let Some(cause) = causes.last_mut().filter(|_| open.is_some()) {
            for (name, value) in instruction
                .slots()
                .1
                .into_iter()
                .zip(values)
                .rev()
                .filter_map(|(slot, value)| Some((*names.get(&slot?)?, value)))
            {
                cause.operands.retain(|known| known.name != *name);
                cause.operands.insert(
                    0,
                    Operand {
                        name: name.clone(),
                        value,
                        before: Moment { step: step as u64, ..moment },
                    },
                );
            }
        }
        is_at_start = index == 0;
    }
    causes
}
