//! Databases: which channels each holds, and when it saves them.

use plantroom_assist::edit::Array;
use plantroom_model::app::Database;

use crate::wmpro_http::cells::{Cells, numbers, one_number, without_gaps};
use crate::wmpro_http::draft::{Draft, duration};
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::{Item, Kind};
use crate::wmpro_http::numbers::database;
use crate::wmpro_http::parameters::{Parameters, read_code};
use crate::wmpro_http::view::{View, title};

impl<'t> View<'t> {
    pub(in crate::wmpro_http) fn database(&self, item: Item) -> Option<&'t Database> {
        let name = self.name(item);
        self.app().databases.iter().find(|database| database.name == name)
    }

    pub(in crate::wmpro_http) fn database_values(&self, number: u16, item: Item) -> Option<Cells> {
        let unused = Database::default();
        let database = self.database(item).unwrap_or(&unused);
        let values = match number {
            database::NAME => title(item, &database.description),
            database::BANK => one_number(0),
            database::FIRST_SECTOR => one_number(database.sectors.0),
            database::LAST_SECTOR => one_number(database.sectors.1),
            database::CHANNELS => {
                let names =
                    database.channels.iter().map(|id| &self.app().channels[id.index()].name);
                self.with_gaps(
                    number,
                    item,
                    numbers(names.filter_map(|name| self.channel_number(name))),
                )
            }
            database::INTERVAL => one_number(database.every.unwrap_or_default()),
            database::OFFSET => one_number(database.at),
            database::STAMPS_END => one_number(u8::from(!database.stamps_start)),
            _ => return None,
        };
        Some(values)
    }
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    for number in parameters.changed() {
        match number {
            database::NAME => {
                draft.set("databases", parameters, "description", parameters.own_name(number))?
            }
            database::CHANNELS => {
                let mut names = Array::new();
                for cell in without_gaps(&parameters.array(number)) {
                    let channel =
                        Kind::Channel.item(read_code(&cell)?).ok_or(WriteError::NoSuchObject)?;
                    names.push(parameters.view.name(channel));
                }
                draft.set("databases", parameters, "channels", names)?;
                draft.keep_gaps(parameters, number);
            }
            _ => state_times(draft, parameters)?,
        }
    }
    Ok(())
}

/// A script's `UPDATE` gives way to either key, so both are stated.
fn state_times(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let every = parameters.amount(database::INTERVAL)?;
    if every == 0.0 {
        draft.edit.remove(&["databases", &parameters.name()], "every");
    } else {
        draft.set("databases", parameters, "every", duration(every)?)?;
    }
    draft.set("databases", parameters, "at", duration(parameters.amount(database::OFFSET)?)?)
}
