//! AT commands on the modem's serial port. Every call blocks, but never for long without a reason.

use std::io::{ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use plantroom_core::bus::sms::Pdu;
use tokio_serial::SerialPort;

use super::error::ModemError;
use super::replies::{Sim, caller_in, is_busy, is_error, sim_in};

/// The longest that one read of the port blocks.
const READ_TIMEOUT: Duration = Duration::from_millis(200);
const COMMAND_TIMEOUT: Duration = Duration::from_secs(5);
/// The network may take this long over a text.
const SENDING_TIMEOUT: Duration = Duration::from_secs(60);
/// A SIM is busy for some seconds after it has got power or its PIN.
const BUSY_TIMEOUT: Duration = Duration::from_secs(30);
const BUSY_PAUSE: Duration = Duration::from_millis(500);
/// A babbling port must not fill the memory.
const MAX_UNREAD: usize = 1024;
const MAX_ANSWER: usize = 1000;

/// The modem asks for a text with this, and no line end follows it.
const PROMPT: &str = ">";
/// Ctrl-Z, which ends a text.
const END_OF_TEXT: char = '\x1a';

pub struct AtLine {
    port: Box<dyn SerialPort>,
    unread: Vec<u8>,
    /// A call may be announced in the middle of any answer, so it is kept until it is asked for.
    caller: Option<String>,
    is_hung_up_by_ath: bool,
}

impl AtLine {
    pub fn open(path: &str, baud_rate: u32) -> Result<Self, ModemError> {
        let port = tokio_serial::new(path, baud_rate).timeout(READ_TIMEOUT).open();
        let port = port.map_err(|error| ModemError::Open(path.to_owned(), error))?;
        Ok(Self { port, unread: Vec::new(), caller: None, is_hung_up_by_ath: false })
    }

    /// Returns the lines that came before the `OK`, joined.
    pub fn command(&mut self, command: &str) -> Result<String, ModemError> {
        patiently(|| self.exchange(&format!("{command}\r"), "OK", COMMAND_TIMEOUT))
    }

    /// For a command that not every model has. Returns whether this one took it.
    pub fn offer(&mut self, command: &str) -> Result<bool, ModemError> {
        match self.command(command) {
            Ok(_) => Ok(true),
            Err(ModemError::Refuses(_)) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Waits until the SIM is in none of the `passing` states, and returns its state.
    pub fn await_sim(&mut self, passing: &[Sim]) -> Result<Sim, ModemError> {
        patiently(|| {
            let sim = sim_in(&self.exchange("AT+CPIN?\r", "OK", COMMAND_TIMEOUT)?);
            if passing.contains(&sim) { Err(ModemError::Busy) } else { Ok(sim) }
        })
    }

    /// Sends one part of a text. It goes as hexadecimal digits, so it cannot command the modem.
    pub fn send_pdu(&mut self, pdu: &Pdu) -> Result<(), ModemError> {
        patiently(|| {
            self.exchange(&format!("AT+CMGS={}\r", pdu.length), PROMPT, COMMAND_TIMEOUT)?;
            self.exchange(&format!("{}{END_OF_TEXT}", pdu.hex), "OK", SENDING_TIMEOUT)?;
            Ok(())
        })
    }

    /// Has each call announced with its number, and makes sure that it can be ended.
    pub fn expect_calls(&mut self) -> Result<(), ModemError> {
        self.command("AT+CLIP=1")?;
        // Without this, some models answer `ATH` with `OK` and let a voice call ring on.
        self.is_hung_up_by_ath = self.offer("AT+CVHU=0")?;
        Ok(())
    }

    /// Listens for a moment. Where somebody is calling, hangs up and returns the number.
    pub fn reject_call(&mut self) -> Result<Option<String>, ModemError> {
        self.next_line()?;
        let Some(caller) = self.caller.take() else { return Ok(None) };
        let has_hung_up = self.offer("ATH")?;
        if !has_hung_up || !self.is_hung_up_by_ath {
            self.offer("AT+CHUP")?;
        }
        // The same call may have rung once more meanwhile.
        self.caller = None;
        Ok(Some(caller))
    }

    /// Sends `text`, and returns the lines that came before the line `end`.
    fn exchange(&mut self, text: &str, end: &str, timeout: Duration) -> Result<String, ModemError> {
        self.port.write_all(text.as_bytes()).map_err(ModemError::Stuck)?;
        let deadline = Instant::now() + timeout;
        let mut answer = String::new();
        while Instant::now() < deadline {
            let Some(line) = self.next_line()? else { continue };
            if line == end {
                return Ok(answer);
            }
            if is_error(&line) {
                return Err(if is_busy(&line) {
                    ModemError::Busy
                } else {
                    ModemError::Refuses(line)
                });
            }
            if answer.len() < MAX_ANSWER {
                answer += &line;
            }
        }
        Err(ModemError::Silent)
    }

    /// None where no whole line comes within a moment. The prompt counts as one.
    fn next_line(&mut self) -> Result<Option<String>, ModemError> {
        if self.end_of_line().is_none() {
            self.read_more()?;
        }
        let Some(end) = self.end_of_line() else { return Ok(None) };
        let line = String::from_utf8_lossy(&self.unread[..=end]).trim().to_owned();
        self.unread.drain(..=end);
        if let Some(number) = caller_in(&line) {
            self.caller = Some(number.to_owned());
        }
        Ok(Some(line))
    }

    /// The place of the first line's last byte.
    fn end_of_line(&self) -> Option<usize> {
        if self.unread.starts_with(PROMPT.as_bytes()) {
            return Some(0);
        }
        self.unread.iter().position(|byte| matches!(byte, b'\r' | b'\n'))
    }

    fn read_more(&mut self) -> Result<(), ModemError> {
        let mut buffer = [0; 256];
        match self.port.read(&mut buffer) {
            Ok(length @ 1..) => self.unread.extend(&buffer[..length]),
            Err(error) if error.kind() == ErrorKind::TimedOut => {}
            _ => return Err(ModemError::Gone),
        }
        self.unread.drain(..self.unread.len().saturating_sub(MAX_UNREAD));
        Ok(())
    }
}

/// Repeats an `attempt` for as long as the SIM is busy, within reason.
fn patiently<T>(mut attempt: impl FnMut() -> Result<T, ModemError>) -> Result<T, ModemError> {
    let deadline = Instant::now() + BUSY_TIMEOUT;
    loop {
        match attempt() {
            Err(ModemError::Busy) if Instant::now() < deadline => std::thread::sleep(BUSY_PAUSE),
            result => return result,
        }
    }
}
