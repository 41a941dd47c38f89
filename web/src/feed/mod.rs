//! A target as the views see it. The simulator and the gateway differ only in how messages travel.

mod gateway;
mod history;
mod simulator;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use futures::channel::oneshot;
use jiff::tz::TimeZone;
use leptos::prelude::*;
use plantroom_core::protocol::{
    Answer, Catalog, Command, Frame, Identity, Notice, Reading, Request, Role,
};
use plantroom_core::runtime::Event;
use plantroom_core::scenario::Report;
use plantroom_core::time::{WallTime, ZoneRules};

pub use gateway::{Gateway, Link};
pub use history::History;
pub use simulator::Simulator;

const LOG_LENGTH: usize = 1000;

#[derive(Clone, Copy)]
pub struct Feed {
    /// Empty while the target has no app.
    pub catalog: RwSignal<Catalog>,
    pub frame: RwSignal<Frame>,
    /// Oldest first, each with a number of its own.
    pub events: RwSignal<VecDeque<(u64, Event)>>,
    pub freshness: RwSignal<Freshness>,
    /// The scenarios' last results.
    pub report: RwSignal<Option<Report>>,
    /// The moment on show, while the simulator is behind what it has run.
    pub rewound_to: Memo<Option<WallTime>>,
    /// The names of the values on the trend chart.
    pub plotted: RwSignal<BTreeSet<String>>,
    pub history: StoredValue<History>,
    /// Notifies whenever the target may have started afresh.
    pub starts: Trigger,
    /// Whom the target takes this page for.
    pub user: RwSignal<Identity>,
    pub zone: Memo<TimeZone>,
    /// Each point's position in the catalog, by name.
    positions: Memo<BTreeMap<String, usize>>,
    exchange: StoredValue<Exchange, LocalStorage>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Freshness {
    Simulated,
    Live,
    Stale,
}

type Post = Rc<dyn Fn(&str)>;

#[derive(Default)]
struct Exchange {
    post: Option<Post>,
    counter: u64,
    waiting: BTreeMap<u64, oneshot::Sender<Result<Answer, String>>>,
}

impl Feed {
    fn new(freshness: Freshness) -> Self {
        let catalog = RwSignal::new(Catalog::default());
        let zone = Memo::new(move |_| {
            catalog
                .with(|catalog| ZoneRules::named(&catalog.timezone))
                .and_then(|rules| rules.zone())
                .unwrap_or(TimeZone::UTC)
        });
        let frame = RwSignal::<Frame>::default();
        Self {
            catalog,
            frame,
            report: RwSignal::default(),
            rewound_to: Memo::new(move |_| {
                frame.with(|frame| is_past(frame).then_some(frame.time))
            }),
            events: RwSignal::default(),
            freshness: RwSignal::new(freshness),
            plotted: RwSignal::default(),
            history: StoredValue::default(),
            starts: Trigger::new(),
            user: RwSignal::new(Identity { name: String::new(), role: Role::Engineer }),
            zone,
            positions: Memo::new(move |_| {
                catalog.read().points.iter().map(|point| point.name.clone()).zip(0..).collect()
            }),
            exchange: StoredValue::new_local(Exchange::default()),
        }
    }

    pub async fn ask(self, command: Command) -> Result<Answer, String> {
        let (reply, answer) = oneshot::channel();
        let (id, post) = {
            let mut exchange = self.exchange.write_value();
            let post = exchange.post.clone().ok_or("there is no connection")?;
            exchange.counter += 1;
            let id = exchange.counter;
            exchange.waiting.insert(id, reply);
            (id, post)
        };
        post(&Request { id, command }.to_json());
        answer.await.map_err(
            |_| "the connection was lost before the answer came; check whether it took effect",
        )?
    }

    pub fn has_app(self) -> bool {
        self.catalog.with(|catalog| !catalog.fingerprint.is_empty())
    }

    pub fn is_stale(self) -> bool {
        self.freshness.get() == Freshness::Stale
    }

    /// Only to grey out what would be refused. The agent decides.
    pub fn allows(self, role: Role) -> bool {
        !self.is_stale() && self.user.read().role >= role
    }

