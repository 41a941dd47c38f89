//! Puts mails, texts and webhook calls in the outbox, as events. Only a gateway delivers them.

use plantroom_base::time::Micros;
use plantroom_model::app::{AlarmId, Letter, Notification, Report};

use crate::clock::DAY;
use crate::context::RunContext;
use crate::event::{Event, EventKind};

/// In local seconds. 2000 began on a Saturday.
const FIRST_MONDAY: i64 = 2 * DAY;

/// What there is to tell of an alarm.
#[derive(Clone, Copy, PartialEq)]
pub enum AlarmNews<'a> {
    Raised { cause: &'a str },
    Cleared,
    Unacknowledged { cause: &'a str },
}

impl RunContext<'_> {
    /// `kind` is a mail or a webhook call.
    pub fn post(&mut self, kind: EventKind, source: &str, letter: Letter) {
        let text = format!("{}: {}", letter.to.join(", "), letter.subject);
        let event = Event::new(self.state.wall_time(), kind, source, text);
        self.emit(Event { letter: Some(Box::new(letter)), ..event });
    }

    /// Tells everyone who has asked to hear of this alarm, unless it is shelved.
    pub fn notify(&mut self, id: AlarmId, news: AlarmNews) {
        if self.is_shelved(id) {
            return;
        }
        let app = self.app;
        let priority = app.alarms[id.index()].settings.priority;
        for route in app.notifications.iter().filter(|route| route.covers(id, priority)) {
            let state = &self.state.alarms[id.index()];
            let is_wanted = if news == AlarmNews::Cleared {
                let has_heard =
                    route.escalate_after.is_none_or(|wait| state.has_escalated_past(wait));
                route.tells_of_clearing && has_heard
            } else {
                route.escalate_after.is_none()
            };
            if is_wanted {
                self.send_along(route, id, news);
            }
        }
    }

    /// Tells one route's recipients that nobody has acknowledged the alarm within `wait`.
    pub fn notify_of_escalation(&mut self, id: AlarmId, route: &Notification, wait: Micros) {
        let cause = format!("{} (unacknowledged for {wait})", self.alarm_text(id));
        self.send_along(route, id, AlarmNews::Unacknowledged { cause: &cause });
    }

    /// A clock that is set back sends nothing twice, and one that is set forward sends one report.
    ///
    /// A last report that lies more than a day ahead came from a clock that was wrong, and is not waited for.
    pub fn send_reports(&mut self, slots: &[f64]) {
        let app = self.app;
        for (index, report) in app.reports.iter().enumerate() {
            let since_first = self.local_seconds() - FIRST_MONDAY - i64::from(report.at);
            let period = since_first.div_euclid(report.every.into());
            let seen = self.state.reported[index].get_or_insert(period);
            let seen_since = seen.saturating_mul(report.every.into());
            if seen_since > since_first + DAY {
                *seen = period;
            } else if period > *seen {
                *seen = period;
                self.send_report(report, slots);
            }
        }
    }

    /// Until [`Self::send_reports`] next has anything to do, if the zone's offset stays.
    pub(crate) fn seconds_to_next_report(&mut self) -> i64 {
        let mut seconds = i64::MAX;
        for report in &self.app.reports {
            let every = i64::from(report.every);
            let since_first = self.local_seconds() - FIRST_MONDAY - i64::from(report.at);
            seconds = seconds.min(every - since_first.rem_euclid(every));
        }
        seconds
    }

    fn alarm_letter(&self, alarm: &str, news: AlarmNews) -> Letter {
        let site = &self.app.name;
        let time = self.state.wall_time().local(self.app.time_zone()).strftime("%Y-%m-%d %H:%M:%S");
        match news {
            AlarmNews::Raised { cause } => Letter {
                subject: format!("{site}: {alarm} is active"),
                body: format!("{time} {cause}"),
                ..Letter::default()
            },
            AlarmNews::Unacknowledged { cause } => Letter {
                subject: format!("{site}: {alarm} is not acknowledged"),
                body: format!("{time} {cause}"),
                ..Letter::default()
            },
            AlarmNews::Cleared => Letter {
                subject: format!("{site}: {alarm} has cleared"),
                body: time.to_string(),
                ..Letter::default()
            },
        }
    }

    fn send_along(&mut self, route: &Notification, id: AlarmId, news: AlarmNews) {
        let alarm = &self.app.alarms[id.index()];
        let source = &alarm.name;
        let mut letter = self.alarm_letter(source, news);
        for number in &route.sms {
            let text = format!("{number}: {}. {}", letter.subject, letter.body);
            self.log(EventKind::Sms, source, text);
        }
        // A text has no room for the note.
        if news != AlarmNews::Cleared && !alarm.settings.note.is_empty() {
            letter.body = format!("{}\n\n{}", letter.body, alarm.settings.note);
        }
        for webhook in &route.webhooks {
            let call = Letter { to: vec![webhook.clone()], ..letter.clone() };
            self.post(EventKind::Webhook, source, call);
        }
        if !route.mail.is_empty() {
            self.post(EventKind::Mail, source, Letter { to: route.mail.clone(), ..letter });
        }
    }

    fn send_report(&mut self, report: &Report, slots: &[f64]) {
        let time = self.local_time().strftime("%Y-%m-%d %H:%M");
        let mut letter = Letter {
            to: report.mail.clone(),
            subject: format!("{}: {}", self.app.name, report.title),
            ..Letter::default()
        };
        let mut paragraphs = Vec::new();
        if !report.devices.is_empty() {
            paragraphs.push(format!("The devices' values at {time}:"));
            paragraphs.extend(report.devices.iter().map(|&id| self.device_report(id, slots)));
        }
        if report.devices.is_empty() || !report.values.is_empty() {
            paragraphs.push(format!("The history up to {time} is attached."));
            letter.history = Some((report.values.clone(), report.every));
        }
        letter.body = paragraphs.join("\n\n");
        self.post(EventKind::Mail, &report.title, letter);
    }
}
