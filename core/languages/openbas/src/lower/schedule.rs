//! Schedules. They belong to the controller's database, so they are followed wherever they stand.

use plantroom_base::project::Span;
use plantroom_frontend::ir::Value;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ClockPart, DayPart, Service};
use plantroom_vm::{Binary, Slot, Unary};

use super::Unit;
use crate::syntax::*;

const MINUTES_PER_DAY: f64 = 1440.0;
/// A step of the clock up to this many minutes is a change of summer time: nothing is skipped or repeated.
const LONGEST_STEP: f64 = 120.0;

#[derive(Clone, Copy)]
pub struct Clock {
    /// Minutes since 2000 on the local clock.
    pub minute: Slot,
}

/// What the schedules need to know, in minutes after today's midnight.
struct Today {
    now: Term,
    /// What has been dealt with already.
    before: Term,
    is_first: Term,
}

impl Unit<'_> {
    pub(super) fn clock(&mut self, builder: &mut Builder) -> Clock {
        *self.clock.get_or_insert_with(|| Clock { minute: builder.memory("UNLABELLED", 0.0) })
    }

    pub(super) fn follow_schedules(&mut self, script: &mut Script, program: &Program) {
        let schedules = program.statements.iter().filter_map(|statement| {
            if let StatementKind::Schedule(schedule) = &statement.kind {
                Some((statement.span, schedule))
            } else {
                None
            }
        });
        let schedules: Vec<_> = schedules.collect();
        if schedules.is_empty() && self.clock.is_none() {
            return;
        }
        let minute = self.clock(script.builder).minute;
        script.set(
            minute,
            (Term::from(Service::Clock(ClockPart::SecondsSince2000)) / 60.0).map(Unary::Floor),
        );
        if schedules.is_empty() {
            return;
        }
        let (minute, seen) = (
            Term::from(minute),
            script.builder.variable(qualify(self.database.path, "SCHEDULE.Minute")),
        );
        let held: Vec<_> = schedules
            .iter()
            .map(|(_, schedule)| schedule.is_held.then(|| script.builder.memory("UNLABELLED", 0.0)))
            .collect();
        let checked = script.builder.memory("UNLABELLED", -1.0);
        script.when(!minute.clone().equals(checked), |script| {
            script.set(checked, minute.clone());
            let is_first = Term::from(
                script.keep((minute.clone() - seen).map(Unary::Abs).above(LONGEST_STEP)),
            );
            script.when(is_first.clone(), |script| script.set(seen, minute.clone() - 1.0));
            let now = Term::from(script.keep(minute.clone().with(Binary::Modulo, MINUTES_PER_DAY)));
            let today = Today {
                before: script.keep(now.clone() - (minute.clone() - seen)).into(),
                now,
                is_first,
            };
            script.set(seen, minute.clone().with(Binary::Max, seen));
            // What ends at the minute when something else starts must not switch that off.
            schedules
                .iter()
                .for_each(|&(span, schedule)| self.switch_off(script, span, schedule, &today));
            schedules.iter().zip(&held).for_each(|(&(span, schedule), &held)| {
                self.switch_on(script, span, schedule, &today, held)
            });
        });
        for ((span, schedule), held) in schedules.iter().zip(held) {
            script.body.span = *span;
            held.into_iter().for_each(|held| {
                script.when(held, |script| {
                    self.database.write(script, schedule.target.object, 1.0.into())
                })
            });
        }
    }

    fn switch_off(&mut self, script: &mut Script, span: Span, schedule: &Schedule, today: &Today) {
        let Some(off) = schedule.off else { return };
        script.body.span = span;
        // A period that runs over midnight ends on the day after its own.
        let is_its_day = is_day(script, schedule.days, schedule.on.is_some_and(|on| off <= on));
        // Where the clock has been set out of a held period, no minute ends it.
        let is_due = is_its_day & today.reaches(off)
            | today.is_first.clone() & plantroom_vm::truth(schedule.is_held);
        script
            .when(is_due, |script| self.database.write(script, schedule.target.object, 0.0.into()));
    }

    fn switch_on(
        &mut self,
        script: &mut Script,
        span: Span,
        schedule: &Schedule,
        today: &Today,
        held: Option<Slot>,
    ) {
        let Some((value, on)) = schedule.value.or(schedule.on.map(|on| (1.0, on))) else { return };
        script.body.span = span;
        let is_today = is_day(script, schedule.days, false);
        let (has_begun, mut is_due) = (
            is_today.clone() & !today.now.clone().below(f64::from(on)),
            is_today & today.reaches(on),
        );
        if let Some(off) = schedule.off {
            let is_before_end = today.now.clone().below(f64::from(off));
            let is_within = if off > on {
                has_begun & is_before_end
            } else {
                has_begun | is_day(script, schedule.days, true) & is_before_end
            };
            let is_within = script.keep(is_within);
            held.into_iter().for_each(|held| script.set(held, is_within));
            // A start in the middle of a period, as after a power cut, takes the period up.
            is_due = (is_due | today.is_first.clone()) & is_within;
        }
        script.when(is_due, |script| {
            self.database.write(script, schedule.target.object, value.into())
        });
    }
}

impl Today {
    fn reaches(&self, minute: u16) -> Term {
        self.before.clone().below(f64::from(minute)) & !self.now.clone().below(f64::from(minute))
    }
}

fn is_day(script: &mut Script, days: Days, is_yesterday: bool) -> Term {
    let (day, back) = (
        script.builder.memory("UNLABELLED", 0.0),
        Value::Constant(plantroom_vm::truth(is_yesterday)),
    );
    let value = day_number(script, days, back);
    script.body.assign(script.builder, day, value);
    match days {
        Days::Week(mask) => {
            Term::from(2.0).with(Binary::Power, day).with(Binary::BitAnd, f64::from(mask))
        }
        Days::Date(date) => Term::from(day).equals(f64::from(date)),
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
