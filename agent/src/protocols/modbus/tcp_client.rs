//! Carries the runtime's frames over one TCP connection, which it makes again when it must.

use std::convert::Infallible;
use std::time::Duration;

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
    /// None once the peer has closed it while it was idle.
    stream: Option<TcpStream>,
    /// The frames that have been sent since the peer last said anything.
    unanswered: u32,
}

pub async fn serve(address: &str, link: &mut Link) -> Result<Infallible, ModbusError> {
    let stream = connect(address).await?;
    let mut connection = Connection { address, stream: Some(stream), unanswered: 0 };
    link.report_opened().await;
    loop {
        tokio::select! {
            bytes = connection.read() => {
                link.reporter.report(PortEvent::Received(Peer::default(), bytes?)).await;
            }
            frame = link.next_frame() => connection.write(&frame.bytes).await?,
        }
    }
}

impl Connection<'_> {
    /// Waits for some bytes. Nothing is lost where the wait is cancelled.
    async fn read(&mut self) -> Result<Vec<u8>, ModbusError> {
        if let Some(stream) = &mut self.stream {
            let mut buffer = [0; 1024];
            if let Ok(length @ 1..) = stream.read(&mut buffer).await {
                self.unanswered = 0;
                return Ok(buffer[..length].to_vec());
            }
            if self.unanswered > 0 {
                return Err(ModbusError::Closed);
            }
            // Many devices close a connection that is idle, which is no fault.
            self.stream = None;
        }
        // Nothing can come until the next write has connected again.
        std::future::pending().await
    }

    async fn write(&mut self, bytes: &[u8]) -> Result<(), ModbusError> {
        if self.unanswered > 0 && self.unanswered.is_multiple_of(MAX_UNANSWERED) {
            self.stream = None;
        }
        let stream = match &mut self.stream {
            Some(stream) => stream,
            None => self.stream.insert(connect(self.address).await?),
        };
        timeout(TIMEOUT, stream.write_all(bytes)).await.map_err(ModbusError::Stuck)??;
        self.unanswered += 1;
        Ok(())
    }
}

async fn connect(address: &str) -> Result<TcpStream, ModbusError> {
    let attempt = timeout(TIMEOUT, TcpStream::connect(address)).await;
    let stream = attempt.map_err(ModbusError::ConnectTimeout)?.map_err(ModbusError::Connect)?;
    stream.set_nodelay(true)?;
    Ok(stream)
}
