//! What a target has said, as signals for the views, and the way to ask it things.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use jiff::civil::Date;
use jiff::tz::TimeZone;
use leptos::prelude::*;
use plantroom_core::protocol::ValueNote;
use plantroom_core::protocol::{
    Answer, Catalog, Command, Frame, Identity, Notice, PointInfo, Reading, Role,
};
use plantroom_core::runtime::PriorityCommand;
use plantroom_core::runtime::{Event, EventKind};
use plantroom_core::scenario::Report;
use plantroom_core::time::{WallTime, ZoneRules};

use super::drafts::Drafts;
use super::exchange::{Exchange, RequestError, Transport};
use super::history::History;
use crate::failure::Failure;

/// How many events the page keeps.
const LOG_LENGTH: usize = 1000;
const ALARM_LOG_LENGTH: usize = 5000;

/// One target's state. It is a set of handles, so it is copied freely into closures.
///
/// Its methods read signals, so a view that calls one follows what that reads.
#[derive(Clone, Copy)]
pub struct Feed {
    /// Empty while the target has no app.
    pub catalog: RwSignal<Catalog>,
    /// The latest values, in the order of the catalog's points.
    pub frame: RwSignal<Frame>,
    /// Oldest first.
    pub events: RwSignal<VecDeque<NumberedEvent>>,
    /// Those about alarms once more, where printed lines cannot crowd them out.
    pub alarm_events: RwSignal<VecDeque<Event>>,
    pub freshness: RwSignal<Freshness>,
    /// The scenarios' last results.
    pub report: RwSignal<Option<Report>>,
    /// The moment on show, while the simulator is behind what it has run.
    pub rewound_to: Memo<Option<WallTime>>,
    /// The names of the values on the trend chart.
    pub plotted: RwSignal<BTreeSet<String>>,
    /// It changes with `frame`, so follow that.
    pub history: StoredValue<History>,
    /// Notifies whenever the target may have started afresh.
    pub starts: Trigger,
    /// Whom the target takes this page for.
    pub user: RwSignal<Identity>,
    pub zone: Memo<TimeZone>,
    pub drafts: Drafts,
    /// Each point's index in the catalog, by name.
    indexes: Memo<BTreeMap<String, usize>>,
    last_event_number: StoredValue<u64>,
    exchange: StoredValue<Exchange, LocalStorage>,
}

/// How far the values on show can be trusted. The style sheets know each by its name.
#[derive(Clone, Copy, Debug, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Freshness {
    Simulated,
    Live,
    Stale,
}

/// An event with a number of its own, by which a list knows the row that it has drawn.
#[derive(Clone)]
pub struct NumberedEvent {
    pub number: u64,
    pub event: Event,
}

/// A point of the catalog, with the index of its value in a frame.
#[derive(Clone, PartialEq)]
pub struct IndexedPoint {
    pub index: usize,
    pub info: PointInfo,
}

impl Feed {
    /// Sends a command, and waits for its answer.
    pub async fn ask(self, command: Command) -> Result<Answer, RequestError> {
        let reply = self.exchange.write_value().send(command)?;
        reply.await.map_err(|_| RequestError::ConnectionLost)?
    }

    /// Like [`Self::ask`], where it only matters whether the command was carried out.
    pub async fn execute(self, command: Command) -> Result<(), Failure> {
        self.ask(command).await?;
        Ok(())
    }

    /// Tries them all, and gives the first failure. On a full disk each takes effect, and yet fails.
    pub async fn execute_each(self, commands: Vec<Command>) -> Result<(), Failure> {
        let mut result = Ok(());
        for command in commands {
            result = result.and(self.execute(command).await);
        }
        result
    }

    /// A stale feed still has the app that it last heard of.
    pub fn has_app(self) -> bool {
        !self.catalog.read().fingerprint.is_empty()
    }

    /// Also true for a gateway that was never reached.
    pub fn is_stale(self) -> bool {
        self.freshness.get() == Freshness::Stale
    }

    /// This never changes for a feed, so there is nothing to follow.
    pub fn is_simulated(self) -> bool {
        self.freshness.get_untracked() == Freshness::Simulated
    }

    /// Only to grey out what would be refused. The agent decides.
    pub fn allows(self, role: Role) -> bool {
        !self.is_stale() && self.user.read().role >= role
    }

    /// Whether the user may set or override the point now.
    pub fn allows_change_of(self, info: &PointInfo) -> bool {
        self.allows(Role::Operator.max(info.presentation.flags.write.into()))
    }

