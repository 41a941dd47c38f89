//! What others have set up in the gateway over a bus, such as who is to be told of alarms.
//!
//! The runtime keeps each as a text that only the bus's protocol reads. That way they outlast a push and a restart, and
//! are in a backup, as all that is changed on site is.

use crate::error::CommandError;
use crate::kept::Kept;
use crate::runtime::Runtime;

/// These bound what a restart has to read.
const MAX_SETTINGS: usize = 4000;
const MAX_LENGTH: usize = 8000;

impl Runtime {
    /// The settings of one bus, each after its key.
    pub fn bus_settings<'r>(&'r self, bus: &'r str) -> impl Iterator<Item = (&'r str, &'r str)> {
        self.state.resources.bus_settings.iter().filter_map(move |(name, text)| {
            let key = name.strip_prefix(bus)?.strip_prefix(' ')?;
            Some((key, text.as_str()))
        })
    }

    /// An empty `text` removes the setting.
    pub fn change_bus_setting(
        &mut self,
        bus: &str,
        key: &str,
        text: &str,
        by: &str,
    ) -> Result<(), CommandError> {
        let name = Kept::bus_setting_name(bus, key);
        let settings = &mut self.state.resources.bus_settings;
        if settings.get(&name).map_or("", String::as_str) == text {
            return Ok(());
        }
        let is_one_too_many = settings.len() >= MAX_SETTINGS && !settings.contains_key(&name);
        if is_one_too_many || name.len() + text.len() > MAX_LENGTH {
            return Err(CommandError::NoRoomForBusSetting);
        }
        if text.is_empty() {
            settings.remove(&name);
        } else {
            settings.insert(name, text.to_owned());
        }
        self.context().log_change(bus, format!("`{key}` changed"), by, None);
        Ok(())
    }

    pub(crate) fn kept_bus_settings(&self) -> impl Iterator<Item = Kept> {
        let settings = self.state.resources.bus_settings.iter();
        settings.map(|(name, text)| Kept::BusSetting { name: name.clone(), text: text.clone() })
    }
}
