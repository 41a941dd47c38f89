//! What people do about alarms: shelving, escalation, comments, and the history that the console shows.

use std::sync::Arc;

use plantroom_core::alarm_history::{most_frequent, occurrences, trend_points};
use plantroom_core::runtime::{CommandError, EventKind, Kept};
use plantroom_core::time::{Micros, WallTime};
use plantroom_testbench::bench::{Bench, image, project, report};

const HOT: &str = "A.T.Hot";
const BODY: &str = "INPUTS T ALARMS Hot; U ALARMS Low; OUTPUTS Interlock;
    ROUTINE R BEGIN Interlock <- T.Hot; END;";
const SETTINGS: &str = "
    alarms.'A.T.Hot' = { condition = 'over', limit = 80, note = 'Check the pump.' }
    alarms.'A.U.Low' = { condition = 'under', limit = 0, reset = 'acknowledge', priority = 'low' }
    notifications.Duty = { mail = 'duty@example.com', cleared = true }
    notifications.Second = { mail = 'second@example.com', escalate_after = '10s', priority = 'medium', cleared = true }
    notifications.Third = { mail = 'third@example.com', escalate_after = '20s', priority = 'medium' }";

fn plant() -> Bench {
    Bench::with(BODY, SETTINGS)
}

fn shelve(bench: &mut Bench, name: &str, seconds: u64) {
    bench.shelve_alarm(name, Micros::seconds(seconds), "sensor on order", "night").unwrap();
}

/// The part before the `@` of each recipient since the last call.
fn told(bench: &mut Bench) -> Vec<String> {
    let letters = bench.take_events().into_iter().filter_map(|event| event.letter);
    letters.map(|letter| letter.to[0].replace("@example.com", "")).collect()
}

fn shelves(bench: &Bench) -> usize {
    bench.kept().iter().filter(|fact| matches!(fact, Kept::Shelved { .. })).count()
}

/// The same app, started at `time` with what `before` would have stored.
fn restarted(before: &Bench, time: WallTime) -> Bench {
    let stored = serde_json::to_string(&before.kept()).unwrap();
    let mut after = plant();
    after.set_wall_time(Micros::ZERO, time);
    let kept: Vec<Kept> = serde_json::from_str(&stored).unwrap();
    assert_eq!(after.restore_what_fits(&kept), []);
    after
}

#[test]
fn a_shelved_alarm_is_logged_and_works_its_interlock_but_sends_nothing() {
    let mut bench = plant();
    shelve(&mut bench, HOT, 3600);
    assert_eq!(bench.log(), ["shelving A.T.Hot: shelved for 1h by night: sensor on order"]);
    assert_eq!(bench.put("A.T", 90.0).run(30).read("A.T.Hot A.Interlock"), [1.0, 1.0]);
    assert!(bench.0.target.frame().alarms[0].shelf.is_some());
    let events = bench.put("A.T", 0.0).run(1).take_events();
    let kinds: Vec<_> = events.iter().map(|event| event.kind.label()).collect();
    assert_eq!(kinds, ["change", "alarm", "change", "cleared"]);
}

#[test]
fn a_shelf_that_runs_out_makes_a_standing_alarm_unacknowledged_and_tells_of_it() {
    let mut bench = plant();
    bench.put("A.T", 90.0).run(1).acknowledge_alarms(None, "night").unwrap();
    shelve(&mut bench, HOT, 60);
    bench.take_events();
    assert_eq!(bench.run(59).log(), [""; 0]);
    assert_eq!(bench.run(2).log()[0], "shelving A.T.Hot: the shelving ran out");
    assert!(bench.alarms()[0].is_unacknowledged);
    assert_eq!(told(bench.run(5)), [""; 0], "the escalation starts over");
    assert_eq!(told(bench.run(6)), ["second"]);
}

