//! Database mails and device mails, which are the project's reports.
//!
//! A tool sets a mail up a parameter at a time. Until it is whole, and while it is switched off, it is only kept.

use plantroom_assist::edit::Array;
use plantroom_model::app::Report;

use crate::wmpro_http::cells::{Cells, one_number, one_text, texts, without_gaps};
use crate::wmpro_http::draft::{Draft, duration};
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::{Item, Kind};
use crate::wmpro_http::numbers::{database, device_mail, flag, mail};
use crate::wmpro_http::parameters::{Parameters, read_code};
use crate::wmpro_http::view::{View, title, without_blank_end};

/// A report's periods count from a Monday's midnight, and 2000 began two days before one.
const FIRST_MONDAY: i64 = 2 * 86_400;

/// The parameters that both kinds of mail have.
struct Numbers {
    name: u16,
    /// The database or the device type.
    source: u16,
    interval: u16,
    time: u16,
    recipients: u16,
    flags: u16,
}

const OF_DATABASE: Numbers = Numbers {
    name: mail::NAME,
    source: mail::DATABASE,
    interval: mail::INTERVAL,
    time: mail::OFFSET,
    recipients: mail::RECIPIENTS,
    flags: mail::FLAG_WORD,
};

const OF_DEVICES: Numbers = Numbers {
    name: device_mail::NAME,
    source: device_mail::TYPE_ID,
    interval: device_mail::INTERVAL,
    time: device_mail::START,
    recipients: device_mail::RECIPIENTS,
    flags: device_mail::FLAG_WORD,
};

impl<'t> View<'t> {
    pub(in crate::wmpro_http) fn report(&self, item: Item) -> Option<&'t Report> {
        let is_of_kind =
            |report: &&Report| report.device_type.is_some() == (item.kind == Kind::DeviceMail);
        let mut reports = self.app().reports.iter().filter(is_of_kind);
        let titles = reports.clone().map(|report| report.title.clone()).collect();
        let title = self.titled(item, numbers_of(item).name, titles)?;
        reports.find(|report| report.title == title)
    }

    pub(in crate::wmpro_http) fn mail_values(&self, number: u16, item: Item) -> Option<Cells> {
        let report = self.report(item);
        if let Some(values) = report.and_then(|report| self.report_values(number, item, report)) {
            return Some(values);
        }
        let kept = self.kept(number, item);
        let type_id = || self.mail_values(device_mail::TYPE_ID, item)?.concat().parse().ok();
        let values = match number {
            mail::NAME | device_mail::NAME => kept.unwrap_or_else(|| title(item, "")),
            mail::ITEMS | mail::RECIPIENTS | device_mail::RECIPIENTS => {
                without_blank_end(kept.unwrap_or_default())
            }
            device_mail::MODEL => {
                let types = &self.outline().types;
                one_text(
                    types
                        .iter()
                        .find(|known| Some(known.id) == type_id())
                        .map_or("", |known| &known.title),
                )
            }
            device_mail::DEVICE_COUNT => {
                let devices = self.app().devices.iter().filter(|device| device.type_id.is_some());
                one_number(devices.filter(|device| device.type_id == type_id()).count() as f64)
            }
            mail::KIND..=mail::INTERVAL
            | mail::OFFSET..=mail::ROW_LIMIT
            | device_mail::TYPE_ID..=device_mail::NEXT => kept.unwrap_or_else(|| one_number(0)),
            _ => return None,
        };
        Some(values)
    }

    /// None for what a report does not hold.
    fn report_values(&self, number: u16, item: Item, report: &Report) -> Option<Cells> {
        let every = i64::from(report.every.max(1));
        let first = FIRST_MONDAY + i64::from(report.at);
        let values = match number {
            mail::NAME | device_mail::NAME => one_text(&report.title),
            mail::INTERVAL | device_mail::INTERVAL => one_number(report.every),
            mail::OFFSET => one_number(report.at),
            mail::ITEMS => self.with_gaps(number, item, self.items_of(item, report)),
            mail::RECIPIENTS | device_mail::RECIPIENTS => {
                self.with_gaps(number, item, texts(&report.mail))
            }
            device_mail::TYPE_ID => one_number(report.device_type?),
            device_mail::START => match self.kept_number(number, item) {
                Some(start) if (start as i64).rem_euclid(every) == first.rem_euclid(every) => {
                    one_number(start)
                }
                _ => one_number(first as f64),
            },
            device_mail::NEXT => {
                let now = self.local_seconds();
                one_number((now + every - (now - first).rem_euclid(every)) as f64)
            }
            _ => return None,
        };
        Some(values)
    }

    /// The places of the report's channels in its database.
    fn items_of(&self, item: Item, report: &Report) -> Cells {
        let choices =
            self.choices(self.kept_number(mail::DATABASE, item).unwrap_or_default() as u16);
        let channels = report.values.iter().filter_map(|name| self.channel_number(name));
        let places =
            channels.filter_map(|channel| choices.iter().position(|&choice| choice == channel));
        places.map(|place| (place + 1).to_string()).collect()
    }

    /// The channel at each place of a database. With no database, each channel is at its own number.
    fn choices(&self, database: u16) -> Vec<u16> {
        let Some(database) = Kind::Database.item(database) else {
            return (1..=Kind::Channel.count()).collect();
        };
        let cells = self.values(database::CHANNELS, database).unwrap_or_default();
        cells.iter().map(|cell| cell.parse().unwrap_or_default()).collect()
    }
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let Parameters { view, item, .. } = *parameters;
    let numbers = numbers_of(item);
    if item.kind == Kind::Mail && parameters.code(mail::KIND)? != 0 {
        return Err(WriteError::MailOnAlarm);
    }
    let old = view.report(item).map(|report| report.title.as_str());
    let is_renamed = old.is_none() || parameters.is_changed(numbers.name);
    let new =
        if is_renamed { parameters.text(numbers.name) } else { old.unwrap_or_default().to_owned() };
    if is_renamed && draft.edit.get(&["reports", &new]).is_some() {
        return Err(WriteError::NameTaken(new));
    }
    let lack = lack_of(parameters)?;
    let was_switched_off = view.kept(numbers.flags, item).is_some();
    let is_on = match (parameters.written_flag(flag::USED), lack) {
        (Some(true), Some(lack)) => return Err(WriteError::Incomplete(lack)),
        (Some(is_on), _) => is_on,
        (None, _) => !was_switched_off,
    };
    draft.keep_text(parameters, numbers.name, &new);
    if is_on {
        draft.forget(parameters, numbers.flags);
    } else {
        draft.keep_text(parameters, numbers.flags, "0");
    }
    if is_on && lack.is_none() {
        if let Some(old) = old
            && is_renamed
        {
            draft.rename("reports", old, &new);
        }
        return state_report(draft, parameters, &new);
    }
    if let Some(old) = old {
        draft.edit.remove(&["reports"], old);
    }
    for number in [numbers.source, numbers.interval, numbers.time, numbers.recipients] {
        draft.keep(parameters, number);
    }
    if item.kind == Kind::Mail {
        draft.keep(parameters, mail::ITEMS);
    }
    Ok(())
}

