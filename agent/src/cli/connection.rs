//! The command line's WebSocket to an agent. It speaks the same messages as the IDE, one request at a time.

use std::io::{Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use plantroom_core::protocol::{self, Answer, Catalog, Command, Notice, Request};
use tokio_rustls::rustls::{ClientConnection, StreamOwned};
use tungstenite::http::{StatusCode, Uri};
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{ClientHandshake, ClientRequestBuilder, HandshakeError, Message, WebSocket};

use super::files;
use crate::{server, tls};

const TOKEN_VARIABLE: &str = "PLANTROOM_TOKEN";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// An agent sends something every second, so a longer silence means that it is gone.
const SILENCE: Duration = Duration::from_secs(15);

#[derive(clap::Args)]
pub struct AgentAddress {
    /// The agent to talk to; its token goes in PLANTROOM_TOKEN
    #[arg(long = "agent", global = true, value_name = "URL", env = "PLANTROOM_AGENT")]
    #[arg(default_value = concat!("http://", server::default_address!()), value_parser = parse_url)]
    url: Uri,
    /// A certificate to trust for an https agent, beside the system's
    #[arg(long, global = true, value_name = "FILE", env = "PLANTROOM_CA")]
    ca: Option<PathBuf>,
}

/// An open and authorised connection to an agent.
pub struct AgentConnection {
    socket: WebSocket<Box<dyn Stream>>,
    /// The app that the agent runs; empty where it has none.
    pub catalog: Catalog,
}

/// TCP, with or without TLS.
trait Stream: Read + Write {}

impl<T: Read + Write> Stream for T {}

impl AgentAddress {
    /// Returns once the agent has said which app it runs.
    pub fn connect(&self) -> Result<AgentConnection> {
        let token = read_token()?;
        let authority = self.url.authority().map_or("", |authority| authority.as_str());
        let stream =
            self.open_stream().with_context(|| format!("cannot reach an agent at {authority}"))?;
        // The stream has its TLS already, so the scheme is `ws` either way.
        let url = format!("ws://{authority}{}", server::SOCKET_PATH).parse()?;
        let request = ClientRequestBuilder::new(url)
            .with_header("Authorization", format!("Bearer {token}"))
            .with_sub_protocol(protocol::NAME);
        let limit = Some(server::MAX_MESSAGE_SIZE);
        let config = WebSocketConfig::default().max_message_size(limit).max_frame_size(limit);
        let (socket, _response) =
            tungstenite::client::client_with_config(request, stream, Some(config))
                .map_err(|error| explain_failed_handshake(&error, authority))?;

        let mut connection = AgentConnection { socket, catalog: Catalog::default() };
        loop {
            if let Notice::Catalog { .. } = connection.receive()? {
                return Ok(connection);
            }
        }
    }

    fn open_stream(&self) -> Result<Box<dyn Stream>> {
        // A URL has an IPv6 address in brackets.
        let host = self.url.host().unwrap_or_default().trim_matches(['[', ']']);
        let is_secure = self.url.scheme_str() == Some("https");
        let default_port = if is_secure { 443 } else { 80 };
        let stream = connect_to_any_address(host, self.url.port_u16().unwrap_or(default_port))?;
        stream.set_read_timeout(Some(SILENCE))?;
        stream.set_write_timeout(Some(SILENCE))?;
        stream.set_nodelay(true)?;
        if !is_secure {
            return Ok(Box::new(stream));
        }
        let certificate = match &self.ca {
            Some(path) => files::read_text(path)?,
            None => String::new(),
        };
        let config = tls::client(certificate.as_bytes())?;
        let session = ClientConnection::new(config, host.to_owned().try_into()?)?;
        Ok(Box::new(StreamOwned::new(session, stream)))
    }
}

impl AgentConnection {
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

    /// Sends a command, and leaves its answer to [`Self::receive`].
    pub fn send(&mut self, command: Command) -> Result<()> {
        // Answers come in the order of the requests, so one id does for all.
        let request = Request { id: 1, command };
        self.socket.send(Message::text(request.to_json())).map_err(explain_loss)
    }

    /// The next notice that this version understands. It keeps `catalog` up to date.
    pub fn receive(&mut self) -> Result<Notice> {
        loop {
            let Message::Text(text) = self.socket.read().map_err(explain_loss)? else { continue };
            let Some(notice) = Notice::from_json(&text) else { continue };
            if let Notice::Catalog { app } = &notice {
                self.catalog = app.clone().unwrap_or_default();
            }
            return Ok(notice);
        }
    }
}

/// Reads `--agent`, where `http://` may be left out.
fn parse_url(text: &str) -> Result<Uri> {
    let full = if text.contains("://") { text.to_owned() } else { format!("http://{text}") };
    match full.parse::<Uri>() {
        Ok(url) if matches!(url.scheme_str(), Some("http" | "https")) => Ok(url),
        _ => bail!("write it as http://HOST:PORT or https://HOST:PORT"),
    }
}

fn read_token() -> Result<String> {
    let token = std::env::var(TOKEN_VARIABLE).unwrap_or_default();
    if token.trim().is_empty() {
        bail!(
            "{TOKEN_VARIABLE} is not set; the token is in admin.token in the agent's data folder"
        );
    }
    Ok(token.trim().to_owned())
}

/// A name may have several addresses, such as one for IPv6 and one for IPv4. The error is the last one's.
fn connect_to_any_address(host: &str, port: u16) -> Result<TcpStream> {
    let mut last_error = anyhow!("the name has no address");
    for address in (host, port).to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, CONNECT_TIMEOUT) {
            Ok(stream) => return Ok(stream),
            Err(error) => last_error = error.into(),
        }
    }
    Err(last_error)
}

fn explain_failed_handshake(
    error: &HandshakeError<ClientHandshake<Box<dyn Stream>>>,
    authority: &str,
) -> anyhow::Error {
    use HandshakeError::Failure;
    use tungstenite::Error::{Http, Io};

    match error {
        Failure(Http(response)) if response.status() == StatusCode::UNAUTHORIZED => {
            anyhow!("the agent at {authority} refuses the token in {TOKEN_VARIABLE}")
        }
        Failure(Http(response)) if response.status() == StatusCode::SERVICE_UNAVAILABLE => {
            anyhow!("the agent at {authority} has as many clients as it allows")
        }
        Failure(Io(cause)) if cause.to_string().contains("certificate") => {
            anyhow!("{authority} is not trusted: {cause}. Give its certificate with --ca FILE")
        }
        _ => anyhow!("{authority} does not answer as a Plantroom agent: {error}"),
    }
}

fn explain_loss(error: tungstenite::Error) -> anyhow::Error {
    anyhow!("the connection to the agent is lost: {error}")
}
