//! The command line's WebSocket to an agent.

use std::io::{Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;
use tokio_rustls::rustls::{ClientConnection, StreamOwned};

use anyhow::{Context, Result, anyhow, bail};
use plantroom_core::protocol::{self, Answer, Catalog, Command, Notice, Request};
use tungstenite::http::{StatusCode, Uri};
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{ClientRequestBuilder, HandshakeError, Message, WebSocket};

use crate::server;

const TOKEN_VARIABLE: &str = "PLANTROOM_TOKEN";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// An agent sends something every second, so a longer silence means that it is gone.
const SILENCE: Duration = Duration::from_secs(15);

#[derive(clap::Args)]
pub struct AgentAddress {
    /// The agent to talk to; its token goes in PLANTROOM_TOKEN
    #[arg(long = "agent", global = true, value_name = "URL", env = "PLANTROOM_AGENT")]
    #[arg(default_value = concat!("http://", server::default_address!()), value_parser = address)]
    url: Uri,
    /// A certificate to trust for an https agent, beside the system's
    #[arg(long, global = true, value_name = "FILE", env = "PLANTROOM_CA")]
    ca: Option<PathBuf>,
}

pub struct Connection {
    socket: WebSocket<Box<dyn Stream>>,
    /// The app that the agent runs; empty where it has none.
    pub catalog: Catalog,
}

trait Stream: Read + Write {}

impl<T: Read + Write> Stream for T {}

impl AgentAddress {
    pub fn connect(&self) -> Result<Connection> {
        let token = std::env::var(TOKEN_VARIABLE).unwrap_or_default();
        if token.trim().is_empty() {
            bail!(
                "{TOKEN_VARIABLE} is not set; the token is in admin.token in the agent's data folder"
            );
        }
        let authority = self.url.authority().map_or("", |authority| authority.as_str());
        let stream =
            self.stream().with_context(|| format!("cannot reach an agent at {authority}"))?;
        let request =
            ClientRequestBuilder::new(format!("ws://{authority}{}", server::SOCKET_PATH).parse()?)
                .with_header("Authorization", format!("Bearer {}", token.trim()))
                .with_sub_protocol(protocol::NAME);
        let limit = Some(server::MAX_MESSAGE_SIZE);
        let config = WebSocketConfig::default().max_message_size(limit).max_frame_size(limit);
        match tungstenite::client::client_with_config(request, stream, Some(config)) {
            Ok((socket, _)) => Connection { socket, catalog: Catalog::default() }.greeted(),
            Err(HandshakeError::Failure(tungstenite::Error::Http(response)))
                if response.status() == StatusCode::UNAUTHORIZED =>
            {
                bail!("the agent at {authority} refuses the token in {TOKEN_VARIABLE}")
            }
            Err(HandshakeError::Failure(tungstenite::Error::Http(response)))
                if response.status() == StatusCode::SERVICE_UNAVAILABLE =>
            {
                bail!("the agent at {authority} has as many clients as it allows")
            }
            Err(HandshakeError::Failure(tungstenite::Error::Io(error)))
                if error.to_string().contains("certificate") =>
            {
                bail!("{authority} is not trusted: {error}. Give its certificate with --ca FILE")
            }
            Err(error) => bail!("{authority} does not answer as a Plantroom agent: {error}"),
        }
    }

    fn stream(&self) -> Result<Box<dyn Stream>> {
        let host = self.url.host().unwrap_or_default().trim_matches(['[', ']']);
        let is_secure = self.url.scheme_str() == Some("https");
        let mut outcome = Err(anyhow!("the name has no address"));
        for address in (host, self.url.port_u16().unwrap_or(if is_secure { 443 } else { 80 }))
            .to_socket_addrs()?
        {
            outcome =
                outcome.or_else(|_| Ok(TcpStream::connect_timeout(&address, CONNECT_TIMEOUT)?));
        }
        let stream = outcome?;
        stream.set_read_timeout(Some(SILENCE))?;
        stream.set_write_timeout(Some(SILENCE))?;
        stream.set_nodelay(true)?;
        if !is_secure {
            return Ok(Box::new(stream));
        }
        let config = crate::tls::client(
            self.ca
                .as_deref()
                .map(super::files::read_text)
                .transpose()?
                .unwrap_or_default()
                .as_bytes(),
        )?;
        Ok(Box::new(StreamOwned::new(
            ClientConnection::new(config, host.to_owned().try_into()?)?,
            stream,
        )))
    }
}

impl Connection {
    fn greeted(mut self) -> Result<Self> {
        loop {
            if let Notice::Catalog { .. } = self.receive()? {
                return Ok(self);
            }
        }
    }

    /// Sends a command and waits for its answer.
    pub fn ask(&mut self, command: Command) -> Result<Answer> {
        self.send(command)?;
        loop {
            match self.receive()? {
                Notice::Done { answer, .. } => return Ok(*answer),
                Notice::Refused { message, .. } => bail!(message),
                _ => {}
            }
        }
    }

    pub fn send(&mut self, command: Command) -> Result<()> {
        self.socket.send(Message::text(Request { id: 1, command }.to_json())).map_err(lost)
    }

    /// The next notice that this version understands.
    pub fn receive(&mut self) -> Result<Notice> {
        loop {
            if let Message::Text(text) = self.socket.read().map_err(lost)?
                && let Some(notice) = Notice::from_json(&text)
            {
                if let Notice::Catalog { app } = &notice {
                    self.catalog = app.clone().unwrap_or_default();
                }
                return Ok(notice);
            }
        }
    }
}

fn lost(error: tungstenite::Error) -> anyhow::Error {
    anyhow!("the connection to the agent is lost: {error}")
}

fn address(text: &str) -> Result<Uri, String> {
    let full = if text.contains("://") { text.to_owned() } else { format!("http://{text}") };
    let url =
        full.parse::<Uri>().ok().filter(|url| matches!(url.scheme_str(), Some("http" | "https")));
    url.ok_or_else(|| "write it as http://HOST:PORT or https://HOST:PORT".to_owned())
}
