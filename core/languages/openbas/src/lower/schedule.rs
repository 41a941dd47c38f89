//! Schedules. They belong to the controller's database, so they are followed wherever they stand.
//!
//! An object's schedules are one timetable, which is looked at once a minute. The runtime tells which of its times
//! has come last since the look before, so a clock that steps a little neither skips a time nor repeats it.
//!
//! They are also a calendar. While that differs from them, as after a change on site, the calendar switches the
//! object and they rest.

use std::collections::BTreeMap;

use plantroom_base::project::Span;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{CalendarId, ClockPart, Service, TimetableEntry, TimetableQuestion};
use plantroom_vm::{Binary, Slot, Unary};

use super::Lowerer;
use super::schedule_calendar::{Levels, ObjectTimes, timetable_entry};
use crate::objects::Object;
use crate::syntax::{DAY_LETTERS, Days, Program, Schedule, StatementKind};

/// Up to this many minutes between two looks, nothing is skipped or repeated. No summer time jumps further.
const LONGEST_STEP: f64 = 121.0;
/// What [`Service::CalendarOverScript`] answers while the calendar decides and is on.
const RULED_ON: f64 = 2.0;

/// All the schedules of one object.
struct Timetable<'s> {
    object: Object,
    /// In the order of [`rank`].
    entries: Vec<Entry<'s>>,
    /// None where they are more than a calendar holds.
    calendar: Option<ObjectCalendar>,
}

/// A schedule that is being lowered.
struct Entry<'s> {
    schedule: &'s Schedule,
    span: Span,
    /// With `PERIOD`: whether it holds its object on now.
    is_holding: Option<Slot>,
}

/// The calendar that stands for an object's schedules.
struct ObjectCalendar {
    id: CalendarId,
    object: Object,
    span: Span,
    times: ObjectTimes,
    /// The last answer of [`Service::CalendarOverScript`].
    ruling: Slot,
    /// Whether the object is to be switched on once the schedules have had their turn.
    is_starting: Slot,
    /// Whether the calendar was on at the scan before. Only one that has periods and no levels needs it.
    was_on: Option<Slot>,
}

/// One look at the timetables.
struct Look {
    /// How many minutes before the present one they have been dealt with.
    minutes_ago: Slot,
    /// Whether the program has just started, or the clock has been set far off.
    is_fresh_start: Slot,
}

