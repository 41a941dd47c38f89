//! The right side of a rung: coils and boxes.

use plantroom_base::project::Span;
use plantroom_vm::Binary;

use super::Painter;
use crate::ladder::element::{Element, Kind};
use crate::ladder::rung::{BoxLine, Branch, Part, Shape};
use crate::syntax::{Action, Block, Conditional, Target};

const WORDS_PER_SCHEDULE_LINE: usize = 4;

/// An action that switches a bit on or off.
#[derive(Clone, Copy)]
pub struct Switching {
    pub target: Target,
    pub is_on: bool,
}

impl Painter<'_> {
    /// Those before the `ELSE`, and those behind it. An action that the `ELSE` undoes is one output with its undoing.
    pub(super) fn outputs(&mut self, conditional: &Conditional) -> (Vec<Part>, Vec<Part>) {
        let mut unpaired: Vec<_> =
            conditional.otherwise.iter().zip(&conditional.otherwise_spans).enumerate().collect();
        let mut then = Vec::new();
        for (place, (action, &span)) in
            conditional.then.iter().zip(&conditional.then_spans).enumerate()
        {
            let undoing = unpaired.iter().position(|(_, (other, _))| undoes(other, action));
            let else_place = undoing.map(|undoing| unpaired.remove(undoing).0);
            let part = match else_place.and_then(|_| self.paired_output(action)) {
                Some(part) => part,
                None => self.output(action, span),
            };
            then.push(Part { then_place: Some(place), else_place, ..part });
        }
        let mut otherwise = Vec::new();
        for (place, (action, &span)) in unpaired {
            otherwise.push(Part { else_place: Some(place), ..self.output(action, span) });
        }
        (then, otherwise)
    }

    pub(super) fn output(&mut self, action: &Action, span: Span) -> Part {
        if let Some(Switching { target, is_on }) = Switching::of(action) {
            return self.coil(target, if is_on { "S" } else { "R" });
        }
        let part = match action {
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
        };
        let wording = self.wording(span);
        let element = match (action, wording.split_once('=')) {
            (Action::Assign(_, None, _), Some((target, value))) => {
                Element::new(Kind::Assignment, target.trim()).with(value.trim())
            }
            _ => Element::new(Kind::Action, &wording),
        };
        Part { element, ..part }
    }

    pub(super) fn coil(&mut self, target: Target, letter: &'static str) -> Part {
        let kind = match letter {
            "/" => Kind::NegatedCoil,
            "S" => Kind::Set,
            "R" => Kind::Reset,
            _ => Kind::Coil,
        };
        let name = self.text(target.span);
        Part {
            value: self.values.place_of(target),
            element: Element::new(kind, name),
            ..Part::new(Shape::Coil(letter), name)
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

    /// A coil or a delay, for an action that the `ELSE` undoes.
    fn paired_output(&mut self, action: &Action) -> Option<Part> {
        let (kind, timer) = match action {
            Action::Run(timer) => (Kind::OnDelay, *timer),
            Action::Load(timer) => (Kind::OffDelay, *timer),
            _ => {
                let Switching { target, is_on } = Switching::of(action)?;
                return Some(self.coil(target, if is_on { "" } else { "/" }));
            }
        };
        let mut element = Element::new(kind, self.text(timer.span));
        let mut lines = vec![self.line(timer.into())];
        if let Some(countdown) = self.symbols.timers.get(&timer.object) {
            element.setting = countdown.seconds.to_string();
            // The time can be tuned on site, so the box shows the word that holds it.
            let unit = if countdown.counts_tenths { "time, s/10" } else { "time, s" };
            lines.push((unit.to_owned(), self.values.place_of(countdown.time)));
        }
        Some(Part { lines, element, ..Part::new(Shape::Box, kind.label()) })
    }

    fn arrow(&self, keyword: &'static str, name: &str, branch: Branch) -> Part {
        let title = format!("{} {name}", self.language.spell(keyword));
        Part { branch: Some(branch), ..Part::new(Shape::Coil("→"), title) }
    }
}

impl Switching {
    pub fn of(action: &Action) -> Option<Self> {
        let Action::Assign(target, None, formula) = action else { return None };
        if !target.object.class.is_binary() {
            return None;
        }
        let state = formula.lone_operand()?.number()?;
        Some(Self { target: *target, is_on: state != 0.0 })
    }

    /// Whether `action` switches the same bit the other way.
    pub fn is_undone_by(self, action: &Action) -> bool {
        Self::of(action).is_some_and(|other| {
            other.target.object == self.target.object && other.is_on != self.is_on
        })
    }
}

fn undoes(undoing: &Action, action: &Action) -> bool {
    match (action, undoing) {
        (Action::Run(one), Action::Load(other)) | (Action::Load(one), Action::Run(other)) => {
            one.object == other.object
        }
        _ => Switching::of(action).is_some_and(|switching| switching.is_undone_by(undoing)),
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
