//! What sleeps during a batch wakes at its own second: calendars, reports, overrides, delays and escalation.

use plantroom_core::project::Project;
use plantroom_core::runtime::EventKind;
use plantroom_core::simulator::generate_code;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{Bench, HEATING, air_handler, application, project};

use super::engine::Wasmi;
use super::twins::Twins;

const HOUR: u64 = 3600;

/// A saw that climbs to 1000, and an alarm on it that is blocked for a part of each tooth.
const SAW: &str = "INPUTS Gain; OUTPUTS Level ALARMS High; Open; Copy; CALENDARS Shift;
ROUTINE R BEGIN
  Level <- (Level + 1) MOD 1000;
  Level.High.BLOCKED <- Level > 900 AND Level < 950;
  Open <- Open + Shift;
  Copy <- Copy * Gain + Level;
END;";
const ALARM: &str = "alarms.'A.Level.High'.condition = 'over'
alarms.'A.Level.High'.limit = 700
alarms.'A.Level.High'.on_delay = '40s'
alarms.'A.Level.High'.reset = 'acknowledge'";

fn saw(settings: &str, start: &str) -> Twins {
    Twins::like(Bench::of(&project(SAW, &format!("{ALARM}\n{settings}"))).starting(start))
}

fn count(twins: &Twins, kind: EventKind) -> usize {
    twins.events.iter().filter(|event| event.kind == kind).count()
}

#[track_caller]
fn assert_mostly_batched(twins: &Twins) {
    let seconds = twins.quick.0.seconds();
    assert!(twins.batched > seconds * 8 / 10, "{} of {seconds} s ran in batches", twins.batched);
}

#[test]
fn a_calendar_and_a_report_keep_their_times_when_the_clocks_change() {
    let settings = "timezone = 'Europe/Berlin'
        calendars.'A.Shift'.week = [{ days = 'Sun', from = '01:50', to = '02:20' }]
        reports.Levels = { mail = ['plant@example.com'], values = ['A.Level'], every = '1h', at = '1234s' }";
    for start in ["2026-03-29T00:30:00", "2026-10-25T00:30:00"] {
        let mut twins = saw(settings, start);
        twins.run(4 * HOUR);
        assert!(twins.quick.read("A.Open")[0] > 0.0);
        assert!(count(&twins, EventKind::Mail) >= 3);
        assert_mostly_batched(&twins);
    }
}

#[test]
fn an_alarm_trips_and_escalates_at_its_own_second() {
    let settings = "notifications.Late = { sms = ['+15555550100'], escalate_after = '30m' }";
    let mut twins = saw(settings, "2026-01-05T00:00:00");
    twins.run(HOUR);
    assert!(count(&twins, EventKind::Raised) >= 3);
    assert_eq!(count(&twins, EventKind::Escalated), 1);
    assert_mostly_batched(&twins);
}

#[test]
fn an_override_and_a_calendars_extra_time_run_out_at_their_own_second() {
    let settings = "channels.'A.Level'.manual_override = true
        calendars.'A.Shift'.week = [{ days = 'Sat', from = '08:00', to = '09:00' }]";
    let mut twins = saw(settings, "2026-01-05T00:00:00");
    twins.run(100);
    twins.change(|bench| {
        bench.start_override("A.Level", 5.0, Some(Micros::seconds(777)), "test").unwrap();
        bench.extend_calendar("A.Shift", Micros::seconds(1500), "test").unwrap();
    });
    twins.run(HOUR);
    assert!(twins.events.iter().any(|event| event.text == "override ran out"));
    assert!(twins.events.iter().any(|event| event.text == "the extra time has ended"));
    assert_mostly_batched(&twins);
}

#[test]
fn a_channel_that_a_scenario_holds_keeps_its_value_though_the_batch_takes_it_for_plain() {
    let mut twins = saw("", "2026-01-05T00:00:00");
    twins.run(100);
    twins.change(|bench| bench.force_channel("A.Level", 3.0).unwrap());
    twins.run(100);
    assert_eq!(twins.quick.read("A.Level"), [3.0]);
}

#[test]
fn generated_code_hands_a_batch_over_once_a_value_has_grown_out_of_bounds() {
    let mut twins = saw("", "2026-01-05T00:00:00");
    generate_code(twins.quick.app(), &Wasmi::default());
    twins.change(|bench| _ = bench.put("A.Gain", 1e10));
    twins.run(200);
    assert!(twins.quick.read("A.Copy")[0] > 1e29);
    assert_mostly_batched(&twins);
}

#[test]
fn programs_with_different_periods_keep_their_rhythm() {
    let manifest = "format = 1
        programs.Scan.source = 'script_1.txt'
        programs.Slow.source = 'slow.upg'
        wires.'Slow.In' = 'Scan.RES_FLT_1'
        channels.'Scan.RES_FLT_2'.maths = { function = 'mean', period = '5s' }";
    let slow =
        application("INPUTS In; OUTPUTS Sum; ROUTINE R BEGIN Sum <- Sum + In + TIME_SEC; END;");
    let scan = "RES_FLT_1 += 0.5\nRES_FLT_2 = RES_FLT_1\n";
    let files = [("plantroom.toml", manifest), ("slow.upg", &slow), ("script_1.txt", scan)];
    let mut twins = Twins::of(&Project::of(files));
    for seconds in [10, 33, 20, 100] {
        twins.run(seconds);
    }
    assert_mostly_batched(&twins);
}

#[test]
fn the_heating_example_and_an_air_handler_run_in_batches_on_generated_code() {
    for (project, seconds) in [(Project::of(HEATING), HOUR), (air_handler(), 300)] {
        let mut twins = Twins::like(Bench::of(&project).starting("2026-01-05T05:30:00"));
        let engine = Wasmi::default();
        generate_code(twins.quick.app(), &engine);
        twins.run(seconds);
        assert!(engine.runs() > 0);
        assert_mostly_batched(&twins);
    }
}
