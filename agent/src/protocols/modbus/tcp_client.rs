//! Carries the runtime's frames over one TCP connection, which it makes again when it must.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use plantroom_core::bus::slave::Peer;
use plantroom_core::runtime::PortEvent;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

use super::error::ModbusError;
use crate::links::Link;

/// For a connection to be made, and for a frame to be taken.
const TIMEOUT: Duration = Duration::from_secs(3);
/// A peer that has lost power never says so. After this many unanswered frames, a new connection
/// is tried.
const MAX_UNANSWERED: u32 = 4;

struct Connection<'a> {
    address: &'a str,
    /// None once the peer has closed it.
    stream: Option<TcpStream>,
    /// The frames that have been sent since the peer last said anything.
    unanswered: u32,
    /// The last frame, while it is unanswered and went into a connection that was not made for it.
    in_doubt: Option<SentFrame>,
    /// Whether the last frame was a scan's. Some peers hang up on a unit id that they do not have.
    is_scanning: bool,
}

struct SentFrame {
    bytes: Vec<u8>,
    time: Instant,
}

pub async fn serve(address: &str, link: &mut Link) -> Result<Infallible, ModbusError> {
    let stream = connect(address).await?;
    let mut connection = Connection {
        address,
        stream: Some(stream),
        unanswered: 0,
        in_doubt: None,
        is_scanning: false,
    };
    link.report_opened().await;
    loop {
        tokio::select! {
            bytes = connection.read() => match bytes {
                Some(bytes) => link.reporter.report(PortEvent::Received(Peer::default(), bytes)).await,
                None => connection.follow_closing().await?,
            },
            frame = link.next_frame() => {
                connection.is_scanning = frame.is_of_scan;
                connection.write(&frame.bytes).await?;
            }
        }
    }
}

impl Connection<'_> {
    /// Waits for some bytes, or gives none when the peer closes. Nothing is lost where the wait is cancelled.
    async fn read(&mut self) -> Option<Vec<u8>> {
        // With no stream, nothing can come until the next write has connected again.
        let Some(stream) = &mut self.stream else { return std::future::pending().await };
        let mut buffer = [0; 1024];
        let Ok(length @ 1..) = stream.read(&mut buffer).await else { return None };
        self.unanswered = 0;
        self.in_doubt = None;
        Some(buffer[..length].to_vec())
    }

    /// Many devices close a connection that is idle, and some after each answer. That is no fault, and a frame that
    /// crossed the closing on its way is sent again. Only a peer that closes on a new connection's frame has failed.
    async fn follow_closing(&mut self) -> Result<(), ModbusError> {
        self.stream = None;
        if self.unanswered == 0 {
            return Ok(());
        }
        match self.in_doubt.take() {
            Some(frame) if frame.time.elapsed() < TIMEOUT => self.write(&frame.bytes).await,
            _ if self.is_scanning => Ok(()),
            _ => Err(ModbusError::Closed),
        }
    }

    async fn write(&mut self, bytes: &[u8]) -> Result<(), ModbusError> {
        if self.unanswered > 0 && self.unanswered.is_multiple_of(MAX_UNANSWERED) {
            self.stream = None;
        }
        self.unanswered += 1;
        self.in_doubt = None;
        if let Some(stream) = &mut self.stream {
            match send(stream, bytes).await {
                Ok(()) => {
                    self.in_doubt = Some(SentFrame { bytes: bytes.to_vec(), time: Instant::now() });
                    return Ok(());
                }
                // The peer has closed, and the read has not seen it yet.
                Err(ModbusError::Socket(_)) => self.stream = None,
                Err(error) => return Err(error),
            }
        }
        let stream = self.stream.insert(connect(self.address).await?);
        send(stream, bytes).await
    }
}

async fn send(stream: &mut TcpStream, bytes: &[u8]) -> Result<(), ModbusError> {
    Ok(timeout(TIMEOUT, stream.write_all(bytes)).await.map_err(ModbusError::Stuck)??)
}

async fn connect(address: &str) -> Result<TcpStream, ModbusError> {
    let attempt = timeout(TIMEOUT, TcpStream::connect(address)).await;
    let stream = attempt.map_err(ModbusError::ConnectTimeout)?.map_err(ModbusError::Connect)?;
    stream.set_nodelay(true)?;
    Ok(stream)
}
