//! Manual override, by users and by programs.

use plantroom_core::runtime::CommandError;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::Bench;

/// A program whose output `A.Out` counts its ticks, and may be overridden.
fn counter(statements: &str) -> Bench {
    let body = format!(
        "INPUTS Key; OUTPUTS Out; Plain; Seen; ROUTINE R VAR n; BEGIN n := n + 1; {statements} Out <- n; END;"
    );
    Bench::with(&body, "channels.'A.Out'.manual_override = true")
}

fn hold(bench: &mut Bench, seconds: Option<u64>) -> Result<(), CommandError> {
    bench.start_override("A.Out", 50.0, seconds.map(Micros::seconds), "test")
}

#[test]
fn an_override_hides_what_is_assigned_until_it_is_released() {
    let mut bench = counter(
        "Seen <- Out + Out.MANUALOVERRIDE * 100 + ISMANUALOVERRIDE(Out) * 200 + MO_CountActiveTotal * 400;",
    );
    hold(&mut bench, None).unwrap();
    assert_eq!(bench.run(3).read("A.Out A.Seen"), [50.0, 750.0]);
    bench.release_override("A.Out", "test").unwrap();
    assert_eq!(bench.read("A.Out"), [3.0]);
    assert_eq!(bench.run(1).read("A.Seen"), [3.0]);
}

#[test]
fn a_timed_override_runs_out() {
    let mut bench = counter("");
    hold(bench.run(1), Some(2)).unwrap();
    assert_eq!(bench.respond("A.Key", &[0.0, 0.0], "A.Out"), [50.0, 3.0]);
}

#[test]
fn a_channel_that_does_not_allow_it_cannot_be_overridden_by_anyone() {
    let mut bench = counter(
        "UNBLOCKMANUALOVERRIDE(Plain); Plain.MANUALOVERRIDE <- 1; Plain <- n; Seen <- Plain.BLOCKMANUALOVERRIDE;",
    );
    assert!(
        bench
            .start_override("A.Plain", 1.0, None, "test")
            .unwrap_err()
            .to_string()
            .contains("manual_override = true")
    );
    assert_eq!(bench.run(2).read("A.Plain A.Seen"), [2.0, 1.0]);
}

#[test]
fn blocking_ends_an_override_and_refuses_new_ones() {
    for statements in [
        "Out.BLOCKMANUALOVERRIDE <- Key;",
        "IF Key THEN BLOCKMANUALOVERRIDE(Out); ELSE UNBLOCKMANUALOVERRIDE(Out); ENDIF;",
    ] {
        let mut bench = counter(statements);
        hold(&mut bench, None).unwrap();
        assert_eq!(bench.respond("A.Key", &[0.0, 1.0], "A.Out"), [50.0, 2.0]);
        assert!(hold(&mut bench, None).unwrap_err().to_string().contains("blocks"));
        assert_eq!(bench.respond("A.Key", &[0.0], "A.Out"), [3.0]);
        assert_eq!(hold(&mut bench, None), Ok(()));
    }
}

#[test]
fn a_scripts_switching_lasts_one_cycle() {
    let mut bench = counter("IF Key THEN SETMANUALOVERRIDE(Out); ENDIF;");
    assert_eq!(
        bench.respond("A.Key", &[0.0, 1.0, 1.0, 1.0, 0.0], "A.Out"),
        [1.0, 1.0, 1.0, 1.0, 5.0]
    );

    let mut bench = counter("IF Key THEN CLRMANUALOVERRIDE(Out); ENDIF;");
    hold(&mut bench, None).unwrap();
    assert_eq!(bench.respond("A.Key", &[0.0, 1.0, 0.0], "A.Out"), [50.0, 2.0, 50.0]);
}