    pub fn point(self, name: &str) -> Option<usize> {
        self.positions.read().get(name).copied()
    }

    pub fn value(self, point: usize) -> Option<f64> {
        self.frame.with(|frame| frame.values.get(point).copied())
    }

    /// Where the value comes from a device.
    pub fn reading(self, point: usize) -> Option<Reading> {
        self.frame.with(|frame| {
            Some(
                frame.readings
                    [frame.readings.binary_search_by_key(&point, |reading| reading.point).ok()?],
            )
        })
    }

    /// In the project's time zone.
    pub fn format_time(self, time: WallTime, format: &str) -> String {
        self.zone.with(|zone| time.local(zone).strftime(format).to_string())
    }

    /// Gives the feed a way to send, or takes it away. Requests under way get no answer.
    fn attach(self, post: Option<Post>) {
        self.exchange.update_value(|exchange| {
            exchange.post = post;
            exchange.waiting.clear();
        });
    }

    fn clear(self) {
        self.catalog.set(Catalog::default());
        self.frame.set(Frame::default());
        self.plotted.set(BTreeSet::new());
        self.forget_past();
    }

    fn forget_past(self) {
        self.starts.notify();
        self.history.update_value(History::clear);
        self.events.set(VecDeque::new());
    }

    fn receive(self, notice: Notice) {
        match notice {
            Notice::Welcome(user) => self.user.set(user),
            Notice::Catalog { app } => self.adopt(app.unwrap_or_default()),
            Notice::Frame(frame) => self.show(frame),
            Notice::Tests(report) => self.report.set(Some(report)),
            Notice::Events { events } => self.events.update(|log| {
                let mut exchange = self.exchange.write_value();
                for event in events {
                    exchange.counter += 1;
                    log.push_back((exchange.counter, event));
                }
                log.drain(..log.len().saturating_sub(LOG_LENGTH));
            }),
            Notice::Done { id, answer } => self.answer(id, Ok(*answer)),
            Notice::Refused { id, message } => self.answer(id, Err(message)),
        }
    }

    fn show(self, mut frame: Frame) {
        let branch = |frame: &Frame| frame.simulation.as_ref().map(|status| status.branch);
        if self.frame.with_untracked(branch).is_some_and(|old| Some(old) != branch(&frame)) {
            match frame.simulation.as_ref().is_some_and(|status| status.second == 0) {
                true => self.forget_past(),
                false => {
                    self.events.update(|log| log.retain(|(_, event)| event.time <= frame.time))
                }
            }
        }
        let trail = frame
            .simulation
            .as_mut()
            .map(|status| std::mem::take(&mut status.trail))
            .unwrap_or_default();
        if !is_past(&frame) {
            self.history.update_value(|history| history.record(trail, &frame));
        }
        self.frame.set(frame);
    }

    fn adopt(self, catalog: Catalog) {
        let trended = |catalog: &Catalog| -> BTreeSet<String> {
            catalog
                .points
                .iter()
                .filter(|point| point.presentation.trend)
                .map(|point| point.name.clone())
                .collect()
        };
        let (before, now) = (self.catalog.with_untracked(trended), trended(&catalog));
        if before != now {
            self.plotted.update(|plotted| plotted.extend(now.difference(&before).cloned()));
        }
        self.history.update_value(|history| history.follow(&catalog));
        if self.catalog.with_untracked(|old| old.points != catalog.points) {
            // Until the next frame, the old values would stand beside the wrong names.
            self.frame.update(|frame| {
                *frame = Frame {
                    time: frame.time,
                    speed: frame.speed,
                    simulation: frame.simulation.take(),
                    ..Frame::default()
                }
            });
        }
        if self.catalog.with_untracked(|old| *old != catalog) {
            self.catalog.set(catalog);
        }
    }

    fn answer(self, id: u64, result: Result<Answer, String>) {
        let reply = self.exchange.write_value().waiting.remove(&id);
        // Whoever asked may have stopped waiting.
        if let Some(reply) = reply {
            let _ = reply.send(result);
        }
    }
}

fn is_past(frame: &Frame) -> bool {
    frame.simulation.as_ref().is_some_and(|status| status.second < status.last)
}
