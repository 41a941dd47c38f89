//! Schedules on the nights when the clocks change, and under a clock that is set.

use plantroom_core::time::{Micros, WallTime};
use plantroom_testbench::bench::Bench;

use crate::scripts::{switching, with_settings};

const STOCKHOLM: &str = "timezone = 'Europe/Stockholm'";
/// 02:00 becomes 03:00 in the first, and 03:00 becomes 02:00 in the second.
const SPRING: &str = "2026-03-29T00:00";
const AUTUMN: &str = "2026-10-25T00:00";

/// A schedule of `AO_1` on every day, for each part of `times`.
fn daily(times: &str) -> String {
    times.split(", ").map(|time| format!("AO_1 = SCHEDULE WEEK {{MTWTFSSH}} {time}\n")).collect()
}

fn set_clock(bench: &mut Bench, minutes: i64) {
    let time = WallTime(bench.wall_time().0 + minutes * 60_000);
    let now = bench.now();
    bench.set_wall_time(now, time);
}

#[test]
fn a_change_of_the_clocks_neither_skips_nor_repeats_a_schedule() {
    let text = "RES_BIT_1 = SCHEDULE WEEK {------S-} ON {2:30}
        IF RES_BIT_1 THEN AO_1 += 1 ALSO RESET RES_BIT_1";
    let zone = "timezone = 'Europe/Stockholm'";
    assert_eq!(switching(text, zone, "2026-03-29T00:00", 6, "P.AO_1"), "Sun 03:30 1");
    assert_eq!(switching(text, zone, "2026-10-25T00:00", 6, "P.AO_1"), "Sun 02:30 1");
}

#[test]
fn a_skipped_time_is_moved_on_and_never_behind_a_later_one() {
    for (times, wanted) in [
        ("ON {2:15} OFF {2:45} PERIOD", "Sun 03:15 1, Sun 03:45 0"),
        ("ON {2:15} OFF {2:45}", "Sun 03:15 1, Sun 03:45 0"),
        ("ON {2:15}, OFF {2:45}", "Sun 03:15 1, Sun 03:45 0"),
        ("ON {1:00} OFF {2:30} PERIOD", "Sun 01:00 1, Sun 03:30 0"),
        ("ON {2:30} OFF {4:00} PERIOD", "Sun 03:30 1, Sun 04:00 0"),
        ("ON {2:30} OFF {3:15} PERIOD", "Sun 03:30 1, Sun 04:15 0"),
        ("ON {2:30}, OFF {3:15}", "Sun 03:00 1, Sun 03:15 0"),
        ("VALUE 18 {2:30}, VALUE 21 {3:15}", "Sun 03:00 18, Sun 03:15 21"),
        ("VALUE 21 {3:00}, VALUE 18 {2:00}", "Sun 03:00 21"),
        ("VALUE 7 {2:40}, VALUE 5 {2:10}", "Sun 03:10 5, Sun 03:40 7"),
    ] {
        assert_eq!(switching(&daily(times), STOCKHOLM, SPRING, 6, "P.AO_1"), wanted, "{times}");
    }
}

#[test]
fn a_repeated_time_counts_at_its_first_coming() {
    for (times, wanted) in [
        ("ON {2:15} OFF {2:45} PERIOD", "Sun 02:15 1, Sun 02:45 0"),
        ("ON {2:15} OFF {2:45}", "Sun 02:15 1, Sun 02:45 0"),
        ("ON {2:15}, OFF {2:45}", "Sun 02:15 1, Sun 02:45 0"),
        ("ON {1:00} OFF {2:30} PERIOD", "Sun 01:00 1, Sun 02:30 0"),
        ("ON {2:30} OFF {3:00} PERIOD", "Sun 02:30 1, Sun 03:00 0"),
        ("VALUE 5 {2:10}, VALUE 7 {2:40}", "Sun 02:10 5, Sun 02:40 7"),
    ] {
        assert_eq!(switching(&daily(times), STOCKHOLM, AUTUMN, 6, "P.AO_1"), wanted, "{times}");
    }
}

#[test]
fn a_jump_over_midnight_keeps_the_times_of_the_day_before() {
    // In Nuuk, Saturday 23:00 becomes Sunday 00:00.
    for (schedule, wanted) in [
        ("WEEK {-----S--} ON {22:40} OFF {23:20} PERIOD", "Sat 22:40 1, Sun 00:20 0"),
        ("DAY 28 MONTH 3 ON {23:10} OFF {23:20}", "Sun 00:10 1, Sun 00:20 0"),
        ("DAY 28 MONTH 3 VALUE 4 {23:30}", "Sun 00:30 4"),
        ("WEEK {----F---} ON {23:45} OFF {23:30}", "Sat 22:00 1, Sun 00:30 0"),
    ] {
        let text = format!("AO_1 = SCHEDULE {schedule}");
        let found = switching(&text, "timezone = 'America/Nuuk'", "2026-03-28T22:00", 3, "P.AO_1");
        assert_eq!(found, wanted, "{schedule}");
    }
}

#[test]
fn the_values_of_a_calendar_that_replaces_the_schedules_are_moved_alike() {
    let settings = format!(
        "{STOCKHOLM}\ncalendars.'P.AO_1'.values = [{{ days = 'Sun', at = '02:20', value = 9 }}]"
    );
    let text = daily("VALUE 1 {12:00}");
    assert_eq!(switching(&text, &settings, SPRING, 6, "P.AO_1"), "Sun 03:20 9");
    assert_eq!(switching(&text, &settings, AUTUMN, 6, "P.AO_1"), "Sun 02:20 9");
}

#[test]
fn a_start_in_the_repeated_hour_does_not_run_its_schedules_again() {
    let text = daily("ON {2:15} OFF {2:45} PERIOD, VALUE 5 {2:30}");
    let mut bench = with_settings(&text, STOCKHOLM).starting("2026-10-25T02:05");
    set_clock(&mut bench, 60);
    for minute in 0..70 {
        bench.run_at(Micros::seconds(minute * 60));
        assert_eq!(bench.read("P.AO_1"), [0.0], "{minute}");
    }
}

#[test]
fn a_clock_that_is_set_a_little_leaves_what_the_latest_time_says() {
    let mut bench = with_settings(&daily("ON {8:00}, OFF {8:30}"), "").starting("2026-01-05T07:50");
    set_clock(bench.run(1), 50);
    assert_eq!(bench.run(1).read("P.AO_1"), [0.0]);

    let held = daily("ON {8:00} OFF {8:30} PERIOD");
    let mut bench = with_settings(&held, "").starting("2026-01-05T08:31");
    set_clock(bench.run(1), -3);
    assert_eq!(bench.run(1).read("P.AO_1"), [0.0]);
    assert_eq!(bench.run(300).read("P.AO_1"), [0.0]);
}
