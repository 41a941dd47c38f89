//! Puts mails, texts and webhook calls in the outbox, as events. Only a gateway delivers them.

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
}

impl RunContext<'_> {
    /// `kind` is a mail or a webhook call.
    pub fn post(&mut self, kind: EventKind, source: &str, letter: Letter) {
        let text = format!("{}: {}", letter.to.join(", "), letter.subject);
        let event = Event::new(self.state.wall_time(), kind, source, text);
        self.emit(Event { letter: Some(Box::new(letter)), ..event });
    }

    /// Tells everyone who has asked to hear of this alarm.
    pub fn notify(&mut self, id: AlarmId, news: AlarmNews) {
        let app = self.app;
        let alarm = &app.alarms[id.index()];
        for route in &app.notifications {
            let is_wanted = alarm.settings.priority >= route.priority
                && (route.alarms.is_empty() || route.alarms.contains(&id))
                && (news != AlarmNews::Cleared || route.tells_of_clearing);
            if is_wanted {
                let letter = self.alarm_letter(&alarm.name, news);
                self.send_along(route, &alarm.name, letter);
            }
        }
    }

    /// A clock that is set back sends nothing twice, and one that is set forward sends one report.
    ///
    /// A last report that lies more than a day ahead came from a clock that was wrong, and is not waited for.
    pub fn send_reports(&mut self) {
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
                self.send_report(report);
            }
        }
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
            AlarmNews::Cleared => Letter {
                subject: format!("{site}: {alarm} has cleared"),
                body: time.to_string(),
                ..Letter::default()
            },
        }
    }

    fn send_along(&mut self, route: &Notification, source: &str, letter: Letter) {
        for number in &route.sms {
            let text = format!("{number}: {}. {}", letter.subject, letter.body);
            self.log(EventKind::Sms, source, text);
        }
        for webhook in &route.webhooks {
            let call = Letter { to: vec![webhook.clone()], ..letter.clone() };
            self.post(EventKind::Webhook, source, call);
        }
        if !route.mail.is_empty() {
            self.post(EventKind::Mail, source, Letter { to: route.mail.clone(), ..letter });
        }
    }

    fn send_report(&mut self, report: &Report) {
        let time = self.local_time().strftime("%Y-%m-%d %H:%M");
        let letter = Letter {
            to: report.mail.clone(),
            subject: format!("{}: {}", self.app.name, report.title),
            body: format!("The history up to {time} is attached."),
            history: Some((report.values.clone(), report.every)),
            ..Letter::default()
        };
        self.post(EventKind::Mail, &report.title, letter);
    }
}
