//! Statements: branches, calls, and the built-in statements, most of which become one service of the runtime.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Value;
use plantroom_model::app::{AlarmId, BufferAction, ChannelId, Log, Piece, Service};

use super::function::FunctionLowering;
use crate::dialect::Dialect;
use crate::script::scope::builtin::Builtin;
use crate::script::scope::symbol::Symbol;
use crate::script::syntax::{Expression, ExpressionKind, Reference, Statement};

/// The argument of a service that takes none.
const NOTHING: Value = Value::Constant(0.0);

impl FunctionLowering<'_, '_, '_, '_> {
    /// A wrong statement is reported, and those after it are still checked.
    pub fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            if self.instance.builder.has_given_up() {
                return;
            }
            match statement {
                Statement::Assign { target, operator, operator_span, value } => {
                    self.body.span = target.span().to(value.span);
                    let value = self.value(value);
                    self.assign(target, *operator, *operator_span, value);
                }
                Statement::Data { span, index, operator, value } => {
                    self.body.span = span.to(value.span);
                    self.frame_statement(*span, index, *operator, value);
                }
                Statement::Transfer { span, index, direction, data_type, body } => {
                    self.body.span = *span;
                    self.frame_transfer(*span, index, *direction, *data_type, body);
                }
                Statement::If { branches, otherwise } => self.conditional(branches, otherwise),
                Statement::Invoke(reference) => {
                    self.body.span = reference.span;
                    self.invoke(reference);
                }
            }
        }
    }

    fn conditional(&mut self, branches: &[(Expression, Vec<Statement>)], otherwise: &[Statement]) {
        let end = self.body.label();
        for (index, (condition, statements)) in branches.iter().enumerate() {
            self.body.span = condition.span;
            let condition = self.value(condition);
            let next = self.body.label();
            self.body.test(self.instance.builder, condition, next);
            self.statements(statements);
            if index + 1 < branches.len() || !otherwise.is_empty() {
                self.body.jump(end);
            }
            self.body.place(next);
        }
        self.statements(otherwise);
        self.body.place(end);
    }

    /// A statement that is a name, with or without arguments.
    fn invoke(&mut self, reference: &Reference) -> Option<()> {
        let (service, argument) = match self.resolve_or_check_arguments(reference)? {
            Symbol::Action(
                service @ Service::Buffer(_, BufferAction::InsertFirst | BufferAction::InsertLast),
            ) => (service, self.number_argument(reference)?),
            Symbol::Action(service) => {
                self.no_arguments(reference)?;
                (service, NOTHING)
            }
            Symbol::Builtin(Builtin::Call) => return self.call_statement(reference),
            Symbol::Builtin(Builtin::Write(log)) => (self.write(reference, log), NOTHING),
            Symbol::Builtin(Builtin::Acknowledge(alarm)) => {
                (self.acknowledge(reference, alarm)?, NOTHING)
            }
            Symbol::Builtin(Builtin::BlockAlarm(flag)) => {
                let alarm = self.alarm_argument(reference)?;
                (Service::BlockAlarm(alarm), Value::Constant(flag))
            }
            Symbol::Builtin(Builtin::Override(action, flag)) => {
                let channel = self.channel_argument(reference)?;
                self.warn_if_override_is_not_allowed(channel, reference);
                (Service::Override(channel, action), Value::Constant(flag))
            }
            Symbol::Builtin(Builtin::Reset) => {
                let channel = self.channel_argument(reference)?;
                self.warn_if_nothing_to_reset(channel, reference);
                (Service::StartOver(channel), NOTHING)
            }
            Symbol::Builtin(Builtin::Update(function)) => {
                self.instance.builder.note_topic("update-statement", reference.span);
                self.call(function, reference.span);
                return Some(());
            }
            Symbol::Builtin(Builtin::Schedule(action)) => {
                let telegram = self.telegram_argument(reference)?;
                (Service::Telegram(telegram, action), NOTHING)
            }
            other => return self.not_a_statement(reference, &other),
        };
        self.body.perform(self.instance.builder, service, argument);
        Some(())
    }

    fn warn_if_nothing_to_reset(&mut self, id: ChannelId, reference: &Reference) {
        let channel = &self.instance.builder.app.channels[id.index()];
        if channel.settings.maths.is_none() {
            let message = format!("`{}` has no maths function to start over", channel.name);
            let idle = Diagnostic::new(Code::NoEffect, reference.span, message);
            self.instance.builder.report(idle.help("give the channel one, or assign it 0"));
        }
    }

    /// A WMPro's channels are often set up on its web pages, so a script that is moved alone has lost that.
    fn warn_if_override_is_not_allowed(&mut self, id: ChannelId, reference: &Reference) {
        let channel = &self.instance.builder.app.channels[id.index()];
        if self.instance.dialect == Dialect::Wmpro && !channel.settings.manual_override {
            let message = format!("`{}` has no manual override to switch", channel.name);
            let help = "give it `MATH := MANUALOVERRIDE(0, 0);`, or `manual_override = true` in plantroom.toml";
            self.instance
                .builder
                .report(Diagnostic::new(Code::NoEffect, reference.span, message).help(help));
        }
    }

    fn not_a_statement(&mut self, reference: &Reference, symbol: &Symbol) -> Option<()> {
        let path = &reference.path;
        let message = format!("`{path}` is {}, which does nothing on its own", symbol.describe());
        let idle = Diagnostic::new(Code::NotAStatement, reference.span, message);
        self.instance.report(match symbol {
            Symbol::Routine(_) | Symbol::Application { .. } => idle
                .help(format!("write `CALL({path});`"))
                .fix(reference.span, format!("CALL({path})")),
            _ => idle.help("use it in an assignment, with `<-` or `:=`"),
        })
    }

    fn call_statement(&mut self, reference: &Reference) -> Option<()> {
        let path = match &reference.arguments[..] {
            [argument] => argument.as_path(),
            _ => None,
        };
        let Some(path) = path else {
            return self.wrong_arguments(reference, "one name", "Subroutine");
        };
        match self.resolve(path)? {
            Symbol::Routine(function) | Symbol::Application { main: function, .. } => {
                self.call(function, reference.span);
                Some(())
            }
            other => {
                let message = format!("`{path}` is {} and cannot be called", other.describe());
                let help = "`CALL` takes a subroutine, a sub-application, or an iterator like `Group.Iterator`";
                self.instance
                    .report(Diagnostic::new(Code::NotCallable, path.span(), message).help(help))
            }
        }
    }

    /// `PRINT` or `LOGENTRY`.
    fn write(&mut self, reference: &Reference, log: Log) -> Service {
        // A WMPro's log entry is defined beforehand.
        if let [only] = &reference.arguments[..]
            && let Some(path) = only.as_path()
            && let Some(Symbol::Action(defined)) = self.find(path.first.text)
        {
            return defined;
        }
        let pieces = reference.arguments.iter().map(|argument| self.piece(argument, log)).collect();
        Service::Write { log, source: self.instance.path.to_owned(), pieces }
    }

    fn piece(&mut self, argument: &Expression, log: Log) -> Piece {
        if let ExpressionKind::Text(text) = argument.kind {
            return Piece::Text(text.to_owned());
        }
        if log == Log::Print
            && let Some(path) = argument.as_path()
            && path.rest.is_empty()
            && self.declared(path.first.text).is_none()
        {
            match path.first.text {
                "DATE" => return Piece::Date,
                "TIME" => return Piece::Time,
                _ => {}
            }
        }
        // Every value must last until the line is written, so each gets its own slot.
        let value = self.value(argument);
        let slot = self.instance.memory("logged value");
        self.body.assign(self.instance.builder, slot, value);
        Piece::Value(slot)
    }

    /// Takes alarms and a signature in any order. With no alarm named, it means all.
    fn acknowledge(&mut self, reference: &Reference, alarm: Option<AlarmId>) -> Option<Service> {
        let mut alarms = Vec::from_iter(alarm);
        let mut signature = "the program".to_owned();
        for argument in &reference.arguments {
            match (&argument.kind, argument.as_path()) {
                (ExpressionKind::Text(text), _) => (*text).clone_into(&mut signature),
                (_, Some(path)) if let Symbol::Alarm(id) = self.resolve(path)? => alarms.push(id),
                _ => {
                    return self.wrong_arguments(
                        reference,
                        "an alarm, a signature in quotes, or both",
                        "Forward.Low, \"Button\"",
                    );
                }
            }
        }
        if alarms.is_empty() {
            alarms.extend(self.instance.alarms.clone().map(AlarmId::at));
        }
        Some(Service::Acknowledge { alarms, signature })
    }
}
