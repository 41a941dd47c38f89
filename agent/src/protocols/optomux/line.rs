//! A serial port that carries lines of text, each ended by a carriage return.

use plantroom_core::bus::optomux::MAX_LINE;

use crate::ports::serial::{SerialError, SerialLine};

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

    pub fn discard_input(&mut self) -> Result<(), SerialError> {
        self.unread.clear();
        self.port.discard_input()
    }
}

/// A line as the bus monitor shows it. Optomux's manuals list commands in just this form.
pub fn as_text(line: &[u8]) -> String {
    String::from_utf8_lossy(line).trim_end().to_owned()
}
