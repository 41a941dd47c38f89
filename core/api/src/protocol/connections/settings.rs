//! The settings that each kind of connection has, and what each may hold.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::num::NonZeroU32;

use plantroom_base::suggest;
use plantroom_model::app::{is_mail_address, is_phone_number};

use super::id::ConnectionKind;

const MAX_LINE_LENGTH: usize = 2000;
const MAX_CERTIFICATE_LENGTH: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub key: &'static str,
    /// What the IDE's form calls it.
    pub label: &'static str,
    /// What holds while it is empty; for a required one, an example.
    pub default: &'static str,
    pub form: Form,
}

/// What a setting may hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Text,
    /// Where secrets are sent. It is required.
    Destination,
    Secret,
    /// A secret too, since most carry a key. It is required.
    Url,
    /// A secret, such as a PIN.
    Digits,
    /// A whole number from 1.
    Count,
    /// A mail address. It is required.
    Sender,
    /// Phone numbers, with commas between.
    Phones,
    Certificate,
    Choice(&'static [&'static str]),
    /// A name with its domain.
    HostName,
    /// Any of these words, with commas between.
    Words(&'static [&'static str]),
    /// An IPv4 address, with or without a port.
    Address,
    /// Any number of those, with commas between.
    Addresses,
}

/// Why a value does not have its form. It never repeats the value, which may be a secret.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FormError {
    #[error("it must be one line of at most {MAX_LINE_LENGTH} characters")]
    NotOneLine,
    #[error("it must be a certificate in PEM, with no key")]
    NotACertificate,
    #[error("it must be an address that starts with https:// or http://")]
    NotAUrl,
    #[error("it must be digits")]
    NotDigits,
    #[error("it must be a whole number from 1")]
    NotACount,
    #[error("it must be a mail address")]
    NotAMailAddress,
    #[error("it must be phone numbers with commas between")]
    NotPhoneNumbers,
    #[error("choose {}", suggest::list(.0.iter().copied()))]
    NotAChoice(&'static [&'static str]),
    #[error("it must be a host name with its domain, like `plant.example.com`")]
    NotAHostName,
    #[error("give any of {}, with commas between", suggest::list(.0.iter().copied()))]
    NotWords(&'static [&'static str]),
    #[error("it must be like 192.168.1.20 or 192.168.1.20:47809")]
    NotAnAddress,
    #[error("it must be addresses like 192.168.1.20 or 192.168.1.20:47809, with commas between")]
    NotAddresses,
}

const fn setting(
    key: &'static str,
    label: &'static str,
    default: &'static str,
    form: Form,
) -> Setting {
    Setting { key, label, default, form }
}

const USER: Setting = setting("user", "User", "", Form::Text);
const CERTIFICATE: Setting = setting("ca", "Certificate to trust (PEM)", "", Form::Certificate);
const BODY_FORMAT: Setting = setting(
    "format",
    "Format",
    "plantroom",
    Form::Choice(&["plantroom", "slack", "teams", "google-chat"]),
);
const ALLOWED: Form = Form::Words(&["silence", "restart", "backup", "restore", "clock"]);

const BUS: &[Setting] = &[
    setting("port", "Port or address", "/dev/ttyUSB0", Form::Destination),
    USER,
    setting("password", "Password or token", "", Form::Secret),
    CERTIFICATE,
    setting("broadcast", "BACnet broadcast address", "", Form::Text),
    setting("bbmd", "BACnet BBMD to register with", "", Form::Address),
    setting("bbmd_table", "To be a BACnet BBMD: all BBMDs, with this gateway", "", Form::Addresses),
    setting("allow", "BACnet may: silence, restart, backup, restore, clock", "", ALLOWED),
];
const MAIL: &[Setting] = &[
    setting("server", "Server", "mail.example.com:587", Form::Destination),
    setting("security", "Security", "starttls", Form::Choice(&["starttls", "tls", "none"])),
    setting("from", "Sender", "plant@example.com", Form::Sender),
    USER,
    setting("password", "Password", "", Form::Secret),
    CERTIFICATE,
    setting("hello", "The gateway's host name", "", Form::HostName),
    setting("per_hour", "Most in an hour", "60", Form::Count),
];
const MODEM: &[Setting] = &[
    setting("port", "Serial port", "/dev/ttyUSB2", Form::Destination),
    setting("baud", "Baud rate", "115200", Form::Count),
    setting("pin", "SIM PIN", "", Form::Digits),
    setting("callers", "Verified callers", "", Form::Phones),
    setting("per_hour", "Most in an hour", "20", Form::Count),
];
const WEBHOOK: &[Setting] = &[
    setting("url", "URL", "https://chat.example.com/hook", Form::Url),
    BODY_FORMAT,
    CERTIFICATE,
    setting("per_hour", "Most in an hour", "120", Form::Count),
];

