//! Drives a protocol whose devices must be asked. It reads each device at its interval, and writes
//! a changed value without waiting for that.

use std::convert::Infallible;
use std::sync::Arc;

use plantroom_core::bus::master::Outcome;
use plantroom_core::runtime::Direction;
use tokio::time::{Duration, Instant, timeout_at};

use super::link::Link;
use super::monitor::{Conversation, Monitor, Party};
use super::plan::{Plan, RemoteDevice, RemotePoint};
use super::reporter::{Reply, Reporter, TIMEOUT};
use super::values::LatestValues;
use super::writes::PolledWrite;

/// How a protocol reads and writes one point. Values are unscaled.
///
/// It waits no longer than the device's timeout, and notes its messages in the `conversation`. The
/// poller notes the failures.
pub trait Client {
    /// A fault of the link itself, which closes the port. What a device does wrong is a [`Reply`].
    type Error;

    /// Comes before each device's turn, for a protocol that fetches all its points in one message.
    fn begin_turn(&mut self) {}

    async fn read(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, Self::Error>;

    async fn write(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        value: f64,
        conversation: &mut Conversation,
    ) -> Result<Reply<()>, Self::Error>;
}

/// It lives as long as the port stays open, so every wanted value is written again after a break.
pub struct Poller<C> {
    client: C,
    plan: Arc<Plan>,
    values: LatestValues,
    reporter: Reporter,
    monitor: Monitor,
    /// By a point's index.
    writes: Vec<PolledWrite>,
}

/// When a device is next read. A device that is switched off has none.
struct Schedule {
    /// Its place among the plan's devices.
    device: usize,
    interval: Duration,
    due: Instant,
    /// The turns in a row that it has not answered.
    silences: u16,
}

impl<C: Client> Poller<C> {
    pub fn new(client: C, link: &Link) -> Self {
        Self {
            client,
            plan: Arc::clone(&link.plan),
            values: link.values.clone(),
            reporter: link.reporter.clone(),
            monitor: link.monitor.clone(),
            writes: vec![PolledWrite::default(); link.plan.point_count()],
        }
    }

    /// Returns only when the link breaks.
    pub async fn run(mut self) -> Result<Infallible, C::Error> {
        let mut schedules = schedules_of(&self.plan);
        loop {
            for schedule in &mut schedules {
                self.take_turn(schedule).await?;
            }
            // New values may hold something to write, so they end the wait too.
            match schedules.iter().map(|schedule| schedule.due).min() {
                Some(due) => _ = timeout_at(due, self.values.changed()).await,
                None => self.values.changed().await,
            }
        }
    }

    /// Reads all of a device that is due. Of any other, only what needs writing is touched.
    async fn take_turn(&mut self, schedule: &mut Schedule) -> Result<(), C::Error> {
        let plan = Arc::clone(&self.plan);
        let device = &plan.devices[schedule.device];
        let wanted = self.values.now().wanted.clone();
        let is_due = schedule.due <= Instant::now();
        let mut conversation = self.monitor.conversation_with(Party::Device(schedule.device));
        let mut readings = Vec::new();
        let mut is_silent = false;

        self.client.begin_turn();
        for point in &device.points {
            let change =
                wanted[point.index].filter(|&value| self.writes[point.index].is_due(value));
            // A silent device gets its writes only when it is due, so that it costs the others little.
            let is_urgent = change.is_some() && schedule.silences == 0;
            if !is_due && !is_urgent {
                continue;
            }
            if is_silent {
                // One timeout is enough to wait for; the other devices have their turns too.
                readings.push((point.index, Err(TIMEOUT)));
                continue;
            }
            let reading = self.exchange(device, point, change, &mut conversation).await?;
            if let Err(Outcome::Failed(fault)) = reading {
                conversation.answer(Direction::Failed, &[], &fault.to_string());
            }
            is_silent = reading == Err(TIMEOUT);
            readings.push((point.index, reading.map(|value| value * point.scale)));
        }

        if is_silent {
            schedule.silences = schedule.silences.saturating_add(1);
        } else if is_due {
            schedule.silences = 0;
        }
        if is_due {
            schedule.advance(device);
        }
        self.reporter.report_readings(readings).await;
        Ok(())
    }

    /// Writes the `change`, if there is one, and then reads the point.
    async fn exchange(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        change: Option<f64>,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, C::Error> {
        if let Some(value) = change
            && let Err(outcome) = self.client.write(device, point, value, conversation).await?
        {
            return Ok(Err(outcome));
        }
        let reading = self.client.read(device, point, conversation).await?;
        let last_write = &mut self.writes[point.index];
        match change {
            Some(value) => last_write.note_write(value, reading),
            None => last_write.note_reading(reading),
        }
        Ok(reading)
    }
}

impl Schedule {
    /// Turns that were missed are not made up for, and a FAILED device rests for its `retry`.
    fn advance(&mut self, device: &RemoteDevice) {
        let has_failed = self.silences >= device.attempts;
        let rest = if has_failed { device.retry } else { Duration::ZERO };
        self.due = (self.due + self.interval).max(Instant::now() + rest);
    }
}

fn schedules_of(plan: &Plan) -> Vec<Schedule> {
    let mut schedules = Vec::new();
    for (place, device) in plan.devices.iter().enumerate() {
        if let Some(interval) = device.interval {
            schedules.push(Schedule { device: place, interval, due: Instant::now(), silences: 0 });
        }
    }
    schedules
}