impl Lowerer<'_> {
    /// Minutes since 2000 on the local clock, as of the start of the scan.
    pub(super) fn clock_minute(&mut self, builder: &mut Builder) -> Slot {
        *self.clock_minute.get_or_insert_with(|| builder.memory("clock minute", 0.0))
    }

    /// It also reads the clock for the counters, so it is lowered after them.
    pub(super) fn follow_schedules(&mut self, script: &mut Script, program: &Program) {
        let entries_by_object = entries_by_object(script.builder, program);
        if entries_by_object.is_empty() && self.clock_minute.is_none() {
            return;
        }
        let minute = self.clock_minute(script.builder);
        script.set(minute, minute_of(ClockPart::SecondsSince2000));
        if entries_by_object.is_empty() {
            return;
        }
        // The latest minute that has been dealt with. It does not go back with the clock.
        let latest = script.builder.variable(qualify(self.database.path, "SCHEDULE.Minute"));
        let mut timetables = Vec::new();
        for (object, mut entries) in entries_by_object {
            let calendar = self.add_calendar(script.builder, object, &entries);
            entries.sort_by_key(|entry| rank(entry.schedule));
            timetables.push(Timetable { object, entries, calendar });
        }

        let checked = script.builder.memory("schedules checked minute", -1.0);
        for calendar in timetables.iter().filter_map(|timetable| timetable.calendar.as_ref()) {
            self.notice_calendar(script, calendar, checked);
        }
        script.when(!Term::from(minute).equals(checked), |script| {
            script.set(checked, minute);
            let look = Look::advance(script, minute, latest);
            for timetable in &timetables {
                self.look_at(script, timetable, &look);
            }
        });
        for timetable in &timetables {
            self.hold_periods(script, timetable);
        }
    }

    fn look_at(&mut self, script: &mut Script, timetable: &Timetable, look: &Look) {
        // Where the clock has been set out of a held period, no minute ends it.
        if let Some(held) = timetable.entries.iter().find(|entry| entry.schedule.is_held) {
            script.body.span = held.span;
            self.write_scheduled(script, timetable, look.is_fresh_start.into(), 0.0);
        }
        self.switch_due_entry(script, timetable, look);
        if timetable.entries.iter().any(|entry| entry.schedule.is_period()) {
            self.notice_running_period(script, timetable, look);
        }
        if let Some(calendar) = &timetable.calendar {
            self.give_due_value(script, calendar, look);
        }
    }

    fn switch_due_entry(&mut self, script: &mut Script, timetable: &Timetable, look: &Look) {
        let due = timetable.ask(script, TimetableQuestion::LastDue, look);
        script.when(due, |script| {
            for (number, entry) in timetable.numbered_entries() {
                script.body.span = entry.span;
                let starts = Term::from(due).equals(number);
                self.write_scheduled(script, timetable, starts, entry.schedule.first_value());
                if entry.schedule.is_period() {
                    let ends = Term::from(due).equals(-number);
                    self.write_scheduled(script, timetable, ends, 0.0);
                }
            }
        });
    }

    fn notice_running_period(&mut self, script: &mut Script, timetable: &Timetable, look: &Look) {
        let running = timetable.ask(script, TimetableQuestion::Running, look);
        for (number, entry) in timetable.numbered_entries() {
            script.body.span = entry.span;
            let is_running = Term::from(running).equals(number);
            if let Some(is_holding) = entry.is_holding {
                script.set(is_holding, is_running);
            } else if entry.schedule.is_period() {
                // A start in the middle of a period, as after a power cut, takes the period up.
                self.write_scheduled(script, timetable, is_running & look.is_fresh_start, 1.0);
            }
        }
    }

    /// This runs at every scan, so that `PERIOD` undoes whatever else has switched the object off.
    fn hold_periods(&mut self, script: &mut Script, timetable: &Timetable) {
        for entry in &timetable.entries {
            let Some(is_holding) = entry.is_holding else { continue };
            script.body.span = entry.span;
            self.write_scheduled(script, timetable, is_holding.into(), 1.0);
        }
        let Some(calendar) = &timetable.calendar else { return };
        script.body.span = calendar.span;
        let mut is_due = Term::from(calendar.is_starting);
        if calendar.times.is_held {
            is_due = is_due | Term::from(calendar.ruling).equals(RULED_ON);
        }
        script.when(is_due, |script| {
            self.database.write(script, calendar.object, calendar.levels().on);
            script.set(calendar.is_starting, 0.0);
        });
    }

    /// Gives the object `value` where `is_due` holds, unless its calendar decides.
    fn write_scheduled(
        &mut self,
        script: &mut Script,
        timetable: &Timetable,
        is_due: Term,
        value: f64,
    ) {
        let mut write = |script: &mut Script| self.database.write(script, timetable.object, value);
        script.when(is_due, |script| match &timetable.calendar {
            Some(calendar) => script.when(!Term::from(calendar.ruling), write),
            None => write(script),
        });
    }

    /// `entries` are in the script's order.
    fn add_calendar(
        &mut self,
        builder: &mut Builder,
        object: Object,
        entries: &[Entry],
    ) -> Option<ObjectCalendar> {
        let schedules: Vec<_> = entries.iter().map(|entry| entry.schedule).collect();
        let times = ObjectTimes::of(&schedules)?;
        let name = self.database.full_name(builder, object);
        let id = builder.script_calendar(name, times.settings.clone(), times.parts);
        let ruling = self.state(builder, object, "Calendar");
        let is_starting = builder.memory(&format!("{object} calendar starts"), 0.0);
        let mut was_on = None;
        if times.parts.has_periods() && times.levels.is_none() {
            was_on = Some(builder.memory(&format!("{object} calendar was on"), 0.0));
        }
        let span = entries[0].span;
        Some(ObjectCalendar { id, object, span, times, ruling, is_starting, was_on })
    }

    /// When the calendar takes over, changes or hands back, the object takes the calendar's state.
    fn notice_calendar(&mut self, script: &mut Script, calendar: &ObjectCalendar, checked: Slot) {
        script.body.span = calendar.span;
        let ruling = Term::from(Service::CalendarOverScript(calendar.id));
        script.when(ruling.clone().with(Binary::NotEqual, calendar.ruling), |script| {
            script.set(calendar.ruling, ruling);
            match calendar.was_on {
                // Its other schedules give other values, which must stand unless a period starts or ends.
                Some(was_on) => script.when(!calendar.is_on().equals(was_on), |script| {
                    self.take_calendar_state(script, calendar);
                }),
                None if calendar.times.levels.is_some() => {
                    self.take_calendar_state(script, calendar)
                }
                None => {}
            }
            // The holidays may be others now, so the schedules look again at what they hold.
            script.set(checked, -1.0);
        });
        if let Some(was_on) = calendar.was_on {
            script.set(was_on, calendar.is_on());
        }
    }

    fn take_calendar_state(&mut self, script: &mut Script, calendar: &ObjectCalendar) {
        script.set(calendar.is_starting, calendar.is_on());
        script.when(!Term::from(calendar.is_starting), |script| {
            self.database.write(script, calendar.object, calendar.levels().off);
        });
    }

    /// While the calendar decides, its values take the place of the schedules with one time.
    fn give_due_value(&mut self, script: &mut Script, calendar: &ObjectCalendar, look: &Look) {
        script.body.span = calendar.span;
        script.when(calendar.ruling, |script| {
            let answer =
                script.builder.memory(&format!("{} calendar answer", calendar.object), 0.0);
            look.ask(script, Service::IsValueDue(calendar.id), answer);
            script.when(answer, |script| {
                look.ask(script, Service::DueValue(calendar.id), answer);
                self.database.write(script, calendar.object, answer);
            });
        });
    }
}

