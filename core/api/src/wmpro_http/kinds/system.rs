//! The controller's own parameters.

use plantroom_assist::edit::Array;

use crate::wmpro_http::cells::{Cells, numbers, one_number, one_text, texts, without_gaps};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::Item;
use crate::wmpro_http::numbers::system;
use crate::wmpro_http::parameters::Parameters;
use crate::wmpro_http::view::View;

/// The entry under `[notifications]` that mails the alarms which ask for it.
const ALARM_MAIL: &str = "Alarms";

impl View<'_> {
    pub(in crate::wmpro_http) fn system_values(&self, number: u16) -> Option<Cells> {
        let now = self.target.runtime.wall_time();
        let zone = self.app().time_zone();
        let heading =
            |word: &str| one_text(self.outline().heading.get(word).map_or("", String::as_str));
        let values = match number {
            system::VERSION => one_text(env!("CARGO_PKG_VERSION")),
            system::USER => one_text(self.user),
            system::CLOCK => one_text(&now.local(zone).strftime("%Y-%m-%d %H:%M:%S").to_string()),
            system::TIME_ZONE => one_number(zone.to_offset(now.timestamp()).seconds() / 60),
            system::NAME => one_text(&self.app().name),
            system::ADDRESS => self.kept(number, Item::SYSTEM).unwrap_or_else(|| one_text("")),
            system::ALARM_RECIPIENTS => {
                self.with_gaps(number, Item::SYSTEM, self.alarm_recipients())
            }
            system::HOLIDAYS => self.holiday_values(),
            system::TYPE_IDS => numbers(self.outline().types.iter().map(|known| known.id)),
            system::TYPE_NAMES => texts(self.outline().types.iter().map(|known| &known.title)),
            system::SHARED_KEYS | system::SHARED_CHANNELS => self.export_values(number),
            system::SCRIPT_NAME => heading("NAME"),
            system::SCRIPT_INFO => heading("INFO"),
            system::SCRIPT_VERSION => heading("VERSION"),
            system::SCRIPT_FIRMWARE => heading("SWREQ"),
            system::FILE_NAMES => texts(&self.outline().paths),
            _ => return None,
        };
        Some(values)
    }

    fn alarm_recipients(&self) -> Cells {
        let Some(mail) = self.manifest().get(&["notifications", ALARM_MAIL, "mail"]) else {
            return Vec::new();
        };
        match mail.as_array() {
            Some(list) => texts(list.iter().filter_map(|address| address.as_str())),
            None => texts(mail.as_str().unwrap_or_default().split(',')),
        }
    }
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    for number in parameters.changed() {
        match number {
            system::NAME => draft.edit.set(&[], "name", parameters.text(number)),
            system::ALARM_RECIPIENTS => {
                let entry = ["notifications", ALARM_MAIL];
                if draft.edit.get(&entry).is_none() {
                    draft.edit.set(&entry, "marked", true);
                }
                draft.edit.set(
                    &entry,
                    "mail",
                    Array::from_iter(without_gaps(&parameters.array(number))),
                );
                draft.keep_gaps(parameters, number);
            }
            _ => draft.keep(parameters, number),
        }
    }
    Ok(())
}
