//! Drives a protocol whose devices must be asked. It reads each device at its interval, and writes
//! what the runtime says is due without waiting for that.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::runtime::Direction;
use tokio::time::{Duration, Instant, sleep_until, timeout_at};

use super::link::Link;
use super::monitor::{Conversation, Monitor, Party};
use super::plan::{Plan, RemoteDevice, RemotePoint};
use super::reporter::{Reply, Reporter};
use super::values::{LatestValues, PointWrite};
use crate::control_handle::Exchange;

/// How a protocol reads and writes one point. Values are unscaled.
///
/// It waits no longer than the device's timeout, and notes its messages in the `conversation`. The
/// poller notes the failures.
pub trait Client {
    /// A fault of the link itself, which closes the port. What a device does wrong is a [`Reply`].
    type Error;

    /// Whether it has a [`Self::read_all`] that is quicker than reading point by point.
    const READS_TOGETHER: bool = false;

    /// Comes before each device's turn, for a protocol that fetches all its points in one message.
    fn begin_turn(&mut self) {}

    async fn read(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, Self::Error>;

    /// A reply for each of the device's points, or why there is none at all.
    async fn read_all(
        &mut self,
        _device: &RemoteDevice,
        _conversation: &mut Conversation,
    ) -> Reply<Vec<Reply<f64>>> {
        Ok(Vec::new())
    }

    async fn write(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        value: f64,
        conversation: &mut Conversation,
    ) -> Result<Reply<()>, Self::Error>;
}

/// It lives as long as the port stays open.
pub struct Poller<C> {
    client: C,
    plan: Arc<Plan>,
    /// The places of its devices among the plan's.
    devices: Range<usize>,
    values: LatestValues,
    reporter: Reporter,
    monitor: Monitor,
}

/// When a device is next read. A device that is switched off has none.
struct Schedule {
    /// Its place among the plan's devices.
    device: usize,
    interval: Duration,
    due: Instant,
    /// The turns in a row that it has not answered.
    silences: u16,
    /// When it has had its `pause` after the last question.
    rested_at: Instant,
}

/// What one device's turn consists of. A point that is written is read straight afterwards.
struct Turn {
    writes: Vec<PointWrite>,
    reads_all: bool,
}

impl<C: Client> Poller<C> {
    /// For a line on which the devices take turns.
    pub fn new(client: C, link: &Link) -> Self {
        Self {
            client,
            devices: 0..link.plan.devices.len(),
            plan: Arc::clone(&link.plan),
            values: link.values.clone(),
            reporter: link.reporter.clone(),
            monitor: link.monitor.clone(),
        }
    }

    /// For a protocol that can have a question open to each device, so that none waits for another.
    pub fn of_device(client: C, link: &Link, place: usize) -> Self {
        Self { devices: place..place + 1, ..Self::new(client, link) }
    }

    /// Returns only when the link breaks.
    pub async fn run(mut self) -> Result<Infallible, C::Error> {
        let mut schedules = schedules_of(&self.plan);
        schedules.retain(|schedule| self.devices.contains(&schedule.device));
        loop {
            for place in 0..schedules.len() {
                self.write_safe_values(&mut schedules).await?;
                self.take_usual_turn(&mut schedules[place]).await?;
            }
            // New values may hold something to write, so they end the wait too.
            let is_shutting_down = self.values.now().is_shutting_down;
            match schedules.iter().map(|schedule| schedule.due).min() {
                Some(due) if !is_shutting_down => _ = timeout_at(due, self.values.changed()).await,
                _ => self.values.changed().await,
            }
        }
    }

    /// Gives the devices that answer their safe values. At a shutdown, every write counts as one.
    async fn write_safe_values(&mut self, schedules: &mut [Schedule]) -> Result<(), C::Error> {
        let is_shutting_down = self.values.now().is_shutting_down;
        let mut writes = self.values.now().writes.clone();
        writes.retain(|write| write.due.is_safe || is_shutting_down);
        if writes.is_empty() {
            return Ok(());
        }
        for schedule in schedules.iter_mut().filter(|schedule| schedule.silences == 0) {
            self.take_turn(schedule, Turn { writes: writes.clone(), reads_all: false }).await?;
        }
        Ok(())
    }

    /// Reads all of a device that is due. Of any other, only what needs writing is touched.
    async fn take_usual_turn(&mut self, schedule: &mut Schedule) -> Result<(), C::Error> {
        let is_shutting_down = self.values.now().is_shutting_down;
        let writes = self.values.now().writes.clone();
        let is_due = schedule.due <= Instant::now();
        let turn = Turn { writes, reads_all: is_due && !is_shutting_down };
        if schedule.silences == 0 || is_shutting_down {
            return self.take_turn(schedule, turn).await;
        }
        // A silent device gets its writes only when it is due, so that it costs the others little.
        if !is_due {
            return Ok(());
        }
        // A shutdown has no time to wait for its timeout.
        let mut values = self.values.clone();
        tokio::select! {
            result = self.take_turn(schedule, turn) => result,
            () = values.shutdown() => Ok(()),
        }
    }

