//! The flags of `plantroom serve`.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use axum::http::{HeaderValue, Uri};
use plantroom_core::time::Micros;

use crate::ports::Mapping;

/// A macro, so that the command line can make its default URL of it while it is compiled.
macro_rules! default_address {
    () => {
        "127.0.0.1:7420"
    };
}
pub(crate) use default_address;

#[derive(clap::Args)]
pub struct Options {
    /// The address and port to listen on
    #[arg(long, value_name = "ADDR", default_value = default_address!())]
    pub listen: String,
    /// Where the app, its values and the token are kept [default: ~/.local/share/plantroom]
    #[arg(long, value_name = "DIR")]
    pub data: Option<PathBuf>,
    /// Put a bus of the project on a serial port or at HOST:PORT
    #[arg(long = "bus", value_name = "NAME=PORT")]
    pub buses: Vec<Mapping>,
    /// Let an IDE that is served from elsewhere connect, like https://tools.example
    #[arg(long = "allow-origin", value_name = "ORIGIN", value_parser = parse_origin)]
    pub origins: Vec<HeaderValue>,
    /// Serve HTTPS with this certificate chain, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The certificate's private key, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// How much of the runtime's inputs to keep for replays, or `off`
    #[arg(long, value_name = "DURATION", default_value = "24h", value_parser = parse_record)]
    record: Micros,
    /// Print the sign-in link, as the first start does
    #[arg(long)]
    pub print_link: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("write it as https://HOST or http://HOST:PORT")]
struct NotAnOrigin;

impl Options {
    /// None where nothing is to be recorded.
    pub fn recording_length(&self) -> Option<Duration> {
        if self.record == Micros::ZERO { None } else { Some(self.record.into()) }
    }
}

/// In the form that a browser sends: lower case, and with no path.
fn parse_origin(text: &str) -> Result<HeaderValue, NotAnOrigin> {
    let url: Uri = text.parse().map_err(|_| NotAnOrigin)?;
    let scheme = url.scheme().ok_or(NotAnOrigin)?;
    let authority = url.authority().ok_or(NotAnOrigin)?;
    format!("{scheme}://{authority}").to_lowercase().parse().map_err(|_| NotAnOrigin)
}

fn parse_record(text: &str) -> Result<Micros, <Micros as FromStr>::Err> {
    if text == "off" { Ok(Micros::ZERO) } else { text.parse() }
}
