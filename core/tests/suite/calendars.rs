//! Calendars and TIMELEFT.

use plantroom_core::vm::HUGE;

use crate::bench::Bench;

pub fn calendar(settings: &str, start: &str) -> Bench {
    let body = "OUTPUTS Left; CALENDARS C; ROUTINE R BEGIN Left <- TIMELEFT(C); END;";
    Bench::with(body, &format!("timezone = 'Europe/Stockholm'\n[calendars.'A.C']\n{settings}"))
        .starting(start)
}

/// The calendar's state, and the hours until it changes.
#[track_caller]
fn check(settings: &str, local: &str, state: f64, hours: f64) {
    assert_eq!(
        calendar(settings, local).run(1).read("A.C A.Left"),
        [state, hours * 3600.0],
        "{local}"
    );
}

#[test]
fn a_week_includes_its_start_and_not_its_end() {
    let week = "week = [{ days = 'Mon-Fri', from = '7:00', to = '17:00' }]";
    check(week, "2026-01-05T06:30", 0.0, 0.5);
    check(week, "2026-01-05T07:00", 1.0, 10.0);
    check(week, "2026-01-09T17:00", 0.0, 62.0);
}

#[test]
fn a_period_can_cross_midnight_and_join_the_next() {
    let week = "week = [{ days = 'Sun', from = '22:00', to = '06:00' }, { days = 'mon', from = '05:00', to = '24:00' }]";
    check(week, "2026-01-04T23:00", 1.0, 25.0);
    check(week, "2026-01-05T01:00", 1.0, 23.0);
    check(week, "2026-01-04T01:00", 0.0, 21.0);
}

#[test]
fn time_left_counts_real_hours_across_a_change_of_the_clocks() {
    let week = "week = [{ days = 'Sat-Sun', from = '06:00', to = '20:00' }]";
    check(week, "2026-03-28T20:00", 0.0, 9.0);
    check(week, "2026-10-24T20:00", 0.0, 11.0);
}

#[test]
fn a_calendar_that_never_changes_has_endless_time_left() {
    let always = "week = [{ days = 'Mon-Sun', from = '00:00', to = '24:00' }]";
    assert_eq!(calendar(always, "2026-01-05").run(1).read("A.C A.Left"), [1.0, HUGE]);
}
