//! Assignments: what can be assigned, and with which operator.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::Value;
use plantroom_model::app::{ChannelId, Role, Service};
use plantroom_vm::Instruction;

use super::function::FunctionLowering;
use crate::dialect::Dialect;
use crate::script::scope::symbol::{Access, Symbol};
use crate::script::syntax::{Assignment, Path};

impl FunctionLowering<'_, '_, '_, '_> {
    /// Assigns `value`, even where the operator is the wrong one, so that only the operator is reported.
    pub fn assign(
        &mut self,
        target: &Path,
        operator: Assignment,
        operator_span: Span,
        value: Value,
    ) -> Option<()> {
        const EITHER: &[Assignment] = &[Assignment::Channel, Assignment::Variable];
        let symbol = self.resolve(target)?;
        // The first is the one that a fix offers.
        let allowed = match &symbol {
            Symbol::Variable(slot) => {
                self.body.assign(self.instance.builder, *slot, value);
                &[Assignment::Variable]
            }
            Symbol::Channel { id, access, .. } if access.can_write() => {
                self.write_channel(*id, *access, value);
                match access {
                    Access::Own | Access::ChildInput => &[Assignment::Channel],
                    _ => EITHER,
                }
            }
            Symbol::Switch { write, .. } => {
                self.body.perform(self.instance.builder, write.clone(), value);
                EITHER
            }
            _ => return self.read_only(target, &symbol),
        };
        if allowed.contains(&operator) {
            return Some(());
        }
        let spelling = if allowed[0] == Assignment::Variable { ":=" } else { "<-" };
        let message =
            format!("`{target}` is {}, so it is assigned with `{spelling}`", symbol.describe());
        let help = "channels take `<-`, variables take `:=`, and `=` compares";
        let wrong = Diagnostic::new(Code::WrongAssignment, operator_span, message);
        self.instance.report(wrong.help(help).fix(operator_span, spelling))
    }

    fn write_channel(&mut self, id: ChannelId, access: Access, mut value: Value) {
        let path = self.instance.path;
        let builder = &mut *self.instance.builder;
        let channel = &mut builder.app.channels[id.index()];
        if matches!(access, Access::ChildInput | Access::DeviceCommand) {
            let writer = if path.is_empty() { "its parent" } else { path };
            channel.fed_by = Some(writer.to_owned());
        }
        // A WMPro's channel is an input until something assigns it.
        if access == Access::Own && channel.role == Role::Input {
            channel.role = Role::Output;
        }
        // It also holds what it is assigned until its maths function next runs.
        if self.instance.dialect == Dialect::Wmpro && channel.settings.maths.is_some() {
            let latch = channel.latch;
            builder.note_topic("assigned-maths", self.body.span);
            let from = self.body.consume(builder, value);
            self.body.emit(Instruction::Put { latch, from });
            value = Value::Stored(from);
        }
        self.body.put(builder, id, value);
        if access == Access::DeviceValue {
            self.body.perform(builder, Service::Deliver(id), Value::Constant(0.0));
        }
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
        self.instance.report(Diagnostic::new(Code::ReadOnly, target.span(), message).help(help))
    }
}
