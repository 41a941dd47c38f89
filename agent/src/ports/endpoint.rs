//! A bus's port together with how to sign in there, gathered from `--bus` and the connections.

use std::num::ParseIntError;

use plantroom_core::protocol::{Connection, ConnectionKind};

use super::port::{Mapping, Port};

/// It has no `Debug`, so that the password cannot reach a log.
#[derive(Clone, PartialEq)]
pub struct Endpoint {
    pub port: Port,
    pub user: String,
    pub password: String,
    /// A certificate to trust beside the system's, in PEM, or empty.
    pub certificate: String,
    pub bacnet: BacnetSettings,
}

/// Each is the connection's setting of that name, and may be empty.
#[derive(Clone, Default, PartialEq)]
pub struct BacnetSettings {
    pub broadcast: String,
    pub bbmd: String,
    pub bbmd_table: String,
    pub allow: String,
}

/// Why an endpoint does not suit a protocol.
#[derive(Debug, thiserror::Error)]
pub enum EndpointError {
    #[error("this kind of bus needs a serial port")]
    NotSerial,
    #[error("this kind of bus needs an address, like HOST:PORT")]
    NotNetwork,
    #[error("the port is not a number up to 65535")]
    PortNumber(#[source] ParseIntError),
}

impl Endpoint {
    /// None where neither a `--bus` nor a connection gives the bus a port. A `--bus` goes before
    /// the connection's port, but the connection's other settings still hold.
    pub fn of(bus: &str, mappings: &[Mapping], connections: &[Connection]) -> Option<Self> {
        let connection = connections.iter().find(|connection| {
            connection.id.kind == ConnectionKind::Bus && connection.id.name == bus
        });
        let port = match mappings.iter().find(|mapping| mapping.bus == bus) {
            Some(mapping) => mapping.port.clone(),
            None => connection?.get("port").parse().ok()?,
        };
        let Some(connection) = connection else { return Some(Self::at(port)) };
        Some(Self {
            port,
            user: connection.get("user").to_owned(),
            password: connection.get("password").to_owned(),
            certificate: connection.get("ca").to_owned(),
            bacnet: BacnetSettings {
                broadcast: connection.get("broadcast").to_owned(),
                bbmd: connection.get("bbmd").to_owned(),
                bbmd_table: connection.get("bbmd_table").to_owned(),
                allow: connection.get("allow").to_owned(),
            },
        })
    }

    /// A port with no connection, and so with no secrets.
    pub fn at(port: Port) -> Self {
        Self {
            port,
            user: String::new(),
            password: String::new(),
            certificate: String::new(),
            bacnet: BacnetSettings::default(),
        }
    }

    pub fn serial_path(&self) -> Result<&str, EndpointError> {
        match &self.port {
            Port::Serial(path) => Ok(path),
            Port::Network { .. } => Err(EndpointError::NotSerial),
        }
    }

    pub fn address(&self) -> Result<&str, EndpointError> {
        match &self.port {
            Port::Network { address, .. } => Ok(address),
            Port::Serial(_) => Err(EndpointError::NotNetwork),
        }
    }

    /// See [`host_and_port`].
    pub fn host_and_port(&self, usual_port: u16) -> Result<(&str, u16), EndpointError> {
        host_and_port(self.address()?, usual_port)
    }

    /// Whether the address asks for TLS.
    pub fn is_secure(&self) -> bool {
        matches!(self.port, Port::Network { is_secure: true, .. })
    }
}

/// Splits `HOST[:PORT]`. An IPv6 host stands in brackets, which are taken off.
pub fn host_and_port(address: &str, usual_port: u16) -> Result<(&str, u16), EndpointError> {
    let (host, port) = match address.rsplit_once(':') {
        Some((host, port)) if !address.ends_with(']') => {
            (host, port.parse().map_err(EndpointError::PortNumber)?)
        }
        _ => (address, usual_port),
    };
    Ok((host.trim_matches(['[', ']']), port))
}
