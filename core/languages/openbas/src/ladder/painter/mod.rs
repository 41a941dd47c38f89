//! Which contacts, coils and boxes each statement becomes. Titles are the script's own text, in its own language.

mod conditions;
mod outputs;

use plantroom_base::project::{File, Span};

use super::network::Circuit;
use super::rung::{BoxLine, Rung};
use super::values::Values;
use crate::comments;
use crate::keywords::KeywordLanguage;
use crate::syntax::{Action, Formula, Operand, Program, StatementKind};

/// Draws one program, and lists the live values that its parts show.
pub struct Painter<'p> {
    language: KeywordLanguage,
    files: &'p [File<'p>],
    values: Values,
}

impl<'p> Painter<'p> {
    pub fn new(language: KeywordLanguage, files: &'p [File<'p>]) -> Self {
        Self { language, files, values: Values::default() }
    }

    pub fn rungs(&mut self, program: &Program) -> Vec<Rung> {
        // Schedules are followed before the program runs, wherever they stand.
        let (schedules, others): (Vec<_>, Vec<_>) = program
            .statements
            .iter()
            .partition(|statement| matches!(statement.kind, StatementKind::Schedule(_)));
        let mut rungs = Vec::new();
        let mut labels = Vec::new();
        let mut subroutine = None;
        for statement in schedules.into_iter().chain(others) {
            let span = statement.span;
            match &statement.kind {
                StatementKind::Label(name) => labels.push(name.value.clone()),
                StatementKind::Subroutine(name) => {
                    labels.push(name.value.clone());
                    subroutine = Some(name.value.clone());
                }
                _ => {}
            }
            let Some(circuit) = self.circuit(&statement.kind, span) else { continue };
            let mut rung = Rung {
                span,
                labels: std::mem::take(&mut labels),
                comment: comments::above(self.file_text(span), span.start as usize),
                subroutine: subroutine.clone(),
                ..Rung::default()
            };
            rung.lay_out(circuit, self.language.spell("ELSE"));
            rungs.push(rung);
        }
        rungs
    }

    pub fn into_value_names(self) -> Vec<String> {
        self.values.into_names()
    }

    /// None for a statement that has no rung, like a port's set-up.
    fn circuit(&mut self, statement: &StatementKind, span: Span) -> Option<Circuit> {
        Some(match statement {
            StatementKind::Act(action) => self.lone_action(action),
            StatementKind::If(conditional) => {
                let condition = self.condition(&conditional.tests);
                let then = self.outputs_of_then(conditional);
                let otherwise = self.outputs_of_else(conditional);
                Circuit { condition, then, otherwise }
            }
            StatementKind::Group(control, outputs) => {
                let contact = self.contact((*control).into());
                Circuit::when(
                    contact,
                    outputs.iter().map(|&output| self.coil(output, "")).collect(),
                )
            }
            StatementKind::Block(block) => Circuit::always(self.control_box(block)),
            StatementKind::Timer(setup) => {
                let time = self.line(setup.time.into());
                Circuit::always(self.keyword_box("TIMER", setup.timer, vec![time]))
            }
            StatementKind::Wave(wave) => {
                let rate = self.line(wave.rate);
                Circuit::always(self.keyword_box(wave.kind.into(), wave.output, vec![rate]))
            }
            StatementKind::Schedule(schedule) => {
                Circuit::always(self.schedule_box(schedule.target, span))
            }
            StatementKind::Mail(trigger, letter) => {
                let mail = self.message_box("E_MAIL", &letter.to.join(" "), &letter.subject);
                Circuit::when(self.contact((*trigger).into()), vec![mail])
            }
            StatementKind::Sms(sms) => {
                let text = self.message_box("SMS_TEXT", &sms.number, &sms.text);
                Circuit::when(self.contact(sms.trigger.into()), vec![text])
            }
            _ => return None,
        })
    }

    /// Logic is drawn as contacts before a coil, and anything else as one output.
    fn lone_action(&mut self, action: &Action) -> Circuit {
        if let Action::Assign(target, None, formula) = action
            && let Some(contacts) = self.contacts_of(*target, formula)
        {
            return Circuit::when(contacts, vec![self.coil(*target, "")]);
        }
        Circuit::always(self.output(action))
    }

    /// A line for each operand, with the operator before those that it joins.
    fn formula_lines(&mut self, formula: &Formula) -> Vec<BoxLine> {
        let mut lines = self.lines(&formula.operands);
        let Some(operator) = formula.operator else { return lines };
        let is_infix = operator.is_arithmetic() && lines.len() > 1;
        let after_operator = if is_infix { &mut lines[1..] } else { &mut lines[..1] };
        for (text, _) in after_operator {
            *text = format!("{} {text}", self.language.spell(operator.into()));
        }
        lines
    }

    fn lines(&mut self, operands: &[Operand]) -> Vec<BoxLine> {
        operands.iter().map(|&operand| self.line(operand)).collect()
    }

    fn line(&mut self, operand: Operand) -> BoxLine {
        let text = match self.text(operand.span) {
            // `IF AI_1` is compared with a 0 that is not written.
            "" => "0",
            written => written,
        };
        (text.to_owned(), self.values.place_of(operand))
    }

    fn text(&self, span: Span) -> &'p str {
        self.file_text(span).get(span.range()).unwrap_or_default()
    }

    /// The whole of the file that `span` is in.
    fn file_text(&self, span: Span) -> &'p str {
        self.files.iter().find(|file| file.id == span.file).map_or("", |file| file.text)
    }
}
