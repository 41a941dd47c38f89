//! The settings that a WMPro's procedures may assign. Each that is named becomes a parameter, which
//! the gateway stores as the controller's own bank would.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_model::app::{Alarm, Channel};

use super::Unit;
use super::symbol::Symbol;
use crate::ultra::syntax::{Name, RoutineKind};

impl Unit<'_, '_> {
    /// None where `name` is no such setting of `owner`.
    pub(super) fn adjustable<'a>(&mut self, owner: &Symbol, name: Name) -> Option<Symbol<'a>> {
        let (kind, app) = (self.wmpro?, &self.builder.app);
        let place = |words: [&str; 5]| words.iter().position(|word| *word == name.text);
        let first = |slot: plantroom_vm::Slot| app.code.slots[slot.index()];
        let (index, full_name, known, value) = match *owner {
            Symbol::Channel { id, .. } => {
                let (index, channel) = (place(Channel::ADJUSTABLE)?, &app.channels[id.index()]);
                (index, &channel.name, channel.adjusted[index], channel.numbers(first)[index])
            }
            Symbol::Alarm(id) => {
                let (index, alarm) = (place(Alarm::ADJUSTABLE)?, &app.alarms[id.index()]);
                (index, &alarm.name, alarm.adjusted[index], Some(alarm.numbers(first)[index]))
            }
            _ => return None,
        };
        let Some(value) = value else {
            let lacking = Diagnostic::new(
                Code::Unsupported,
                name.span,
                format!("`{}` is no setting of this channel's maths function", name.text),
            );
            self.builder.report(
                lacking.help("where a WMPro keeps the function's state there, use `RESET`"),
            );
            return Some(Symbol::Broken);
        };
        let full_name = format!("{full_name}.{}", name.text);
        let slot = known.unwrap_or_else(|| self.builder.parameter_from(full_name, value));
        match *owner {
            Symbol::Channel { id, .. } => {
                self.builder.app.channels[id.index()].adjusted[index] = Some(slot)
            }
            Symbol::Alarm(id) => self.builder.app.alarms[id.index()].adjusted[index] = Some(slot),
            _ => {}
        }
        Some(if kind == RoutineKind::Procedure {
            Symbol::Variable(slot)
        } else {
            Symbol::Parameter(slot)
        })
    }
}
