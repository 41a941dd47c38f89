//! A serial port that carries lines of text, each ended by a carriage return.

use std::time::Duration;

use plantroom_core::bus::optomux::MAX_LINE;
use tokio::time::timeout;

use crate::ports::serial::{SerialError, SerialLine};

/// A babbling port would never be empty.
const MAX_WAITING_LINES: usize = 8;

pub struct TextLine {
    port: SerialLine,
    unread: Vec<u8>,
}

impl TextLine {
    pub fn new(port: SerialLine) -> Self {
        Self { port, unread: Vec::new() }
    }

    /// `bytes` hold their own carriage return.
    pub async fn send(&mut self, bytes: &[u8]) -> Result<(), SerialError> {
        self.port.write(bytes).await
    }

    /// The next line, less its end and any blanks or noise that cannot be printed.
    pub async fn receive(&mut self) -> Result<Vec<u8>, SerialError> {
        loop {
            if let Some(end) = self.unread.iter().position(|&byte| byte == b'\r') {
                return Ok(self.unread.drain(..=end).filter(u8::is_ascii_graphic).collect());
            }
            // Noise with no end must not fill the memory.
            self.unread.drain(..self.unread.len().saturating_sub(MAX_LINE));
            self.unread.extend(self.port.read().await?);
        }
    }

    /// Empties the port, and returns the first whole lines that were waiting there.
    pub async fn take_waiting(&mut self) -> Result<Vec<Vec<u8>>, SerialError> {
        let mut lines = Vec::new();
        while lines.len() < MAX_WAITING_LINES
            && let Ok(line) = timeout(Duration::ZERO, self.receive()).await
        {
            lines.push(line?);
        }
        self.unread.clear();
        self.port.discard_input()?;
        Ok(lines)
    }
}

/// A line as the bus monitor shows it: as Optomux's manuals list it, and then what it means.
pub fn shown(line: &[u8], meaning: Option<String>) -> String {
    let text = String::from_utf8_lossy(line.trim_ascii_end());
    match meaning {
        Some(meaning) => format!("{text} ({meaning})"),
        None => text.into_owned(),
    }
}
