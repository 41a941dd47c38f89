//! What the runtime knows of its buses, devices, telegrams and the values that they carry.

use std::collections::VecDeque;

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::master::Master;
use plantroom_fieldbus::modbus::slave::Receiver;
use plantroom_fieldbus::modbus::{Block, Request};
use plantroom_fieldbus::{LineSettings, Outcome, Parity};
use plantroom_model::app::{App, ChannelId, Owner, Quality, Status, TelegramId};
use serde::{Deserialize, Serialize};

use super::delivery::Delivery;
use super::findings::{Findings, Flaw};

/// A line's trouble from the start until the host first reports on its port.
pub const UNOPENED: &str = "the port has not been opened yet";

/// How a device has been answering.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DeviceState {
    pub status: Status,
    /// The latest failure or refusal with its telegram's name, until that telegram next succeeds.
    pub trouble: Option<(String, Outcome)>,
    /// Questions in a row that got no proper answer.
    pub(crate) misses: u16,
    /// Those of them that its bus is not to blame for.
    #[serde(default)]
    pub(crate) own_misses: u16,
    /// It is asked nothing before this moment.
    pub(crate) ready_at: Micros,
    /// A register that has just been read so that a bit of it can be written. Only the next question may use it.
    #[serde(default)]
    pub(crate) fresh_words: Option<(Block, Vec<u16>)>,
    /// Where wires stand in for it: since when it has not been OK.
    #[serde(default)]
    pub(crate) lost_since: Option<Micros>,
}

/// One read of any unit, outside the project's tables.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Probe {
    /// Chosen by the host, which collects the result with it.
    pub ticket: u64,
    pub unit: u8,
    pub block: Block,
}

/// One read of a scan for units. What is left out is as the bus has it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScanProbe {
    pub probe: Probe,
    pub baud: Option<u32>,
    pub parity: Option<Parity>,
    pub timeout: Option<Micros>,
}

/// A scan's read that waits for the line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WaitingScanProbe {
    pub probe: Probe,
    pub line: LineSettings,
    pub timeout: Micros,
    /// From this moment on, it no longer gives way to the plant's telegrams.
    pub latest_start: Micros,
}

/// Where a line stands in a scan's read at another speed or parity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Tuning {
    #[default]
    Own,
    /// The line is kept silent before the read.
    Leaving,
    /// The read has been sent, and the port has to be given its own settings again.
    Changed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldbusState {
    /// By bus.
    pub lines: Vec<LineState>,
    pub devices: Vec<DeviceState>,
    pub telegrams: Vec<TelegramState>,
    /// By channel.
    pub values: Vec<ValueState>,
    /// Whether the rules of delivery and of quality also hold for the telegrams that code sends. It is off only in
    /// the replay of a recording from before they did, whose answers fit no other questions than were asked then.
    #[serde(default)]
    pub tends_code: bool,
}

/// One bus. The gateway either asks on it or answers on it, so only some of the fields are in use.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LineState {
    /// Why the port does not work, while it does not.
    pub trouble: Option<String>,
    /// The attempts to open the port that have failed since it last worked.
    pub failures: u32,
    pub master: Master,
    pub queue: VecDeque<TelegramId>,
    /// These go before the queue.
    pub probes: VecDeque<Probe>,
    pub open_question: Option<OpenQuestion>,
    /// Until this moment, devices that answer go before those that do not.
    pub healthy_first_until: Micros,
    pub receiver: Receiver,
    pub reply: Option<PendingReply>,
    /// These give way to the queue.
    #[serde(default)]
    pub scan_probes: VecDeque<WaitingScanProbe>,
    #[serde(default)]
    pub tuning: Tuning,
}

/// A question that is on the line and has no outcome yet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenQuestion {
    pub since: Micros,
    pub by: Asker,
    /// With its unit, where it was made from a table and not by a script.
    pub request: Option<(u8, Request)>,
}

/// On whose behalf a question is asked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Asker {
    Telegram(TelegramId),
    /// With its ticket.
    Probe(u64),
    Scan(u64),
}

