//! `DATA[n]` and the data types, in a telegram's question and answer.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_fieldbus::NumberType::*;
use plantroom_fieldbus::Order::*;
use plantroom_fieldbus::{Encoding, MAX_FRAME, NumberType, Order};
use plantroom_frontend::ir::Value;
use plantroom_model::app::{FrameAction, Service};

use super::symbol::{Scope, Symbol};
use super::{Frame, Function};
use crate::ultra::syntax::*;

const TYPES: [(&str, NumberType, Order); 18] = [
    ("BYTE", U8, Abcd),
    ("SBYTE", I8, Abcd),
    ("WORD", U16, Dcba),
    ("RWORD", U16, Abcd),
    ("INT", I16, Dcba),
    ("RINT", I16, Abcd),
    ("WORD32", U32, Dcba),
    ("RWORD32", U32, Abcd),
    ("WSWORD32", U32, Cdab),
    ("BSWORD32", U32, Badc),
    ("INT32", I32, Dcba),
    ("RINT32", I32, Abcd),
    // The vendor's WS and BS mean the opposite for floats of what they mean for words.
    ("FLOAT", F32, Dcba),
    ("RFLOAT", F32, Abcd),
    ("BSFLOAT", F32, Cdab),
    ("WSFLOAT", F32, Badc),
    ("DOUBLE", F64, Dcba),
    ("RDOUBLE", F64, Abcd),
];

pub fn encoding(name: &str) -> Option<Encoding> {
    TYPES
        .iter()
        .find(|(known, ..)| *known == name)
        .map(|&(_, number, order)| Encoding { number, order })
}

impl Function<'_, '_, '_, '_> {
    /// `RWORD[3]`
    pub(super) fn frame_value(&mut self, name: Name, index: &Expression) -> Option<Value> {
        let encoding = if name.text == "DATA" { Encoding::BYTE } else { self.data_type(name)? };
        let index = self.index(index, encoding);
        self.require_frame(Frame::Reading, name.span, "read")?;
        Some(self.body.serve(self.unit.builder, Service::Frame(FrameAction::Get(encoding)), index))
    }

    /// `DATA[n] := TYPE(x);` in a question, and `DATA[n] = TYPE(x);` in an answer.
    pub(super) fn frame_statement(
        &mut self,
        span: Span,
        index: &Expression,
        operator: Assignment,
        value: &Expression,
    ) -> Option<()> {
        let typed = match &value.kind {
            ExpressionKind::Reference(Reference { path, arguments, .. })
                if path.rest.is_empty() && arguments.len() == 1 =>
            {
                encoding(path.first.text).map(|encoding| (encoding, &arguments[0]))
            }
            _ => None,
        };
        let (encoding, value) = typed.unwrap_or((Encoding::BYTE, value));
        let (index, value) = (self.index(index, encoding), self.value(value));
        let index = self.body.consume(self.unit.builder, index);
        if operator != Assignment::Equals {
            self.require_frame(Frame::Building, span, "assigned")?;
            self.body.perform(
                self.unit.builder,
                Service::Frame(FrameAction::Put(encoding, index)),
                value,
            );
            return Some(());
        }
        self.require_frame(Frame::Reading, span, "checked")?;
        let matches = self.body.serve(
            self.unit.builder,
            Service::Frame(FrameAction::Expect(encoding, index)),
            value,
        );
        self.body.leave_unless(self.unit.builder, matches);
        Some(())
    }

    /// `DATA[n] <- TYPE(statements);` and `DATA[n] -> TYPE(statements);`, which work through a variable `DATA`.
    pub(super) fn frame_transfer(
        &mut self,
        span: Span,
        index: &Expression,
        direction: Direction,
        name: Name,
        body: &[Statement],
    ) -> Option<()> {
        let (encoding, data) = (self.data_type(name)?, self.unit.builder.memory("UNLABELLED", 0.0));
        let initial = match direction {
            Direction::FromFrame => self.frame_value(name, index)?,
            Direction::ToFrame => self
                .require_frame(Frame::Building, span, "assigned")
                .map(|()| Value::Constant(0.0))?,
        };
        self.body.assign(self.unit.builder, data, initial);

        let scope = Scope::from([("DATA", (Symbol::Variable(data), span))]);
        let scopes: Vec<_> = std::iter::once(&scope).chain(self.scopes.iter().copied()).collect();
        let outer = std::mem::take(&mut self.body);
        let mut inner = Function {
            unit: self.unit,
            scopes: &scopes,
            caller: self.caller,
            frame: self.frame,
            body: outer,
        };
        inner.statements(body);
        self.body = inner.body;

        if direction == Direction::ToFrame {
            let index = self.index(index, encoding);
            let index = self.body.consume(self.unit.builder, index);
            self.body.perform(
                self.unit.builder,
                Service::Frame(FrameAction::Put(encoding, index)),
                Value::Stored(data),
            );
        }
        Some(())
    }

    fn index(&mut self, expression: &Expression, encoding: Encoding) -> Value {
        let index = self.value(expression);
        let last = MAX_FRAME - encoding.number.size();
        if matches!(index, Value::Constant(x) if x.fract() != 0.0 || !(0.0..=last as f64).contains(&x))
        {
            let wrong = Diagnostic::new(
                Code::OutOfRange,
                expression.span,
                "this cannot be a place in a frame",
            );
            self.unit.builder.report(wrong.help(format!("write a whole number from 0 to {last}")));
        }
        index
    }

    fn data_type(&mut self, name: Name) -> Option<Encoding> {
        encoding(name.text).or_else(|| {
            let unknown = Diagnostic::new(Code::UnknownName, name.span, format!("`{}` is not a data type", name.text));
            let help = "square brackets follow `DATA`, or a data type like `RWORD`, in a telegram; there are no arrays";
            self.unit.report(unknown.help(help).suggest(name.text, TYPES.iter().map(|&(name, ..)| name)))
        })
    }

    fn require_frame(&mut self, needed: Frame, span: Span, verb: &str) -> Option<()> {
        if self.frame == needed {
            return Some(());
        }
        let help = "a `QUESTION` assigns with `DATA[n] := …`; an `ANSWER` checks with `DATA[n] = …` and reads with `RWORD[n]`";
        self.unit.report(
            Diagnostic::new(
                Code::WrongAssignment,
                span,
                format!("the frame cannot be {verb} here"),
            )
            .help(help),
        )
    }
}
