//! Breakpoints and stepping.
//!
//! A second is never left half run. A copy of the simulation runs it under observation, and a halt is the
//! slots as they were at one instruction of it. Going on runs the same second again, and looks further.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use plantroom_api::protocol::Breakpoint;
use plantroom_base::project::Span;
use plantroom_compiler::places::Places;
use plantroom_model::app::VerifiedApp;
use plantroom_scenario::Condition;
use plantroom_vm::{FunctionId, Observer};

use super::Simulation;

/// The instructions to stop before, by function and index, each with its condition.
#[derive(Clone, Debug, Default)]
pub struct Stops(Arc<BTreeMap<(FunctionId, usize), Stop>>);

type Stop = (Span, Option<Condition>);

#[derive(Clone, Debug)]
pub struct Halt {
    /// How many instructions of the second have run.
    pub step: u64,
    pub span: Span,
    pub slots: Vec<f64>,
}

#[derive(Debug)]
struct Search {
    stops: Stops,
    from: u64,
    step: u64,
    halt: Option<Halt>,
}

impl Observer for Search {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]) {
        if self.halt.is_none()
            && self.step >= self.from
            && let Some((span, condition)) = self.stops.0.get(&(function, index))
            && condition.as_ref().is_none_or(|condition| condition.holds(slots))
        {
            self.halt = Some(Halt { step: self.step, span: *span, slots: slots.to_vec() });
        }
        self.step += 1;
    }
}

/// Runs the next second, and shows `observer` each instruction of it.
pub fn observed<O: Observer + 'static, T>(
    simulation: &mut Simulation,
    observer: O,
    take: impl FnOnce(&mut O) -> T,
) -> T {
    let shared = Arc::new(Mutex::new(observer));
    simulation.target.runtime.observe(Some(shared.clone()));
    simulation.step();
    simulation.target.runtime.observe(None);
    take(&mut shared.lock().unwrap_or_else(PoisonError::into_inner))
}

/// The first instruction of each of the user's statements, with its path and line.
fn statements<'p>(
    app: &'p VerifiedApp,
    places: &'p Places,
) -> impl Iterator<Item = ((FunctionId, usize), Span, (&'p str, u32))> {
    app.source_map.iter().enumerate().flat_map(move |(function, spans)| {
        let starts = spans
            .iter()
            .enumerate()
            .filter(move |&(index, span)| index == 0 || spans[index - 1] != *span);
        starts.filter_map(move |(index, &span)| {
            Some(((FunctionId::at(function), index), span, places.own_line(span)?))
        })
    })
}

impl Stops {
    pub fn at_every_statement(app: &VerifiedApp, places: &Places) -> Self {
        Self(Arc::new(statements(app, places).map(|(at, span, _)| (at, (span, None))).collect()))
    }

    /// Also returns what is wrong with each breakpoint that cannot work.
    pub fn at(
        breakpoints: &[Breakpoint],
        app: &VerifiedApp,
        places: &Places,
    ) -> (Self, Vec<String>) {
        let (mut stops, mut warnings) = (BTreeMap::new(), Vec::new());
        for Breakpoint { path, line, condition } in breakpoints {
            let condition = (!condition.trim().is_empty())
                .then(|| Condition::compile(condition, app.points()))
                .transpose();
            let found: Vec<_> =
                statements(app, places).filter(|(_, _, own)| *own == (path, *line)).collect();
            match condition {
                _ if found.is_empty() => {
                    warnings.push(format!("`{path}:{line}` starts no statement that runs"))
                }
                Ok(condition) => stops
                    .extend(found.into_iter().map(|(at, span, _)| (at, (span, condition.clone())))),
                Err(reason) => warnings.push(format!("{path}:{line}: {reason}")),
            }
        }
        (Self(Arc::new(stops)), warnings)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Runs the next second, unless it has a stop at or after the instruction `from`.
    pub fn run(&self, simulation: &mut Simulation, from: u64) -> Option<Halt> {
        let mut trial = simulation.clone();
        let halt = observed(
            &mut trial,
            Search { stops: self.clone(), from, step: 0, halt: None },
            |search| search.halt.take(),
        );
        if halt.is_none() {
            *simulation = trial;
        }
        halt
    }
}