/// A slave's answer, waiting for the pause that a serial line needs between frames.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PendingReply {
    pub due: Micros,
    pub bytes: Vec<u8>,
    /// Whether it confirms a changed value.
    pub is_receipt: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TelegramState {
    pub phase: Phase,
    /// When its interval next queues it.
    pub due: Micros,
    pub idle_since: Micros,
    /// In a row, refusals included.
    pub failures: u16,
    /// The bytes in the last answer that its script accepted.
    pub answer_size: u16,
    /// How it last ended: 0, or a Modbus exception code.
    pub error_code: u8,
    /// Whether it was due, but would have carried an input that nothing had decided.
    #[serde(default)]
    pub is_withheld: bool,
    /// For a read that has been split: the place in its device's table at which its next request starts.
    #[serde(default)]
    pub next_register: usize,
    /// For a script's telegram: whether what it last carried has not arrived, so that it must go again.
    #[serde(default)]
    pub is_owed: bool,
    /// Whether the gateway has queued it to make up for a lost write, and no code has asked for it.
    #[serde(default)]
    pub is_repeat: bool,
    /// Whether code has asked for it while it was on the line.
    #[serde(default)]
    pub is_asked_again: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Phase {
    #[default]
    Idle,
    Queued,
    Sent,
}

/// What is known of a channel that a device delivers or is given. Its quality follows from this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ValueState {
    /// When it was last read.
    pub updated: Option<Micros>,
    /// Until when its first reading is waited for. None where nothing tries to read it.
    #[serde(default)]
    pub awaited_until: Option<Micros>,
    /// When the next reading is long overdue.
    pub expires: Micros,
    /// The attempts in a row that have failed to bring it.
    pub misses: u16,
    /// The telegram that last brought it.
    pub telegram: Option<TelegramId>,
    /// Whether a scheduler has last worked it out from no telegram at all, so that no failure can touch it.
    #[serde(default)]
    pub is_self_made: bool,
    /// For an input: whether it has been given a value, which a register then writes.
    pub is_commanded: bool,
    /// For a register that can be written: what the device is believed to hold.
    pub in_device: Option<Vec<u16>>,
    /// For a register: whether the device has refused to read it together with those before it.
    #[serde(default)]
    pub starts_request: bool,
    /// For a register: how its last read ended, as 0 or a Modbus exception code.
    #[serde(default)]
    pub error_code: u8,
    /// This and the next are boxed, since few of an app's channels ever have one.
    #[serde(default)]
    pub delivery: Option<Box<Delivery>>,
    #[serde(default)]
    pub findings: Option<Box<Findings>>,
}

impl FieldbusState {
    pub fn new(app: &App) -> Self {
        let unopened = LineState { trouble: Some(UNOPENED.to_owned()), ..LineState::default() };
        Self {
            lines: vec![unopened; app.buses.len()],
            devices: vec![DeviceState::default(); app.devices.len()],
            telegrams: vec![TelegramState::default(); app.telegrams.len()],
            values: vec![ValueState::default(); app.channels.len()],
            tends_code: true,
        }
    }

    /// Whether a state that has been read from a file can be run with `app`.
    pub fn fits(&self, app: &App) -> bool {
        self.lines.len() == app.buses.len()
            && self.devices.len() == app.devices.len()
            && self.telegrams.len() == app.telegrams.len()
            && self.values.len() == app.channels.len()
            && self.lines.iter().all(|line| line.fits(app))
    }

    /// The next moment at which any bus has work, if nothing arrives before.
    #[inline]
    pub fn next_due(&self, app: &App) -> Micros {
        let mut earliest = Micros::NEVER;
        if self.lines.is_empty() {
            return earliest;
        }
        for (telegram, state) in app.telegrams.iter().zip(&self.telegrams) {
            if state.phase == Phase::Idle && app.is_sent_by_clock(telegram) {
                earliest = earliest.min(state.due);
            }
        }
        for line in &self.lines {
            if let Some(due) = line.master.next_due().or_else(|| self.next_question(line, app)) {
                earliest = earliest.min(due);
            }
            if let Some(due) = line.receiver.next_due() {
                earliest = earliest.min(due);
            }
            if let Some(reply) = &line.reply {
                earliest = earliest.min(reply.due);
            }
        }
        earliest
    }

