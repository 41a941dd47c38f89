//! Reads each remote device at its interval, and writes what has changed first.

use std::convert::Infallible;

use anyhow::Result;
use plantroom_core::bus::master::{Fault, Outcome};
use tokio::time::{Duration, Instant, timeout_at};

use super::Host;
use super::plan::{Point, Remote};

pub type Reply<T> = Result<T, Outcome>;

pub const TIMEOUT: Outcome = Outcome::Failed(Fault::Timeout);

/// The outer error is the link's own, and ends it.
pub trait Client {
    /// Comes before a device's points are read.
    fn begin_round(&mut self) {}
    async fn read(&mut self, remote: &Remote, point: &Point) -> Result<Reply<f64>>;
    async fn write(&mut self, remote: &Remote, point: &Point, value: f64) -> Result<Reply<()>>;
}

struct Turn {
    due: Instant,
    /// Rounds in a row that the device has not answered.
    silences: u16,
}

/// What was last written to a point. The device may round it, so it counts as lost only when what is read
/// differs from what was read just after the write.
#[derive(Clone, Copy, Default)]
struct Written {
    value: Option<f64>,
    read_back: Option<f64>,
}

pub async fn poll(client: &mut impl Client, mut host: Host) -> Result<Infallible> {
    let plan = host.plan.clone();
    let remotes = || plan.remotes.iter().filter_map(|remote| Some((remote, remote.interval?)));
    let mut turns: Vec<_> = remotes().map(|_| Turn { due: Instant::now(), silences: 0 }).collect();
    let mut written = vec![Written::default(); host.values.borrow().wanted.len()];
    loop {
        for ((remote, interval), turn) in remotes().zip(&mut turns) {
            let (wanted, is_due) =
                (host.values.borrow().wanted.clone(), turn.due <= Instant::now());
            let (mut readings, mut is_silent) = (Vec::new(), false);
            client.begin_round();
            for point in &remote.points {
                let state = &mut written[point.index];
                let change = wanted[point.index].filter(|wanted| state.value != Some(*wanted));
                if is_due || (change.is_some() && turn.silences == 0) {
                    // One timeout is enough to wait for; the other devices have their turns too.
                    let reading = if is_silent {
                        Err(TIMEOUT)
                    } else {
                        exchange(client, remote, point, change, state).await?
                    };
                    is_silent = reading == Err(TIMEOUT);
                    readings.push((point.index, reading.map(|value| value * point.scale)));
                }
            }
            turn.silences = if is_silent {
                turn.silences.saturating_add(1)
            } else if is_due {
                0
            } else {
                turn.silences
            };
            if is_due {
                turn.due = (turn.due + interval).max(Instant::now()).max(
                    if turn.silences >= remote.attempts {
                        Instant::now() + remote.retry
                    } else {
                        turn.due
                    },
                );
            }
            host.reporter.report_readings(readings).await;
        }
        let next = turns
            .iter()
            .map(|turn| turn.due)
            .min()
            .unwrap_or(Instant::now() + Duration::from_secs(3600));
        if let Ok(ended) = timeout_at(next, host.values.changed()).await {
            ended?;
        }
    }
}

async fn exchange(
    client: &mut impl Client,
    remote: &Remote,
    point: &Point,
    change: Option<f64>,
    state: &mut Written,
) -> Result<Reply<f64>> {
    if let Some(value) = change
        && let Err(outcome) = client.write(remote, point, value).await?
    {
        return Ok(Err(outcome));
    }
    let reading = client.read(remote, point).await?;
    match change {
        Some(_) => *state = Written { value: change, read_back: reading.ok() },
        None if reading.ok() != state.read_back => state.value = None,
        None => {}
    }
    Ok(reading)
}
