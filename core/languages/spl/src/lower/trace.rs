//! What `#DEBUG` and `#PARAM` make an action write in the log, and the file that a gateway keeps of that.

use plantroom_frontend::ir::{Script, Term};
use plantroom_model::app::{DebugLog, Log, Piece, Service};
use plantroom_vm::Slot;

use crate::syntax::{Action, Event, Line, LogSettings};

/// In bytes, where no `LogSize` gives another.
const DEFAULT_SIZE: u32 = 4096;
/// The `LogDestination` that stands for the device's drive `0:`.
const DRIVE: u32 = 0;

/// Writes the code for one action's lines in the log.
pub struct Tracer {
    /// The action's full name.
    pub source: String,
}

/// None for an action that logs nothing, or only to the live log.
pub fn debug_log(action: &Action) -> Option<DebugLog> {
    let LogSettings { destination, number, size } = action.log;
    if !is_logged(action) || destination.unwrap_or(DRIVE) != DRIVE || size == Some(0) {
        return None;
    }
    Some(DebugLog {
        number: number.unwrap_or(action.event.index),
        size: size.unwrap_or(DEFAULT_SIZE),
    })
}

impl Tracer {
    /// The line that says that the action runs. `argument` holds its event's value.
    pub fn heading(&self, script: &mut Script, action: &Action, argument: Slot) {
        if !is_logged(action) {
            return;
        }
        let Event { kind, index } = action.event;
        let mut text = format!("event {kind}, index {index}, value");
        if let Some(number) = action.log.number {
            text = format!("log {number}, {text}");
        }
        self.write(script, Log::Print, &text, Some(argument));
    }

    /// The simulator stops where this is about to be written.
    pub fn break_before(&self, script: &mut Script, line: &Line) {
        if let Some(text) = &line.trace
            && line.has_break
        {
            self.write(script, Log::Break, &format!("{} {text}", Log::BREAK_MARK), None);
        }
    }

    /// For an instruction that has no result.
    pub fn instruction(&self, script: &mut Script, line: &Line) {
        if let Some(text) = &line.trace {
            self.write(script, Log::Print, text, None);
        }
    }

    /// Gives `result` back. Where the line is traced, it is written in the log on the way.
    pub fn result(&self, script: &mut Script, line: &Line, result: Term) -> Term {
        let Some(text) = &line.trace else { return result };
        let slot = script.keep(result);
        self.write(script, Log::Print, &format!("{text} →"), Some(slot));
        slot.into()
    }

    pub fn write(&self, script: &mut Script, log: Log, text: &str, value: Option<Slot>) {
        let mut pieces = vec![Piece::Text(format!("{text} "))];
        pieces.extend(value.map(Piece::Value));
        script.perform(Service::Write { log, source: self.source.clone(), pieces }, 0.0);
    }
}

fn is_logged(action: &Action) -> bool {
    action.log != LogSettings::default() || action.lines.iter().any(|line| line.trace.is_some())
}
