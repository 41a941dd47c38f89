//! A scan of a line for Modbus units, as a client runs it: which step comes next, and what has been found.
//!
//! A target knows only the step in hand, so a scan stops as soon as its client stops asking.

use std::collections::BTreeSet;

use plantroom_base::time::Micros;
use plantroom_fieldbus::Parity;
use plantroom_fieldbus::modbus::Table;
use plantroom_model::app::Status;

use crate::protocol::{Answer, Command, ScanReply, ScanResult, ScanStep};

/// The speeds that devices are delivered with, the likeliest first.
pub const USUAL_SPEEDS: [u32; 8] = [9600, 19_200, 38_400, 115_200, 57_600, 4800, 2400, 1200];
/// Every unit id of a serial line.
pub const ALL_UNITS: &str = "1-247";
/// What a user must know before agreeing to a scan at other settings.
pub const RETUNING_WARNING: &str = "The port changes its speed or parity for each read, and changes back after it. \
     Devices on the line hear those reads as noise, which a poor one may need a moment to get over.";

/// Where so many ids all answer, they are hardly as many devices.
const SUSPICIOUS_COUNT: usize = 16;

/// What to look for.
#[derive(Clone, Debug, Default)]
pub struct ScanPlan {
    pub bus: String,
    pub units: Vec<u8>,
    /// With none, the bus's own.
    pub speeds: Vec<u32>,
    pub parities: Vec<Parity>,
    pub timeout: Option<Micros>,
    /// The one address that each unit is asked for.
    pub table: Table,
    pub address: u16,
}

/// A scan under way.
#[derive(Clone, Debug)]
pub struct LineScan {
    plan: ScanPlan,
    steps_done: usize,
    found: Vec<ScanResult>,
    /// The project's devices that have answered at some time during the scan.
    seen_working: BTreeSet<String>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ScanError {
    #[error("`{0}` is not a list of unit ids; write one like 1-20, 100")]
    NotUnits(String),
    #[error(
        "`{0}` has failed during the scan, so the scan has stopped; try a longer timeout, \
         or scan while the plant can spare the line"
    )]
    DeviceFailed(String),
    #[error("the agent's answer holds no result of a scan")]
    NoResult,
}

/// Reads ids and ranges with commas between them, like `1-20, 100`.
pub fn read_units(text: &str) -> Result<Vec<u8>, ScanError> {
    let mistake = || ScanError::NotUnits(text.to_owned());
    let mut units = BTreeSet::new();
    for part in text.split(',') {
        let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
        let first: u8 = first.trim().parse().map_err(|_| mistake())?;
        let last: u8 = last.trim().parse().map_err(|_| mistake())?;
        if first > last {
            return Err(mistake());
        }
        units.extend(first..=last);
    }
    Ok(units.into_iter().collect())
}

impl ScanPlan {
    /// Whether it names a speed or a parity, which the user must have agreed to.
    pub fn retunes(&self) -> bool {
        !self.speeds.is_empty() || !self.parities.is_empty()
    }
}

impl LineScan {
    pub fn new(plan: ScanPlan) -> Self {
        Self { plan, steps_done: 0, found: Vec::new(), seen_working: BTreeSet::new() }
    }

    /// None once every unit has been asked at every setting.
    pub fn next_command(&self) -> Option<Command> {
        if self.steps_done >= self.step_count() {
            return None;
        }
        let plan = &self.plan;
        let setting = self.steps_done / plan.units.len();
        let parity_count = plan.parities.len().max(1);
        let step = ScanStep {
            bus: plan.bus.clone(),
            unit: plan.units[self.steps_done % plan.units.len()],
            baud: plan.speeds.get(setting / parity_count).copied(),
            parity: plan.parities.get(setting % parity_count).copied(),
            timeout: plan.timeout.map(Micros::as_seconds),
            table: plan.table,
            address: plan.address,
        };
        Some(Command::ScanUnit { step })
    }

    /// Takes the answer to [`Self::next_command`]. After an error, the scan must not go on.
    pub fn take(&mut self, answer: Answer) -> Result<(), ScanError> {
        let mut result = answer.scan.ok_or(ScanError::NoResult)?;
        let statuses = std::mem::take(&mut result.statuses);
        self.steps_done += 1;
        if result.reply != ScanReply::Silent {
            self.found.push(result);
        }
        for (device, status) in statuses {
            if status == Status::Failed && self.seen_working.contains(&device) {
                return Err(ScanError::DeviceFailed(device));
            }
            if status == Status::Ok {
                self.seen_working.insert(device);
            }
        }
        Ok(())
    }

    /// Every step that was not met with silence, in the order of asking.
    pub fn found(&self) -> &[ScanResult] {
        &self.found
    }

    pub fn steps_done(&self) -> usize {
        self.steps_done
    }

    pub fn step_count(&self) -> usize {
        self.plan.units.len() * self.plan.speeds.len().max(1) * self.plan.parities.len().max(1)
    }

    /// How far it has come and what it has found, in a sentence or two.
    pub fn summary(&self) -> String {
        let answering = self.found.iter().filter(|result| result.reply.is_from_unit());
        let units: BTreeSet<_> = answering.map(|result| result.unit).collect();
        let found = match units.len() {
            0 => "No unit".to_owned(),
            1 => "1 unit".to_owned(),
            count => format!("{count} units"),
        };
        let mut summary =
            format!("{found} found in {} of {} reads.", self.steps_done, self.step_count());
        if units.len() >= SUSPICIOUS_COUNT && units.len() == self.plan.units.len() {
            summary += " Every id answers, so this may be one device that ignores the id.";
        }
        summary
    }
}
