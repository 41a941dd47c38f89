//! Traces the second of a write, and walks back from the write through the conditions that led to it.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_api::protocol::{Cause, Moment, Operand};
use plantroom_base::project::Span;
use plantroom_compiler::places::Places;
use plantroom_model::app::VerifiedApp;
use plantroom_vm::{FunctionId, Instruction, Observer, Slot};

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
}

/// The statement that made the write, and then the conditions that led there, from the innermost out.
///
/// `simulation` stands at the start of the write's second, and is left at its end.
pub fn of_write(simulation: &mut Simulation, write: Moment) -> Vec<Cause> {
    let app = Arc::clone(simulation.target.image.app());
    let places = Places::of(simulation.target.image.project());
    let names: BTreeMap<Slot, &str> =
        app.points().all().iter().map(|point| (point.slot, point.name.as_str())).collect();
    let tracer = Tracer { app: Arc::clone(&app), last_step: write.step, trace: Vec::new() };
    let trace = observe_second(simulation, tracer, |tracer| std::mem::take(&mut tracer.trace));

    let mut causes = Vec::<Cause>::new();
    // The statement of the latest cause, while the walk is still inside it.
    let mut open_span = None;
    for (executed, goal) in way_back(&app, &trace) {
        let span = span_of(&app, executed);
        if open_span != Some(span) {
            open_span = None;
            let code = &app.code.functions[executed.function.index()];
            let has_source = span.end > span.start;
            if has_source && (causes.is_empty() || decides(code, executed.index, goal)) {
                open_span = Some(span);
                causes.push(Cause { place: places.of_span(span), operands: Vec::new() });
            }
        }
        if open_span.is_some()
            && let Some(cause) = causes.last_mut()
        {
            prepend_operands(cause, executed, write.second, &names);
        }
    }
    causes
}

/// The instructions that led to the last one, latest first: those of its function, and then those of each caller.
/// Each comes with its function's goal, which is the index of the write, or of the call that leads to it.
fn way_back<'t>(app: &VerifiedApp, trace: &'t [Executed]) -> Vec<(&'t Executed, usize)> {
    let mut way = Vec::new();
    let Some(write) = trace.last() else { return way };
    let mut function = write.function;
    let mut goal = write.index;
    let mut has_left_function = false;
    for executed in trace.iter().rev() {
        if has_left_function {
            // What ran before a function's first instruction called it, or else nothing did.
            let instruction = app.code.functions[executed.function.index()][executed.index];
            if instruction != (Instruction::Call { function }) {
                break;
            }
            function = executed.function;
            goal = executed.index;
        }
        if executed.function == function {
            way.push((executed, goal));
            has_left_function = executed.index == 0;
        }
    }
    way
}

/// Whether the instruction is a condition that `goal` depends on.
/// That is so where its jump, or the jump that ends its branch, passes the goal.
fn decides(code: &[Instruction], index: usize, goal: usize) -> bool {
    let mut instruction = code[index];
    if matches!(instruction, Instruction::Jump { .. }) {
        return false;
    }
    let Some(target) = instruction.target() else { return false };
    let target = *target as usize;
    if target > goal {
        return true;
    }
    matches!(code[target - 1], Instruction::Jump { target } if target as usize > goal)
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
        let (_, read) = self.app.code.functions[function.index()][index].slots();
        // Adding 0 turns a negative zero into a plain one.
        let with_value = |slot: Slot| (slot, slots[slot.index()] + 0.0);
        let operands = read.map(|slot| slot.map(with_value));
        self.trace.push(Executed { step, function, index, operands });
    }
}
