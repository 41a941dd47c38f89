//! Keeps track of devices that speak unasked. It is to them what the poller is to the others: it
//! turns their news into readings, and tells the runtime what has been sent to them.

use plantroom_core::bus::master::Outcome;

use super::link::Link;
use super::reporter::{Reply, Reporter, TIMEOUT};
use super::values::PointWrite;
use crate::control_handle::Exchange;

/// What a message says of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum News {
    /// Unscaled.
    Value(Reply<f64>),
    /// Its device has spoken of other things, so the last value still holds.
    Unchanged,
    Online,
    Offline,
}

/// It lives as long as the port stays open.
pub struct Follower {
    reporter: Reporter,
    /// By a point's index.
    points: Vec<FollowedPoint>,
}

struct FollowedPoint {
    scale: f64,
    /// The failures in a row that make its device FAILED.
    attempts: u16,
    heard: Option<Reply<f64>>,
    is_offline: bool,
}

impl Follower {
    pub fn new(link: &Link) -> Self {
        let mut points = Vec::new();
        for device in &link.plan.devices {
            points.extend(device.points.iter().map(|point| FollowedPoint {
                scale: point.scale,
                attempts: device.attempts,
                heard: None,
                is_offline: false,
            }));
        }
        Self { reporter: link.reporter.clone(), points }
    }

    /// Takes in one message's news, by a point's index, and reports the readings that follow.
    pub async fn take(&mut self, news: Vec<(usize, News)>) {
        let mut readings = Vec::new();
        for (index, news) in news {
            let point = &mut self.points[index];
            match news {
                News::Value(reply) => point.heard = Some(reply),
                News::Unchanged => {}
                News::Online => point.is_offline = false,
                News::Offline => point.is_offline = true,
            }
            let latest = if point.is_offline { Some(Err(TIMEOUT)) } else { point.heard };
            match latest {
                Some(Ok(value)) => readings.push((index, Exchange::Read(Ok(value * point.scale)))),
                // Nobody will say it again, so one failure stands for all the attempts.
                Some(failure) => {
                    readings.extend(std::iter::repeat_n(
                        (index, Exchange::Read(failure)),
                        point.attempts.into(),
                    ));
                }
                None => {}
            }
        }
        self.reporter.report_exchanges(readings).await;
    }

    /// Reports that `writes` have been sent. Whether they arrive, only their devices' news can show.
    pub async fn note_sent(&mut self, writes: &[PointWrite]) {
        let sent = |write: &PointWrite| {
            (write.point, Exchange::Written(write.due.value, Outcome::Answered))
        };
        self.reporter.report_exchanges(writes.iter().map(sent).collect()).await;
    }
}