    /// The index of the point with this full name.
    pub fn index_of(self, name: &str) -> Option<usize> {
        self.indexes.read().get(name).copied()
    }

    /// None where the catalog has changed since the index was found, and is now shorter.
    pub fn point(self, index: usize) -> Option<IndexedPoint> {
        let info = self.catalog.read().points.get(index)?.clone();
        Some(IndexedPoint { index, info })
    }

    /// The points of these names. One that the app lacks, or that is not for the user to read, is left out.
    pub fn points_named(self, names: &[String]) -> Vec<IndexedPoint> {
        let points = names.iter().filter_map(|name| self.point(self.index_of(name)?));
        points.filter(|point| self.is_readable(&point.info)).collect()
    }

    /// All points that are for the user to read, in the catalog's order.
    pub fn points(self) -> Vec<IndexedPoint> {
        let catalog = self.catalog.read();
        let points = catalog.points.iter().cloned().enumerate();
        let readable = points.filter(|(_, info)| self.is_readable(info));
        readable.map(|(index, info)| IndexedPoint { index, info }).collect()
    }

    /// Most points are open to all, and a list of only those need not follow the user.
    pub fn is_readable(self, info: &PointInfo) -> bool {
        let needed = Role::from(info.presentation.flags.read);
        needed == Role::Viewer || self.user.read().role >= needed
    }

    /// None between a new catalog and its first frame.
    pub fn value(self, index: usize) -> Option<f64> {
        self.frame.read().values.get(index).copied()
    }

    /// The value's quality and age, where it comes from a device.
    pub fn reading(self, index: usize) -> Option<Reading> {
        let readings = &self.frame.read().readings;
        let position = readings.binary_search_by_key(&index, |reading| reading.point).ok()?;
        Some(readings[position])
    }

    /// What else the target tells of a device's value.
    pub fn note(self, index: usize) -> Option<ValueNote> {
        let notes = &self.frame.read().notes;
        let position = notes.binary_search_by_key(&index, |note| note.point).ok()?;
        Some(notes[position].clone())
    }

    /// Whether a user holds the value, whatever its program would make it.
    pub fn is_overridden(self, index: usize) -> bool {
        self.frame.read().overridden.contains(&index)
    }

    /// The command in the value's priority array that decides it, if one does.
    pub fn governing_command(self, index: usize) -> Option<PriorityCommand> {
        let commanded = &self.frame.read().commanded;
        let status =
            &commanded[commanded.binary_search_by_key(&index, |status| status.point).ok()?];
        if !status.governs {
            return None;
        }
        status.commands.first().cloned()
    }

    /// The target's clock, as of the frame on show.
    pub fn now(self) -> WallTime {
        self.frame.read().time
    }

    /// The target's date, in the project's time zone.
    pub fn today(self) -> Date {
        self.now().local(&self.zone.read()).date()
    }

    /// The name of the project's time zone.
    pub fn timezone(self) -> String {
        self.catalog.read().timezone.clone()
    }

    /// In the project's time zone, with the codes of `strftime`.
    pub fn format_time(self, time: WallTime, format: &str) -> String {
        time.local(&self.zone.read()).strftime(format).to_string()
    }

    pub(super) fn new(freshness: Freshness) -> Self {
        let catalog = RwSignal::new(Catalog::default());
        let frame = RwSignal::new(Frame::default());
        Self {
            catalog,
            frame,
            events: RwSignal::default(),
            alarm_events: RwSignal::default(),
            freshness: RwSignal::new(freshness),
            report: RwSignal::default(),
            rewound_to: Memo::new(move |_| rewound_time(&frame.read())),
            plotted: RwSignal::default(),
            history: StoredValue::default(),
            starts: Trigger::new(),
            user: RwSignal::new(Identity { name: String::new(), role: Role::Engineer }),
            zone: Memo::new(move |_| zone_of(&catalog.read())),
            drafts: Drafts::new(),
            indexes: Memo::new(move |_| indexes_by_name(&catalog.read())),
            last_event_number: StoredValue::new(0),
            exchange: StoredValue::new_local(Exchange::default()),
        }
    }

    /// Gives the feed a way to send, or takes it away. Requests under way get no answer.
    pub(super) fn attach(self, transport: Option<Transport>) {
        self.exchange.write_value().attach(transport);
    }

    /// Forgets the target's app, and all that was seen of it.
    pub(super) fn clear(self) {
        self.catalog.set(Catalog::default());
        self.frame.set(Frame::default());
        self.plotted.set(BTreeSet::new());
        self.forget_past();
    }

