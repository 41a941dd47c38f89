//! A serial port, with the words for what can go wrong on one. Every serial protocol uses it.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::time::Duration;

use plantroom_core::bus::{LineSettings, Parity};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::error::Elapsed;
use tokio::time::{sleep, timeout};
use tokio_serial::{ClearBuffer, DataBits, SerialPort, SerialStream, StopBits};

const WRITE_TIMEOUT: Duration = Duration::from_secs(5);
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

pub struct SerialLine {
    port: SerialStream,
    settings: LineSettings,
}

/// Each reads as the end of a sentence that starts with the port's path.
#[derive(Debug, thiserror::Error)]
pub enum SerialError {
    #[error("cannot open it")]
    Open(#[source] tokio_serial::Error),
    #[error("it cannot do {0}")]
    Settings(LineSettings, #[source] tokio_serial::Error),
    #[error(transparent)]
    Clear(tokio_serial::Error),
    #[error("it takes no data")]
    Stuck(#[source] Elapsed),
    #[error("it is gone")]
    Broken(#[source] io::Error),
    #[error("it is gone")]
    Ended,
    #[error("it has been replaced")]
    Replaced,
}

impl SerialLine {
    /// Bytes that came before the port was opened are thrown away.
    pub fn open(path: &str, settings: LineSettings) -> Result<Self, SerialError> {
        let builder = tokio_serial::new(path, settings.baud);
        let mut port = SerialStream::open(&builder).map_err(SerialError::Open)?;
        configure(&mut port, settings).map_err(|error| SerialError::Settings(settings, error))?;
        port.clear(ClearBuffer::All).map_err(SerialError::Clear)?;
        Ok(Self { port, settings })
    }

    /// Touches the port only where the settings differ from those that it has.
    pub fn use_settings(&mut self, settings: LineSettings) -> Result<(), SerialError> {
        if self.settings == settings {
            return Ok(());
        }
        self.settings = settings;
        configure(&mut self.port, settings).map_err(|error| SerialError::Settings(settings, error))
    }

    /// Waits for some bytes, and returns them. Nothing is lost where the wait is cancelled.
    pub async fn read(&mut self) -> Result<Vec<u8>, SerialError> {
        let mut buffer = [0; 1024];
        match self.port.read(&mut buffer).await.map_err(SerialError::Broken)? {
            0 => Err(SerialError::Ended),
            length => Ok(buffer[..length].to_vec()),
        }
    }

    pub async fn write(&mut self, bytes: &[u8]) -> Result<(), SerialError> {
        let written = timeout(WRITE_TIMEOUT, self.port.write_all(bytes)).await;
        written.map_err(SerialError::Stuck)?.map_err(SerialError::Broken)
    }

    /// Throws away what has arrived and has not been read.
    pub fn discard_input(&mut self) -> Result<(), SerialError> {
        self.port.clear(ClearBuffer::Input).map_err(SerialError::Clear)
    }
}

/// For a port that a library reads: returns once the device has been unplugged or replaced.
pub async fn until_lost(path: &str) -> SerialError {
    let mut first = None;
    loop {
        let device = match std::fs::metadata(path) {
            Ok(device) => device,
            Err(error) => return SerialError::Broken(error),
        };
        let identity = (device.ino(), device.rdev(), device.ctime());
        if *first.get_or_insert(identity) != identity {
            return SerialError::Replaced;
        }
        sleep(WATCH_INTERVAL).await;
    }
}

fn configure(port: &mut SerialStream, settings: LineSettings) -> tokio_serial::Result<()> {
    port.set_baud_rate(settings.baud)?;
    port.set_parity(match settings.parity {
        Parity::None => tokio_serial::Parity::None,
        Parity::Even => tokio_serial::Parity::Even,
        Parity::Odd => tokio_serial::Parity::Odd,
    })?;
    port.set_data_bits(if settings.data_bits == 7 { DataBits::Seven } else { DataBits::Eight })?;
    port.set_stop_bits(if settings.stop_bits == 2 { StopBits::Two } else { StopBits::One })
}
