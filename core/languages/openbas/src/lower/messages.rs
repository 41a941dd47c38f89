//! Mails and texts, which go to the outbox when their triggers go on.

use plantroom_frontend::ir::{Script, Term};
use plantroom_model::app::{Log, Piece, Service};

use super::Lowerer;
use super::scan::SCANS_PER_SECOND;
use crate::syntax::{Program, StatementKind, Target};

/// A mail or a text, and when it is sent.
struct Message {
    trigger: Target,
    /// What sends it.
    service: Service,
    /// How often it is sent again while the trigger stays on.
    repeats: u16,
    minutes_between: u16,
}

impl Lowerer<'_> {
    pub(super) fn send_messages(&mut self, script: &mut Script, program: &Program) {
        for statement in &program.statements {
            if let Some(message) = self.message_of(&statement.kind) {
                script.body.span = statement.span;
                self.send(script, message);
            }
        }
    }

    fn message_of(&self, statement: &StatementKind) -> Option<Message> {
        let source = || self.database.path.to_owned();
        match statement {
            StatementKind::Mail(trigger, letter) => Some(Message {
                trigger: *trigger,
                service: Service::Mail { source: source(), letter: letter.clone() },
                repeats: 0,
                minutes_between: 1,
            }),
            StatementKind::Sms(sms) => {
                let pieces = vec![Piece::Text(format!("{}: {}", sms.number, sms.text))];
                Some(Message {
                    trigger: sms.trigger,
                    service: Service::Write { log: Log::Sms, source: source(), pieces },
                    repeats: sms.repeats,
                    minutes_between: sms.minutes_between,
                })
            }
            _ => None,
        }
    }

    fn send(&mut self, script: &mut Script, message: Message) {
        let is_on = self.read(script, message.trigger);
        let times_sent = self.state(script.builder, message.trigger.object, "Sent");
        let scans_to_wait = self.state(script.builder, message.trigger.object, "Wait");
        script.when(!is_on.clone(), |script| {
            script.set(times_sent, 0.0);
            script.set(scans_to_wait, 0.0);
        });
        let is_done = Term::from(times_sent).above(f64::from(message.repeats));
        script.when(is_on & !is_done, |script| {
            script.when(!Term::from(scans_to_wait), |script| {
                script.perform(message.service, 0.0);
                script.set(times_sent, Term::from(times_sent) + 1.0);
                script.set(
                    scans_to_wait,
                    f64::from(message.minutes_between) * 60.0 * SCANS_PER_SECOND,
                );
            });
            script.set(scans_to_wait, Term::from(scans_to_wait) - 1.0);
        });
    }
}
