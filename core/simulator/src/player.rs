//! Plays one scenario on a simulation, a second at a time.

use std::sync::Arc;

use plantroom_base::project::Span;
use plantroom_model::app::Point;
use plantroom_scenario::Condition;
use plantroom_scenario::parser::{Line, Scenario};

use crate::{Inputs, Simulation};

const USER: &str = "the scenario";

#[derive(Clone, Debug)]
pub struct Player {
    scenario: Arc<Scenario>,
    /// The line in hand, and the second at which it began.
    line: usize,
    since: u64,
    /// The lines of the `always` and `never` that are in force.
    guards: Vec<usize>,
    ramps: Vec<Ramp>,
    tables: Vec<Inputs>,
    pub(super) failure: Option<Miss>,
}

/// The line that failed, why, and the values that it names.
type Miss = (Span, String, Vec<(String, f64)>);

#[derive(Clone, Debug)]
struct Ramp {
    point: Point,
    values: [f64; 2],
    seconds: [u64; 2],
}

impl Player {
    pub(super) fn new(scenario: Arc<Scenario>) -> Self {
        Self {
            scenario,
            line: 0,
            since: 0,
            guards: Vec::new(),
            ramps: Vec::new(),
            tables: Vec::new(),
            failure: None,
        }
    }

    pub fn is_done(&self) -> bool {
        self.failure.is_some() || self.line == self.scenario.lines.len()
    }

    /// Sets what changes at the start of the next second.
    pub(crate) fn drive(&mut self, simulation: &mut Simulation) {
        let now = simulation.seconds() + 1;
        self.tables.iter_mut().for_each(|table| table.apply(simulation));
        self.ramps.retain(|Ramp { point, values: [from, to], seconds: [start, end] }| {
            simulation.write(
                point,
                if now < *end {
                    from + (to - from) * (now - start) as f64 / (end - start) as f64
                } else {
                    *to
                },
            );
            now < *end
        });
    }

    /// Judges the second that has run, and then carries out every line up to the next that takes time.
    pub(crate) fn go_on(&mut self, simulation: &mut Simulation) {
        let (scenario, now) = (Arc::clone(&self.scenario), simulation.seconds());
        let broken = self.guards.iter().find_map(|&line| match &scenario.lines[line] {
            (span, Line::Guard(condition, wanted))
                if condition.holds(simulation.target.runtime.slots()) != *wanted =>
            {
                Some((*span, condition, *wanted))
            }
            _ => None,
        });
        if let Some((span, condition, wanted)) = broken {
            self.fail(
                span,
                if wanted { "this stopped holding" } else { "this happened" },
                Some(condition),
                simulation,
            );
        }
        while let Some((span, line)) =
            scenario.lines.get(self.line).filter(|_| self.failure.is_none())
        {
            let (waited, holds) = (now - self.since, |condition: &Condition| {
                condition.holds(simulation.target.runtime.slots())
            });
            match line {
                Line::Expect(condition) if !holds(condition) => {
                    self.fail(*span, "this does not hold", Some(condition), simulation)
                }
                Line::Within(condition, _) if waited > 0 && holds(condition) => {}
                Line::Within(condition, seconds) if waited == *seconds => {
                    self.fail(*span, "this did not come about in time", Some(condition), simulation)
                }
                Line::For(condition, _) if waited > 0 && !holds(condition) => {
                    self.fail(*span, "this did not keep holding", Some(condition), simulation)
                }
                Line::Wait(seconds) | Line::Within(_, seconds) | Line::For(_, seconds)
                    if waited < *seconds =>
                {
                    return;
                }
                other => self
                    .carry_out(other, simulation)
                    .unwrap_or_else(|reason| self.fail(*span, &reason, None, simulation)),
            }
            (self.line, self.since) = (self.line + 1, now);
        }
    }

    fn carry_out(&mut self, line: &Line, simulation: &mut Simulation) -> Result<(), String> {
        let now = simulation.seconds();
        match line {
            Line::Set(values) => {
                self.ramps.retain(|ramp| values.iter().all(|(point, _)| *point != ramp.point));
                simulation
                    .set(values.iter().map(|(point, value)| (point.name.as_str(), *value)), USER)?
            }
            Line::Ramp(point, goal, seconds) => {
                simulation.check_value(point, *goal)?;
                self.ramps.retain(|ramp| ramp.point != *point);
                self.ramps.push(Ramp {
                    point: point.clone(),
                    values: [simulation.target.runtime.value(point), *goal],
                    seconds: [now, now + seconds],
                });
            }
            Line::Inputs(path) => {
                let text = simulation.target.image.project().files.remove(path).unwrap_or_default();
                self.tables.push(
                    Inputs::read(&text, simulation)
                        .map_err(|error| format!("{path}:{}: {}", error.line, error.message))?,
                );
            }
            Line::Hold(values) => values.iter().try_for_each(|(point, value)| {
                simulation.target.runtime.force(&point.name, *value)
            })?,
            Line::Release(point) => simulation.target.runtime.release(&point.name, USER)?,
            Line::Fault(device, fault) => simulation.misbehave(device, *fault)?,
            Line::Acknowledge(name) => {
                simulation.target.runtime.acknowledge(name.as_deref(), USER)?
            }
            Line::Guard(..) => self.guards.push(self.line),
            Line::Wait(_) | Line::Expect(_) | Line::Within(..) | Line::For(..) => {}
        }
        Ok(())
    }

    fn fail(
        &mut self,
        span: Span,
        reason: &str,
        condition: Option<&Condition>,
        simulation: &Simulation,
    ) {
        let values = condition.map(|condition| condition.values(simulation.target.runtime.slots()));
        self.failure.get_or_insert((span, reason.to_owned(), values.unwrap_or_default()));
    }
}
