//! Calendars, and the time until they change, through holidays and changes of the clocks.

use plantroom_core::time::WallTime;
use plantroom_core::vm::HUGE;
use plantroom_testbench::bench::{Bench, project, report};

/// A program that watches the calendar `A.C`, from the local time `start` in Stockholm.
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
    let week = "week = [{ days = 'Sun', from = '22:00', to = '06:00' }, \
                { days = 'mon', from = '05:00', to = '24:00' }]";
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

#[test]
fn a_holiday_counts_as_another_weekday() {
    let week = "week = [{ days = 'Mon-Fri', from = '7:00', to = '17:00' }]";
    let holidays = "[holidays]\n'01-06' = 'Sun'\n'2026-01-07' = 'Sat'\n'2026-01-10' = 'Mon'";
    check(&format!("{week}\n{holidays}"), "2026-01-05T17:00", 0.0, 62.0);
    check(&format!("{week}\n{holidays}"), "2026-01-10T08:00", 1.0, 9.0);
    check(&format!("{week}\n{holidays}"), "2027-01-06T08:00", 0.0, 23.0);
    check(&format!("{week}\nholidays = false\n{holidays}"), "2026-01-06T08:00", 1.0, 9.0);
}

#[test]
fn a_range_of_holidays_includes_both_ends_also_over_a_new_year() {
    let daily = "week = [{ days = 'Mon-Sat', from = '7:00', to = '17:00' }]\n[holidays]";
    check(
        &format!("{daily}\n'2026-07-01..2026-07-31' = 'Sun'"),
        "2026-06-30T17:00",
        0.0,
        31.0 * 24.0 + 14.0,
    );
    for range in ["2026-12-24..2027-01-01", "12-24 .. 01-01"] {
        check(&format!("{daily}\n'{range}' = 'Sun'"), "2026-12-23T17:00", 0.0, 9.0 * 24.0 + 14.0);
    }
    let with_open_day = format!("{daily}\n'2026-07-01..2026-07-31' = 'Sun'\n'2026-07-15' = 'Wed'");
    check(&with_open_day, "2026-07-15T08:00", 1.0, 9.0);
}

#[test]
fn a_calendar_with_periods_for_holidays_follows_those() {
    let week = "week = [{ days = 'Mon-Sun', from = '7:00', to = '17:00' }, \
                { days = 'Hol', from = '10:00', to = '12:00' }]\n[holidays]\n'01-06' = 'Sun'";
    check(week, "2026-01-06T08:00", 0.0, 2.0);
}

#[test]
fn a_dated_period_includes_its_last_day() {
    let dates = "dates = [{ from = '2026-07-01 18:00', to = '2026-07-02' }]";
    check(dates, "2026-06-01T18:00", 0.0, 30.0 * 24.0);
    check(dates, "2026-07-01T18:00", 1.0, 30.0);
    assert_eq!(calendar(dates, "2026-07-03").run(1).read("A.C A.Left"), [0.0, HUGE]);
}

#[test]
fn a_periodic_calendar_is_aligned_to_the_clock() {
    let periodic = "periodic = [{ every = '6h', start = '1h', length = '30m' }]";
    check(periodic, "2026-01-05T00:30", 0.0, 0.5);
    check(periodic, "2026-01-05T13:15", 1.0, 0.25);
}

/// How often the calendar comes on in the five real hours from midnight, and for how many minutes in all.
fn night(settings: &str, date: &str) -> (usize, usize) {
    let mut bench = calendar(settings, date);
    let states: Vec<_> = (0..300).map(|_| bench.run(60).read("A.C")[0] == 1.0).collect();
    let starts = states.windows(2).filter(|pair| pair == &[false, true]).count();
    let minutes_on = states.iter().filter(|&&is_on| is_on).count();
    (starts, minutes_on)
}

