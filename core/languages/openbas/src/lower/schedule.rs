//! Schedules. They belong to the controller's database, so they are followed wherever they stand.
//!
//! They are looked at once a minute. A schedule acts where its time lies between the last minute that was dealt with
//! and this one, so a clock that steps a little neither skips it nor repeats it.
//!
//! An object's schedules are also a calendar. While that differs from them, as after a change on site, the
//! calendar switches the object and they rest.

use std::collections::BTreeMap;

use plantroom_base::project::Span;
use plantroom_frontend::ir::{Builder, Script, Term, Value, qualify};
use plantroom_model::app::{CalendarId, ClockPart, DayPart, Service};
use plantroom_vm::{Binary, Slot, Unary};

use super::Lowerer;
use super::schedule_calendar::{Levels, ObjectTimes};
use crate::objects::Object;
use crate::syntax::{DAY_LETTERS, Days, Program, Schedule, StatementKind};

const MINUTES_PER_DAY: f64 = 1440.0;
/// A step of the clock up to this many minutes is a change of summer time: nothing is skipped or repeated.
const LONGEST_STEP: f64 = 120.0;
/// What [`Service::CalendarOverScript`] answers while the calendar decides and is on.
const RULED_ON: f64 = 2.0;

/// A schedule that is being lowered.
struct Entry<'s> {
    schedule: &'s Schedule,
    span: Span,
    /// With `PERIOD`: whether the present minute is within the period.
    is_holding: Option<Slot>,
    /// Where a calendar stands for it: what is not 0 while that decides.
    is_overruled: Option<Slot>,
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

/// What the schedules need to know, in minutes after today's midnight.
struct Today {
    now: Term,
    /// What has been dealt with already.
    before: Term,
    /// Whether the program has just started, or the clock has been set far off.
    is_fresh_start: Term,
}

/// Which day a schedule's days are compared with.
#[derive(Clone, Copy)]
enum Day {
    Today,
    /// For the part of a period that lies after midnight.
    Yesterday,
}