#[test]
fn unshelving_tells_of_an_alarm_that_came_meanwhile_and_of_no_other() {
    let mut bench = plant();
    shelve(&mut bench, HOT, 60);
    shelve(&mut bench, "A.U.Low", 60);
    bench.put("A.T", 90.0).run(1);
    for name in [HOT, "A.U.Low", HOT] {
        bench.unshelve_alarm(name, "day").unwrap();
    }
    assert_eq!(told(&mut bench), ["duty"]);
    assert_eq!(shelves(&bench), 0);
}

#[test]
fn acknowledging_all_leaves_a_shelved_alarm_latched() {
    let mut bench = plant();
    bench.respond("A.U", &[-1.0, 1.0], "A.U.Low");
    shelve(&mut bench, "A.U.Low", 60);
    bench.acknowledge_alarms(None, "night").unwrap();
    assert_eq!(bench.read("A.U.Low"), [1.0]);
    bench.acknowledge_alarms(Some("A.U.Low"), "night").unwrap();
    assert_eq!(bench.read("A.U.Low"), [0.0]);
}

#[test]
fn a_shelf_outlasts_a_push_a_snapshot_and_a_restart_and_keeps_its_end() {
    let mut bench = plant();
    shelve(bench.run(1), HOT, 60);
    bench.run(10).0.replace(image(&project(BODY, &format!("name = 'Changed'\n{SETTINGS}"))));
    let resumed = bench.snapshot().resume(Arc::clone(bench.app())).unwrap();
    assert_eq!(resumed.kept(), bench.kept());
    let mut after = restarted(&bench, bench.wall_time() + Micros::seconds(20));
    assert_eq!([shelves(after.run(29)), shelves(after.run(3))], [1, 0]);
    assert_eq!([shelves(bench.run(49)), shelves(bench.run(2))], [1, 0]);
}

#[test]
fn a_shelf_lasts_no_longer_than_its_length_when_the_gateway_boots_in_1970() {
    let mut bench = plant();
    shelve(&mut bench, HOT, 60);
    let mut after = restarted(&bench, WallTime(0));
    assert_eq!([shelves(after.run(59)), shelves(after.run(2))], [1, 0]);
}

#[test]
fn restoring_a_backup_without_the_shelf_ends_it() {
    let mut bench = plant();
    shelve(&mut bench, HOT, 60);
    bench.adopt(&[]);
    assert_eq!(shelves(&bench), 0);
}

#[test]
fn a_bad_shelving_or_comment_is_refused_and_changes_nothing() {
    let mut bench = plant();
    for duration in [Micros::ZERO, Micros::seconds(32 * 86_400), Micros::NEVER] {
        assert_eq!(bench.shelve_alarm(HOT, duration, "", "x"), Err(CommandError::ShelfDuration));
    }
    assert!(bench.shelve_alarm("A.T", Micros::SECOND, "", "x").is_err());
    assert!(bench.shelve_alarm(HOT, Micros::SECOND, &"x".repeat(501), "x").is_err());
    assert_eq!(bench.comment_on_alarm(HOT, " \n", None, "x"), Err(CommandError::EmptyComment));
    assert!(bench.comment_on_alarm(HOT, &"å".repeat(501), None, "x").is_err());
    assert_eq!(bench.kept(), []);
    assert_eq!(bench.log(), [""; 0]);
}

#[test]
fn an_unacknowledged_alarm_escalates_step_by_step_and_once() {
    let mut bench = plant();
    assert_eq!(told(bench.put("A.T", 90.0).put("A.U", -1.0).run(10)), ["duty", "duty"]);
    assert_eq!(told(bench.run(1)), ["second"]);
    assert_eq!(told(bench.run(100)), ["third"]);
    assert_eq!(told(bench.put("A.T", 0.0).run(1)), ["duty", "second"]);
    assert_eq!(told(bench.put("A.T", 90.0).run(11)), ["duty", "second"]);
}

#[test]
fn an_alarm_that_is_acknowledged_in_time_never_reaches_the_further_recipients() {
    let mut bench = plant();
    bench.put("A.T", 90.0).run(9).acknowledge_alarms(Some(HOT), "night").unwrap();
    assert_eq!(told(bench.run(100).put("A.T", 0.0).run(1)), ["duty", "duty"]);
}

