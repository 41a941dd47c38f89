//! Where a bus is, and how to sign in there.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Result, bail};
use plantroom_core::protocol::{Connection, ConnectionKind};

/// `--bus NAME=PORT`
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    pub bus: String,
    pub port: Port,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Port {
    Serial(String),
    /// To connect to or to listen on.
    Network {
        address: String,
        is_secure: bool,
    },
}

/// It has no `Debug`, so that the password cannot reach a log.
#[derive(Clone, PartialEq)]
pub struct Endpoint {
    pub port: Port,
    pub user: String,
    pub password: String,
    /// In PEM, or empty.
    pub certificate: String,
    pub broadcast: String,
}

impl Endpoint {
    /// A `--bus` goes before the stored connection's port.
    pub fn of(bus: &str, mappings: &[Mapping], connections: &[Connection]) -> Option<Self> {
        let stored = connections.iter().find(|connection| {
            connection.id.kind == ConnectionKind::Bus && connection.id.name == bus
        });
        let port = mappings
            .iter()
            .find(|mapping| mapping.bus == bus)
            .map(|mapping| mapping.port.clone())
            .or_else(|| stored?.get("port").parse().ok())?;
        let setting = |key| stored.map(|stored| stored.get(key).to_owned());
        Some(Self {
            user: setting("user").unwrap_or_default(),
            password: setting("password").unwrap_or_default(),
            certificate: setting("ca").unwrap_or_default(),
            ..Self::at(port, setting("broadcast"))
        })
    }

    pub fn at(port: Port, broadcast: Option<String>) -> Self {
        Self {
            port,
            user: String::new(),
            password: String::new(),
            certificate: String::new(),
            broadcast: broadcast.unwrap_or_else(|| std::net::Ipv4Addr::BROADCAST.to_string()),
        }
    }

    pub fn serial_path(&self) -> Result<&str> {
        let Port::Serial(path) = &self.port else { bail!("this kind of bus needs a serial port") };
        Ok(path)
    }

    pub fn address(&self) -> Result<&str> {
        let Port::Network { address, .. } = &self.port else {
            bail!("this kind of bus needs an address, like HOST:PORT")
        };
        Ok(address)
    }

    pub fn host_and_port(&self, usual: u16) -> Result<(&str, u16)> {
        host_and_port(self.address()?, usual)
    }

    pub fn is_secure(&self) -> bool {
        matches!(self.port, Port::Network { is_secure: true, .. })
    }
}

pub fn host_and_port(address: &str, usual: u16) -> Result<(&str, u16)> {
    let (host, port) = match address.rsplit_once(':').filter(|_| !address.ends_with(']')) {
        Some((host, port)) => (host, port.parse().context("the port is not a number up to 65535")?),
        None => (address, usual),
    };
    Ok((host.trim_matches(['[', ']']), port))
}

impl FromStr for Port {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let network = |address: &str, is_secure| {
            Ok(Self::Network { address: address.trim_end_matches('/').to_owned(), is_secure })
        };
        match text.split_once("://") {
            Some((_, address)) if address.contains('@') => Err(
                "a password does not belong in the address; give it as the connection's `password`",
            ),
            Some(("tcp" | "udp" | "mqtt" | "http", address)) => network(address, false),
            Some(("mqtts" | "https", address)) => network(address, true),
            Some(_) => Err(
                "an address may start with tcp://, udp://, mqtt://, mqtts://, http:// or https://",
            ),
            None if !text.contains('/')
                && text.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok()) =>
            {
                network(text, false)
            }
            None => Ok(Self::Serial(text.to_owned())),
        }
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Serial(text) | Self::Network { address: text, .. }) = self;
        f.write_str(text)
    }
}

impl FromStr for Mapping {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').filter(|(bus, port)| !bus.is_empty() && !port.is_empty());
        let (bus, port) =
            parts.ok_or("write it like rs485=/dev/ttyUSB0 or lan=192.168.1.50:502")?;
        Ok(Self { bus: bus.to_owned(), port: port.parse()? })
    }
}
