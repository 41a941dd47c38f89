//! What the editors of weeks, holidays and curves do to them.

use jiff::civil::date;
use plantroom_core::app::{CalendarSettings, Holidays, SiteSetting, WeeklyPeriod};
use plantroom_core::schedules::curve;
use plantroom_core::schedules::holidays::{Recurrence, book, free};
use plantroom_core::schedules::week::{Grip, Period, Week};

const HOUR: u32 = 3600;
const SUNDAY: u8 = 6;

fn hours(from: u32, to: u32) -> Period {
    Period::between(from * HOUR, to * HOUR)
}

fn week_text(week: &Week) -> String {
    let settings =
        CalendarSettings { week: week.to_periods(), keeps_holidays: true, ..Default::default() };
    SiteSetting::Calendar(settings).to_string()
}

#[test]
fn periods_that_touch_are_joined_and_a_copied_day_shares_its_entries() {
    let mut week = Week::of(&[WeeklyPeriod { days: 0b110_0001, from: 22 * HOUR, to: 6 * HOUR }]);
    week.add(0, hours(7, 9));
    week.add(0, hours(10, 12));
    assert_eq!(week.add(0, hours(9, 10)), 0);
    week.remove(0, 1);
    week.copy_day(0, 1..5);
    assert_eq!(week_text(&week), "[Mon-Fri 07:00-12:00, Sat,Sun 22:00-06:00]");
    assert_eq!(week.free_period(0), Some(hours(13, 14)));
    week.add(0, hours(0, 24));
    assert_eq!(week.free_period(0), None);
}

#[test]
fn a_dragged_period_snaps_to_quarters_and_stays_a_period() {
    let day = i64::from(24 * HOUR);
    let office = hours(8, 17);
    assert_eq!(office.moved(Grip::End, 3700), hours(8, 18));
    assert_eq!(office.moved(Grip::Whole, day), hours(15, 24));
    assert_eq!(office.moved(Grip::Whole, -day), hours(0, 9));
    assert_eq!(office.moved(Grip::Start, day), Period { from: 17 * HOUR - 900, ..office });
    assert_eq!(office.moved(Grip::End, -day), Period { to: 8 * HOUR + 900, ..office });
    assert_eq!(hours(22, 6).moved(Grip::Whole, 3600), hours(23, 7));
    assert_eq!(Period::swept(9 * HOUR - 100, 7 * HOUR + 100), hours(7, 9));
}

#[test]
fn a_range_replaces_the_days_within_it_and_is_cut_by_a_freed_day() {
    let mut holidays = Holidays::default();
    book(&mut holidays, [date(2026, 7, 4); 2], Recurrence::Once, SUNDAY);
    book(&mut holidays, [date(2026, 7, 31), date(2026, 7, 1)], Recurrence::Once, SUNDAY);
    book(&mut holidays, [date(2026, 12, 30), date(2027, 1, 2)], Recurrence::EveryYear, SUNDAY);
    free(&mut holidays, date(2026, 7, 2));
    free(&mut holidays, date(2030, 12, 30));
    assert_eq!(
        SiteSetting::Holidays(holidays).to_string(),
        "[2026-07-01 as Sun, 2026-07-03..2026-07-31 as Sun, 12-31..01-02 as Sun]"
    );
}

#[test]
fn a_curve_is_lifted_whole_and_a_point_cannot_pass_its_neighbour() {
    let mut points = vec![(0.0, 0.1), (10.0, 5.0)];
    curve::lift(&mut points, 0.2);
    curve::add_point(&mut points, (5.0, 1.0));
    curve::add_point(&mut points, (5.0, 2.0));
    curve::move_point(&mut points, 1, (12.0, 3.0));
    assert_eq!(points, [(0.0, 0.3), (5.0, 3.0), (10.0, 5.2)]);
    curve::add_next_point(&mut points);
    assert_eq!(points[3], (15.0, 5.2));
    assert_eq!([curve::lift_step(&points), curve::lift_step(&[(-20.0, 60.0)])], [0.1, 1.0]);
}
