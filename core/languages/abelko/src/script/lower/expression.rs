//! Expressions. Each gives a constant, or emits code and gives the slot that then holds its value.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Value;
use plantroom_model::app::Service;
use plantroom_vm::Unary;

use super::function::FunctionLowering;
use super::portal::portal_status;
use super::precedence;
use crate::script::scope::builtin::Builtin;
use crate::script::scope::symbol::{Symbol, ValueSource};
use crate::script::syntax::{Expression, ExpressionKind, Reference};

impl FunctionLowering<'_, '_, '_, '_> {
    /// A wrong expression is reported and counts as 0, so that checking can go on.
    pub fn value(&mut self, expression: &Expression) -> Value {
        self.checked_value(expression).unwrap_or(Value::Constant(0.0))
    }

    fn checked_value(&mut self, expression: &Expression) -> Option<Value> {
        self.instance.builder.charge(1, expression.span)?;
        if self.instance.builder.porting.is_some() && precedence::is_unsettled(expression) {
            self.instance.builder.note_topic(precedence::TOPIC, expression.span);
        }
        match &expression.kind {
            ExpressionKind::Number(number) => Some(Value::Constant(*number)),
            ExpressionKind::Reference(reference) => self.reference(reference),
            ExpressionKind::Indexed(name, index) => self.frame_value(*name, index),
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.value(operand);
                Some(self.body.unary(self.instance.builder, *operator, operand))
            }
            ExpressionKind::Chain(first, rest) => {
                let mut left = self.value(first);
                for (operator, right) in rest {
                    let right = self.value(right);
                    left = self.body.binary(self.instance.builder, *operator, left, right);
                }
                Some(left)
            }
            ExpressionKind::Text(_) => {
                let text = Diagnostic::new(Code::NotAValue, expression.span, "text is not a value");
                self.instance
                    .report(text.help("text can stand in `PRINT`, `LOGENTRY` and `ACKNOWLEDGE`"))
            }
            ExpressionKind::Missing => None,
        }
    }

    /// The value of a name, or of a function with its argument.
    fn reference(&mut self, reference: &Reference) -> Option<Value> {
        let symbol = self.resolve_or_check_arguments(reference)?;
        if let Some(slot) = symbol.slot(&self.instance.builder.app) {
            self.no_arguments(reference)?;
            return Some(Value::Stored(slot));
        }
        match symbol {
            Symbol::Curve(curve) => {
                let argument = self.number_argument(reference)?;
                Some(self.body.serve(self.instance.builder, Service::Curve(curve), argument))
            }
            Symbol::Builtin(Builtin::Function(operator)) => {
                let mut argument = self.number_argument(reference)?;
                if self.instance.dialect.rounds_before(operator) {
                    argument = self.body.unary(self.instance.builder, Unary::Float32, argument);
                }
                Some(self.body.unary(self.instance.builder, operator, argument))
            }
            Symbol::Builtin(Builtin::Broker(part)) => {
                let number = self.number_argument(reference)?;
                Some(self.body.serve(self.instance.builder, Service::Broker(part), number))
            }
            Symbol::Builtin(Builtin::PortalStatus) => {
                let number = self.number_argument(reference)?;
                Some(portal_status(&mut self.body, self.instance.builder, number))
            }
            Symbol::Builtin(Builtin::TimeLeft) => {
                let calendar = self.calendar_argument(reference)?;
                Some(self.body.ask(self.instance.builder, Service::TimeLeft(calendar)))
            }
            Symbol::Builtin(Builtin::IsOverridden) => {
                let channel = self.channel_argument(reference)?;
                Some(Value::Stored(self.instance.builder.latch(channel).held()))
            }
            Symbol::Builtin(Builtin::IsGood) => {
                let channel = self.channel_argument(reference)?;
                Some(self.body.ask(self.instance.builder, Service::IsUsable(channel)))
            }
            Symbol::Reading { prepare, source } => {
                self.no_arguments(reference)?;
                if let Some(function) = prepare {
                    self.call(function, reference.span);
                }
                Some(self.read(source))
            }
            Symbol::Switch { source, .. } => {
                self.no_arguments(reference)?;
                Some(self.read(source))
            }
            other => self.not_a_value(reference, &other),
        }
    }

    fn read(&mut self, source: ValueSource) -> Value {
        match source {
            ValueSource::Value(value) => value,
            ValueSource::Service(service) => self.body.ask(self.instance.builder, service),
            ValueSource::Operation(operator, left, right) => {
                self.body.binary(self.instance.builder, operator, left, right)
            }
        }
    }

    fn not_a_value<T>(&mut self, reference: &Reference, symbol: &Symbol) -> Option<T> {
        let path = &reference.path;
        let help = match symbol {
            Symbol::Buffer(_) | Symbol::Column { .. } => {
                format!("take a statistic of it, like `{path}.MEAN`")
            }
            Symbol::Routine(_) => {
                format!("run it with `CALL({path});` and pass results in a channel")
            }
            Symbol::Application { .. } => format!("read one of its outputs, like `{path}.Out`"),
            Symbol::Group(_) => {
                format!("use `{path}.COUNT`, or a statistic like `{path}.Field.MAX`")
            }
            Symbol::Collection(_) | Symbol::Instance(_) => {
                "name a field: `Collection.Instance.Field`".to_owned()
            }
            Symbol::Telegram(_) => format!("ask for its state, like `{path}.ISIDLE`"),
            _ => "write it as a statement of its own".to_owned(),
        };
        let message = format!("`{path}` is {} and has no value", symbol.describe());
        self.instance.report(Diagnostic::new(Code::NotAValue, path.span(), message).help(help))
    }
}
