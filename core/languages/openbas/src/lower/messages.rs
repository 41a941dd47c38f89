//! Mails and texts, which go to the outbox when their triggers go on.

use plantroom_frontend::ir::{Script, Term};
use plantroom_model::app::{Log, Piece, Service};

use super::{SCANS_PER_SECOND, Unit};
use crate::syntax::*;

impl Unit<'_> {
    pub(super) fn send_messages(&mut self, script: &mut Script, program: &Program) {
        for statement in &program.statements {
            let source = self.database.path.to_owned();
            let (trigger, service, repeats, minutes) = match &statement.kind {
                StatementKind::Mail(trigger, letter) => {
                    (trigger, Service::Mail { source, letter: letter.clone() }, 0.0, 1.0)
                }
                StatementKind::Sms { trigger, number, repeats, minutes, text } => (
                    trigger,
                    Service::Write {
                        log: Log::Sms,
                        source,
                        pieces: vec![Piece::Text(format!("{number}: {text}"))],
                    },
                    *repeats,
                    *minutes,
                ),
                _ => continue,
            };
            script.body.span = statement.span;
            let is_on = self.read(script, (*trigger).into());
            let [sent, wait] =
                ["Sent", "Wait"].map(|part| self.state(script.builder, trigger.object, part));
            script.when(!is_on.clone(), |script| {
                [sent, wait].into_iter().for_each(|slot| script.set(slot, 0.0))
            });
            script.when(is_on & !Term::from(sent).above(repeats), |script| {
                script.when(!Term::from(wait), |script| {
                    script.perform(service, 0.0);
                    script.set(sent, Term::from(sent) + 1.0);
                    script.set(wait, minutes * 60.0 * SCANS_PER_SECOND);
                });
                script.set(wait, Term::from(wait) - 1.0);
            });
        }
    }
}
