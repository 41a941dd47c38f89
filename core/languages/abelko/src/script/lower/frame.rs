//! `DATA[n]` and the data types, in a telegram's question and answer.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_fieldbus::{Encoding, MAX_FRAME};
use plantroom_frontend::ir::Value;
use plantroom_model::app::{FrameAction, Service};
use plantroom_vm::{Slot, Unary};

use super::data_type::{DATA_TYPES, encoding};
use super::function::{FrameAccess, FunctionLowering};
use crate::script::scope::symbol::{Scope, Symbol};
use crate::script::syntax::{Assignment, Direction, Expression, ExpressionKind, Name, Statement};

impl FunctionLowering<'_, '_, '_, '_> {
    /// `RWORD[3]`
    pub fn frame_value(&mut self, name: Name, index: &Expression) -> Option<Value> {
        let encoding = if name.text == "DATA" { Encoding::BYTE } else { self.data_type(name)? };
        let index = self.index(index, encoding);
        self.require_frame(FrameAccess::Reading, name.span, "read")?;
        Some(self.body.serve(
            self.instance.builder,
            Service::Frame(FrameAction::Get(encoding)),
            index,
        ))
    }

    /// `DATA[n] := TYPE(x);` in a question, and `DATA[n] = TYPE(x);` in an answer.
    pub fn frame_statement(
        &mut self,
        span: Span,
        index: &Expression,
        operator: Assignment,
        value: &Expression,
    ) -> Option<()> {
        let (encoding, value) = typed_value(value).unwrap_or((Encoding::BYTE, value));
        let index = self.index(index, encoding);
        let value = self.value(value);
        let value = self.rounded_for(encoding, value);
        let index = self.body.consume(self.instance.builder, index);
        if operator == Assignment::Equals {
            self.require_frame(FrameAccess::Reading, span, "checked")?;
            let expect = Service::Frame(FrameAction::Expect(encoding, index));
            let is_as_expected = self.body.serve(self.instance.builder, expect, value);
            self.body.leave_unless(self.instance.builder, is_as_expected);
        } else {
            self.require_frame(FrameAccess::Building, span, "assigned")?;
            let put = Service::Frame(FrameAction::Put(encoding, index));
            self.body.perform(self.instance.builder, put, value);
        }
        Some(())
    }

    /// `DATA[n] <- TYPE(statements);` and `DATA[n] -> TYPE(statements);`, which work through a variable `DATA`.
    pub fn frame_transfer(
        &mut self,
        span: Span,
        index: &Expression,
        direction: Direction,
        name: Name,
        body: &[Statement],
    ) -> Option<()> {
        let encoding = self.data_type(name)?;
        let data = self.instance.memory("frame data");
        let initial = match direction {
            Direction::FromFrame => self.frame_value(name, index)?,
            Direction::ToFrame => {
                self.require_frame(FrameAccess::Building, span, "assigned")?;
                Value::Constant(0.0)
            }
        };
        self.body.assign(self.instance.builder, data, initial);
        self.statements_with_data(body, data, span);
        if direction == Direction::ToFrame {
            let index = self.index(index, encoding);
            let value = self.rounded_for(encoding, Value::Stored(data));
            let index = self.body.consume(self.instance.builder, index);
            let put = Service::Frame(FrameAction::Put(encoding, index));
            self.body.perform(self.instance.builder, put, value);
        }
        Some(())
    }

    /// A byte or a word cuts its value to a whole number. The wider types are UltraScript's, and keep every digit.
    fn rounded_for(&mut self, encoding: Encoding, value: Value) -> Value {
        if encoding.number.size() <= 2 && self.instance.dialect.rounds_before(Unary::Floor) {
            return self.body.unary(self.instance.builder, Unary::Float32, value);
        }
        value
    }

    /// Lowers `statements` into this function, with the name `DATA` for the slot `data`.
    fn statements_with_data(&mut self, statements: &[Statement], data: Slot, span: Span) {
        let scope = Scope::from([("DATA", (Symbol::Variable(data), span))]);
        let scopes = [&[&scope], self.scopes].concat();
        let mut inner = FunctionLowering::new(self.instance, &scopes, self.caller);
        inner.frame = self.frame;
        inner.body = std::mem::take(&mut self.body);
        inner.statements(statements);
        self.body = inner.body;
    }

    /// A place in the frame. A constant one is checked here, and any other when it runs.
    fn index(&mut self, expression: &Expression, encoding: Encoding) -> Value {
        let index = self.value(expression);
        let last = MAX_FRAME - encoding.number.size();
        if let Value::Constant(place) = index
            && (place.fract() != 0.0 || !(0.0..=last as f64).contains(&place))
        {
            let message = "this cannot be a place in a frame";
            let wrong = Diagnostic::new(Code::OutOfRange, expression.span, message);
            self.instance
                .builder
                .report(wrong.help(format!("write a whole number from 0 to {last}")));
        }
        index
    }

    fn data_type(&mut self, name: Name) -> Option<Encoding> {
        if let Some(known) = encoding(name.text) {
            return Some(known);
        }
        let message = format!("`{}` is not a data type", name.text);
        let help = "square brackets follow `DATA`, or a data type like `RWORD`, in a telegram; there are no arrays";
        let unknown = Diagnostic::new(Code::UnknownName, name.span, message).help(help);
        self.instance.report(unknown.suggest(name.text, DATA_TYPES.iter().map(|&(name, ..)| name)))
    }

    fn require_frame(&mut self, needed: FrameAccess, span: Span, verb: &str) -> Option<()> {
        if self.frame == needed {
            return Some(());
        }
        let message = format!("the frame cannot be {verb} here");
        let help = "a `QUESTION` assigns with `DATA[n] := …`; \
                an `ANSWER` checks with `DATA[n] = …` and reads with `RWORD[n]`";
        self.instance.report(Diagnostic::new(Code::WrongAssignment, span, message).help(help))
    }
}

/// The encoding and the argument of an expression like `RWORD(x)`.
fn typed_value<'e, 'a>(value: &'e Expression<'a>) -> Option<(Encoding, &'e Expression<'a>)> {
    let ExpressionKind::Reference(reference) = &value.kind else { return None };
    let [argument] = &reference.arguments[..] else { return None };
    if !reference.path.rest.is_empty() {
        return None;
    }
    Some((encoding(reference.path.first.text)?, argument))
}
