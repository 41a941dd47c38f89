//! A GSM modem on a serial port: it sends texts, and reports verified callers.

use std::io::{ErrorKind, Read, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use plantroom_core::app::is_phone_number;
use plantroom_core::bus::sms;
use plantroom_core::protocol::{Connection, ConnectionKind};
use tokio_serial::SerialPort;

use super::queue::Message;
use super::{Failure, Outbox};
use crate::control_handle::ControlHandle;
use crate::worker::{self, Job, Worker};

const PATIENCE: Duration = Duration::from_secs(5);
/// The network may take this long over a text.
const SENDING: Duration = Duration::from_secs(60);
const REOPEN_AFTER: Duration = Duration::from_secs(5);
/// A modem that has restarted has forgotten its settings, so they are repeated.
const PREPARE_AFTER: Duration = Duration::from_secs(60);
/// Long enough for a program that runs every second to see it.
const PULSE: Duration = Duration::from_millis(2100);

pub struct Modem {
    settings: Option<Connection>,
    line: Option<Line>,
    next_preparation: Instant,
    /// A SIM locks after three wrong PINs, so a refused one is not tried again until the settings are saved anew.
    is_pin_refused: bool,
    control: ControlHandle,
    outbox: Worker<Outbox>,
}

struct Line {
    port: Box<dyn SerialPort>,
    unread: Vec<u8>,
    caller: Option<String>,
}

impl Modem {
    pub(super) fn start(
        control: ControlHandle,
        outbox: Worker<Outbox>,
    ) -> std::io::Result<Worker<Self>> {
        let (own, jobs) = Worker::new();
        let modem = Self {
            settings: None,
            line: None,
            next_preparation: Instant::now(),
            is_pin_refused: false,
            control,
            outbox,
        };
        worker::thread("modem", move || modem.run(&jobs)).map(|()| own)
    }

    pub(super) fn configure(&mut self, settings: Option<Connection>) {
        if self.settings != settings {
            (self.settings, self.line, self.next_preparation, self.is_pin_refused) =
                (settings, None, Instant::now(), false);
            // A stop in the middle of a pulse would have left it on.
            self.show_caller(0.0, "the modem");
        }
    }

    pub(super) fn send(&mut self, message: &Message) -> Result<(), Failure> {
        let number =
            message.letter.to.first().filter(|number| is_phone_number(number)).ok_or_else(
                || Failure { reason: "that is no phone number".to_owned(), is_final: true },
            )?;
        let sent = self.prepare().and_then(|line| {
            sms::submit(number, &message.text(), message.id as u8).iter().try_for_each(|pdu| {
                line.converse(&format!("AT+CMGS={}\r", pdu.length), ">", PATIENCE)?;
                line.converse(&format!("{}\x1a", pdu.hex), "OK", SENDING).map(drop)
            })
        });
        Ok(sent.inspect_err(|_| self.line = None)?)
    }

    fn run(mut self, jobs: &Receiver<Job<Self>>) {
        loop {
            let pause = match (&self.settings, &self.line) {
                (None, _) => Duration::from_secs(3600),
                (_, None) => Duration::from_millis(200),
                _ => Duration::ZERO,
            };
            match jobs.recv_timeout(pause) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if let Err(error) = self.listen() {
                (self.line, self.next_preparation) = (None, Instant::now() + REOPEN_AFTER);
                self.outbox.ask(move |outbox| {
                    outbox.set_trouble(ConnectionKind::Modem, Some(format!("{error:#}")))
                });
            }
        }
    }

    fn listen(&mut self) -> Result<()> {
        if self.settings.is_some() && Instant::now() >= self.next_preparation {
            self.prepare()?;
            self.outbox.ask(|outbox| outbox.set_trouble(ConnectionKind::Modem, None));
        }
        let (Some(line), Some(settings)) = (&mut self.line, &self.settings) else { return Ok(()) };
        line.next_line()?;
        let Some(caller) = line.caller.take() else { return Ok(()) };
        line.command("ATH")?;
        line.caller = None;
        if is_phone_number(&caller)
            && settings.get("callers").split(',').any(|known| known.trim() == caller)
        {
            self.show_caller(1.0, &caller);
            std::thread::sleep(PULSE);
            self.show_caller(0.0, &caller);
        }
        Ok(())
    }

    /// SPL programs have an input of this name.
    fn show_caller(&self, value: f64, by: &str) {
        self.control.set_in_every_program("CALLER", value, by.to_owned());
    }

    fn prepare(&mut self) -> Result<&mut Line> {
        let settings = self.settings.as_ref().context("there is no modem")?;
        let line = match self.line.take() {
            Some(line) => line,
            None => {
                let port = tokio_serial::new(settings.get("port"), settings.get("baud").parse()?)
                    .timeout(Duration::from_millis(200))
                    .open()
                    .with_context(|| format!("cannot open {}", settings.get("port")))?;
                Line { port, unread: Vec::new(), caller: None }
            }
        };
        let line = self.line.insert(line);
        // The escape ends a text that was left half sent.
        line.command("\x1bATE0")?;
        if !line.command("AT+CPIN?")?.contains("READY") {
            ensure!(!settings.get("pin").is_empty(), "the SIM needs its PIN");
            ensure!(!self.is_pin_refused, "the SIM refuses the PIN");
            line.command(&format!("AT+CPIN=\"{}\"", settings.get("pin")))
                .map_err(|_| anyhow!("the SIM refuses the PIN"))
                .inspect_err(|_| self.is_pin_refused = true)?;
        }
        line.command("AT+CMGF=0")?;
        if !settings.get("callers").is_empty() {
            line.command("AT+CLIP=1")?;
        }
        self.next_preparation = Instant::now() + PREPARE_AFTER;
        Ok(line)
    }
}

impl Line {
    fn command(&mut self, command: &str) -> Result<String> {
        self.converse(&format!("{command}\r"), "OK", PATIENCE)
    }

    /// Returns the lines that came before `end`.
    fn converse(&mut self, text: &str, end: &str, patience: Duration) -> Result<String> {
        self.port.write_all(text.as_bytes()).context("the modem takes no data")?;
        let (deadline, mut answer) = (Instant::now() + patience, String::new());
        while Instant::now() < deadline {
            match self.next_line()? {
                Some(line) if line == end => return Ok(answer),
                Some(line)
                    if line == "ERROR"
                        || line.starts_with("+CMS ERROR")
                        || line.starts_with("+CME ERROR") =>
                {
                    bail!("the modem answers {}", line.escape_debug())
                }
                line => answer.extend(line.filter(|_| answer.len() < 1000)),
            }
        }
        bail!("the modem does not answer")
    }

    /// None where no whole line comes within a moment. The prompt for a text counts as one.
    fn next_line(&mut self) -> Result<Option<String>> {
        let end = |unread: &[u8]| {
            if unread.starts_with(b">") {
                Some(0)
            } else {
                unread.iter().position(|byte| b"\r\n".contains(byte))
            }
        };
        if end(&self.unread).is_none() {
            let mut buffer = [0; 256];
            match self.port.read(&mut buffer) {
                Ok(length @ 1..) => self.unread.extend(&buffer[..length]),
                Err(error) if error.kind() == ErrorKind::TimedOut => {}
                _ => bail!("the modem is gone"),
            }
            self.unread.drain(..self.unread.len().saturating_sub(1024));
        }
        let line = end(&self.unread).map(|end| {
            String::from_utf8_lossy(self.unread.drain(..=end).as_slice()).trim().to_owned()
        });
        if let Some(number) =
            line.as_deref().and_then(|line| line.strip_prefix("+CLIP:")?.split('"').nth(1))
        {
            self.caller = Some(number.to_owned());
        }
        Ok(line)
    }
}
