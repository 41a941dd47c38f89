//! What compiles, and cannot do all that it says.

use plantroom_testbench::bench::report;

use crate::programs::{booted, program, project};

#[track_caller]
fn assert_warns(lines: &str, settings: &str, wanted: &str) {
    let found = report(&project(lines, settings));
    assert!(found.starts_with("warning") && found.contains(wanted), "{lines}\n{found}");
}

#[test]
fn an_action_that_nothing_can_raise_gets_a_warning() {
    for (lines, wanted) in [
        ("#ACTION A 99 1 | #END", "there is no kind of event 99"),
        ("#ACTION A Action_SYS 9 | #END", "there is no system event 9"),
        ("#ACTION A Action_USR 2 | #END", "there is no user event 2"),
        ("#ACTION A Action_CTC 8 | #END", "no action that runs sets `CTC[8]`"),
        ("#ACTION A Action_CTC 1 | MOV CTC[1], 5 | #END", "no action that runs sets `CTC[1]`"),
        ("#ACTION A Action_ALR 0 | #END", "no action that runs sets `ALR[0]`"),
        ("#ACTION A 9 9 | EE B 0 | #END | #ACTION B 9 8 | EE A 0 | #END", "no kind of event 9"),
        ("#ACTION A Action_DP_NEW 2 | #END", "no data point has the event index 2"),
        ("#ACTION A Action_DP_LIMIT 1 | #END", "the data point `T` has no limit"),
    ] {
        assert_warns(lines, "datapoints.'P.T'.event = 1", wanted);
    }
}

#[test]
fn an_action_that_another_reaches_needs_no_event_of_its_own() {
    let others =
        "#ACTION C Action_CTC 2 | MOV W[1], 7 | #END | #ACTION B 9 9 | MOV CTC[2], 1 | #END";
    assert_eq!(program(&booted(others, "EE b 0"), "").run(2).read("P.W[1]"), [7.0]);
}

#[test]
fn a_line_that_cannot_have_its_effect_gets_a_warning() {
    let nine_levels = "TRUE | NOP | ".repeat(9);
    let nine_alternatives = "TRUE | OR | ".repeat(9) + "TRUE";
    for (lines, wanted) in [
        ("TRUE | END", "W0340"),
        ("TRUE | NOP | ELSE | ENDC", "this `ENDC` ends nothing"),
        ("MOV W[0], CFG[2, 1, 7]", "nothing gives `P.CFG_2_1_7` a value"),
        ("MOV W[0], CFG[1, 4, cfgUserHI]", "give its data point `item = 4`"),
        ("MOV W[0], STS[2, 1, 0]", "wire it to the value that it stands for"),
        ("MOV W[0], DP[1].cfgHwMax", "nothing gives `P.DP[1].cfgHwMax` a value"),
        ("MOV CFG[2, 1, 7], 1", "changes nothing in the gateway"),
        ("MOV DP[1].9, 1", "changes nothing in the gateway"),
        ("#DEBUG BREAK", "no instruction follows"),
        ("#PARAM LogSize 0x7FFFFFFF", "at most 1048576 bytes"),
        (&nine_levels, "more than 8 levels"),
        (&nine_alternatives, "more than 8 `OR`s"),
    ] {
        assert_warns(&booted("", lines), "", wanted);
    }
    assert_warns("#PARAM LogSize 9", "", "no action follows");
    assert_warns("#STRING 1, \"a\" | #STRING 1, \"b\"", "", "replaces this one");
}