fn numbers_of(item: Item) -> &'static Numbers {
    if item.kind == Kind::Mail { &OF_DATABASE } else { &OF_DEVICES }
}

/// What the mail still needs before it can be sent.
fn lack_of(parameters: &Parameters) -> Result<Option<&'static str>, WriteError> {
    let numbers = numbers_of(parameters.item);
    let lack = if parameters.amount(numbers.interval)? == 0.0 {
        "an interval"
    } else if without_gaps(&parameters.array(numbers.recipients)).is_empty() {
        "a recipient"
    } else if parameters.item.kind == Kind::DeviceMail && parameters.code(numbers.source)? == 0 {
        "a device type"
    } else if has_new_items(parameters) && without_gaps(&parameters.array(mail::ITEMS)).is_empty() {
        "an item"
    } else {
        return Ok(None);
    };
    Ok(Some(lack))
}

/// Otherwise the report keeps its values, which may be other programs' too.
fn has_new_items(parameters: &Parameters) -> bool {
    let is_new = parameters.view.report(parameters.item).is_none();
    parameters.item.kind == Kind::Mail
        && (is_new || parameters.is_changed(mail::DATABASE) || parameters.is_changed(mail::ITEMS))
}

fn state_report(draft: &mut Draft, parameters: &Parameters, title: &str) -> Result<(), WriteError> {
    let numbers = numbers_of(parameters.item);
    let entry = ["reports", title];
    let every = parameters.amount(numbers.interval)?;
    let mut at = parameters.amount(numbers.time)?;
    draft.edit.set(
        &entry,
        "mail",
        Array::from_iter(without_gaps(&parameters.array(numbers.recipients))),
    );
    draft.keep_gaps(parameters, numbers.recipients);
    draft.forget(parameters, numbers.interval);
    if parameters.item.kind == Kind::DeviceMail {
        at = (at - FIRST_MONDAY as f64).rem_euclid(every);
        draft.edit.set(&entry, "device_type", i64::from(parameters.code(numbers.source)?));
        draft.keep(parameters, numbers.time);
        draft.forget(parameters, numbers.source);
    } else {
        draft.keep(parameters, numbers.source);
        draft.forget(parameters, numbers.time);
    }
    if has_new_items(parameters) {
        draft.edit.set(&entry, "values", item_names(parameters)?);
        draft.keep_gaps(parameters, mail::ITEMS);
    }
    draft.edit.set(&entry, "every", duration(every)?);
    draft.edit.set(&entry, "at", duration(at)?);
    Ok(())
}

fn item_names(parameters: &Parameters) -> Result<Array, WriteError> {
    let database = parameters.named_item(mail::DATABASE, Kind::Database)?;
    let choices = parameters.view.choices(database.map_or(0, |database| database.number));
    let mut names = Array::new();
    for cell in without_gaps(&parameters.array(mail::ITEMS)) {
        let choice = choices.get(usize::from(read_code(&cell)?) - 1);
        let channel = choice
            .and_then(|&number| Kind::Channel.item(number))
            .ok_or(WriteError::NoSuchDatabaseItem)?;
        names.push(parameters.view.name(channel));
    }
    Ok(names)
}