#[test]
fn an_event_in_the_skipped_or_the_repeated_hour_fires_exactly_once() {
    for date in ["2026-03-29", "2026-10-25"] {
        for settings in [
            "week = [{ days = 'Sun', from = '02:15', to = '02:45' }]".to_owned(),
            "periodic = [{ every = '1d', start = '2h15m', length = '30m' }]".to_owned(),
            format!("dates = [{{ from = '{date} 02:15', to = '{date} 02:45' }}]"),
        ] {
            assert_eq!(night(&settings, date), (1, 30), "{settings} on {date}");
        }
        assert_eq!(
            night("week = [{ days = 'Sun', from = '02:30', to = '03:15' }]", date).0,
            1,
            "{date}"
        );
        assert_eq!(
            night("periodic = [{ every = '1h', start = '10m', length = '5m' }]", date),
            (5, 25),
            "{date}"
        );
    }
}

#[test]
fn a_calendar_follows_a_clock_that_is_set() {
    let mut bench =
        calendar("week = [{ days = 'Mon-Fri', from = '7:00', to = '17:00' }]", "2026-01-05T08:00");
    let monday = bench.run(1).wall_time();
    for (time, state) in [(WallTime(0), 0.0), (monday, 1.0)] {
        let now = bench.now();
        bench.set_wall_time(now, time);
        assert_eq!(bench.run(1).read("A.C"), [state]);
    }
}

#[test]
fn reports_go_on_after_a_clock_that_was_in_the_future_and_a_small_step_back_repeats_none() {
    let mut bench =
        Bench::with("OUTPUTS X;", "[reports.Hourly]\nmail = 'a@example.com'\nevery = '1h'");
    let mut reports_after_step = |hours: i64| {
        bench.run(1);
        let now = bench.now();
        let time = WallTime(bench.wall_time().0 + hours * 3_600_000);
        bench.set_wall_time(now, time);
        bench.run(2).log().iter().filter(|line| line.contains("Hourly")).count()
    };
    assert_eq!([9000, -9000, 1, -1, 1, 1].map(&mut reports_after_step), [1, 0, 1, 0, 0, 1]);
}

#[test]
fn exceptions_go_before_the_periods_by_their_priority_and_the_next_change_knows_of_them() {
    let settings = "[calendars.'A.Day']
        week = [{ days = 'Mon-Fri', from = '07:00', to = '17:00' }]
        exceptions = [
            { on = '2026-07-01..2026-07-31', times = ['00:00 off'] },
            { on = '*-*-week1 Mon', times = ['09:00 on', '10:00 usual'], priority = 1 },
        ]";
    for (start, is_on, next_change) in [
        ("2026-06-30T08:00:00", true, "2026-06-30T17:00:00"),
        ("2026-07-01T08:00:00", false, "2026-07-06T09:00:00"),
        ("2026-07-06T09:30:00", true, "2026-07-06T10:00:00"),
        ("2026-07-06T10:00:00", false, "2026-08-03T07:00:00"),
    ] {
        let mut bench =
            Bench::with("CALENDARS Day; ROUTINE R BEGIN END;", settings).starting(start);
        let status = bench.run(1).calendar_statuses()[0];
        let next = status.next_change.unwrap().local(bench.app().time_zone());
        assert_eq!((status.on, next.to_string().as_str()), (is_on, next_change), "{start}");
    }
}

#[test]
fn an_exception_that_names_no_day_or_no_switch_is_refused() {
    for (exception, words) in [
        ("on = '2026-02-30', times = []", "names no days"),
        ("on = '2026-07-31..2026-07-01', times = []", "names no days"),
        ("on = 'holidays', times = ['08:00']", "like `08:00 on`"),
        ("on = 'holidays', times = ['09:00 on', '08:00 off']", "in the order of the day"),
    ] {
        let settings = format!("calendars.'A.Day'.exceptions = [{{ {exception} }}]");
        let report = report(&project("CALENDARS Day; ROUTINE R BEGIN END;", &settings));
        assert!(report.contains(words), "{report}");
    }
}
