//! Formulas, conditions, jumps and calls, and that the ladder agrees with them.

use plantroom_core::openbas::ladder::{Ladder, Shape};
use plantroom_core::project::Project;
use plantroom_testbench::bench::Bench;

use crate::scripts::{lone, script};

/// Which nodes of each rung have power, with the values that the bench has now.
fn power(ladder: &Ladder, bench: &Bench) -> Vec<Vec<bool>> {
    ladder.power(&bench.read(&ladder.values.join(" ")))
}

#[test]
fn every_form_of_maths_gives_its_result() {
    for (formula, wanted) in [
        ("= AI_1 + -15.5", -9.5),
        ("=AI_1-2", 4.0),
        ("= AI_1 * AI_2", 12.0),
        ("= 3 / AI_2", 1.5),
        ("= AI_1 + AI_2 + 1", 9.0),
        ("= + AI_1 AI_2 -1 10", 17.0),
        ("= - AI_1 AI_2 1", 3.0),
        ("= * AI_1 AI_2 2", 24.0),
        ("= / AI_1 AI_2 2", 1.5),
        ("= ADD AI_1 KBYT_3", 9.0),
        ("= substract AI_1 K_FLT_0.5", 5.5),
        ("= MULTIPLY AI_1 ON", 6.0),
        ("= DIVIDE AI_1 4", 1.5),
        ("= MIN AI_1 AI_2 3", 2.0),
        ("= MAX AI_1 AI_2 3", 6.0),
        ("= AVG AI_1 AI_2 1", 3.0),
        ("= - AI_1", -6.0),
        ("+= AI_1 * 2", 112.0),
        ("-= MIN AI_1 AI_2", 98.0),
        ("*= AI_2", 200.0),
        ("/= AVG AI_1 AI_2", 25.0),
    ] {
        let mut bench =
            lone(&format!("RES_FLT_2 = AI_1 + AI_2\nRES_FLT_1 = 100\nRES_FLT_1 {formula}"));
        assert_eq!(
            bench.put("AI_1", 6.0).put("AI_2", 2.0).run(1).read("RES_FLT_1"),
            [wanted],
            "{formula}"
        );
    }
}

#[test]
fn each_kind_of_object_keeps_to_its_type() {
    let mut bench = lone(
        "BO_1 = AI_1\n\
         RES_BIT_255 = AI_1\n\
         ADB_1 = AI_1\n\
         ADI_100 = AI_1\n\
         ADF_1 = AI_1\n\
         LG_2 = AI_1\n\
         RMT_RES_41 = AI_1\n\
         REMOTE_3 = AI_1\n\
         AO_10 = AI_1",
    );
    let names = "BO_1 RES_BIT_255 ADB_1 ADI_100 ADF_1 BO_42 RMT_RES_41 RMT_3 AO_10";
    assert_eq!(
        bench.put("AI_1", 300.75).run(1).read(names),
        [1.0, 1.0, 255.0, 300.0, 300.75, 1.0, 300.75, 300.75, 300.75]
    );
    assert_eq!(bench.put("AI_1", -2.0).run(1).read("BO_1 ADB_1 ADI_100"), [1.0, 0.0, 0.0]);
    assert!(
        bench.set_values([("ADB_1", 256.0)], "test").unwrap_err().to_string().contains("0 to 255")
    );
}

#[test]
fn every_boolean_form_has_its_truth_table_and_its_rung_agrees() {
    for (statement, wanted) in [
        ("BO_1 = AND BI_1 BI_2 BI_3", "00000001"),
        ("BO_1 = NAND BI_1 BI_2 BI_3", "11111110"),
        ("BO_1 = OR BI_1 BI_2 BI_3", "01111111"),
        ("BO_1 = NOR BI_1 BI_2 BI_3", "10000000"),
        ("BO_1 = XOR BI_1 BI_2", "01100110"),
        ("BO_1 = NXOR BI_1 BI_2", "10011001"),
        ("BO_1 = INVERT BI_1", "10101010"),
        ("BO_1 = BI_2", "00110011"),
        ("BO_1 = AND_OR BI_1 BI_2 BI_3 1", "00011111"),
        ("BO_1 = AND_NOR BI_1 BI_2 BI_3 1", "11100000"),
        ("BO_1 = SET BI_1 RESET BI_2", "01000100"),
        ("BO_1 = START BI_1 STOP BI_2 EMRG_STOP BI_3", "01000000"),
        (
            "IF BI_1 IS CLOSED OR BI_2 = CLOSED AND BI_3 IS NOT OPEN THEN BO_1 = ON ELSE BO_1 = OFF",
            "00000111",
        ),
        ("IF BI_1 == TRUE AND BI_2 != FALSE OR BI_3 THEN SET BO_1 ELSE RESET BO_1", "00011111"),
        ("IF BI_1 + BI_2 IS >= MAX BI_3 1 THEN START BO_1 ELSE STOP BO_1", "01110111"),
        ("IF BI_1 IS NOT > BI_2 THEN BO_1 = ON ELSE BO_1 = OFF", "10111011"),
    ] {
        let text = format!("{statement}\nRES_BIT_1 = AND BI_1 BI_2 BI_3");
        let mut bench = lone(&text);
        let ladder = Ladder::of(&script(&text), "script_1.txt");
        let coil = ladder.rungs[0].parts.iter().find(|part| part.shape == Shape::Coil("")).unwrap();
        let mut outputs = String::new();
        for bits in 0..8u8 {
            bench.put("BI_1", (bits & 1).into());
            bench.put("BI_2", (bits >> 1 & 1).into());
            bench.put("BI_3", (bits >> 2).into());
            let output = bench.run(1).read("BO_1")[0];
            let has_power = power(&ladder, &bench)[0][coil.to];
            assert_eq!(has_power, output == 1.0, "{statement} at {bits:03b}");
            outputs += &output.to_string();
        }
        assert_eq!(outputs, wanted, "{statement}");
    }
}

