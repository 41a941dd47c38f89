//! Delivers a message over SMTP. A report has its recorded history attached.

use std::time::Duration;

use lettre::address::AddressError;
use lettre::message::header::{ContentType, ContentTypeErr};
use lettre::message::{Attachment, Mailbox, MessageBuilder, MultiPart, SinglePart};
use lettre::transport::smtp;
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::client::{Certificate, Tls, TlsParameters};
use lettre::{SmtpTransport, Transport};
use plantroom_core::history::Query;
use plantroom_core::protocol::Connection;
use plantroom_core::time::Micros;

use super::failure::{DeliveryError, Retry};
use super::message::Message;
use crate::control_handle::ControlHandle;
use crate::ports::{EndpointError, host_and_port};
use crate::store::{Archive, QueryError};
use crate::worker::{ShuttingDown, Worker};

/// As many as one query of the history takes.
const VALUES_PER_FILE: usize = 16;
const TIMEOUT: Duration = Duration::from_secs(30);
/// From this code on, a server's refusal is about the mail. A wrong password is "permanent" too,
/// but has a lower code, and someone will put that right.
const FIRST_FINAL_CODE: u16 = 550;

pub struct Mailer {
    control: ControlHandle,
    archive: Worker<Archive>,
}

#[derive(Debug, thiserror::Error)]
pub enum MailError {
    #[error("`{}` is not a mail address", .0.escape_debug())]
    Address(String, #[source] AddressError),
    #[error(transparent)]
    Content(#[from] lettre::error::Error),
    #[error(transparent)]
    ContentType(#[from] ContentTypeErr),
    #[error(transparent)]
    Server(#[from] EndpointError),
    #[error(transparent)]
    Tls(smtp::Error),
    /// Its text already holds its cause, so that is not given as a source.
    #[error("{0}")]
    Sending(smtp::Error),
}

/// It is written in the mail, in the attachment's place.
#[derive(Debug, thiserror::Error)]
enum HistoryError {
    #[error(transparent)]
    ShuttingDown(#[from] ShuttingDown),
    #[error(transparent)]
    Query(#[from] QueryError),
}

/// The connection's `security`.
#[derive(Clone, Copy, Default, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum Security {
    #[default]
    StartTls,
    Tls,
    None,
}

impl Mailer {
    pub fn new(control: ControlHandle, archive: Worker<Archive>) -> Self {
        Self { control, archive }
    }

    pub fn send(&self, server: &Connection, message: &Message) -> Result<(), MailError> {
        let mail = self.compose(server, message)?;
        transport(server)?.send(&mail).map_err(MailError::Sending)?;
        Ok(())
    }

    fn compose(
        &self,
        server: &Connection,
        message: &Message,
    ) -> Result<lettre::Message, MailError> {
        let mail = headers(server, message)?;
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

impl DeliveryError for MailError {
    fn retry(&self) -> Retry {
        match self {
            Self::Address(..) | Self::Content(_) | Self::ContentType(_) => Retry::Never,
            Self::Server(_) | Self::Tls(_) => Retry::Later,
            Self::Sending(error) => match error.status() {
                Some(code) if u16::from(code) >= FIRST_FINAL_CODE => Retry::Never,
                _ => Retry::Later,
            },
        }
    }
}

fn headers(server: &Connection, message: &Message) -> Result<MessageBuilder, MailError> {
    let letter = &message.letter;
    let mut mail = lettre::Message::builder()
        .from(mailbox(server.get("from"))?)
        // A line break in the subject could otherwise start a header of its own.
        .subject(letter.subject.replace(char::is_control, " "))
        .message_id(None);
    for address in &letter.to {
        mail = mail.to(mailbox(address)?);
    }
    for address in &letter.cc {
        mail = mail.cc(mailbox(address)?);
    }
    for address in &letter.bcc {
        mail = mail.bcc(mailbox(address)?);
    }
    Ok(mail)
}

fn mailbox(address: &str) -> Result<Mailbox, MailError> {
    address.parse().map_err(|error| MailError::Address(address.to_owned(), error))
}

fn transport(server: &Connection) -> Result<SmtpTransport, MailError> {
    let security: Security = server.get("security").parse().unwrap_or_default();
    let usual_port = match security {
        Security::StartTls => 587,
        Security::Tls => 465,
        Security::None => 25,
    };
    let (host, port) = host_and_port(server.get("server"), usual_port)?;
    let parameters = || tls_parameters(host, server.get("ca")).map_err(MailError::Tls);
    let tls = match security {
        Security::StartTls => Tls::Required(parameters()?),
        Security::Tls => Tls::Wrapper(parameters()?),
        Security::None => Tls::None,
    };
    // It is "dangerous" only until it is given its TLS.
    let mut builder =
        SmtpTransport::builder_dangerous(host).port(port).tls(tls).timeout(Some(TIMEOUT));
    let user = server.get("user");
    if !user.is_empty() {
        builder = builder.credentials(Credentials::from((user, server.get("password"))));
    }
    Ok(builder.build())
}

fn tls_parameters(host: &str, trusted_pem: &str) -> Result<TlsParameters, smtp::Error> {
    let mut builder = TlsParameters::builder(host.to_owned());
    if !trusted_pem.is_empty() {
        builder = builder.add_root_certificate(Certificate::from_pem(trusted_pem.as_bytes())?);
    }
    builder.build()
}