impl ConnectionKind {
    pub fn settings(self) -> &'static [Setting] {
        match self {
            Self::Bus => BUS,
            Self::Mail => MAIL,
            Self::Modem => MODEM,
            Self::Webhook => WEBHOOK,
        }
    }
}

impl Setting {
    /// Whether it has a say in where the connection's secrets go, or in who can read them on the way.
    pub(super) fn guards_secrets(&self) -> bool {
        let could_guard =
            matches!(self.form, Form::Destination | Form::Choice(_) | Form::Certificate);
        could_guard && self.key != BODY_FORMAT.key
    }
}

impl Form {
    pub fn is_secret(self) -> bool {
        matches!(self, Self::Secret | Self::Url | Self::Digits)
    }

    pub fn is_required(self) -> bool {
        matches!(self, Self::Destination | Self::Url | Self::Sender)
    }

    pub(super) fn check(self, value: &str) -> Result<(), FormError> {
        let is_one_line = value.len() <= MAX_LINE_LENGTH && !value.contains(char::is_control);
        match self {
            Self::Certificate if is_certificate(value) => Ok(()),
            Self::Certificate => Err(FormError::NotACertificate),
            _ if !is_one_line => Err(FormError::NotOneLine),
            Self::Url if !is_url(value) => Err(FormError::NotAUrl),
            Self::Digits if !is_digits(value) => Err(FormError::NotDigits),
            Self::Count if value.parse::<NonZeroU32>().is_err() => Err(FormError::NotACount),
            Self::Sender if !is_mail_address(value) => Err(FormError::NotAMailAddress),
            Self::HostName if !is_host_name(value) => Err(FormError::NotAHostName),
            Self::Phones if !is_phone_numbers(value) => Err(FormError::NotPhoneNumbers),
            Self::Choice(choices) if !choices.contains(&value) => {
                Err(FormError::NotAChoice(choices))
            }
            Self::Words(words) if !value.split(',').all(|word| words.contains(&word.trim())) => {
                Err(FormError::NotWords(words))
            }
            Self::Address if !is_address(value) => Err(FormError::NotAnAddress),
            Self::Addresses if !value.split(',').all(is_address) => Err(FormError::NotAddresses),
            _ => Ok(()),
        }
    }
}

/// Whether it is two or more parts of Latin letters, digits and inner hyphens, with dots between.
pub fn is_host_name(text: &str) -> bool {
    let is_part = |part: &str| {
        (1..=63).contains(&part.len())
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
            && part.trim_matches('-') == part
    };
    let Some((_, last)) = text.rsplit_once('.') else { return false };
    text.len() <= 253 && text.split('.').all(is_part) && !is_digits(last)
}

/// A certificate is shown to whoever lists the connections, so it must not bring its key along.
fn is_certificate(value: &str) -> bool {
    value.len() < MAX_CERTIFICATE_LENGTH
        && value.contains("-----BEGIN CERTIFICATE-----")
        && !value.contains("PRIVATE KEY")
}

fn is_address(value: &str) -> bool {
    value.trim().parse::<Ipv4Addr>().is_ok() || value.trim().parse::<SocketAddrV4>().is_ok()
}

fn is_url(value: &str) -> bool {
    value.starts_with("https://") || value.starts_with("http://")
}

fn is_digits(value: &str) -> bool {
    value.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_phone_numbers(value: &str) -> bool {
    value.split(',').all(|number| is_phone_number(number.trim()))
}
