//! The project file's notifications and reports.

use plantroom_base::project::{Span, Spanned};
use plantroom_base::time::Micros;

use super::name::validate_name;
use super::reader::{Field, Table};
use crate::app::{Notification, Priority, Report, is_mail_address, is_phone_number};

const MAX_LISTED: usize = 100;
const SECONDS_PER_DAY: u32 = 86_400;

/// Who is told of which alarms. The compiler puts the resolved `alarms` into the settings.
#[derive(Debug)]
pub struct NotificationEntry {
    pub settings: Notification,
    pub alarms: Vec<Spanned<String>>,
    /// Whether it tells of the alarms that ask for mail, beside its `alarms`, and of no others.
    pub is_for_marked: bool,
}

/// Values that are mailed at an interval. The compiler puts the resolved `values` into the settings.
#[derive(Debug)]
pub struct ReportEntry {
    pub settings: Report,
    pub values: Vec<Spanned<String>>,
    /// Where its `device_type` is given.
    pub device_type_span: Option<Span>,
}

pub fn notification(field: Field) -> Option<NotificationEntry> {
    field.table(|table| {
        let settings = Notification {
            mail: mail_addresses(table),
            sms: recipients(table, "sms", is_phone_number, "a phone number like `+15555550100`"),
            webhooks: recipients(
                table,
                "webhooks",
                |name| validate_name(name).is_ok(),
                "a webhook's name; its address stays on the gateway",
            ),
            alarms: Vec::new(),
            priority: table.choice("priority", &Priority::NAMES).unwrap_or(Priority::Low),
            tells_of_clearing: table.flag("cleared"),
            escalate_after: table.get("escalate_after").and_then(escalation_wait),
        };
        let alarms = table.get("alarms").map(texts).unwrap_or_default();
        Some(NotificationEntry { settings, alarms, is_for_marked: table.flag("marked") })
    })
}

pub fn report(field: Field) -> Option<ReportEntry> {
    field.table(|table| {
        let every = match table.get("every") {
            Some(field) => report_interval(field),
            None => Some(SECONDS_PER_DAY),
        };
        table.require("mail", "\"name@example.com\"");
        let mail = mail_addresses(table);
        let at = table.duration("at").map_or(0, whole_seconds);
        let values = table.get("values").map(texts).unwrap_or_default();
        let device_type = table.get("device_type");

        let settings = Report {
            title: field.key.to_owned(),
            mail,
            values: Vec::new(),
            device_type: device_type.and_then(|field| field.whole(1..=u16::MAX)),
            devices: Vec::new(),
            every: every?,
            at,
        };
        Some(ReportEntry {
            settings,
            values,
            device_type_span: device_type.map(|field| field.span),
        })
    })
}

fn escalation_wait(field: Field) -> Option<Micros> {
    let wait = field.duration()?;
    if wait < Micros::SECOND {
        return field.must_be("1s or more");
    }
    Some(wait)
}

fn report_interval(field: Field) -> Option<u32> {
    let seconds = whole_seconds(field.duration()?);
    if !(60..=31 * SECONDS_PER_DAY).contains(&seconds) {
        return field.must_be("from 1m to 31d");
    }
    Some(seconds)
}

fn whole_seconds(duration: Micros) -> u32 {
    duration.as_seconds() as u32
}

fn mail_addresses(table: &mut Table) -> Vec<String> {
    recipients(table, "mail", is_mail_address, "a mail address")
}

/// The texts under `key`. The first that is not sound is reported as not being `what`.
fn recipients(
    table: &mut Table,
    key: &'static str,
    is_sound: fn(&str) -> bool,
    what: &str,
) -> Vec<String> {
    let Some(field) = table.get(key) else { return Vec::new() };
    let recipients: Vec<String> = texts(field).into_iter().map(|text| text.value).collect();
    if let Some(wrong) = recipients.iter().find(|recipient| !is_sound(recipient)) {
        field.complain(format!("`{wrong}` is not {what}"));
    }
    recipients
}

/// A list, or one text with commas.
fn texts(field: Field) -> Vec<Spanned<String>> {
    if let Some(text) = field.as_text() {
        let parts = text.split(',');
        return parts
            .map(|part| Spanned { value: part.trim().to_owned(), span: field.span })
            .collect();
    }
    let items = field.list(MAX_LISTED).unwrap_or_default();
    items.into_iter().filter_map(Field::spanned_text).collect()
}