    async fn take_turn(&mut self, schedule: &mut Schedule, turn: Turn) -> Result<(), C::Error> {
        let plan = Arc::clone(&self.plan);
        let device = &plan.devices[schedule.device];
        let mut conversation = self.monitor.conversation_with(Party::Device(schedule.device));
        let mut exchanges = Vec::new();
        let mut absence = None;

        self.client.begin_turn();
        for point in &device.points {
            let write = turn.writes.iter().find(|write| write.point == point.index);
            let is_read_alone = turn.reads_all && !C::READS_TOGETHER;
            if write.is_none() && !is_read_alone {
                continue;
            }
            let fault =
                self.exchange(schedule, point, write, &mut conversation, &mut exchanges).await?;
            if let Some(fault) = fault {
                conversation.answer(Direction::Failed, &[], &fault.to_string());
            }
            absence = fault.filter(means_absence);
            if absence.is_some() {
                // One timeout is enough to wait for; the other devices have their turns too.
                break;
            }
        }
        if turn.reads_all && C::READS_TOGETHER && absence.is_none() {
            let fault = self.read_together(device, &mut conversation, &mut exchanges).await;
            absence = fault.filter(means_absence);
        }

        if absence.is_some() {
            schedule.note_silence(device);
        } else if turn.reads_all || !exchanges.is_empty() {
            schedule.silences = 0;
            if turn.reads_all {
                schedule.advance();
            }
        }
        // Each failure that is reported counts against the device, so a silent turn is one failure
        // until the device has used up its attempts. Only then does it fail the points that were not asked.
        if let Some(fault) = absence
            && schedule.silences >= device.attempts
        {
            let asked: Vec<usize> = exchanges.iter().map(|(index, _)| *index).collect();
            for point in device.points.iter().filter(|point| !asked.contains(&point.index)) {
                exchanges.push((point.index, Exchange::Read(Err(Outcome::Failed(fault)))));
            }
        }
        self.reporter.report_exchanges(exchanges).await;
        Ok(())
    }

    /// Returns the fault that has left the device with no readings, if any.
    async fn read_together(
        &mut self,
        device: &RemoteDevice,
        conversation: &mut Conversation,
        exchanges: &mut Vec<(usize, Exchange)>,
    ) -> Option<Fault> {
        let mut values = self.values.clone();
        let replies = tokio::select! {
            replies = self.client.read_all(device, conversation) => replies,
            // A shutdown has no time for a long list.
            () = values.shutdown() => return None,
        };
        let replies = match replies {
            Ok(replies) => replies,
            Err(Outcome::Failed(fault)) => {
                conversation.answer(Direction::Failed, &[], &fault.to_string());
                let first = device.points.first()?;
                exchanges.push((first.index, Exchange::Read(Err(Outcome::Failed(fault)))));
                return Some(fault);
            }
            Err(refusal) => vec![Err(refusal); device.points.len()],
        };
        for (point, reply) in device.points.iter().zip(replies) {
            exchanges.push((point.index, Exchange::Read(reply.map(|value| value * point.scale))));
        }
        None
    }

    /// Makes the `write`, if there is one, and then reads the point. Returns the fault that cut this short, if any.
    async fn exchange(
        &mut self,
        schedule: &mut Schedule,
        point: &RemotePoint,
        write: Option<&PointWrite>,
        conversation: &mut Conversation,
        exchanges: &mut Vec<(usize, Exchange)>,
    ) -> Result<Option<Fault>, C::Error> {
        let device = &self.plan.devices[schedule.device];
        if let Some(write) = write {
            schedule.await_rest().await;
            let reply = self.client.write(device, point, write.unscaled, conversation).await?;
            schedule.begin_rest(device);
            let outcome = reply.err().unwrap_or(Outcome::Answered);
            exchanges.push((point.index, Exchange::Written(write.due.value, outcome)));
            if let Outcome::Failed(fault) = outcome {
                return Ok(Some(fault));
            }
        }
        schedule.await_rest().await;
        let reading = self.client.read(device, point, conversation).await?;
        schedule.begin_rest(device);
        exchanges.push((point.index, Exchange::Read(reading.map(|value| value * point.scale))));
        Ok(if let Err(Outcome::Failed(fault)) = reading { Some(fault) } else { None })
    }
}

impl Schedule {
    /// Turns that were missed are not made up for.
    fn advance(&mut self) {
        self.due = (self.due + self.interval).max(Instant::now()).max(self.rested_at);
    }

    /// A FAILED device rests for its `retry`. One that has attempts left is not kept waiting for longer than that.
    fn note_silence(&mut self, device: &RemoteDevice) {
        self.silences = self.silences.saturating_add(1);
        let retry_at = Instant::now() + device.retry;
        let has_failed = self.silences >= device.attempts;
        let due = if has_failed { retry_at } else { retry_at.min(self.due + self.interval) };
        self.due = due.max(Instant::now()).max(self.rested_at);
    }

    fn begin_rest(&mut self, device: &RemoteDevice) {
        self.rested_at = Instant::now() + device.pause;
    }

    async fn await_rest(&self) {
        // Even a sleep that is already over would cost a turn of the timer.
        if self.rested_at > Instant::now() {
            sleep_until(self.rested_at).await;
        }
    }
}

/// Whether the device is not there, so that asking for its other points is of no use.
fn means_absence(fault: &Fault) -> bool {
    matches!(fault, Fault::Timeout | Fault::Stranger)
}

fn schedules_of(plan: &Plan) -> Vec<Schedule> {
    let mut schedules = Vec::new();
    for (place, device) in plan.devices.iter().enumerate() {
        if let Some(interval) = device.interval {
            let now = Instant::now();
            schedules.push(Schedule {
                device: place,
                interval,
                due: now,
                silences: 0,
                rested_at: now,
            });
        }
    }
    schedules
}
