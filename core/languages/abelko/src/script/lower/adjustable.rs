//! Settings like `Level.SCALE`, where a routine has access to them.
//!
//! Each that is named becomes a parameter, which the gateway stores as a WMPro's own bank would.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_model::app::{AlarmId, ChannelId, Service};
use plantroom_vm::Slot;

use super::instance::{InstanceLowering, SettingAccess};
use crate::script::scope::symbol::{Symbol, ValueSource};
use crate::script::syntax::Name;
use crate::setting_names::{ALARM_SETTINGS, CHANNEL_SETTINGS};

impl InstanceLowering<'_, '_> {
    /// None where `name` is no such setting of `owner`.
    pub fn adjustable<'a>(&mut self, owner: &Symbol, name: Name) -> Option<Symbol<'a>> {
        if self.settings == SettingAccess::None {
            return None;
        }
        let slot = match *owner {
            Symbol::Channel { id, .. } => {
                let index = CHANNEL_SETTINGS.iter().position(|word| *word == name.text)?;
                if let Some(state) = self.maths_state(id, index) {
                    return Some(state);
                }
                let Some(slot) = self.channel_setting(id, index, name) else {
                    return Some(Symbol::Broken);
                };
                slot
            }
            Symbol::Alarm(id) => {
                let index = ALARM_SETTINGS.iter().position(|word| *word == name.text)?;
                self.alarm_setting(id, index, name)
            }
            _ => return None,
        };
        if self.settings == SettingAccess::Assign {
            Some(Symbol::Variable(slot))
        } else {
            Some(Symbol::Parameter(slot))
        }
    }

    /// What the channel's maths function remembers, where it does so in the place of that setting.
    fn maths_state<'a>(&self, id: ChannelId, index: usize) -> Option<Symbol<'a>> {
        // The scale and the offset come before the three places.
        let place = index.checked_sub(2)?;
        let maths = self.builder.app.channels[id.index()].settings.maths?;
        if !maths.function.is_state(place) {
            return None;
        }
        let read = Service::MathsState(id, place as u8);
        if self.settings != SettingAccess::Assign {
            return Some(Symbol::query(read));
        }
        let write = Service::SetMathsState(id, place as u8);
        Some(Symbol::Switch { source: ValueSource::Service(read), write })
    }

    /// The parameter for a channel's setting, which is made at its first use.
    fn channel_setting(&mut self, id: ChannelId, index: usize, name: Name) -> Option<Slot> {
        let app = &self.builder.app;
        let channel = &app.channels[id.index()];
        let Some(value) = channel.numbers(|slot: Slot| app.code.slots[slot.index()])[index] else {
            let message = format!("`{}` is no setting of this channel's maths function", name.text);
            let help = "the channel needs a `MATH` that uses this parameter";
            return self.report(Diagnostic::new(Code::Unsupported, name.span, message).help(help));
        };
        if let Some(slot) = channel.adjusted[index] {
            return Some(slot);
        }
        let full_name = format!("{}.{}", channel.name, name.text);
        let slot = self.builder.parameter_from(full_name, value);
        self.builder.app.channels[id.index()].adjusted[index] = Some(slot);
        Some(slot)
    }

    /// The parameter for an alarm's setting, which is made at its first use.
    fn alarm_setting(&mut self, id: AlarmId, index: usize, name: Name) -> Slot {
        let app = &self.builder.app;
        let alarm = &app.alarms[id.index()];
        if let Some(slot) = alarm.adjusted[index] {
            return slot;
        }
        let value = alarm.numbers(|slot: Slot| app.code.slots[slot.index()])[index];
        let full_name = format!("{}.{}", alarm.name, name.text);
        let slot = self.builder.parameter_from(full_name, value);
        self.builder.app.alarms[id.index()].adjusted[index] = Some(slot);
        slot
    }
}