impl Lowerer<'_> {
    /// Minutes since 2000 on the local clock, as of the start of the scan.
    pub(super) fn clock_minute(&mut self, builder: &mut Builder) -> Slot {
        *self.clock_minute.get_or_insert_with(|| builder.memory("clock minute", 0.0))
    }

    /// It also reads the clock for the counters, so it is lowered after them.
    pub(super) fn follow_schedules(&mut self, script: &mut Script, program: &Program) {
        let mut entries = Vec::new();
        for statement in &program.statements {
            if let StatementKind::Schedule(schedule) = &statement.kind {
                entries.push(Entry {
                    schedule,
                    span: statement.span,
                    is_holding: None,
                    is_overruled: None,
                });
            }
        }
        if entries.is_empty() && self.clock_minute.is_none() {
            return;
        }
        let minute = self.clock_minute(script.builder);
        let seconds = Term::from(Service::Clock(ClockPart::SecondsSince2000));
        script.set(minute, (seconds / 60.0).map(Unary::Floor));
        if !entries.is_empty() {
            self.follow_entries(script, &mut entries, minute);
        }
    }

    fn follow_entries(&mut self, script: &mut Script, entries: &mut [Entry], minute: Slot) {
        // The latest minute that has been dealt with. Unlike `checked`, it does not go back with the clock.
        let latest = script.builder.variable(qualify(self.database.path, "SCHEDULE.Minute"));
        for entry in entries.iter_mut().filter(|entry| entry.schedule.is_held) {
            entry.is_holding = Some(script.builder.memory(&label(entry.schedule, "held"), 0.0));
        }
        let checked = script.builder.memory("schedules checked minute", -1.0);
        let calendars = self.add_calendars(script.builder, entries);
        for calendar in &calendars {
            self.notice_calendar(script, calendar, checked);
        }
        script.when(!Term::from(minute).equals(checked), |script| {
            script.set(checked, minute);
            let today = Today::advance(script, minute, latest);
            // What ends at the minute when something else starts must not switch that off.
            for entry in entries.iter() {
                self.switch_off(script, entry, &today);
            }
            for entry in entries.iter() {
                self.switch_on(script, entry, &today);
            }
            for calendar in &calendars {
                self.give_due_value(script, calendar, &today);
            }
        });
        for entry in entries.iter() {
            let Some(is_holding) = entry.is_holding else { continue };
            script.body.span = entry.span;
            script.when(is_holding, |script| self.write_scheduled(script, entry, 1.0));
        }
        for calendar in &calendars {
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
    }

    /// Makes a calendar for each object that has schedules, and tells those of it.
    fn add_calendars(
        &mut self,
        builder: &mut Builder,
        entries: &mut [Entry],
    ) -> Vec<ObjectCalendar> {
        let mut by_object = BTreeMap::<Object, Vec<&mut Entry>>::new();
        for entry in entries {
            by_object.entry(entry.schedule.target.object).or_default().push(entry);
        }
        let mut calendars = Vec::new();
        for (object, entries) in by_object {
            let schedules: Vec<_> = entries.iter().map(|entry| entry.schedule).collect();
            let Some(times) = ObjectTimes::of(&schedules) else { continue };
            let name = self.database.full_name(builder, object);
            let id = builder.script_calendar(name, times.settings.clone(), times.parts);
            let ruling = self.state(builder, object, "Calendar");
            let is_starting = builder.memory(&format!("{object} calendar starts"), 0.0);
            let mut was_on = None;
            if times.parts.has_periods() && times.levels.is_none() {
                was_on = Some(builder.memory(&format!("{object} calendar was on"), 0.0));
            }
            let span = entries[0].span;
            for entry in entries {
                entry.is_overruled = Some(ruling);
            }
            calendars.push(ObjectCalendar { id, object, span, times, ruling, is_starting, was_on });
        }
        calendars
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
    fn give_due_value(&mut self, script: &mut Script, calendar: &ObjectCalendar, today: &Today) {
        script.body.span = calendar.span;
        script.when(calendar.ruling, |script| {
            let answer =
                script.builder.memory(&format!("{} calendar answer", calendar.object), 0.0);
            today.ask_since_last_look(script, Service::IsValueDue(calendar.id), answer);
            script.when(answer, |script| {
                today.ask_since_last_look(script, Service::DueValue(calendar.id), answer);
                self.database.write(script, calendar.object, answer);
            });
        });
    }

    /// Gives the schedule's object `value`, unless a calendar decides in its place.
    fn write_scheduled(&mut self, script: &mut Script, entry: &Entry, value: f64) {
        let object = entry.schedule.target.object;
        match entry.is_overruled {
            Some(is_overruled) => script.when(!Term::from(is_overruled), |script| {
                self.database.write(script, object, value);
            }),
            None => self.database.write(script, object, value),
        }
    }

    fn switch_off(&mut self, script: &mut Script, entry: &Entry, today: &Today) {
        let schedule = entry.schedule;
        let Some(off) = schedule.off else { return };
        script.body.span = entry.span;
        // A period that runs over midnight ends on the day after its own.
        let is_overnight = schedule.on.is_some_and(|on| off <= on);
        let day = if is_overnight { Day::Yesterday } else { Day::Today };
        let ends_now = holds_on(script, schedule, day) & today.reaches(off);
        // Where the clock has been set out of a held period, no minute ends it.
        let is_released = today.is_fresh_start.clone() & plantroom_vm::truth(schedule.is_held);
        script.when(ends_now | is_released, |script| self.write_scheduled(script, entry, 0.0));
    }

    fn switch_on(&mut self, script: &mut Script, entry: &Entry, today: &Today) {
        let schedule = entry.schedule;
        let (value, on) = match (schedule.value, schedule.on) {
            (Some(value_and_time), _) => value_and_time,
            (None, Some(on)) => (1.0, on),
            (None, None) => return,
        };
        script.body.span = entry.span;
        let is_today = holds_on(script, schedule, Day::Today);
        let mut is_due = is_today.clone() & today.reaches(on);
        if let Some(off) = schedule.off {
            let has_begun = is_today & !today.is_before(on);
            let is_within = if off > on {
                has_begun & today.is_before(off)
            } else {
                has_begun | (holds_on(script, schedule, Day::Yesterday) & today.is_before(off))
            };
            let is_within = script.keep(is_within);
            if let Some(is_holding) = entry.is_holding {
                script.set(is_holding, is_within);
            }
            // A start in the middle of a period, as after a power cut, takes the period up.
            is_due = (is_due | today.is_fresh_start.clone()) & is_within;
        }
        script.when(is_due, |script| self.write_scheduled(script, entry, value));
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

impl Today {
    /// Works out what has passed since `latest`, and moves that on to `minute`. Both count from 2000.
    fn advance(script: &mut Script, minute: Slot, latest: Slot) -> Self {
        let passed = Term::from(minute) - latest;
        let is_fresh_start = script.keep(passed.clone().map(Unary::Abs).above(LONGEST_STEP));
        script.when(is_fresh_start, |script| script.set(latest, Term::from(minute) - 1.0));
        let now = script.keep(Term::from(minute).with(Binary::Modulo, MINUTES_PER_DAY));
        let before = script.keep(Term::from(now) - passed);
        script.set(latest, Term::from(minute).with(Binary::Max, latest));
        Self { now: now.into(), before: before.into(), is_fresh_start: is_fresh_start.into() }
    }

    /// Whether `time` has come since the schedules were last looked at.
    fn reaches(&self, time: u16) -> Term {
        self.before.clone().below(f64::from(time)) & !self.is_before(time)
    }

    /// Calls a service with the minutes that have passed since the schedules were last looked at.
    fn ask_since_last_look(&self, script: &mut Script, service: Service, answer: Slot) {
        let minutes = script.value(self.now.clone() - self.before.clone());
        let value = script.body.serve(script.builder, service, minutes);
        script.body.assign(script.builder, answer, value);
    }

    fn is_before(&self, time: u16) -> Term {
        self.now.clone().below(f64::from(time))
    }
}

/// Whether `day` is one of the schedule's days.
fn holds_on(script: &mut Script, schedule: &Schedule, day: Day) -> Term {
    let (days_back, part) = match day {
        Day::Today => (0.0, "today"),
        Day::Yesterday => (1.0, "yesterday"),
    };
    let answer = script.builder.memory(&label(schedule, part), 0.0);
    let value = day_number(script, schedule.days, Value::Constant(days_back));
    script.body.assign(script.builder, answer, value);
    match schedule.days {
        // The number of a weekday or a holiday is that of its bit in the mask.
        Days::Week(mask) => {
            Term::from(2.0).with(Binary::Power, answer).with(Binary::BitAnd, f64::from(mask))
        }
        Days::Date(date) => Term::from(answer).equals(f64::from(date)),
    }
}

/// A day as `days` numbers it: from 0 for Monday with 7 for a holiday, or as the month times 100 plus the day.
fn day_number(script: &mut Script, days: Days, days_back: Value) -> Value {
    let Script { body, builder, .. } = script;
    match days {
        Days::Week(_) => {
            let is_holiday = body.serve(builder, Service::Day(DayPart::IsHoliday), days_back);
            let holiday = body.binary(builder, Binary::Multiply, is_holiday, Value::Constant(7.0));
            let weekday = body.serve(builder, Service::Day(DayPart::Weekday), days_back);
            body.binary(builder, Binary::Max, holiday, weekday)
        }
        Days::Date(_) => {
            let month = body.serve(builder, Service::Day(DayPart::Month), days_back);
            let hundreds = body.binary(builder, Binary::Multiply, month, Value::Constant(100.0));
            let day = body.serve(builder, Service::Day(DayPart::DayOfMonth), days_back);
            body.binary(builder, Binary::Add, hundreds, day)
        }
    }
}

/// Like `BO_1 MTWTF--- 07:00 17:00 held`. One object can have many schedules, so their days and times tell them apart.
fn label(schedule: &Schedule, part: &str) -> String {
    let mut label = format!("{} ", schedule.target.object);
    match schedule.days {
        Days::Week(mask) => {
            for (bit, letter) in DAY_LETTERS.chars().enumerate() {
                label.push(if mask & (1 << bit) != 0 { letter } else { '-' });
            }
        }
        Days::Date(date) => label += &format!("{:02}-{:02}", date / 100, date % 100),
    }
    let value_time = schedule.value.map(|(_, time)| time);
    for time in [schedule.on, schedule.off, value_time].into_iter().flatten() {
        label += &format!(" {:02}:{:02}", time / 60, time % 60);
    }
    format!("{label} {part}")
}
