//! Breakpoints and stepping.
//!
//! A second is never left half run. A copy of the simulation runs it under observation, and a halt is the
//! slots as they were at one instruction of it. Going on runs the same second again, and looks further.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_api::protocol::Breakpoint;
use plantroom_base::project::Span;
use plantroom_compiler::places::Places;
use plantroom_model::app::{Log, Service, VerifiedApp};
use plantroom_scenario::{Condition, ConditionError};
use plantroom_vm::{FunctionId, Instruction, Observer};

use super::observation::observe_second;
use crate::simulation::Simulation;

/// The instructions to stop before.
#[derive(Clone, Debug, Default)]
pub struct Stops(Arc<BTreeMap<Address, Stop>>);

/// Where a second was stopped, and what the user is shown there.
#[derive(Clone, Debug)]
pub struct Halt {
    /// How many instructions of the second have run.
    pub step: u64,
    pub span: Span,
    pub slots: Vec<f64>,
}

/// Why a breakpoint is left out.
#[derive(Debug, thiserror::Error)]
pub enum UnusableBreakpoint {
    #[error("`{path}:{line}` starts no statement that runs")]
    NoStatement { path: String, line: u32 },
    #[error("{path}:{line}: {cause}")]
    WrongCondition { path: String, line: u32, cause: ConditionError },
}

/// An instruction, by its function and its index there.
type Address = (FunctionId, usize);

#[derive(Debug)]
struct Stop {
    span: Span,
    condition: Option<Condition>,
}

/// One of the user's statements.
struct Statement<'p> {
    first_instruction: Address,
    span: Span,
    path: &'p str,
    line: u32,
}

/// Looks for the first stop in a second, from the instruction `first_step` on.
#[derive(Debug)]
struct HaltSearch {
    stops: Stops,
    first_step: u64,
    step: u64,
    halt: Option<Halt>,
}

impl Stops {
    pub fn at_every_statement(app: &VerifiedApp, places: &Places) -> Self {
        let mut stops = BTreeMap::new();
        for statement in statements(app, places) {
            stops.insert(
                statement.first_instruction,
                Stop { span: statement.span, condition: None },
            );
        }
        Self(Arc::new(stops))
    }

    /// Before the first statement of each program's tick, where `condition` holds.
    pub fn between_ticks(app: &VerifiedApp, places: &Places, condition: &Condition) -> Self {
        let statements = statements(app, places);
        let mut stops = BTreeMap::new();
        for program in &app.programs {
            let spans = app.source_map.get(program.main.index());
            let first =
                statements.iter().find(|statement| statement.first_instruction.0 == program.main);
            let span = first.map(|first| first.span).or_else(|| spans?.first().copied());
            if let Some(span) = span {
                stops.insert((program.main, 0), Stop { span, condition: Some(condition.clone()) });
            }
        }
        Self(Arc::new(stops))
    }

    /// Where a program itself asks the simulator to stop.
    pub fn at_breaks(app: &VerifiedApp) -> Self {
        Self(Arc::new(breaks(app)))
    }

    /// The programs' own breaks are among them. Also returns what is wrong with each breakpoint that cannot work.
    pub fn at_breakpoints(
        breakpoints: &[Breakpoint],
        app: &VerifiedApp,
        places: &Places,
    ) -> (Self, Vec<UnusableBreakpoint>) {
        let mut stops = BTreeMap::new();
        let mut unusable = Vec::new();
        for breakpoint in breakpoints {
            match stops_of(breakpoint, app, places) {
                Ok(found) => stops.extend(found),
                Err(reason) => unusable.push(reason),
            }
        }
        stops.extend(breaks(app));
        (Self(Arc::new(stops)), unusable)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Runs the next second, unless it has a stop at or after the instruction `first_step`.
    pub fn run_second(&self, simulation: &mut Simulation, first_step: u64) -> Option<Halt> {
        let mut trial = simulation.clone();
        let search = HaltSearch { stops: self.clone(), first_step, step: 0, halt: None };
        let halt = observe_second(&mut trial, search, |search| search.halt.take());
        if halt.is_none() {
            *simulation = trial;
        }
        halt
    }
}

impl Observer for HaltSearch {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]) {
        if self.halt.is_none()
            && self.step >= self.first_step
            && let Some(stop) = self.stops.0.get(&(function, index))
            && stop.condition.as_ref().is_none_or(|condition| condition.holds(slots))
        {
            self.halt = Some(Halt { step: self.step, span: stop.span, slots: slots.to_vec() });
        }
        self.step += 1;
    }
}

fn breaks(app: &VerifiedApp) -> BTreeMap<Address, Stop> {
    let mut stops = BTreeMap::new();
    for (function, (code, spans)) in app.code.functions.iter().zip(&app.source_map).enumerate() {
        for (index, (instruction, &span)) in code.iter().zip(spans).enumerate() {
            if let Instruction::Serve { service, .. } = instruction
                && let Service::Write { log: Log::Break, .. } = app.services[service.index()]
            {
                stops.insert((FunctionId::at(function), index), Stop { span, condition: None });
            }
        }
    }
    stops
}

/// A line can hold several statements, and be compiled several times.
fn stops_of(
    breakpoint: &Breakpoint,
    app: &VerifiedApp,
    places: &Places,
) -> Result<Vec<(Address, Stop)>, UnusableBreakpoint> {
    let path = breakpoint.path.clone();
    let line = breakpoint.line;
    let mut on_line = statements(app, places);
    on_line.retain(|statement| statement.path == path && statement.line == line);
    if on_line.is_empty() {
        return Err(UnusableBreakpoint::NoStatement { path, line });
    }
    let mut condition = None;
    if !breakpoint.condition.trim().is_empty() {
        let compiled = Condition::compile(&breakpoint.condition, app.points())
            .map_err(|cause| UnusableBreakpoint::WrongCondition { path, line, cause })?;
        condition = Some(compiled);
    }
    let mut stops = Vec::new();
    for statement in on_line {
        let stop = Stop { span: statement.span, condition: condition.clone() };
        stops.push((statement.first_instruction, stop));
    }
    Ok(stops)
}

/// A statement is a run of instructions with the same span.
fn statements<'p>(app: &VerifiedApp, places: &'p Places) -> Vec<Statement<'p>> {
    let mut statements = Vec::new();
    for (function, spans) in app.source_map.iter().enumerate() {
        for (index, &span) in spans.iter().enumerate() {
            let is_first = index == 0 || spans[index - 1] != span;
            if is_first && let Some((path, line)) = places.own_line(span) {
                let first_instruction = (FunctionId::at(function), index);
                statements.push(Statement { first_instruction, span, path, line });
            }
        }
    }
    statements
}
