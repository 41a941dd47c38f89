//! One conversation with a mail server. Each recipient is accepted or refused on their own, so that
//! one wrong address does not keep an alarm from the others.

use std::time::Duration;

use lettre::Address;
use lettre::address::AddressError;
use lettre::message::Mailbox;
use lettre::message::header::ContentTypeErr;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS};
use lettre::transport::smtp::client::{Certificate, SmtpConnection, TlsParameters};
use lettre::transport::smtp::extension::{ClientId, Extension, MailBodyParameter, MailParameter};
use lettre::transport::smtp::{self, commands};
use plantroom_core::protocol::{Connection, is_host_name};

use super::failure::{Attempt, DeliveryError, Failure, Retry};
use crate::ports::{EndpointError, host_and_port};

const TIMEOUT: Duration = Duration::from_secs(30);
/// From this code on, a server's refusal is about the mail. A wrong password is "permanent" too,
/// but has a lower code, and someone will put that right.
const FIRST_FINAL_CODE: u16 = 550;
/// The server cannot make sense of an address.
const WRONG_SYNTAX: u16 = 501;
const MACHINE_NAME_FILE: &str = "/proc/sys/kernel/hostname";

#[derive(Debug, thiserror::Error)]
pub enum MailError {
    #[error("`{}` is not a mail address", .0.escape_debug())]
    Address(String, #[source] AddressError),
    #[error("the server takes only addresses in plain Latin letters")]
    NotAscii,
    #[error(transparent)]
    Content(#[from] lettre::error::Error),
    #[error(transparent)]
    ContentType(#[from] ContentTypeErr),
    #[error(transparent)]
    Server(#[from] EndpointError),
    #[error(transparent)]
    Tls(smtp::Error),
    /// The texts of these three already hold their causes, so those are not given as sources.
    #[error("{0}")]
    Opening(smtp::Error),
    #[error("{0}")]
    Recipient(smtp::Error),
    #[error("{0}")]
    Sending(smtp::Error),
}

/// The connection's `security`.
#[derive(Clone, Copy, Default, PartialEq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum Security {
    #[default]
    StartTls,
    Tls,
    None,
}

/// An error means that nobody has got the `mail`.
pub fn deliver(
    server: &Connection,
    sender: Address,
    recipients: Vec<String>,
    mail: &[u8],
) -> Result<Attempt, MailError> {
    let mut connection = open(server, &ClientId::Domain(own_name(server, &sender)))?;
    let attempt = hand_over(&mut connection, sender, recipients, mail);
    // It says goodbye first, where the server still listens.
    connection.abort();
    attempt
}

pub fn address(text: &str) -> Result<Address, MailError> {
    let mailbox: Mailbox =
        text.parse().map_err(|error| MailError::Address(text.to_owned(), error))?;
    Ok(mailbox.email)
}

/// What the gateway calls itself. Many servers refuse a name that has no domain.
pub fn own_name(server: &Connection, sender: &Address) -> String {
    let machine = std::fs::read_to_string(MACHINE_NAME_FILE).unwrap_or_default();
    first_valid_name(server.get("hello"), machine.trim(), sender.domain())
}

fn first_valid_name(given: &str, machine: &str, domain: &str) -> String {
    let names = [
        given.to_owned(),
        machine.to_owned(),
        format!("{machine}.{domain}"),
        format!("plantroom.{domain}"),
    ];
    // Servers take a sender that calls itself `localhost` for a forger.
    let is_valid = |name: &String| is_host_name(name) && !name.starts_with("localhost.");
    names.into_iter().find(is_valid).unwrap_or_else(|| "plantroom.invalid".to_owned())
}

fn open(server: &Connection, hello: &ClientId) -> Result<SmtpConnection, MailError> {
    let security: Security = server.get("security").parse().unwrap_or_default();
    let usual_port = match security {
        Security::StartTls => 587,
        Security::Tls => 465,
        Security::None => 25,
    };
    let (host, port) = host_and_port(server.get("server"), usual_port)?;
    let tls = || tls_parameters(host, server.get("ca")).map_err(MailError::Tls);
    let wrapper = if security == Security::Tls { Some(tls()?) } else { None };
    let mut connection =
        SmtpConnection::connect((host, port), Some(TIMEOUT), hello, wrapper.as_ref(), None)
            .map_err(MailError::Opening)?;
    if security == Security::StartTls {
        connection.starttls(&tls()?, hello).map_err(MailError::Opening)?;
    }
    let user = server.get("user");
    if !user.is_empty() {
        let credentials = Credentials::from((user, server.get("password")));
        connection.auth(DEFAULT_MECHANISMS, &credentials).map_err(MailError::Opening)?;
    }
    Ok(connection)
}

fn tls_parameters(host: &str, trusted_pem: &str) -> Result<TlsParameters, smtp::Error> {
    let mut builder = TlsParameters::builder(host.to_owned());
    if !trusted_pem.is_empty() {
        builder = builder.add_root_certificate(Certificate::from_pem(trusted_pem.as_bytes())?);
    }
    builder.build()
}

fn hand_over(
    connection: &mut SmtpConnection,
    sender: Address,
    recipients: Vec<String>,
    mail: &[u8],
) -> Result<Attempt, MailError> {
    let offers = |extension| connection.server_info().supports_feature(extension);
    let is_ascii = sender.to_string().is_ascii() && recipients.iter().all(|text| text.is_ascii());
    let mut parameters = Vec::new();
    if !is_ascii && offers(Extension::SmtpUtfEight) {
        parameters.push(MailParameter::SmtpUtfEight);
    }
    if !mail.is_ascii() && offers(Extension::EightBitMime) {
        parameters.push(MailParameter::Body(MailBodyParameter::EightBitMime));
    }
    connection
        .command(commands::Mail::new(Some(sender), parameters))
        .map_err(MailError::Sending)?;

    let mut attempt = Attempt::default();
    for recipient in recipients {
        match name_recipient(connection, &recipient) {
            Ok(()) => attempt.reached.push(recipient),
            Err(error @ MailError::Sending(_)) => return Err(error),
            Err(error) => match Failure::from(error) {
                Failure { reason, retry: Retry::Never } => {
                    attempt.refused.push((recipient, reason))
                }
                Failure { reason, retry } => {
                    attempt.failure =
                        Some(Failure { reason: format!("{recipient}: {reason}"), retry });
                }
            },
        }
    }
    if !attempt.reached.is_empty() {
        connection.command(commands::Data).map_err(MailError::Sending)?;
        connection.message(mail).map_err(MailError::Sending)?;
    }
    Ok(attempt)
}

fn name_recipient(connection: &mut SmtpConnection, recipient: &str) -> Result<(), MailError> {
    let address = address(recipient)?;
    let takes_any_letters = connection.server_info().supports_feature(Extension::SmtpUtfEight);
    if !address.to_string().is_ascii() && !takes_any_letters {
        return Err(MailError::NotAscii);
    }
    match connection.command(commands::Rcpt::new(address, Vec::new())) {
        Ok(_) => Ok(()),
        Err(error) if error.status().is_some() => Err(MailError::Recipient(error)),
        // With no answer at all, the conversation is over for everybody.
        Err(error) => Err(MailError::Sending(error)),
    }
}

impl DeliveryError for MailError {
    fn retry(&self) -> Retry {
        let code = |error: &smtp::Error| error.status().map_or(0, u16::from);
        match self {
            Self::Address(..) | Self::NotAscii | Self::Content(_) | Self::ContentType(_) => {
                Retry::Never
            }
            Self::Recipient(error) if code(error) == WRONG_SYNTAX => Retry::Never,
            Self::Recipient(error) | Self::Sending(error) if code(error) >= FIRST_FINAL_CODE => {
                Retry::Never
            }
            _ => Retry::Later,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_the_machine_is_called_the_gateways_name_is_valid() {
        for (machine, domain, name) in [
            ("gw.example.net", "example.com", "gw.example.net"),
            ("boiler-1", "example.com", "boiler-1.example.com"),
            ("boiler_room", "example.com", "plantroom.example.com"),
            ("localhost.localdomain", "example.com", "plantroom.example.com"),
            ("", "exämple.com", "plantroom.invalid"),
        ] {
            assert_eq!(first_valid_name("", machine, domain), name);
        }
    }
}
