//! The project file's notifications and reports.

use plantroom_base::project::Spanned;
use plantroom_base::time::Micros;

use super::reader::{Field, Table};
use crate::app::{Notification, Priority, Report, is_mail_address, is_phone_number};

#[derive(Debug)]
pub struct NotificationEntry {
    pub settings: Notification,
    pub alarms: Vec<Spanned<String>>,
}

#[derive(Debug)]
pub struct ReportEntry {
    pub settings: Report,
    pub values: Vec<Spanned<String>>,
}

pub fn notification(field: Field) -> Option<NotificationEntry> {
    field.table(|table| {
        let settings = Notification {
            mail: checked(table, "mail", is_mail_address, "a mail address"),
            sms: checked(table, "sms", is_phone_number, "a phone number like `+15555550100`"),
            webhooks: checked(
                table,
                "webhooks",
                |name| super::validate_name(name).is_ok(),
                "a webhook's name; its address stays on the gateway",
            ),
            alarms: Vec::new(),
            priority: table.choice("priority", &Priority::NAMES).unwrap_or(Priority::Low),
            tells_of_clearing: table.flag("cleared"),
        };
        Some(NotificationEntry { settings, alarms: texts(table, "alarms") })
    })
}

pub fn report(field: Field) -> Option<ReportEntry> {
    field.table(|table| {
        let seconds = |duration: Micros| duration.as_seconds() as u32;
        let every = table.get("every").map_or(Some(86_400), |field| {
            Some(seconds(field.duration()?))
                .filter(|every| (60..=31 * 86_400).contains(every))
                .or_else(|| field.must_be("from 1m to 31d"))
        });
        let (mail, at) = (
            checked(table, "mail", is_mail_address, "a mail address"),
            table.duration("at").map_or(0, seconds),
        );
        table.require("mail", "\"name@example.com\"");
        let values = texts(table, "values");
        Some(ReportEntry {
            settings: Report {
                title: field.key.to_owned(),
                mail,
                values: Vec::new(),
                every: every?,
                at,
            },
            values,
        })
    })
}

/// A list, or one text with commas.
fn texts(table: &mut Table, key: &'static str) -> Vec<Spanned<String>> {
    let Some(field) = table.get(key) else { return Vec::new() };
    match field.as_text() {
        Some(text) => text
            .split(',')
            .map(|part| Spanned { value: part.trim().to_owned(), span: field.span })
            .collect(),
        None => field.list(100).into_iter().flatten().filter_map(Field::spanned_text).collect(),
    }
}

fn checked(
    table: &mut Table,
    key: &'static str,
    is_sound: fn(&str) -> bool,
    what: &str,
) -> Vec<String> {
    let all: Vec<_> = texts(table, key).into_iter().map(|text| text.value).collect();
    let wrong = all.iter().find(|text| !is_sound(text));
    wrong
        .zip(table.get(key))
        .and_then(|(text, field)| field.refuse::<()>(format!("`{text}` is not {what}")));
    all
}
