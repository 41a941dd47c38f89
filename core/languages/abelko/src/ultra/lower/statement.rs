//! Statements.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::Value;
use plantroom_model::app::{AlarmId, BufferAction, Log, Piece, Role, Service};

use super::Function;
use super::builtin::Builtin;
use super::symbol::{Access, Symbol};
use crate::ultra::syntax::*;

impl Function<'_, '_, '_, '_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            if self.unit.builder.has_given_up() {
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
            let (condition, next) = (self.value(condition), self.body.label());
            self.body.jump_unless(self.unit.builder, condition, next);
            self.statements(statements);
            if index + 1 < branches.len() || !otherwise.is_empty() {
                self.body.jump(end);
            }
            self.body.place(next);
        }
        self.statements(otherwise);
        self.body.place(end);
    }

    fn assign(
        &mut self,
        target: &Path,
        operator: Assignment,
        span: Span,
        value: Value,
    ) -> Option<()> {
        let symbol = self.resolve(target)?;
        let builder = &mut *self.unit.builder;
        let (right, also_right) = match symbol {
            Symbol::Variable(slot) => {
                self.body.assign(builder, slot, value);
                (Assignment::Variable, None)
            }
            Symbol::Channel { id, access, .. } if access.can_write() => {
                if matches!(access, Access::ChildInput | Access::DeviceCommand) {
                    let writer =
                        if self.unit.path.is_empty() { "its parent" } else { self.unit.path };
                    builder.app.channels[id.index()].fed_by = Some(writer.to_owned());
                }
                // A WMPro's channel is an input until something assigns it.
                if access == Access::Own && builder.app.channels[id.index()].role == Role::Input {
                    builder.app.channels[id.index()].role = Role::Output;
                }
                self.body.put(builder, id, value);
                if access == Access::DeviceValue {
                    self.body.perform(builder, Service::Deliver(id), Value::Constant(0.0));
                }
                let is_field = !matches!(access, Access::Own | Access::ChildInput);
                (Assignment::Channel, is_field.then_some(Assignment::Variable))
            }
            Symbol::Switch { ref write, .. } => {
                self.body.perform(builder, write.clone(), value);
                (Assignment::Channel, Some(Assignment::Variable))
            }
            _ => return self.read_only(target, &symbol),
        };
        if operator == right || Some(operator) == also_right {
            return Some(());
        }
        let spelling = if right == Assignment::Variable { ":=" } else { "<-" };
        let message =
            format!("`{target}` is {}, so it is assigned with `{spelling}`", symbol.describe());
        let wrong = Diagnostic::new(Code::WrongAssignment, span, message);
        self.unit.report(
            wrong
                .help("channels take `<-`, variables take `:=`, and `=` compares")
                .fix(span, spelling),
        )
    }

    fn read_only(&mut self, target: &Path, symbol: &Symbol) -> Option<()> {
        let help = match symbol {
            Symbol::Channel { access: Access::ChildOutput, .. } => {
                "only the sub-application itself writes its outputs"
            }
            Symbol::Channel { access: Access::DeviceParameter, .. } => {
                "users and wires set parameters; declare it under `PUBLIC` or `PRIVATE` to assign it"
            }
            Symbol::Channel { .. } => "to write it, declare it under `OUTPUTS`",
            Symbol::Parameter(_) => {
                "users set parameters; copy it to a variable or a channel to change it"
            }
            Symbol::Alarm(_) => {
                "an alarm follows its channel; to switch it off, write 1 to its `.BLOCKED`"
            }
            Symbol::Buffer(_) => "add a value with `.INSERT(x);`",
            _ => "only variables, outputs and channels can be assigned",
        };
        let message = format!("`{target}` is {} and cannot be assigned", symbol.describe());
        self.unit.report(Diagnostic::new(Code::ReadOnly, target.span(), message).help(help))
    }

    fn invoke(&mut self, reference: &Reference) -> Option<()> {
        let nothing = Value::Constant(0.0);
        let (service, argument) = match self.resolve_or_check_arguments(reference)? {
            Symbol::Action(
                service @ Service::Buffer(_, BufferAction::InsertFirst | BufferAction::InsertLast),
            ) => (service, self.number_argument(reference)?),
            Symbol::Action(service) => (service, self.no_arguments(reference).map(|()| nothing)?),
            Symbol::Builtin(Builtin::Call) => return self.call_statement(reference),
            Symbol::Builtin(Builtin::Write(log)) => (self.write(reference, log), nothing),
            Symbol::Builtin(Builtin::Acknowledge(alarm)) => {
                (self.acknowledge(reference, alarm)?, nothing)
            }
            Symbol::Builtin(Builtin::BlockAlarm(flag)) => {
                (Service::BlockAlarm(self.alarm_argument(reference)?), Value::Constant(flag))
            }
            Symbol::Builtin(Builtin::Override(action, flag)) => (
                Service::Override(self.channel_argument(reference)?, action),
                Value::Constant(flag),
            ),
            Symbol::Builtin(Builtin::Reset) => {
                (Service::StartOver(self.channel_argument(reference)?), nothing)
            }
            Symbol::Builtin(Builtin::Schedule(action)) => {
                let telegram =
                    |symbol| if let Symbol::Telegram(id) = symbol { Some(id) } else { None };
                (
                    Service::Telegram(
                        self.named_argument(reference, "Telegram", telegram)?,
                        action,
                    ),
                    nothing,
                )
            }
            other => return self.not_a_statement(reference, &other),
        };
        self.body.perform(self.unit.builder, service, argument);
        Some(())
    }

    fn not_a_statement(&mut self, reference: &Reference, symbol: &Symbol) -> Option<()> {
        let path = &reference.path;
        let message = format!("`{path}` is {}, which does nothing on its own", symbol.describe());
        let idle = Diagnostic::new(Code::NotAStatement, reference.span, message);
        self.unit.report(match symbol {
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
        let path = path.or_else(|| self.wrong_arguments(reference, "one name", "Subroutine"))?;
        match self.resolve(path)? {
            Symbol::Routine(function) | Symbol::Application { main: function, .. } => {
                self.call(function, reference.span);
                Some(())
            }
            other => {
                let message = format!("`{path}` is {} and cannot be called", other.describe());
                let help = "`CALL` takes a subroutine, a sub-application, or an iterator like `Group.Iterator`";
                self.unit
                    .report(Diagnostic::new(Code::NotCallable, path.span(), message).help(help))
            }
        }
    }

    fn write(&mut self, reference: &Reference, log: Log) -> Service {
        // A WMPro's log entry is defined beforehand.
        if let [only] = &reference.arguments[..]
            && let Some(Symbol::Action(defined)) =
                only.as_path().and_then(|path| self.find(path.first.text))
        {
            return defined;
        }
        let mut pieces = Vec::new();
        for argument in &reference.arguments {
            let word = argument.as_path().filter(|path| log == Log::Print && path.rest.is_empty());
            let word = word
                .map(|path| path.first.text)
                .filter(|word| !self.scopes.iter().any(|scope| scope.contains_key(word)));
            pieces.push(match (&argument.kind, word) {
                (ExpressionKind::Text(text), _) => Piece::Text((*text).to_owned()),
                (_, Some("DATE")) => Piece::Date,
                (_, Some("TIME")) => Piece::Time,
                _ => {
                    // Every value must last until the line is written, so each gets its own slot.
                    let (value, slot) =
                        (self.value(argument), self.unit.builder.memory("UNLABELLED", 0.0));
                    self.body.assign(self.unit.builder, slot, value);
                    Piece::Value(slot)
                }
            });
        }
        Service::Write { log, source: self.unit.path.to_owned(), pieces }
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
            alarms.extend(self.unit.alarms.clone().map(AlarmId::at));
        }
        Some(Service::Acknowledge { alarms, signature })
    }
}