#[test]
fn latches_and_ranges_remember() {
    let inputs = [0.0, 2.0, 4.0, 2.0, 1.0, 0.0];
    for (formula, wanted) in [
        ("INSIDE 1 3 AI_1", [0, 1, 0, 1, 0, 0]),
        ("INSIDE 1 3 AI_1 INVERT", [1, 0, 1, 0, 1, 1]),
        ("OUTSIDE 1 3 AI_1", [1, 0, 1, 0, 0, 1]),
        ("HYSTERESIS 1 3 AI_1", [0, 0, 1, 1, 1, 0]),
        ("HYSTERESIS 1 3 AI_1 INVERT", [1, 1, 0, 0, 0, 1]),
        ("SET AI_1 RESET OFF", [0, 1, 1, 1, 1, 1]),
    ] {
        assert_eq!(
            lone(&format!("BO_1 = {formula}")).respond("AI_1", &inputs, "BO_1"),
            wanted.map(f64::from),
            "{formula}"
        );
    }
}

#[test]
fn a_lighting_group_follows_its_switch() {
    assert_eq!(
        lone("BI_1 = LT_GROUP BO_1 BO_7").put("BI_1", 1.0).run(1).read("BO_1 BO_7"),
        [1.0, 1.0]
    );
}

#[test]
fn files_join_and_jumps_and_calls_steer_the_scan() {
    let project = Project::of([
        ("script_def.txt", "def RES_FLT_1 Scans\nDEFINE BI_1 = SKIP"),
        (
            "script_1.txt",
            "scans += 1\nIF skip THEN JUMP late\nCALL Twice\nCALL [TWICE]\nEND\n[ LATE ]\nAO_1 = 7\nEND",
        ),
        (
            "script_10.txt",
            "PLC_COUNTER 200\nSUB_BEGIN [Twice]\nRES_FLT_2 += 1\nIF RES_FLT_2 > 0 THEN END\nAO_2 = 1\nSUB_END",
        ),
    ]);
    let mut bench = Bench::of(&project);
    let ladder = Ladder::of(&project, "script_10.txt");
    let running = |bench: &Bench| -> String {
        power(&ladder, bench).iter().map(|nodes| if nodes[0] { '1' } else { '0' }).collect()
    };
    assert_eq!(bench.run(1).read("Scans RES_FLT_2 AO_1 AO_2"), [10.0, 20.0, 0.0, 0.0]);
    assert_eq!(running(&bench), "1111100110");
    assert_eq!(bench.put("SKIP", 1.0).run(1).read("SCANS RES_FLT_2 AO_1"), [20.0, 20.0, 7.0]);
    assert_eq!(running(&bench), "1100011000");
    assert_eq!(ladder.rungs[5].labels, ["LATE"]);
}

#[test]
fn a_stored_register_keeps_what_a_user_or_the_program_sets() {
    let text = "ADF_1 = 21.5 INITIALIZE\nADI_1 = 3 INITIALIZE\nIF BI_1 THEN ADI_1 = 9";
    let mut bench = lone(text);
    assert_eq!(bench.run(1).read("ADF_1 ADI_1"), [21.5, 3.0]);
    let kept = bench.put("ADF_1", 18.0).put("BI_1", 1.0).run(1).put("BI_1", 0.0).kept();
    let mut restarted = lone(text);
    restarted.restore(&kept);
    assert_eq!(restarted.run(1).read("ADF_1 ADI_1"), [18.0, 9.0]);
}
