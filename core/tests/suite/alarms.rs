//! Alarms: conditions, delays, acknowledgement and blocking.

use plantroom_testbench::bench::Bench;

/// A program with the alarm `A.T.Bad`. `settings` are its keys, separated by commas.
fn alarm(settings: &str, statements: &str) -> Bench {
    let body =
        format!("INPUTS T ALARMS Bad, Other; Key; OUTPUTS Seen; ROUTINE R BEGIN {statements} END;");
    Bench::with(&body, &format!("[alarms.'A.T.Bad']\n{}", settings.replace(", ", "\n")))
}

/// Gives the channel each value for a second. `expected` has a digit for each: 1 where the alarm is active.
#[track_caller]
fn check(settings: &str, values: &[f64], expected: &str) {
    let states = alarm(settings, "").respond("A.T", values, "A.T.Bad");
    assert_eq!(states.iter().map(f64::to_string).collect::<String>(), expected, "{settings}");
}

#[test]
fn each_condition_trips_at_its_limit_and_clears_past_its_hysteresis() {
    let with = |condition: &str| format!("condition = '{condition}', limit = 10, hysteresis = 2");
    check(&with("over"), &[10.0, 11.0, 8.5, 8.0, 9.0], "01100");
    check(&with("under"), &[10.0, 9.0, 11.5, 12.0, 11.0], "01100");
    check(&with("bigger"), &[-10.0, -11.0, 8.5, -8.0, 11.0], "01101");
    check(&with("smaller"), &[-10.0, -9.0, 11.5, -12.0, 0.0], "01101");
    check(&(with("between") + ", limit2 = 20"), &[10.0, 15.0, 21.0, 9.0, 22.0, 20.0], "011100");
    check(
        &(with("outside") + ", limit2 = 20"),
        &[10.0, 9.0, 11.0, 19.0, 15.0, 20.0, 21.0],
        "0111001",
    );
    check(&with("equals"), &[9.0, 10.0, 10.5], "010");
}

#[test]
fn a_delay_needs_an_unbroken_time() {
    let settings = "condition = 'over', limit = 0, on_delay = '2s', off_delay = '1s'";
    check(settings, &[1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0], "0000011110");
}

#[test]
fn the_script_sees_the_alarm_on_the_tick_that_it_trips() {
    let mut bench = alarm(
        "condition = 'over', limit = 4, hysteresis = 1",
        "Seen <- T.Bad * 100 + T.Bad.LIMIT1 * 10 + T.Bad.HYSTERESIS + T.Other;",
    );
    assert_eq!(bench.respond("A.T", &[0.0, 5.0], "A.Seen"), [41.0, 141.0]);
}

const LATCHING: &str = "condition = 'over', limit = 0, reset = 'acknowledge'";

#[test]
fn a_latching_alarm_needs_both_its_cause_gone_and_an_acknowledgement() {
    let mut bench = alarm(LATCHING, "");
    assert_eq!(bench.respond("A.T", &[1.0, 0.0], "A.T.Bad"), [1.0, 1.0]);
    bench.acknowledge_alarms(Some("A.T.Bad"), "night shift").unwrap();
    assert_eq!(bench.read("A.T.Bad"), [0.0]);
    assert_eq!(
        bench.log()[3..],
        ["acknowledged A.T.Bad: acknowledged by night shift", "cleared A.T.Bad: no longer active"]
    );

    bench.put("A.T", 1.0).run(1).acknowledge_alarms(None, "test").unwrap();
    assert_eq!(bench.respond("A.T", &[1.0, 0.0], "A.T.Bad"), [1.0, 0.0]);
}

#[test]
fn a_script_acknowledges_one_alarm_or_all() {
    for (statement, after) in [
        ("ACKNOWLEDGE;", 0.0),
        ("ACKNOWLEDGE(\"Button\");", 0.0),
        ("ACKNOWLEDGE(T.Bad, \"Button\");", 0.0),
        ("T.Bad.ACKNOWLEDGE(\"Button\");", 0.0),
        ("ACKNOWLEDGE(T.Other);", 1.0),
    ] {
        let mut bench =
            alarm(LATCHING, &format!("IF Key THEN {statement} ENDIF; Seen <- T.Bad.EXPECTACK;"));
        bench.put("A.T", 1.0).run(1).put("A.T", 0.0);
        assert_eq!(bench.respond("A.Key", &[0.0, 1.0], "A.Seen"), [1.0, after], "{statement}");
    }
}

#[test]
fn a_blocked_alarm_clears_and_cannot_trip() {
    for statements in [
        "T.Bad.BLOCKED <- Key;",
        "IF Key THEN DISABLEALARM(T.Bad); ELSE ENABLEALARM(T.Bad); ENDIF;",
    ] {
        let mut bench = alarm("condition = 'over', limit = -1", statements);
        assert_eq!(
            bench.respond("A.Key", &[0.0, 1.0, 1.0, 0.0, 0.0], "A.T.Bad"),
            [1.0, 0.0, 0.0, 0.0, 1.0]
        );
    }
}

#[test]
fn blocking_does_not_clear_an_alarm_that_awaits_acknowledgement() {
    let mut bench = alarm(LATCHING, "T.Bad.BLOCKED <- 0; Seen <- T.Bad.BLOCKED;");
    bench.put("A.T", 1.0).run(1).start_alarm_block("A.T.Bad", "test").unwrap();
    assert_eq!(bench.run(1).read("A.T.Bad A.Seen"), [1.0, 1.0]);
    bench.acknowledge_alarms(None, "test").unwrap();
    assert_eq!(bench.run(1).read("A.T.Bad"), [0.0]);
    bench.end_alarm_block("A.T.Bad", "test").unwrap();
    assert_eq!(bench.run(1).read("A.T.Bad"), [1.0]);
}
