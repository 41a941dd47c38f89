//! Checks programs and their handlers, and finds their load.

use plantroom_base::time::Micros;
use plantroom_vm::Flaw;

use super::references::{entry, require, steps_of};
use crate::app::programs::Handler;
use crate::app::tables::App;

const SHORTEST_PERIOD: Micros = Micros::millis(1);
const LONGEST_PERIOD: Micros = Micros::seconds(86_400);

/// The load of every program's ticks.
pub fn periodic_load(app: &App, steps: &[u64]) -> Result<u64, Flaw> {
    let mut load = 0u64;
    for program in &app.programs {
        require((SHORTEST_PERIOD..=LONGEST_PERIOD).contains(&program.period), "period")?;
        let runs = Micros::SECOND.0.div_ceil(program.period.0);
        for function in [program.inputs, program.main] {
            // Starting a function costs a step, even where it is empty.
            load = load.saturating_add(steps_of(steps, function, runs)?).saturating_add(runs);
        }
    }
    Ok(load)
}

/// The load of handlers: each program's share of a second, and one more handler that starts within it.
pub fn handler_load(app: &App, steps: &[u64]) -> Result<u64, Flaw> {
    // By program. None where it has no handler.
    let mut longest: Vec<Option<u64>> = vec![None; app.programs.len()];
    for handler in &app.handlers {
        entry(&app.programs, handler.program.index())?;
        app.code.check_slots([handler.argument, handler.resume])?;
        let own = *entry(steps, handler.function.index())?;
        let so_far = &mut longest[handler.program.index()];
        *so_far = Some(own.max(so_far.unwrap_or(0)));
    }
    let mut load = 0u64;
    for overrun in longest.into_iter().flatten() {
        load = load.saturating_add(Handler::STEPS_PER_SECOND).saturating_add(overrun);
    }
    Ok(load)
}
