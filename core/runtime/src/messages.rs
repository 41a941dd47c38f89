//! Puts mails, texts and webhook calls in the outbox. Only a gateway delivers them.

use plantroom_model::app::{AlarmId, Letter};

use super::{Event, EventKind, Plant};

/// 2000 began on a Saturday.
const FIRST_MONDAY: i64 = 2 * 86_400;

impl Plant<'_> {
    pub(super) fn post(&mut self, source: &str, letter: Letter) {
        self.post_as(EventKind::Mail, source, letter);
    }

    /// `cause` is none where the alarm has cleared.
    pub(super) fn notify(&mut self, id: AlarmId, cause: Option<&str>) {
        let (app, alarm) = (self.app, &self.app.alarms[id.index()]);
        for route in
            app.notifications.iter().filter(|route| cause.is_some() || route.tells_of_clearing)
        {
            if alarm.settings.priority < route.priority
                || !(route.alarms.is_empty() || route.alarms.contains(&id))
            {
                continue;
            }
            let subject = format!(
                "{}: {} {}",
                app.name,
                alarm.name,
                if cause.is_some() { "is active" } else { "has cleared" }
            );
            let time = self
                .state
                .wall_time()
                .local(app.time_zone())
                .strftime("%Y-%m-%d %H:%M:%S")
                .to_string();
            let body = cause.map_or(time.clone(), |cause| format!("{time} {cause}"));
            route.sms.iter().for_each(|number| {
                self.log(EventKind::Sms, &alarm.name, format!("{number}: {subject}. {body}"))
            });
            let letter = Letter { subject, body, ..Letter::default() };
            route.webhooks.iter().for_each(|name| {
                self.post_as(
                    EventKind::Webhook,
                    &alarm.name,
                    Letter { to: vec![name.clone()], ..letter.clone() },
                )
            });
            if !route.mail.is_empty() {
                self.post(&alarm.name, Letter { to: route.mail.clone(), ..letter });
            }
        }
    }

    /// A clock that is set back sends nothing twice, and one that is set forward sends one report.
    pub(super) fn send_reports(&mut self) {
        let app = self.app;
        for (index, report) in app.reports.iter().enumerate() {
            let period = (self.local_seconds() - FIRST_MONDAY - i64::from(report.at))
                .div_euclid(report.every.into());
            let seen = self.state.reported[index].get_or_insert(period);
            if period > *seen {
                *seen = period;
                let (subject, body) = (
                    format!("{}: {}", app.name, report.title),
                    format!(
                        "The history up to {} is attached.",
                        self.local_time().strftime("%Y-%m-%d %H:%M")
                    ),
                );
                self.post(
                    &report.title,
                    Letter {
                        to: report.mail.clone(),
                        subject,
                        body,
                        history: Some((report.values.clone(), report.every)),
                        ..Letter::default()
                    },
                );
            }
        }
    }

    fn post_as(&mut self, kind: EventKind, source: &str, letter: Letter) {
        let text = format!("{}: {}", letter.to.join(", "), letter.subject);
        self.keep(Event {
            letter: Some(Box::new(letter)),
            ..Event::new(self.state.wall_time(), kind, source, text)
        });
    }
}
