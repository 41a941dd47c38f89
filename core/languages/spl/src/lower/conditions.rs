//! The jumps of an action's conditions.
//!
//! A condition is rows of comparisons with `OR` between them, then instructions, and perhaps `ELSE` and more
//! instructions. A comparison that follows an instruction opens another condition inside it.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::{Label, Script, Term};

/// The device takes this many levels of conditions, and as many `OR`s in one.
const DEVICE_LIMIT: usize = 8;

/// The conditions that are open, outermost first.
#[derive(Default)]
pub struct Conditions {
    open: Vec<Condition>,
}

struct Condition {
    part: Part,
    /// Where its instructions start.
    then: Label,
    /// Where a row that fails goes on: at the next row, at `ELSE`, or at the end.
    otherwise: Label,
    end: Label,
    /// How many `OR`s it has had.
    alternatives: usize,
}

/// How far a condition has come.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Comparisons,
    Then,
    Else,
}

impl Conditions {
    /// Adds a comparison to the row in hand, or opens a condition with it.
    pub fn require(&mut self, script: &mut Script, holds: Term) {
        let otherwise = match self.innermost_at(Part::Comparisons) {
            Some(condition) => {
                script.builder.note_topic("rows", script.body.span);
                condition.otherwise
            }
            None => {
                if self.is_open() {
                    script.builder.note_topic("nesting", script.body.span);
                }
                if self.open.len() == DEVICE_LIMIT {
                    report_too_many("levels of conditions", script);
                }
                let then = script.body.label();
                let otherwise = script.body.label();
                let end = script.body.label();
                self.open.push(Condition {
                    part: Part::Comparisons,
                    then,
                    otherwise,
                    end,
                    alternatives: 0,
                });
                otherwise
            }
        };
        let holds = script.value(holds);
        script.body.test(script.builder, holds, otherwise);
    }

    /// `OR`.
    pub fn begin_row(&mut self, script: &mut Script) {
        let Some(condition) = self.innermost_at(Part::Comparisons) else {
            report_stray("OR", script);
            return;
        };
        if condition.alternatives == DEVICE_LIMIT {
            report_too_many("`OR`s in a condition", script);
        }
        condition.alternatives += 1;
        script.body.jump(condition.then);
        script.body.place(condition.otherwise);
        condition.otherwise = script.body.label();
    }

    /// Ends the comparisons of the condition in hand, if it is still at them.
    pub fn begin_instructions(&mut self, script: &mut Script) {
        if let Some(condition) = self.innermost_at(Part::Comparisons) {
            script.body.place(condition.then);
            condition.part = Part::Then;
        }
    }

    /// `ELSE`.
    pub fn begin_else(&mut self, script: &mut Script) {
        self.begin_instructions(script);
        let Some(condition) = self.innermost_at(Part::Then) else {
            report_stray("ELSE", script);
            return;
        };
        script.body.jump(condition.end);
        script.body.place(condition.otherwise);
        condition.part = Part::Else;
    }

    /// `ENDIF`.
    pub fn close(&mut self, script: &mut Script) {
        if !self.is_open() {
            report_stray("ENDIF", script);
        }
        self.close_if_open(script);
    }

    /// `NEWIF`.
    pub fn close_if_open(&mut self, script: &mut Script) {
        self.begin_instructions(script);
        let Some(condition) = self.open.pop() else { return };
        if condition.part == Part::Then {
            script.body.place(condition.otherwise);
        }
        script.body.place(condition.end);
    }

    /// The end of an action closes all that are left.
    pub fn close_all(&mut self, script: &mut Script) {
        while self.is_open() {
            self.close_if_open(script);
        }
    }

    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether the code that is being written runs where the innermost condition has failed.
    pub fn is_in_else(&self) -> bool {
        self.open.last().is_some_and(|condition| condition.part == Part::Else)
    }

    fn innermost_at(&mut self, part: Part) -> Option<&mut Condition> {
        self.open.last_mut().filter(|condition| condition.part == part)
    }
}

fn report_too_many(what: &str, script: &mut Script) {
    let message = format!("a BaWiT would refuse more than {DEVICE_LIMIT} {what}");
    script.builder.report(Diagnostic::new(Code::RefusedByDevice, script.body.span, message));
}

fn report_stray(word: &str, script: &mut Script) {
    let message = format!("this `{word}` belongs to no condition");
    let stray = Diagnostic::new(Code::Unexpected, script.body.span, message);
    script.builder.report(stray.help("a condition starts with a comparison like `EQ`"));
}