    /// The state of the device that a telegram goes to.
    pub fn device_of(&self, telegram: TelegramId, app: &App) -> &DeviceState {
        &self.devices[app.telegrams[telegram.index()].device.index()]
    }

    /// How far the channel's own value can be trusted. A program's channel is always good.
    pub fn quality(&self, app: &App, channel: ChannelId, now: Micros) -> Quality {
        let Owner::Device(device) = app.channels[channel.index()].owner else {
            return Quality::Good;
        };
        let value = &self.values[channel.index()];
        // With no telegram, it was assigned by a scheduler or in the simulator, or before a push.
        let depends_on_device = value.telegram.is_some() || value.misses > 0;
        let has_device_failed = self.devices[device.index()].status == Status::Failed;
        let attempts = app.devices[device.index()].patience.attempts;
        let is_disbelieved = value.flaw(now).is_some_and(Flaw::is_final);
        if (has_device_failed && depends_on_device) || value.misses >= attempts || is_disbelieved {
            Quality::Failed
        } else if value.updated.is_none() {
            Quality::Unknown
        } else if value.misses > 0 || now > value.expires {
            Quality::Stale
        } else {
            Quality::Good
        }
    }

    pub fn is_commanded(&self, channel: ChannelId) -> bool {
        self.values[channel.index()].is_commanded
    }

    /// Notes that the channel has been given a value, so that its device is told of it.
    pub fn command(&mut self, channel: ChannelId) {
        self.values[channel.index()].is_commanded = true;
    }

    /// Whether a telegram waits for a device that has not failed, if only until that has rested.
    pub fn is_needed_by_plant(&self, line: &LineState, app: &App) -> bool {
        line.queue.iter().any(|&id| self.device_of(id, app).status != Status::Failed)
    }

    /// When the line can next be asked something. None where nothing waits for it.
    fn next_question(&self, line: &LineState, app: &App) -> Option<Micros> {
        if !line.probes.is_empty() || line.tuning != Tuning::Own {
            return Some(line.master.quiet_until);
        }
        let scan_at = match line.scan_probes.front() {
            Some(scan) if self.is_needed_by_plant(line, app) => Some(scan.latest_start),
            Some(_) => Some(Micros::ZERO),
            None => None,
        };
        let telegrams_at = line.queue.iter().map(|&id| self.device_of(id, app).ready_at);
        let ready_at = telegrams_at.chain(scan_at).min()?;
        Some(ready_at.max(line.master.quiet_until))
    }
}

impl ScanProbe {
    /// The settings that it is sent with on a bus that has `own`.
    pub fn line(self, own: LineSettings) -> LineSettings {
        let baud = self.baud.unwrap_or(own.baud);
        LineSettings { baud, parity: self.parity.unwrap_or(own.parity), ..own }
    }
}

impl LineState {
    pub fn is_unopened(&self) -> bool {
        self.trouble.as_deref() == Some(UNOPENED)
    }

    fn fits(&self, app: &App) -> bool {
        let exists = |id: &TelegramId| id.index() < app.telegrams.len();
        if let Some(OpenQuestion { by: Asker::Telegram(id), .. }) = &self.open_question
            && !exists(id)
        {
            return false;
        }
        self.queue.iter().all(exists)
    }
}

impl ValueState {
    /// Why its device's latest answer gave no value that can be believed.
    pub fn flaw(&self, now: Micros) -> Option<Flaw> {
        self.findings.as_ref()?.flaw_at(now)
    }

    /// Counts an answer that should have brought the value as a miss, and keeps the reason.
    pub fn miss_for(&mut self, flaw: Flaw) {
        self.miss();
        let findings = self.findings.get_or_insert_default();
        // A value that was not believed does not get better by being missed.
        if !findings.flaw.is_some_and(Flaw::is_final) {
            findings.flaw = Some(flaw);
        }
    }

    pub fn is_pending(&self) -> bool {
        self.delivery.as_ref().is_some_and(|delivery| delivery.is_pending)
    }

    pub fn miss(&mut self) {
        self.misses = self.misses.saturating_add(1);
    }
}
