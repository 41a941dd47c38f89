//! Traces the second of a write, and walks back from the write through the conditions that led to it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use plantroom_api::protocol::{BlockCause, Cause, Moment, Operand};
use plantroom_base::project::Span;
use plantroom_compiler::places::Places;
use plantroom_model::app::{Resource, Role, VerifiedApp};
use plantroom_vm::{FunctionId, Instruction, Observer, Slot};

use super::deciders::Deciders;
use crate::debugger::observation::observe_second;
use crate::simulation::Simulation;

/// An instruction that ran.
#[derive(Debug)]
struct Executed {
    step: u64,
    function: FunctionId,
    index: usize,
    /// The slots that it read, with their values then.
    operands: [Option<(Slot, f64)>; 2],
}

/// Notes a second's instructions, up to and with `last_step`.
#[derive(Debug)]
struct Tracer {
    app: Arc<VerifiedApp>,
    last_step: u64,
    trace: Vec<Executed>,
    /// As they were just before the last step.
    last_slots: Vec<f64>,
}

/// The statement that made the write of `name`, and then the conditions that led there, from the innermost out.
/// Where the write is a standard block's, that block too.
///
/// `simulation` stands at the start of the write's second, and is left at its end.
pub fn of_write(
    simulation: &mut Simulation,
    name: &str,
    write: Moment,
) -> (Vec<Cause>, Option<BlockCause>) {
    let app = Arc::clone(simulation.target.image.app());
    let places = Places::of(simulation.target.image.project());
    let tracer = Tracer {
        app: Arc::clone(&app),
        last_step: write.step,
        trace: Vec::new(),
        last_slots: Vec::new(),
    };
    let (trace, slots) = observe_second(simulation, tracer, |tracer| {
        (std::mem::take(&mut tracer.trace), std::mem::take(&mut tracer.last_slots))
    });
    let way = way_back(&app, &trace);
    let (spans, causes): (Vec<_>, Vec<_>) =
        causes_on(&way, &app, &places, write.second).into_iter().unzip();

    let causes_inside = spans.iter().take_while(|&&span| places.is_in_standard_block(span)).count();
    if causes_inside == 0 {
        return (causes, None);
    }
    let Some(block) = block_of(&app, name) else { return (causes, None) };
    let mut spans_on_way = way.iter().map(|(executed, _)| span_of(&app, executed));
    let call = spans_on_way.find(|&span| places.own_line(span).is_some());
    let block = BlockCause {
        name: block.to_owned(),
        place: call.map(|span| places.of_span(span)),
        operands: inputs_of(&app, block, &slots, write),
        causes_inside,
    };
    (causes, Some(block))
}

/// Each comes with its statement's span.
fn causes_on(
    way: &[(&Executed, bool)],
    app: &VerifiedApp,
    places: &Places,
    second: u64,
) -> Vec<(Span, Cause)> {
    let names: BTreeMap<Slot, &str> =
        app.points().all().iter().map(|point| (point.slot, point.name.as_str())).collect();
    let conditions: BTreeSet<_> = app.conditions.iter().copied().collect();
    let mut causes = Vec::<(Span, Cause)>::new();
    // The statement of the latest cause, while the walk is still inside it.
    let mut open_span = None;
    for &(executed, decides) in way {
        let span = span_of(app, executed);
        if open_span != Some(span) {
            open_span = None;
            let has_source = span.end > span.start;
            if has_source && (causes.is_empty() || decides) {
                open_span = Some(span);
                let place = places.of_span(span);
                causes.push((span, Cause { place, operands: Vec::new(), held: None }));
            }
        }
        if open_span.is_some()
            && let Some((_, cause)) = causes.last_mut()
        {
            prepend_operands(cause, executed, second, &names);
            // Of several tests that must all hold, the last one that ran tells.
            if cause.held.is_none()
                && conditions.contains(&(executed.function, executed.index as u32))
            {
                cause.held = held(app, executed);
            }
        }
    }
    causes
}

