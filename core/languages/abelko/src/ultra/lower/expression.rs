//! Expressions.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Value;
use plantroom_model::app::{AlarmId, ChannelId, Service};

use super::Function;
use super::builtin::Builtin;
use super::portal::portal_status;
use super::symbol::{Source, Symbol};
use crate::ultra::syntax::{Expression, ExpressionKind, Reference};

impl<'a> Function<'_, '_, '_, 'a> {
    /// A wrong expression is reported and counts as 0, so that checking can go on.
    pub(super) fn value(&mut self, expression: &Expression) -> Value {
        self.checked_value(expression).unwrap_or(Value::Constant(0.0))
    }

    fn checked_value(&mut self, expression: &Expression) -> Option<Value> {
        self.unit.builder.charge(1, expression.span)?;
        match &expression.kind {
            ExpressionKind::Number(number) => Some(Value::Constant(*number)),
            ExpressionKind::Reference(reference) => self.reference(reference),
            ExpressionKind::Indexed(name, index) => self.frame_value(*name, index),
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.value(operand);
                Some(self.body.unary(self.unit.builder, *operator, operand))
            }
            ExpressionKind::Chain(first, rest) => {
                let mut left = self.value(first);
                for (operator, right) in rest {
                    let right = self.value(right);
                    left = self.body.binary(self.unit.builder, *operator, left, right);
                }
                Some(left)
            }
            ExpressionKind::Text(_) => {
                let text = Diagnostic::new(Code::NotAValue, expression.span, "text is not a value");
                self.unit
                    .report(text.help("text can stand in `PRINT`, `LOGENTRY` and `ACKNOWLEDGE`"))
            }
            ExpressionKind::Missing => None,
        }
    }

    fn reference(&mut self, reference: &Reference) -> Option<Value> {
        let symbol = self.resolve_or_check_arguments(reference)?;
        if let Some(slot) = symbol.slot(&self.unit.builder.app) {
            return self.no_arguments(reference).map(|()| Value::Stored(slot));
        }
        match symbol {
            Symbol::Curve(curve) => {
                let x = self.number_argument(reference)?;
                Some(self.body.serve(self.unit.builder, Service::Curve(curve), x))
            }
            Symbol::Builtin(Builtin::Function(operator)) => {
                let x = self.number_argument(reference)?;
                Some(self.body.unary(self.unit.builder, operator, x))
            }
            Symbol::Builtin(Builtin::PortalStatus) => {
                let number = self.number_argument(reference)?;
                Some(portal_status(&mut self.body, self.unit.builder, number))
            }
            Symbol::Builtin(Builtin::Broker(part)) => {
                let number = self.number_argument(reference)?;
                Some(self.body.serve(self.unit.builder, Service::Broker(part), number))
            }
            Symbol::Builtin(Builtin::TimeLeft) => {
                let calendar =
                    |symbol| if let Symbol::Calendar(id) = symbol { Some(id) } else { None };
                let calendar = self.named_argument(reference, "Calendar", calendar)?;
                Some(self.body.ask(self.unit.builder, Service::TimeLeft(calendar)))
            }
            Symbol::Builtin(Builtin::IsOverridden) => {
                let channel = self.channel_argument(reference)?;
                Some(Value::Stored(self.unit.builder.latch(channel).held()))
            }
            Symbol::Reading { prepare, source } => {
                self.no_arguments(reference)?;
                if let Some(function) = prepare {
                    self.call(function, reference.span);
                }
                Some(self.read(source))
            }
            Symbol::Switch { source, .. } => {
                self.no_arguments(reference).map(|()| self.read(source))
            }
            other => self.not_a_value(reference, &other),
        }
    }

    pub(super) fn resolve_or_check_arguments(
        &mut self,
        reference: &Reference,
    ) -> Option<Symbol<'a>> {
        let symbol = self.resolve(&reference.path);
        if symbol.is_none() {
            // What the arguments should be is unknown, but their own names can still be wrong.
            for argument in &reference.arguments {
                match (&argument.kind, argument.as_path()) {
                    (ExpressionKind::Text(_), _) => {}
                    (_, Some(path)) if path.first.text == "DATE" => {}
                    (_, Some(path)) => drop(self.resolve(path)),
                    _ => drop(self.value(argument)),
                }
            }
        }
        symbol
    }

    fn read(&mut self, source: Source) -> Value {
        match source {
            Source::Value(value) => value,
            Source::Service(service) => self.body.ask(self.unit.builder, service),
            Source::Operation(operator, x, y) => {
                self.body.binary(self.unit.builder, operator, x, y)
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
        self.unit.report(Diagnostic::new(Code::NotAValue, path.span(), message).help(help))
    }

    pub(super) fn no_arguments(&mut self, reference: &Reference) -> Option<()> {
        if reference.arguments.is_empty() {
            return Some(());
        }
        let message = format!("`{}` takes no argument", reference.path);
        let wrong = Diagnostic::new(Code::WrongArguments, reference.span, message);
        self.unit
            .report(wrong.help("remove the parentheses, or put an operator like `*` before them"))
    }

    pub(super) fn number_argument(&mut self, reference: &Reference) -> Option<Value> {
        match &reference.arguments[..] {
            [argument] => Some(self.value(argument)),
            _ => self.wrong_arguments(reference, "one value", "x"),
        }
    }

    pub(super) fn channel_argument(&mut self, reference: &Reference) -> Option<ChannelId> {
        let channel =
            |symbol| if let Symbol::Channel { id, .. } = symbol { Some(id) } else { None };
        self.named_argument(reference, "Channel", channel)
    }

    pub(super) fn alarm_argument(&mut self, reference: &Reference) -> Option<AlarmId> {
        let alarm = |symbol| if let Symbol::Alarm(id) = symbol { Some(id) } else { None };
        self.named_argument(reference, "Channel.Alarm", alarm)
    }

    /// The one argument, which must name something that `pick` accepts.
    pub(super) fn named_argument<T>(
        &mut self,
        reference: &Reference,
        example: &str,
        pick: fn(Symbol<'a>) -> Option<T>,
    ) -> Option<T> {
        let named = match &reference.arguments[..] {
            [Expression { kind: ExpressionKind::Missing, .. }] => return None,
            [argument] => argument.as_path(),
            _ => None,
        };
        let picked = match named {
            Some(path) => pick(self.resolve(path)?),
            None => None,
        };
        let kind = example.rsplit('.').next().unwrap_or(example).to_lowercase();
        picked.or_else(|| {
            self.wrong_arguments(reference, &format!("the name of one {kind}"), example)
        })
    }

    pub(super) fn wrong_arguments<T>(
        &mut self,
        reference: &Reference,
        wanted: &str,
        example: &str,
    ) -> Option<T> {
        let wrong = Diagnostic::new(
            Code::WrongArguments,
            reference.span,
            format!("`{}` takes {wanted}", reference.path),
        );
        self.unit.report(wrong.help(format!("write it like `{}({example})`", reference.path)))
    }
}
