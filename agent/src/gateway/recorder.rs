//! Gathers a minute of samples on the control thread, for the history thread to store.

use std::sync::Arc;

use plantroom_core::app::ChannelId;
use plantroom_core::runtime::{Quality, Runtime};
use plantroom_core::time::WallTime;

use crate::store::{Archive, Minute};
use crate::worker::{Pending, Worker};

pub struct Recorder {
    archive: Worker<Archive>,
    channels: Vec<ChannelId>,
    names: Arc<[String]>,
    minute: Option<Minute>,
    /// The minutes that are being stored.
    storing: Vec<Pending<()>>,
}

impl Recorder {
    pub fn new(archive: Worker<Archive>) -> Self {
        Self {
            archive,
            channels: Vec::new(),
            names: Arc::default(),
            minute: None,
            storing: Vec::new(),
        }
    }

    pub fn follow(&mut self, runtime: &Runtime) {
        self.flush();
        let recorded =
            runtime.app().channels.iter().enumerate().filter(|(_, channel)| channel.is_recorded());
        let (channels, names): (_, Vec<_>) =
            recorded.map(|(index, channel)| (ChannelId::at(index), channel.name.clone())).unzip();
        (self.channels, self.names) = (channels, names.into());
    }

    /// A value that is not good leaves a gap.
    pub fn sample(&mut self, runtime: &Runtime) {
        let now = runtime.wall_time();
        let (time, second) =
            (now.0.div_euclid(60_000) * 60, now.0.rem_euclid(60_000) as usize / 1000);
        if self.minute.as_ref().is_some_and(|minute| minute.time != time) {
            self.flush();
        }
        if self.channels.is_empty() {
            return;
        }
        let minute = self.minute.get_or_insert_with(|| {
            let zone = runtime.app().time_zone();
            let local = now.local(zone);
            let day = WallTime::of(local.date().at(0, 0, 0, 0), zone)
                .map_or(time, |midnight| midnight.0 / 1000);
            let samples = vec![[f64::NAN; 60]; self.channels.len()];
            Minute {
                time,
                hour: time - i64::from(local.minute()) * 60,
                day,
                names: Arc::clone(&self.names),
                samples,
            }
        });
        for (&id, samples) in self.channels.iter().zip(&mut minute.samples) {
            if runtime.reading(id).is_none_or(|(quality, _)| quality == Quality::Good) {
                samples[second] = runtime.slot(runtime.app().channels[id.index()].latch);
            }
        }
    }

    pub fn current(&self) -> Option<Minute> {
        self.minute.clone()
    }

    /// While the disk hangs, minutes are dropped rather than piled up.
    pub fn flush(&mut self) {
        self.storing.retain_mut(|storing| !storing.is_done());
        if let Some(minute) = self.minute.take().filter(|_| self.storing.len() < 10) {
            // The archive raises its own alarm where it fails.
            self.storing.push(self.archive.ask(move |archive| drop(archive.add(&minute))));
        }
    }
}
