//! The right side of a rung: coils and boxes.

use plantroom_base::project::Span;
use plantroom_vm::Binary;

use super::Painter;
use crate::ladder::rung::{BoxLine, Branch, Part, Shape};
use crate::syntax::{Action, Block, Conditional, Target};

const WORDS_PER_SCHEDULE_LINE: usize = 4;

/// An action that switches a bit on or off.
#[derive(Clone, Copy)]
struct Switching {
    target: Target,
    is_on: bool,
}

impl Painter<'_> {
    /// A bit that goes on in one branch and off in the other is one coil here, plain or negated.
    pub(super) fn outputs_of_then(&mut self, conditional: &Conditional) -> Vec<Part> {
        let mut outputs = Vec::new();
        for action in &conditional.then {
            outputs.push(match Switching::of(action) {
                Some(switching) if switching.is_undone_by(&conditional.otherwise) => {
                    self.coil(switching.target, if switching.is_on { "" } else { "/" })
                }
                _ => self.output(action),
            });
        }
        outputs
    }

    /// Without those that a coil of the `THEN` already shows.
    pub(super) fn outputs_of_else(&mut self, conditional: &Conditional) -> Vec<Part> {
        let mut outputs = Vec::new();
        for action in &conditional.otherwise {
            let is_shown = Switching::of(action)
                .is_some_and(|switching| switching.is_undone_by(&conditional.then));
            if !is_shown {
                outputs.push(self.output(action));
            }
        }
        outputs
    }

    pub(super) fn output(&mut self, action: &Action) -> Part {
        if let Some(Switching { target, is_on }) = Switching::of(action) {
            return self.coil(target, if is_on { "S" } else { "R" });
        }
        match action {
            Action::Assign(target, operator, formula) => {
                let title = format!("{} {}", self.text(target.span), assignment_symbol(*operator));
                let lines = self.formula_lines(formula);
                Part { value: self.values.place_of(*target), lines, ..Part::new(Shape::Box, title) }
            }
            Action::Load(timer) => self.coil(*timer, "L"),
            Action::Run(timer) => self.coil(*timer, "T"),
            Action::Jump(name) => self.arrow("JUMP", &name.value, Branch::Jump(name.value.clone())),
            Action::Call(name) => self.arrow("CALL", &name.value, Branch::Call(name.value.clone())),
            Action::End => self.arrow("END", "", Branch::End),
        }
    }

    pub(super) fn coil(&mut self, target: Target, letter: &'static str) -> Part {
        Part {
            value: self.values.place_of(target),
            ..Part::new(Shape::Coil(letter), self.text(target.span))
        }
    }

    /// With a line for each setting.
    pub(super) fn control_box(&mut self, block: &Block) -> Part {
        let mut lines = Vec::new();
        for &(key, operand) in &block.settings.0 {
            let key = self.language.spell(key);
            let written = self.text(operand.span);
            // A flag like `COOLING` is its own operand.
            let is_flag = written.eq_ignore_ascii_case(key);
            let text = if is_flag { key.to_owned() } else { format!("{key} {written}") };
            lines.push((text, self.values.place_of(operand)));
        }
        self.keyword_box(block.kind.into(), block.target, lines)
    }

    /// With the days and the times as the statement at `span` writes them.
    pub(super) fn schedule_box(&mut self, target: Target, span: Span) -> Part {
        let (_, from_keyword) = self.text(span).split_once('=').unwrap_or_default();
        let words: Vec<_> =
            from_keyword.split_whitespace().filter(|word| *word != "\\").skip(1).collect();
        let lines = words.chunks(WORDS_PER_SCHEDULE_LINE).map(|words| (words.join(" "), None));
        self.keyword_box("SCHEDULE", target, lines.collect())
    }

    /// With `target` on its first line, above `lines`.
    pub(super) fn keyword_box(
        &mut self,
        keyword: &'static str,
        target: Target,
        mut lines: Vec<BoxLine>,
    ) -> Part {
        lines.insert(0, self.line(target.into()));
        Part { lines, ..Part::new(Shape::Box, self.language.spell(keyword)) }
    }

    pub(super) fn message_box(&self, keyword: &'static str, recipient: &str, text: &str) -> Part {
        let lines = vec![(recipient.to_owned(), None), (text.to_owned(), None)];
        Part { lines, ..Part::new(Shape::Box, self.language.spell(keyword)) }
    }

    fn arrow(&self, keyword: &'static str, name: &str, branch: Branch) -> Part {
        let title = format!("{} {name}", self.language.spell(keyword));
        Part { branch: Some(branch), ..Part::new(Shape::Coil("→"), title) }
    }
}

impl Switching {
    fn of(action: &Action) -> Option<Self> {
        let Action::Assign(target, None, formula) = action else { return None };
        if !target.object.class.is_binary() {
            return None;
        }
        let state = formula.lone_operand()?.number()?;
        Some(Self { target: *target, is_on: state != 0.0 })
    }

    /// Whether one of `actions` switches the same bit the other way.
    fn is_undone_by(self, actions: &[Action]) -> bool {
        let mut others = actions.iter().filter_map(Self::of);
        others.any(|other| other.target.object == self.target.object && other.is_on != self.is_on)
    }
}

fn assignment_symbol(operator: Option<Binary>) -> &'static str {
    match operator {
        Some(Binary::Add) => "+=",
        Some(Binary::Subtract) => "-=",
        Some(Binary::Multiply) => "*=",
        Some(Binary::Divide) => "/=",
        _ => "=",
    }
}
