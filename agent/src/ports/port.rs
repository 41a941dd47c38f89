//! A port as a user writes it, after `--bus` or in a connection.

use std::fmt;
use std::str::FromStr;

/// `--bus NAME=PORT`
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    pub bus: String,
    pub port: Port,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Port {
    /// The path of a serial device.
    Serial(String),
    /// An address to connect to or to listen on, without its scheme.
    Network { address: String, is_secure: bool },
}

/// Why a text is no port. It never repeats the text, which may hold a password.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum PortError {
    #[error("a password does not belong in the address; give it as the connection's `password`")]
    HoldsPassword,
    #[error("an address may start with tcp://, udp://, mqtt://, mqtts://, http:// or https://")]
    UnknownScheme,
    #[error("write it like rs485=/dev/ttyUSB0 or lan=192.168.1.50:502")]
    NotAMapping,
}

impl FromStr for Mapping {
    type Err = PortError;

    fn from_str(text: &str) -> Result<Self, PortError> {
        let (bus, port) = text.split_once('=').ok_or(PortError::NotAMapping)?;
        if bus.is_empty() || port.is_empty() {
            return Err(PortError::NotAMapping);
        }
        Ok(Self { bus: bus.to_owned(), port: port.parse()? })
    }
}

impl FromStr for Port {
    type Err = PortError;

    fn from_str(text: &str) -> Result<Self, PortError> {
        let Some((scheme, address)) = text.split_once("://") else {
            if is_host_and_port(text) {
                return Ok(Self::Network { address: text.to_owned(), is_secure: false });
            }
            return Ok(Self::Serial(text.to_owned()));
        };
        if address.contains('@') {
            return Err(PortError::HoldsPassword);
        }
        let is_secure = match scheme {
            "tcp" | "udp" | "mqtt" | "http" => false,
            "mqtts" | "https" => true,
            _ => return Err(PortError::UnknownScheme),
        };
        Ok(Self::Network { address: address.trim_end_matches('/').to_owned(), is_secure })
    }
}

impl fmt::Display for Port {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Serial(path) => formatter.write_str(path),
            Self::Network { address, .. } => formatter.write_str(address),
        }
    }
}

/// A path under `/dev/serial/by-path` has colons and digits too, so a slash rules an address out.
fn is_host_and_port(text: &str) -> bool {
    let Some((_, port)) = text.rsplit_once(':') else { return false };
    !text.contains('/') && port.parse::<u16>().is_ok()
}