#[test]
fn an_escalation_goes_on_over_a_restart_and_a_push_and_repeats_nothing() {
    let mut bench = plant();
    assert_eq!(told(bench.put("A.T", 90.0).run(12)), ["duty", "second"]);
    let mut after = restarted(&bench, bench.wall_time() + Micros::seconds(5));
    after.run(1).0.replace(image(&project(BODY, &format!("name = 'Changed'\n{SETTINGS}"))));
    assert_eq!(told(after.run(2)), [""; 0]);
    assert_eq!(told(after.run(3)), ["third"]);
}

#[test]
fn a_clock_that_is_set_back_delays_an_escalation_by_its_wait_at_most() {
    let mut bench = plant();
    bench.put("A.T", 90.0).run(5);
    assert_eq!(told(restarted(&bench, WallTime(0)).run(11)), ["second"]);
}

#[test]
fn the_note_is_in_the_catalog_and_in_the_mail() {
    let mut bench = plant();
    let catalog = bench.0.target.catalog();
    let alarm = catalog.points.iter().find(|point| point.name == HOT).unwrap();
    assert_eq!(alarm.note, "Check the pump.");
    let letter = bench.put("A.T", 90.0).run(1).take_events().pop().unwrap().letter.unwrap();
    assert!(letter.body.ends_with("(value 90)\n\nCheck the pump."), "{}", letter.body);
}

#[test]
fn an_escalation_with_no_wait_is_an_error() {
    let settings = "notifications.N = { mail = 'a@example.com', escalate_after = '0s' }";
    assert!(report(&project(BODY, settings)).contains("1s or more"));
}

#[test]
fn an_alarms_trend_is_its_recorded_channel_or_its_programs_values() {
    let catalog = plant().0.target.catalog();
    let trend = |name: &str| -> Vec<_> {
        let alarm = catalog.points.iter().find(|point| point.name == name).unwrap();
        let points = trend_points(&catalog, alarm).into_iter().map(|index| &catalog.points[index]);
        points.map(|point| (point.name.as_str(), point.is_recorded)).collect()
    };
    assert_eq!(trend(HOT), [("A.T", true)]);
    assert_eq!(trend("A.Stopped"), [("A.T", true), ("A.U", true), ("A.Interlock", false)]);
}

#[test]
fn the_history_has_each_trip_with_its_end_its_acknowledgement_and_its_comments() {
    let mut bench = plant();
    let first_time = bench.put("A.T", 90.0).run(1).wall_time();
    bench.acknowledge_alarms(None, "night").unwrap();
    bench.respond("A.T", &[0.0, 95.0], HOT);
    bench.respond("A.U", &[-1.0, 1.0, -2.0, 1.0, -3.0, 1.0], "A.U.Low");
    bench.acknowledge_alarms(Some("A.U.Low"), "day").unwrap();
    bench.comment_on_alarm(HOT, " Air in the pipe ", Some(first_time), "day").unwrap();
    bench.comment_on_alarm(HOT, "Again", None, "day").unwrap();
    let mut events = bench.take_events();
    events.retain(|event| EventKind::OF_ALARMS.contains(&event.kind));

    let past = occurrences(&events);
    let [latched @ .., second, first] = &past[..] else { panic!("{past:?}") };
    assert_eq!(first.cause, "over 80 (value 90)");
    assert_eq!(first.cleared_at, Some(first_time + Micros::SECOND));
    assert_eq!(first.acknowledged_by.as_deref(), Some("night"));
    assert_eq!(first.comments, ["day: Air in the pipe"]);
    assert_eq!((second.cleared_at, &second.acknowledged_by), (None, &None));
    assert_eq!(second.comments, ["day: Again"]);
    assert!(latched.iter().all(|trip| trip.cleared_at.is_some() && trip.acknowledged_by.is_some()));
    let counts: Vec<_> =
        most_frequent(&past).into_iter().map(|row| (row.name, row.count)).collect();
    assert_eq!(counts, [("A.U.Low".to_owned(), 3), (HOT.to_owned(), 2)]);
}
