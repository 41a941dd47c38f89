//! Mail over SMTP, with recorded history attached.

use std::time::Duration;

use anyhow::{Context, Error, Result};
use lettre::message::header::ContentType;
use lettre::message::{Attachment, MultiPart, SinglePart};
use lettre::transport::smtp::client::{Certificate, Tls, TlsParameters};
use lettre::{SmtpTransport, Transport};
use plantroom_core::history::Query;
use plantroom_core::protocol::Connection;
use plantroom_core::time::Micros;

use super::Failure;
use super::queue::Message;
use crate::control_handle::{ControlHandle, UnstoredHistory};
use crate::ports::host_and_port;
use crate::store::Archive;
use crate::worker::Worker;

/// As many as one query takes.
const VALUES_PER_FILE: usize = 16;

pub struct Courier {
    pub control: ControlHandle,
    pub archive: Worker<Archive>,
}

impl Courier {
    pub(super) fn send(&self, server: &Connection, message: &Message) -> Result<(), Failure> {
        let mail = self
            .compose(server, message)
            .map_err(|error| Failure { is_final: true, ..error.into() })?;
        transport(server)?.send(&mail).map(drop).map_err(|error| {
            // A wrong password is "permanent" too, but someone will put that right.
            let is_about_the_mail = error.status().is_some_and(|code| u16::from(code) >= 550);
            Failure { reason: error.to_string(), is_final: is_about_the_mail }
        })
    }

    fn compose(&self, server: &Connection, message: &Message) -> Result<lettre::Message> {
        let letter = &message.letter;
        let address = |text: &str| {
            text.parse().with_context(|| format!("`{}` is not a mail address", text.escape_debug()))
        };
        let mut mail = lettre::Message::builder()
            .from(address(server.get("from"))?)
            .subject(letter.subject.replace(char::is_control, " "))
            .message_id(None);
        mail = letter.to.iter().try_fold(mail, |mail, to| address(to).map(|to| mail.to(to)))?;
        mail = letter.cc.iter().try_fold(mail, |mail, to| address(to).map(|to| mail.cc(to)))?;
        mail = letter.bcc.iter().try_fold(mail, |mail, to| address(to).map(|to| mail.bcc(to)))?;
        let text = SinglePart::plain(message.body());
        let Some((names, seconds)) = letter.history.as_ref().filter(|(names, _)| !names.is_empty())
        else {
            return Ok(mail.singlepart(text)?);
        };
        let mut parts = MultiPart::mixed().singlepart(text);
        for (number, names) in (1..).zip(names.chunks(VALUES_PER_FILE)) {
            let query = Query {
                names: names.to_vec(),
                from: message.time - Micros::seconds((*seconds).into()),
                to: message.time,
                tier: None,
            };
            parts = parts.singlepart(match self.history(query) {
                Ok(table) => Attachment::new(format!("history-{number}.csv"))
                    .body(table, ContentType::parse("text/csv; charset=utf-8")?),
                Err(error) => SinglePart::plain(format!("The history cannot be read: {error}")),
            });
        }
        Ok(mail.multipart(parts)?)
    }

    fn history(&self, query: Query) -> Result<String> {
        let UnstoredHistory { minute: current, zone } = self.control.unstored_history().wait()?;
        self.archive
            .ask(move |archive| {
                Ok(archive.query(&query, current.as_ref())?.to_csv(&query.names, &zone))
            })
            .wait()
            .map_err(Error::msg)?
    }
}

fn transport(server: &Connection) -> Result<SmtpTransport> {
    let security = server.get("security");
    let (host, port) = host_and_port(
        server.get("server"),
        match security {
            "tls" => 465,
            "none" => 25,
            _ => 587,
        },
    )?;
    let parameters = || {
        let trusted = Some(server.get("ca"))
            .filter(|pem| !pem.is_empty())
            .map(|pem| Certificate::from_pem(pem.as_bytes()))
            .transpose()?;
        trusted
            .into_iter()
            .fold(TlsParameters::builder(host.to_owned()), |builder, certificate| {
                builder.add_root_certificate(certificate)
            })
            .build()
    };
    let tls = match security {
        "none" => Tls::None,
        "tls" => Tls::Wrapper(parameters()?),
        _ => Tls::Required(parameters()?),
    };
    let builder = SmtpTransport::builder_dangerous(host)
        .port(port)
        .tls(tls)
        .timeout(Some(Duration::from_secs(30)));
    Ok(if server.get("user").is_empty() {
        builder
    } else {
        builder.credentials((server.get("user"), server.get("password")).into())
    }
    .build())
}
