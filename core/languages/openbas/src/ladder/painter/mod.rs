//! Which contacts, coils and boxes each statement becomes. Titles are the script's own text, in its own language.

mod branches;
mod conditions;
mod outputs;

use std::collections::BTreeMap;

use plantroom_base::project::{File, Span};

use super::element::{Element, Kind};
use super::network::{Circuit, Network};
use super::rung::{BoxLine, Logic, Part, Rung, Timing};
use super::spelling;
use super::symbols::Symbols;
use super::values::Values;
use crate::comments;
use crate::keywords::KeywordLanguage;
use crate::objects::Object;
use crate::syntax::{
    Action, Conditional, Formula, Operand, Operator, Program, Statement, StatementKind,
};

/// Draws one program, and lists the live values that its parts show.
pub struct Painter<'p> {
    language: KeywordLanguage,
    symbols: &'p Symbols,
    files: &'p [File<'p>],
    values: Values,
    /// Those of the rung in hand that are still to be put in the place of their bit's contact.
    branches: BTreeMap<Object, Network>,
}

impl<'p> Painter<'p> {
    pub fn new(symbols: &'p Symbols, files: &'p [File<'p>]) -> Self {
        let language = symbols.language;
        Self { language, symbols, files, values: Values::default(), branches: BTreeMap::new() }
    }

    pub fn rungs(&mut self, program: &Program) -> Vec<Rung> {
        let branch_lines = self.branch_lines(program);
        // Schedules are followed before the program runs, wherever they stand.
        let (schedules, others): (Vec<_>, Vec<_>) =
            program.statements.iter().partition(|statement| timing_of(statement) == Timing::First);
        let mut rungs = Vec::new();
        // What has been gathered for the next rung.
        let mut next = Rung::default();
        let mut branches = Vec::new();
        for statement in schedules.into_iter().chain(others) {
            match &statement.kind {
                StatementKind::Label(name) => {
                    next.labels.push(name.value.clone());
                    next.label = Some(name.clone());
                }
                StatementKind::Subroutine(name) => {
                    next.labels.push(name.value.clone());
                    next.label = None;
                    next.subroutine = Some(name.value.clone());
                }
                StatementKind::Plc => {
                    next.labels.push(self.wording(statement.span));
                    next.label = None;
                    next.subroutine = None;
                }
                StatementKind::If(line) if let Some(&bit) = branch_lines.get(&statement.span) => {
                    let network = self.condition(line);
                    self.branches.insert(bit, network);
                    branches.push((statement.span, bit));
                }
                kind => {
                    let Some(circuit) = self.circuit(kind, statement.span) else { continue };
                    let after = Rung { subroutine: next.subroutine.clone(), ..Rung::default() };
                    let mut rung = std::mem::replace(&mut next, after);
                    self.finish(&mut rung, statement, circuit, std::mem::take(&mut branches));
                    rungs.push(rung);
                }
            }
        }
        rungs
    }

    pub fn into_value_names(self) -> Vec<String> {
        self.values.into_names()
    }

    /// `branches` are the lines above the statement that belong to it, each with its bit.
    fn finish(
        &self,
        rung: &mut Rung,
        statement: &Statement,
        mut circuit: Circuit,
        branches: Vec<(Span, Object)>,
    ) {
        let (mut spans, mut bits): (Vec<_>, Vec<_>) = branches.into_iter().unzip();
        spans.push(statement.span);
        rung.span = statement.span;
        rung.start = spans[0].start;
        rung.statements = spans.iter().map(|&span| self.text(span).to_owned()).collect();
        rung.comment = comments::above(self.file_text(rung.span), rung.start as usize);
        rung.timing = timing_of(statement);
        rung.is_end = matches!(statement.kind, StatementKind::Act(Action::End));
        if let Some(logic) = &mut circuit.logic {
            bits.sort_by(|one, other| other.cmp(one));
            logic.branch_bits = bits;
        }
        let whole = Element::new(Kind::Statement, self.wording(statement.span));
        rung.lay_out(circuit.numbered(&whole), self.language.spell("ELSE"));
    }

    /// None for a statement that has no rung, like a port's set-up.
    fn circuit(&mut self, statement: &StatementKind, span: Span) -> Option<Circuit> {
        Some(match statement {
            StatementKind::Act(action) => self.lone_action(action, span),
            StatementKind::If(conditional) => self.conditional(conditional),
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

    fn conditional(&mut self, conditional: &Conditional) -> Circuit {
        let condition = self.condition(conditional);
        let (then, otherwise) = self.outputs(conditional);
        let wordings = |spans: &[Span]| spans.iter().map(|&span| self.wording(span)).collect();
        let logic =
            Logic::bare(wordings(&conditional.then_spans), wordings(&conditional.otherwise_spans));
        Circuit { condition, then, otherwise, logic: Some(logic) }
    }

    /// Logic is drawn as contacts before a coil, and anything else as one output.
    fn lone_action(&mut self, action: &Action, span: Span) -> Circuit {
        if let Action::Assign(target, None, formula) = action
            && let Some(contacts) = self.contacts_of(*target, formula)
        {
            let coil = Part { then_place: Some(0), else_place: Some(0), ..self.coil(*target, "") };
            let actions = spelling::actions(&coil.element, self.language);
            let logic = Logic::bare(vec![actions.then], Vec::from_iter(actions.otherwise));
            // No `IF` can test a range, and no coil of an `IF` can be a number.
            let is_range = matches!(
                formula.operator,
                Some(Operator::Inside | Operator::Outside | Operator::Hysteresis)
            );
            let has_parts = !is_range && target.object.class.is_binary();
            let logic = has_parts.then_some(Logic { is_formula: true, ..logic });
            return Circuit { logic, ..Circuit::when(contacts, vec![coil]) };
        }
        let output = Part { then_place: Some(0), ..self.output(action, span) };
        let logic = Logic::bare(vec![self.wording(span)], Vec::new());
        Circuit { logic: Some(logic), ..Circuit::always(output) }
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

    /// On one line, with no comments.
    fn wording(&self, span: Span) -> String {
        spelling::on_one_line(self.text(span), self.language)
    }

    fn text(&self, span: Span) -> &'p str {
        self.file_text(span).get(span.range()).unwrap_or_default()
    }

    /// The whole of the file that `span` is in.
    fn file_text(&self, span: Span) -> &'p str {
        self.files.iter().find(|file| file.id == span.file).map_or("", |file| file.text)
    }
}

fn timing_of(statement: &Statement) -> Timing {
    match statement.kind {
        StatementKind::Schedule(_) => Timing::First,
        StatementKind::Timer(_) | StatementKind::Mail(..) | StatementKind::Sms(_) => Timing::Apart,
        _ => Timing::InTurn,
    }
}