    /// Takes in one message from the target.
    pub(super) fn receive(self, notice: Notice) {
        match notice {
            Notice::Welcome(user) => self.user.set(user),
            Notice::Catalog { app } => self.receive_catalog(app.unwrap_or_default()),
            Notice::Frame(frame) => self.receive_frame(frame),
            Notice::Tests(report) => self.report.set(Some(report)),
            Notice::Events { events } => self.receive_events(events),
            Notice::Done { id, answer } => self.exchange.write_value().settle(id, Ok(*answer)),
            Notice::Refused { id, message } => {
                self.exchange.write_value().settle(id, Err(RequestError::Refused(message)));
            }
        }
    }

    fn receive_catalog(self, catalog: Catalog) {
        // Only what is newly marked for the trend is plotted, so that the user's choices stand.
        let trended_before = trended_names(&self.catalog.read_untracked());
        let trended_now = trended_names(&catalog);
        if trended_before != trended_now {
            self.plotted.write().extend(trended_now.difference(&trended_before).cloned());
        }
        self.history.write_value().follow(&catalog);
        if self.catalog.read_untracked().points != catalog.points {
            // Until the next frame, the old values would stand beside the wrong names.
            self.frame.update(|frame| {
                let simulation = frame.simulation.take();
                *frame =
                    Frame { time: frame.time, speed: frame.speed, simulation, ..Frame::default() };
            });
        }
        if *self.catalog.read_untracked() != catalog {
            self.drafts.drop_those_gone_from(&catalog);
            self.catalog.set(catalog);
        }
    }

    fn receive_frame(self, mut frame: Frame) {
        if starts_new_branch(&self.frame.read_untracked(), &frame) {
            self.forget_after(&frame);
        }
        let trail = match &mut frame.simulation {
            Some(status) => std::mem::take(&mut status.trail),
            None => Vec::new(),
        };
        if rewound_time(&frame).is_none() {
            self.history.write_value().record(trail, &frame);
        }
        self.frame.set(frame);
    }

    fn receive_events(self, events: Vec<Event>) {
        for event in events.iter().filter(|event| EventKind::OF_ALARMS.contains(&event.kind)) {
            let mut log = self.alarm_events.write();
            if log.len() == ALARM_LOG_LENGTH {
                log.pop_front();
            }
            log.push_back(event.clone());
        }
        let mut log = self.events.write();
        let mut last_number = self.last_event_number.write_value();
        for event in events {
            *last_number += 1;
            log.push_back(NumberedEvent { number: *last_number, event });
        }
        let excess = log.len().saturating_sub(LOG_LENGTH);
        log.drain(..excess);
    }

    /// Forgets the future that the simulator gave up when it went on from an earlier moment.
    fn forget_after(self, frame: &Frame) {
        let is_at_start = frame.simulation.as_ref().is_some_and(|status| status.second == 0);
        if is_at_start {
            self.forget_past();
        } else {
            self.events.write().retain(|logged| logged.event.time <= frame.time);
            self.alarm_events.write().retain(|event| event.time <= frame.time);
        }
    }

    fn forget_past(self) {
        self.starts.notify();
        self.history.write_value().clear();
        self.events.set(VecDeque::new());
        self.alarm_events.set(VecDeque::new());
    }
}

/// The frame's time, if the simulator has already run further than that.
fn rewound_time(frame: &Frame) -> Option<WallTime> {
    let status = frame.simulation.as_ref()?;
    if status.second < status.last { Some(frame.time) } else { None }
}

/// Whether the simulator was reset, or changed in its past, between the two frames.
fn starts_new_branch(old: &Frame, new: &Frame) -> bool {
    let Some(old) = &old.simulation else { return false };
    new.simulation.as_ref().is_none_or(|new| new.branch != old.branch)
}

fn zone_of(catalog: &Catalog) -> TimeZone {
    ZoneRules::named(&catalog.timezone).and_then(|rules| rules.zone()).unwrap_or(TimeZone::UTC)
}

fn indexes_by_name(catalog: &Catalog) -> BTreeMap<String, usize> {
    catalog.points.iter().enumerate().map(|(index, point)| (point.name.clone(), index)).collect()
}

fn trended_names(catalog: &Catalog) -> BTreeSet<String> {
    let trended = catalog.points.iter().filter(|point| point.presentation.trend);
    trended.map(|point| point.name.clone()).collect()
}
