//! A GSM modem on a serial port: it sends texts, and between them it listens for verified callers.

mod at_line;
mod error;
mod replies;

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use plantroom_core::app::{MODEM_FAILURE, MODEM_ON, is_phone_number};
use plantroom_core::bus::sms;
use plantroom_core::protocol::Connection;

use super::failure::Failure;
use super::message::Message;
use crate::control_handle::ControlHandle;
use crate::worker::{self, Job, Worker};
use at_line::AtLine;
use error::ModemError;
use replies::Sim;
pub use replies::decode_any;

const REOPEN_AFTER: Duration = Duration::from_secs(5);
/// A modem that has restarted has forgotten its settings, so they are repeated this often.
const PREPARE_AFTER: Duration = Duration::from_secs(60);
/// SPL programs have an input of this name, which a verified caller raises.
const CALLER_INPUT: &str = "CALLER";
/// Long enough for a program that runs every second to see it.
const CALLER_PULSE: Duration = Duration::from_millis(2100);

pub struct Modem {
    settings: Option<Connection>,
    /// None while the port is not open.
    line: Option<AtLine>,
    next_preparation: Instant,
    /// A SIM locks after three wrong PINs, so a refused one is not tried again until the settings
    /// have changed.
    is_pin_refused: bool,
    /// The trigger by which programs last heard how the modem is. None since its settings have changed.
    last_news: Option<&'static str>,
    control: ControlHandle,
    show_trouble: Box<dyn Fn(Option<String>) + Send>,
}

impl Modem {
    /// `show_trouble` is told why the modem does not work, or that it does.
    pub fn start(
        control: ControlHandle,
        show_trouble: impl Fn(Option<String>) + Send + 'static,
    ) -> io::Result<Worker<Self>> {
        let (own, jobs) = Worker::new();
        let modem = Self {
            settings: None,
            line: None,
            next_preparation: Instant::now(),
            is_pin_refused: false,
            last_news: None,
            control,
            show_trouble: Box::new(show_trouble),
        };
        worker::thread("modem", move || modem.run(&jobs))?;
        Ok(own)
    }

    pub fn configure(&mut self, settings: Option<Connection>) {
        if self.settings == settings {
            return;
        }
        self.settings = settings;
        self.line = None;
        self.next_preparation = Instant::now();
        self.is_pin_refused = false;
        self.last_news = None;
        // A stop in the middle of a pulse would have left it on.
        self.set_caller_input(0.0, "the modem");
    }

    pub fn send(&mut self, message: &Message) -> Result<(), ModemError> {
        let number = match message.letter.to.first() {
            Some(number) if is_phone_number(number) => number,
            _ => return Err(ModemError::NoPhoneNumber),
        };
        let sent = self.send_text(number, message);
        if sent.is_ok() {
            self.tell_programs(MODEM_ON);
        } else {
            // Nobody knows what state the modem is in now, so the port is opened afresh. That is done at once, so
            // that programs hear of a dead modem and a living one goes on taking calls.
            self.line = None;
            self.next_preparation = Instant::now();
        }
        sent
    }

    fn send_text(&mut self, number: &str, message: &Message) -> Result<(), ModemError> {
        let line = self.prepare()?;
        // The phone joins the parts of a long text by this number.
        let reference = message.id as u8;
        for pdu in sms::submit(number, &message.text(), reference) {
            line.send_pdu(&pdu)?;
        }
        Ok(())
    }

    fn run(mut self, jobs: &Receiver<Job<Self>>) {
        loop {
            match jobs.recv_timeout(self.time_for_jobs()) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if let Err(error) = self.listen() {
                self.line = None;
                self.next_preparation = Instant::now() + REOPEN_AFTER;
                (self.show_trouble)(Some(Failure::from(error).reason));
                self.tell_programs(MODEM_FAILURE);
            }
        }
    }

    /// How long to wait for a job. With an open port, the waiting is done in listening to that.
    fn time_for_jobs(&self) -> Duration {
        if self.settings.is_none() {
            Duration::from_secs(3600)
        } else if self.line.is_none() {
            Duration::from_millis(200)
        } else {
            Duration::ZERO
        }
    }

    fn listen(&mut self) -> Result<(), ModemError> {
        if self.settings.is_some() && Instant::now() >= self.next_preparation {
            self.prepare()?;
            (self.show_trouble)(None);
            self.tell_programs(MODEM_ON);
        }
        let Some(line) = &mut self.line else { return Ok(()) };
        if let Some(caller) = line.reject_call()?
            && self.is_verified(&caller)
        {
            self.set_caller_input(1.0, &caller);
            std::thread::sleep(CALLER_PULSE);
            self.set_caller_input(0.0, &caller);
        }
        Ok(())
    }

    /// A withheld number is empty, and must not match an empty list.
    fn is_verified(&self, caller: &str) -> bool {
        let Some(settings) = &self.settings else { return false };
        is_phone_number(caller)
            && settings.get("callers").split(',').any(|known| known.trim() == caller)
    }

    /// Only a change is told, however often a dead modem is tried.
    fn tell_programs(&mut self, trigger: &'static str) {
        if self.last_news.replace(trigger) != Some(trigger) {
            self.control.set_in_every_program(trigger, 1.0, "the modem".to_owned());
        }
    }

    fn set_caller_input(&self, value: f64, by: &str) {
        self.control.set_in_every_program(CALLER_INPUT, value, by.to_owned());
    }

    /// Opens the port if it must, and gives the modem its settings.
    fn prepare(&mut self) -> Result<&mut AtLine, ModemError> {
        let settings = self.settings.as_ref().ok_or(ModemError::NotConfigured)?;
        let line = match self.line.take() {
            Some(line) => line,
            None => AtLine::open(settings.get("port"), settings.get("baud").parse()?)?,
        };
        let line = self.line.insert(line);
        // The escape ends a text that was left half sent, and `ATE0` switches the echo off.
        line.command("\x1bATE0")?;
        // Errors then have numbers, by which a busy SIM can be told from a wrong PIN.
        line.offer("AT+CMEE=1")?;
        match line.await_sim(&[Sim::Busy])? {
            Sim::NeedsPin if self.is_pin_refused => return Err(ModemError::RefusesPin),
            Sim::NeedsPin => {
                let entered = enter_pin(line, settings.get("pin"));
                self.is_pin_refused = matches!(entered, Err(ModemError::RefusesPin));
                entered?;
            }
            Sim::Locked(state) => return Err(ModemError::Locked(state)),
            Sim::Ready | Sim::Busy => {}
        }
        // Texts go as PDUs.
        line.command("AT+CMGF=0")?;
        if !settings.get("callers").is_empty() {
            line.expect_calls()?;
        }
        self.next_preparation = Instant::now() + PREPARE_AFTER;
        Ok(line)
    }
}

fn enter_pin(line: &mut AtLine, pin: &str) -> Result<(), ModemError> {
    if pin.is_empty() {
        return Err(ModemError::NeedsPin);
    }
    match line.command(&format!("AT+CPIN=\"{pin}\"")) {
        Ok(_) => {}
        // A busy SIM has not looked at the PIN. After any other failure, it may have.
        Err(ModemError::Busy) => return Err(ModemError::Busy),
        Err(_) => return Err(ModemError::RefusesPin),
    }
    // For a moment, some go on saying that they need it.
    line.await_sim(&[Sim::Busy, Sim::NeedsPin])?;
    Ok(())
}