/// The instructions that led to the last one, latest first: those of its function, and then those of each caller.
/// Each comes with whether it is a jump that decided that the last one ran.
fn way_back<'t>(app: &VerifiedApp, trace: &'t [Executed]) -> Vec<(&'t Executed, bool)> {
    let mut way = Vec::new();
    let Some(write) = trace.last() else { return way };
    let code_of = |function: FunctionId| &app.code.functions[function.index()];
    let mut function = write.function;
    let mut deciders = Deciders::new(code_of(function), write.index);
    let mut has_left_function = false;
    for executed in trace.iter().rev() {
        if has_left_function {
            // What ran before a function's first instruction called it, or else nothing did.
            if code_of(executed.function)[executed.index] != (Instruction::Call { function }) {
                break;
            }
            function = executed.function;
            deciders = Deciders::new(code_of(function), executed.index);
        }
        if executed.function == function {
            way.push((executed, deciders.decides(executed.index)));
            has_left_function = executed.index == 0;
        }
    }
    way
}

/// Whether the condition of a jump was true. None for any other instruction.
fn held(app: &VerifiedApp, executed: &Executed) -> Option<bool> {
    let value = |place: usize| executed.operands[place].map(|(_, value)| value);
    match app.code.functions[executed.function.index()][executed.index] {
        Instruction::JumpIfZero { .. } => Some(value(0)? != 0.0),
        Instruction::JumpUnless { operator, .. } => {
            Some(operator.apply(value(0)?, value(1)?) != 0.0)
        }
        _ => None,
    }
}

/// The application that has the channel `name` as a pin. Whoever asks about a variable has gone inside already.
fn block_of<'a>(app: &'a VerifiedApp, name: &str) -> Option<&'a str> {
    let point = app.points().find(name)?;
    if !matches!(point.resource, Resource::Channel(_)) {
        return None;
    }
    point.name.rsplit_once('.').map(|(block, _)| block)
}

/// With its parameters, and their values in `slots`.
fn inputs_of(app: &VerifiedApp, block: &str, slots: &[f64], before: Moment) -> Vec<Operand> {
    let mut inputs = Vec::new();
    for point in app.points().all() {
        let is_input = match point.resource {
            Resource::Channel(id) => app.channels[id.index()].role == Role::Input,
            other => matches!(other, Resource::Parameter(_)),
        };
        let is_of_block = point.name.rsplit_once('.').is_some_and(|(owner, _)| owner == block);
        if is_input
            && is_of_block
            && let Some(value) = slots.get(point.slot.index())
        {
            inputs.push(Operand { name: point.name.clone(), value: value + 0.0, before });
        }
    }
    inputs
}

fn span_of(app: &VerifiedApp, executed: &Executed) -> Span {
    let Some(spans) = app.source_map.get(executed.function.index()) else { return Span::default() };
    spans.get(executed.index).copied().unwrap_or_default()
}

/// The walk goes backwards, so each name ends up where the statement first read it, with its value then.
fn prepend_operands(
    cause: &mut Cause,
    executed: &Executed,
    second: u64,
    names: &BTreeMap<Slot, &str>,
) {
    let before = Moment { second, step: executed.step };
    for &(slot, value) in executed.operands.iter().flatten().rev() {
        let Some(&name) = names.get(&slot) else { continue };
        cause.operands.retain(|known| known.name != name);
        cause.operands.insert(0, Operand { name: name.to_owned(), value, before });
    }
}

impl Observer for Tracer {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]) {
        let step = self.trace.len() as u64;
        if step > self.last_step {
            return;
        }
        if step == self.last_step {
            self.last_slots = slots.to_vec();
        }
        let (_, read) = self.app.code.functions[function.index()][index].slots();
        // Adding 0 turns a negative zero into a plain one.
        let with_value = |slot: Slot| (slot, slots[slot.index()] + 0.0);
        let operands = read.map(|slot| slot.map(with_value));
        self.trace.push(Executed { step, function, index, operands });
    }
}