impl Timetable<'_> {
    /// Each with the number that the runtime's answers give it.
    fn numbered_entries(&self) -> impl Iterator<Item = (f64, &Entry<'_>)> {
        (1..).map(f64::from).zip(&self.entries)
    }

    /// Returns the slot that holds the answer.
    fn ask(&self, script: &mut Script, question: TimetableQuestion, look: &Look) -> Slot {
        let entries: Vec<TimetableEntry> =
            self.entries.iter().map(|entry| timetable_entry(entry.schedule)).collect();
        let answer = script.builder.memory(&format!("{} timetable answer", self.object), 0.0);
        script.body.span = self.entries[0].span;
        look.ask(script, Service::Timetable(question, entries), answer);
        answer
    }
}

impl ObjectCalendar {
    fn levels(&self) -> Levels {
        self.times.levels.unwrap_or(Levels::ON_AND_OFF)
    }

    fn is_on(&self) -> Term {
        Service::IsCalendarOn(self.id).into()
    }
}

impl Look {
    /// Works out what has passed since `latest`, and moves that on. Both it and `minute` count from 2000.
    fn advance(script: &mut Script, minute: Slot, latest: Slot) -> Self {
        let reached = script.keep(minute_of(ClockPart::LatestSecondsSince2000));
        let step = (Term::from(reached) - latest).map(Unary::Abs);
        let is_fresh_start = script.keep(step.above(LONGEST_STEP));
        script.when(is_fresh_start, |script| script.set(latest, Term::from(reached) - 1.0));
        let minutes_ago = script.keep(Term::from(minute) - latest);
        script.set(latest, Term::from(reached).with(Binary::Max, latest));
        Self { minutes_ago, is_fresh_start }
    }

    fn ask(&self, script: &mut Script, service: Service, answer: Slot) {
        let minutes_ago = script.value(self.minutes_ago);
        let value = script.body.serve(script.builder, service, minutes_ago);
        script.body.assign(script.builder, answer, value);
    }
}

fn entries_by_object<'p>(
    builder: &mut Builder,
    program: &'p Program,
) -> BTreeMap<Object, Vec<Entry<'p>>> {
    let mut by_object = BTreeMap::<Object, Vec<Entry>>::new();
    for statement in &program.statements {
        let StatementKind::Schedule(schedule) = &statement.kind else { continue };
        let mut entry = Entry { schedule, span: statement.span, is_holding: None };
        if schedule.is_held {
            entry.is_holding = Some(builder.memory(&label_of_holding(schedule), 0.0));
        }
        by_object.entry(schedule.target.object).or_default().push(entry);
    }
    by_object
}

/// An `OFF` comes first, so that it does not undo what starts in the same minute. A held period comes before the
/// others, since the runtime names only the first period that runs.
fn rank(schedule: &Schedule) -> u8 {
    if schedule.on.is_none() && schedule.value.is_none() {
        return 0;
    }
    if schedule.is_held { 1 } else { 2 }
}

fn minute_of(seconds: ClockPart) -> Term {
    (Term::from(Service::Clock(seconds)) / 60.0).map(Unary::Floor)
}

/// Like `BO_1 MTWTF--- 07:00 17:00 held`. One object can have many schedules, so their days and times tell them apart.
fn label_of_holding(schedule: &Schedule) -> String {
    let mut label = format!("{} ", schedule.target.object);
    match schedule.days {
        Days::Week(mask) => {
            for (bit, letter) in DAY_LETTERS.chars().enumerate() {
                label.push(if mask & (1 << bit) != 0 { letter } else { '-' });
            }
        }
        Days::Date(date) => label += &format!("{:02}-{:02}", date / 100, date % 100),
    }
    for time in [schedule.on, schedule.off].into_iter().flatten() {
        label += &format!(" {:02}:{:02}", time / 60, time % 60);
    }
    format!("{label} held")
}
