//! Writes a message as a mail, and has `smtp` deliver it. A report has its recorded history attached.

use lettre::Address;
use lettre::address::Envelope;
use lettre::message::header::ContentType;
use lettre::message::{Attachment, Mailbox, MessageBuilder, MultiPart, SinglePart};
use plantroom_core::history::Query;
use plantroom_core::protocol::Connection;
use plantroom_core::time::Micros;

use super::failure::Attempt;
use super::message::Message;
use super::smtp::{self, MailError, address};
use crate::control_handle::ControlHandle;
use crate::store::{Archive, QueryError};
use crate::worker::{ShuttingDown, Worker};

/// As many as one query of the history takes.
const VALUES_PER_FILE: usize = 16;

pub struct Mailer {
    control: ControlHandle,
    archive: Worker<Archive>,
}

/// It is written in the mail, in the attachment's place.
#[derive(Debug, thiserror::Error)]
enum HistoryError {
    #[error(transparent)]
    ShuttingDown(#[from] ShuttingDown),
    #[error(transparent)]
    Query(#[from] QueryError),
}

impl Mailer {
    pub fn new(control: ControlHandle, archive: Worker<Archive>) -> Self {
        Self { control, archive }
    }

    /// Its headers name all the message's recipients, but it goes only to these.
    pub fn send(
        &self,
        server: &Connection,
        message: &Message,
        recipients: Vec<String>,
    ) -> Result<Attempt, MailError> {
        if recipients.is_empty() {
            return Err(lettre::error::Error::MissingTo.into());
        }
        let sender = address(server.get("from"))?;
        let mail = self.compose(headers(server, &sender, message)?, message)?;
        smtp::deliver(server, sender, recipients, &mail.formatted())
    }

    fn compose(
        &self,
        mail: MessageBuilder,
        message: &Message,
    ) -> Result<lettre::Message, MailError> {
        let text = SinglePart::plain(message.body());
        let (names, seconds) = match &message.letter.history {
            Some((names, seconds)) if !names.is_empty() => (names, *seconds),
            _ => return Ok(mail.singlepart(text)?),
        };
        let mut parts = MultiPart::mixed().singlepart(text);
        for (index, names) in names.chunks(VALUES_PER_FILE).enumerate() {
            let query = Query {
                names: names.to_vec(),
                from: message.time - Micros::seconds(seconds.into()),
                to: message.time,
                tier: None,
            };
            let part = match self.history_as_csv(query) {
                Ok(table) => Attachment::new(format!("history-{}.csv", index + 1))
                    .body(table, ContentType::parse("text/csv; charset=utf-8")?),
                Err(error) => SinglePart::plain(format!("The history cannot be read: {error}")),
            };
            parts = parts.singlepart(part);
        }
        Ok(mail.multipart(parts)?)
    }

    fn history_as_csv(&self, query: Query) -> Result<String, HistoryError> {
        let unstored = self.control.unstored_history().wait()?;
        let table = self.archive.ask(move |archive| {
            let history = archive.query(&query, unstored.minute.as_ref())?;
            Ok(history.to_csv(&query.names, &unstored.zone))
        });
        table.wait()?
    }
}

fn headers(
    server: &Connection,
    sender: &Address,
    message: &Message,
) -> Result<MessageBuilder, MailError> {
    let letter = &message.letter;
    // It is the same at each attempt, so that a mailbox can tell a copy from a new mail.
    let id = format!("<{}.{}@{}>", message.time.0, message.id, smtp::own_name(server, sender));
    let mut mail = lettre::Message::builder()
        .from(sender.clone().into())
        // The library wants an envelope, but `smtp` names the recipients itself.
        .envelope(Envelope::new(None, vec![sender.clone()])?)
        // A line break in the subject could otherwise start a header of its own.
        .subject(letter.subject.replace(char::is_control, " "))
        .message_id(Some(id));
    for mailbox in mailboxes(&letter.to) {
        mail = mail.to(mailbox);
    }
    for mailbox in mailboxes(&letter.cc) {
        mail = mail.cc(mailbox);
    }
    Ok(mail)
}

/// What is no address is left out here, and refused on its own when its turn comes.
fn mailboxes(recipients: &[String]) -> impl Iterator<Item = Mailbox> {
    recipients.iter().filter_map(|recipient| recipient.parse().ok())
}
