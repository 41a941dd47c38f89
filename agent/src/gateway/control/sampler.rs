//! Gathers a minute of samples on the control thread, for the history's thread to store.

use std::sync::Arc;

use plantroom_core::app::ChannelId;
use plantroom_core::runtime::{Quality, Runtime};
use plantroom_core::time::WallTime;

use crate::store::{Archive, Minute};
use crate::worker::{Pending, Worker};

/// While the disk hangs, minutes beyond these are dropped rather than piled up.
const MAX_PENDING: usize = 10;

pub struct Sampler {
    archive: Worker<Archive>,
    /// The recorded channels, and their names and their trends' intervals in the same order.
    channels: Vec<ChannelId>,
    names: Arc<[String]>,
    trend_minutes: Arc<[Option<u8>]>,
    minute: Option<Minute>,
    /// The minutes that are being stored.
    storing: Vec<Pending<()>>,
}

impl Sampler {
    pub fn new(archive: Worker<Archive>) -> Self {
        Self {
            archive,
            channels: Vec::new(),
            names: Arc::default(),
            trend_minutes: Arc::default(),
            minute: None,
            storing: Vec::new(),
        }
    }

    /// Stores what it has of the old app, and turns to the channels that the new one records.
    pub fn follow(&mut self, runtime: &Runtime) {
        self.flush();
        self.channels.clear();
        let mut names = Vec::new();
        let mut trend_minutes = Vec::new();
        for (index, channel) in runtime.app().channels.iter().enumerate() {
            if channel.is_recorded() {
                self.channels.push(ChannelId::at(index));
                names.push(channel.name.clone());
                trend_minutes.push(channel.trend_minutes);
            }
        }
        self.names = names.into();
        self.trend_minutes = trend_minutes.into();
    }

    /// Takes this second's samples. A value that is not good leaves a gap.
    pub fn sample(&mut self, runtime: &Runtime) {
        let now = runtime.wall_time();
        let start = now.0.div_euclid(60_000) * 60;
        let second = now.0.rem_euclid(60_000) as usize / 1000;
        if self.minute.as_ref().is_some_and(|minute| minute.time != start) {
            self.flush();
        }
        if self.channels.is_empty() {
            return;
        }
        let minute = self
            .minute
            .get_or_insert_with(|| empty_minute(runtime, start, &self.names, &self.trend_minutes));
        for (&id, samples) in self.channels.iter().zip(&mut minute.samples) {
            let is_good = runtime.reading(id).is_none_or(|(quality, _)| quality == Quality::Good);
            if is_good {
                samples[second] = runtime.slot(runtime.app().channels[id.index()].latch);
            }
        }
    }

    /// A copy of the minute that the archive has not been given yet.
    pub fn current(&self) -> Option<Minute> {
        self.minute.clone()
    }

    /// Hands the minute to the archive, whole or not.
    pub fn flush(&mut self) {
        self.storing.retain_mut(|storing| !storing.is_done());
        let Some(minute) = self.minute.take() else { return };
        if self.storing.len() >= MAX_PENDING {
            return;
        }
        self.storing.push(self.archive.ask(move |archive| archive.add(minute)));
    }
}

/// The minute that the runtime is in, which began at `start` seconds since 1970.
fn empty_minute(
    runtime: &Runtime,
    start: i64,
    names: &Arc<[String]>,
    trend_minutes: &Arc<[Option<u8>]>,
) -> Minute {
    let zone = runtime.app().time_zone();
    let local = runtime.wall_time().local(zone);
    let midnight = WallTime::of(local.date().at(0, 0, 0, 0), zone);
    Minute {
        time: start,
        hour: start - i64::from(local.minute()) * 60,
        day: midnight.map_or(start, |midnight| midnight.0 / 1000),
        names: Arc::clone(names),
        samples: vec![[f64::NAN; 60]; names.len()],
        trend_minutes: Arc::clone(trend_minutes),
    }
}
