//! The simulator's news that a client is not ready for yet.
//!
//! A client that is sent frames faster than it draws them stops answering its user. So its host keeps the news here
//! until the last has been drawn. Frames are joined into one, which has all the samples of each in its trail, and no
//! event is dropped. The host runs no further seconds while the backlog is full, so that it stays quick to read.
//! A run that is too fast to watch is not held up for its samples: they are thinned out instead.

use plantroom_api::protocol::{Frame, Notice};
use plantroom_model::app::Quality;
use plantroom_runtime::Event;

use super::run::MAX_EVENTS;
use super::trail::{MAX_CELLS, Row};

/// More than these wait only where a replay passes one push after another.
const MAX_EARLIER: usize = 8;
/// From this speed on, a chart shows only a few of the seconds in any case.
const SPEED_FOR_THINNING: f64 = 10_000.0;

#[derive(Debug, Default)]
pub struct Backlog {
    /// What came before `frame`, and could not be joined with it.
    earlier: Vec<Notice>,
    frame: Option<Frame>,
    events: Vec<Event>,
}

impl Backlog {
    pub fn add(&mut self, notices: Vec<Notice>) {
        for notice in notices {
            match notice {
                Notice::Frame(frame) => self.add_frame(frame),
                Notice::Events { events } => self.events.extend(events),
                other => {
                    self.close_frame();
                    self.earlier.push(other);
                }
            }
        }
    }

    /// Whether it holds as much as one frame of a fast run can.
    pub fn is_full(&self) -> bool {
        let is_full_of_samples = |frame: &Frame| {
            let rows = frame.simulation.as_ref().map_or(0, |status| status.trail.len());
            rows * frame.values.len() >= MAX_CELLS && !is_thinned(frame)
        };
        self.frame.as_ref().is_some_and(is_full_of_samples)
            || self.events.len() >= MAX_EVENTS
            || self.earlier.len() >= MAX_EARLIER
    }

    /// All that waits, in its order.
    pub fn take(&mut self) -> Vec<Notice> {
        self.close_frame();
        std::mem::take(&mut self.earlier)
    }

    fn add_frame(&mut self, mut frame: Frame) {
        if self.frame.as_ref().is_some_and(|waiting| !leads_to(waiting, &frame)) {
            self.close_frame();
        }
        let is_thinned = is_thinned(&frame);
        if let Some(waiting) = self.frame.take()
            && let Some(status) = &mut frame.simulation
        {
            status.trail.splice(..0, samples_of(waiting));
            if is_thinned {
                thin_out(&mut status.trail, MAX_CELLS / frame.values.len().max(1));
            }
        }
        self.frame = Some(frame);
    }

    /// No later frame can be joined with the one that waits.
    fn close_frame(&mut self) {
        self.earlier.extend(self.frame.take().map(Notice::Frame));
        if !self.events.is_empty() {
            self.earlier.push(Notice::Events { events: std::mem::take(&mut self.events) });
        }
    }
}

fn is_thinned(frame: &Frame) -> bool {
    frame.speed.is_some_and(|speed| speed >= SPEED_FOR_THINNING)
}

/// Keeps about `room` of the rows, evenly spread over their time.
fn thin_out(rows: &mut Vec<Row>, room: usize) {
    if rows.len() <= room {
        return;
    }
    let [(first, _), .., (last, _)] = rows[..] else { return };
    let stretch = (last.0.abs_diff(first.0) / room.max(1) as u64).max(1);
    rows.dedup_by_key(|(time, _)| time.0.abs_diff(first.0) / stretch);
}

/// A client forgets samples when the branch changes, and takes none from a frame of the past.
fn leads_to(earlier: &Frame, later: &Frame) -> bool {
    let (Some(earlier), Some(later)) = (&earlier.simulation, &later.simulation) else {
        return false;
    };
    let goes_into_the_past = earlier.second == earlier.last && later.second < later.last;
    earlier.branch == later.branch && !goes_into_the_past
}

/// What a client would have drawn on its chart: the frame's trail, and then its own values.
fn samples_of(frame: Frame) -> Vec<Row> {
    let Some(status) = frame.simulation else { return Vec::new() };
    let mut samples = status.trail;
    let has_own_time = samples.last().is_some_and(|(time, _)| *time == frame.time);
    if has_own_time || status.second < status.last {
        return samples;
    }
    let mut values: Vec<_> = frame.values.into_iter().map(Some).collect();
    for reading in frame.readings.iter().filter(|reading| reading.quality != Quality::Good) {
        if let Some(value) = values.get_mut(reading.point) {
            *value = None;
        }
    }
    samples.push((frame.time, values));
    samples
}
