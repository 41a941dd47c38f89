//! OpenBAS: each instruction over time, the translator and the ladder.

use plantroom_core::assist::{Survey, complete};
use plantroom_core::openbas::ladder::{Ladder, Shape};
use plantroom_core::openbas::{KeywordLanguage, translate};
use plantroom_core::project::Project;
use plantroom_core::runtime::Direction;
use plantroom_core::simulator::Misbehaviour;
use plantroom_testbench::bench::{Bench, image, report};
use plantroom_testbench::damage::{assert_handled, edits, mangle, seeded};
use proptest::prelude::*;

fn script(text: &str) -> Project {
    Project::of([("script_1.txt", text)])
}

#[track_caller]
fn lone(text: &str) -> Bench {
    assert_eq!(report(&script(text)), "");
    Bench::of(&script(text))
}

#[track_caller]
fn with(text: &str, settings: &str) -> Bench {
    Bench::of(&Project::of([
        ("script_1.txt", text),
        ("plantroom.toml", &*format!("format = 1\nprograms.P.source = 'script_1.txt'\n{settings}")),
    ]))
}

/// The values of `names` after each second, as a digit each, with a space between the seconds where there are several.
fn trace(bench: &mut Bench, seconds: u32, names: &str) -> String {
    let second = |_| bench.run(1).read(names).iter().map(f64::to_string).collect::<String>();
    (0..seconds).map(second).collect::<Vec<_>>().join(if names.contains(' ') { " " } else { "" })
}

#[test]
fn every_form_of_maths() {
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
        "BO_1 = AI_1\nRES_BIT_255 = AI_1\nADB_1 = AI_1\nADI_100 = AI_1\nADF_1 = AI_1\nLG_2 = AI_1\nRMT_RES_41 = AI_1\nREMOTE_3 = AI_1\nAO_10 = AI_1",
    );
    let names = "BO_1 RES_BIT_255 ADB_1 ADI_100 ADF_1 BO_42 RMT_RES_41 RMT_3 AO_10";
    assert_eq!(
        bench.put("AI_1", 300.75).run(1).read(names),
        [1.0, 1.0, 255.0, 300.0, 300.75, 1.0, 300.75, 300.75, 300.75]
    );
    assert_eq!(bench.put("AI_1", -2.0).run(1).read("BO_1 ADB_1 ADI_100"), [1.0, 0.0, 0.0]);
    assert!(bench.set([("ADB_1", 256.0)], "test").unwrap_err().contains("0 to 255"));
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
        let (mut bench, ladder) = (lone(&text), Ladder::of(&script(&text), "script_1.txt"));
        let coil = ladder.rungs[0].parts.iter().find(|part| part.shape == Shape::Coil("")).unwrap();
        let row = |bits: u8| {
            let output = bench
                .put("BI_1", (bits & 1).into())
                .put("BI_2", (bits >> 1 & 1).into())
                .put("BI_3", (bits >> 2).into())
                .run(1)
                .read("BO_1")[0];
            assert_eq!(
                ladder.power(&bench.read(&ladder.values.join(" ")))[0][coil.to],
                output == 1.0,
                "{statement} at {bits:03b}"
            );
            output.to_string()
        };
        assert_eq!((0..8).map(row).collect::<String>(), wanted, "{statement}");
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
    let (mut bench, ladder) = (Bench::of(&project), Ladder::of(&project, "script_10.txt"));
    let running = |bench: &Bench| {
        ladder
            .power(&bench.read(&ladder.values.join(" ")))
            .iter()
            .map(|nodes| if nodes[0] { '1' } else { '0' })
            .collect::<String>()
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
    let (kept, mut restarted) =
        (bench.put("ADF_1", 18.0).put("BI_1", 1.0).run(1).put("BI_1", 0.0).kept(), lone(text));
    restarted.restore(&kept);
    assert_eq!(restarted.run(1).read("ADF_1 ADI_1"), [18.0, 9.0]);
}

#[test]
fn a_timer_starts_full_counts_while_it_runs_and_follows_its_register() {
    let mut bench = lone(
        "TMR_1 = TIMER 1 ADI_1 3 SECONDS\nTIMER_2 = TIMER 2 ADI_2 25 SEC_1_10\nIF BI_1 THEN RUN TMR_1 ALSO RUN TMR_2 ELSE LOAD TMR_1 ALSO LOAD TMR_2",
    );
    assert_eq!(bench.put("BI_1", 1.0).run(1).read("TMR_2"), [16.0]);
    assert_eq!(trace(&mut bench, 4, "TMR_1"), "2100");
    assert_eq!(bench.put("BI_1", 0.0).put("ADI_1", 8.0).run(2).read("TMR_1 TMR_2"), [8.0, 25.0]);
}

#[test]
fn oscillators_keep_their_period() {
    let mut bench = lone(
        "BO_1 = TIMER 1 OSCILATOR 4\nRES_BIT_1 = TIMER 2 FREQUENCY AI_1\nADF_1 = TOTALIZE PV RES_BIT_1 ON_CHANGE 1 PARTIAL_ACC RES_FLT_1",
    );
    assert_eq!(trace(&mut bench, 8, "BO_1"), "11001100");
    assert_eq!(bench.read("RES_FLT_1"), [0.0]);
    assert_eq!(bench.put("AI_1", 2.0).run(10).read("RES_FLT_1"), [20.0]);
}

/// The local times at which `name` changes, with its new values.
fn switching(text: &str, settings: &str, start: &str, hours: u32, name: &str) -> String {
    let (mut bench, mut before, mut changes) =
        (with(text, settings).starting(start), 0.0, Vec::new());
    for minute in 0..u64::from(hours) * 60 {
        bench.run_at(plantroom_core::time::Micros::seconds(minute * 60));
        let value = bench.get(name).unwrap();
        if std::mem::replace(&mut before, value) != value {
            changes.push(format!(
                "{} {value}",
                bench.wall_time().local(bench.app().time_zone()).strftime("%a %H:%M")
            ));
        }
    }
    changes.join(", ")
}

#[test]
fn schedules_switch_by_week_date_and_holiday() {
    let monday = "2026-01-05T00:00";
    for (text, wanted) in [
        (
            "BO_1 = SCHEDULE WEEK {M-W-----} ON {8:00}\nBO_1 = SCHEDULE WEEK {MTW-----} OFF {17:45}",
            "Mon 08:00 1, Mon 17:45 0, Wed 08:00 1, Wed 17:45 0",
        ),
        ("BO_1 = SCHEDULE WEEK {-------H} ON {8:00} OFF {9:00}", "Tue 08:00 1, Tue 09:00 0"),
        (
            "BO_1 = SCHEDULE WEEK {MT------} ON {22:00} OFF {6:00} PERIOD",
            "Mon 22:00 1, Tue 06:00 0",
        ),
        ("BO_1 = SCHEDULE WEEK {------S-} ON {22:00} OFF {6:00}", "Mon 00:00 1, Mon 06:00 0"),
        (
            "BO_1 = SCHEDULE DAY 7 MONTH 1 ON {15:00} OFF {16:00} PERIOD\nBO_1 = SCHEDULE DAY 7 MONTH 1 ON {14:00} OFF {15:00}",
            "Wed 14:00 1, Wed 16:00 0",
        ),
    ] {
        assert_eq!(
            switching(text, "holidays.'01-06' = 'Sun'", monday, 72, "P.BO_1"),
            wanted,
            "{text}"
        );
    }
    assert_eq!(
        switching("ADF_1 = SCHEDULE WEEK {M-------} VALUE -2.5 {15:00}", "", monday, 48, "P.ADF_1"),
        "Mon 15:00 -2.5"
    );
}

#[test]
fn only_a_period_holds_its_output() {
    for (period, wanted) in [("", 0.0), ("PERIOD", 1.0)] {
        let mut bench = lone(&format!(
            "BO_1 = SCHEDULE WEEK {{M-------}} ON {{0:00}} OFF {{1:00}} {period}\nIF BI_1 THEN BO_1 = OFF"
        ));
        assert_eq!(
            bench.run(5).put("BI_1", 1.0).run(1).put("BI_1", 0.0).run(1).read("BO_1"),
            [wanted]
        );
    }
}

#[test]
fn a_change_of_the_clocks_neither_skips_nor_repeats_a_schedule() {
    let (text, zone) = (
        "RES_BIT_1 = SCHEDULE WEEK {------S-} ON {2:30}\nIF RES_BIT_1 THEN AO_1 += 1 ALSO RESET RES_BIT_1",
        "timezone = 'Europe/Stockholm'",
    );
    assert_eq!(switching(text, zone, "2026-03-29T00:00", 6, "P.AO_1"), "Sun 03:00 1");
    assert_eq!(switching(text, zone, "2026-10-25T00:00", 6, "P.AO_1"), "Sun 02:30 1");
}

#[test]
fn the_three_totalizers_and_the_hour_counter() {
    let mut bench = lone(
        "BO_1 = TIMER 1 OSCILATOR 10
        ADI_1 = TOTALIZE PV = BO_1 ON_CHANGE = 2 PARTIAL_ACC = RES_FLT_1
        RES_FLT_2 = TOTALIZE PV = BO_1 ON_CHANGE = 0 LAST_PERIOD = RES_FLT_3 MIN = 1
        ADF_1 = TOTALIZE PV = 36 PARTIAL_KW = RES_FLT_4 SAMPLE_COUNT = RES_FLT_5
        RES_FLT_6 = HOUR_COUNTER PV BO_1 PARTIAL_COUNT RES_FLT_7 EEPROM ADF_2",
    );
    assert_eq!(
        bench.run(290).read("ADI_1 RES_FLT_1 RES_FLT_2 RES_FLT_3 ADF_2 RES_FLT_7"),
        [0.0, 57.0, 5.0, 6.0, 0.0, 145.0]
    );
    assert_eq!(
        bench.run(330).read("ADI_1 RES_FLT_1 RES_FLT_5 RES_FLT_7"),
        [119.0, 4.0, 200.0, 10.0]
    );
    let found = bench.read("ADF_1 RES_FLT_4 ADF_2 RES_FLT_6");
    assert!(
        found
            .iter()
            .zip([6.0, 0.2, 300.0 / 3600.0, 310.0 / 3600.0])
            .all(|(found, wanted)| (found - wanted).abs() < 1e-9),
        "{found:?}"
    );
}

#[test]
fn proportional_control_spreads_its_band_and_ramps() {
    let inputs = [10.0, 19.0, 20.0, 20.5, 30.0];
    assert_eq!(
        lone("AO_1 = PROP_CTRL AI_1 ADF_1 20 2 10 90 0").respond("AI_1", &inputs, "AO_1"),
        [10.0, 10.0, 50.0, 70.0, 90.0]
    );
    let mut bench = lone("AO_1 = PROP_CTRL PV AI_1 EEPROM ADF_1 SP 20 PB -2 MIN 0 MAX 100 INTEG 4");
    assert_eq!(
        bench.respond("AI_1", &[0.0, 0.0, 0.0, 20.0, 20.0], "AO_1"),
        [25.0, 50.0, 75.0, 50.0, 50.0]
    );
    assert_eq!(
        bench.put("ADF_1", 19.5).run(1).read("AO_1 ADF_2 ADF_5"),
        [25.0, -2.0, 4.0],
        "its settings are tuned in the registers"
    );
}

#[test]
fn stages_keep_their_band_their_times_and_their_interlock() {
    assert_eq!(
        lone("BO_1 = HVAC_STAGE HEATING PV AI_1 SP 20 PB 2 STAGE_RUN ON EEPROM ADF_1").respond(
            "AI_1",
            &[19.5, 19.0, 20.9, 21.0],
            "BO_1"
        ),
        [0.0, 1.0, 1.0, 0.0]
    );
    let mut bench = lone(
        "TMR_1 = TIMER 1 ADI_1 4 SECONDS\nTMR_2 = TIMER 2 ADI_2 3 SECONDS\nTMR_3 = TIMER 3 ADI_3 2 SECONDS
        BO_1 = HVAC_STAGE COOLING EEPROM = ADF_1 PV = AI_1 SP = 22 PB = 2 STAGE_RUN = BI_1 TMR_MINIMUM_ON = TMR_1 TMR_MINIMUM_OFF = TMR_2 TMR_INTERSTAGE = TMR_3
        BO_2 = HVAC_STAGE COOLING EEPROM = ADF_7 PV = AI_1 SP = 23 PB = 2 STAGE_RUN = BO_1 TMR_INTERSTAGE = 3",
    );
    assert_eq!(
        trace(bench.put("BI_1", 1.0).put("AI_1", 25.0), 6, "BO_1 BO_2"),
        "00 00 00 10 10 11"
    );
    assert_eq!(trace(bench.put("AI_1", 20.0), 2, "BO_1 BO_2"), "10 00");
    assert_eq!(trace(bench.put("AI_1", 23.0), 3, "BO_1"), "001");
    assert_eq!(trace(bench.put("BI_1", 0.0), 1, "BO_1"), "0");
}

#[test]
fn an_alternator_takes_turns_in_either_direction() {
    for (more, wanted) in [
        ("", "100 010 001 100"),
        ("ALT_DEC_INC 0 ALT_LEADER 2", "010 100 001 010"),
        ("ALT_EXT_ENABLE BI_4", "100 001 100 001"),
    ] {
        let mut bench = lone(&format!(
            "BO_1 = ALTERNATE PV BI_1 ALT_STAGES 3 EEPROM ADF_1 {more}\nRES_BIT_1 = AND BI_4 BI_6"
        ));
        bench.put("BI_4", 1.0).put("BI_6", 1.0);
        let turn = |_| trace(bench.put("BI_1", 0.0).run(1).put("BI_1", 1.0), 1, "BO_1 BO_2 BO_3");
        assert_eq!((0..4).map(turn).collect::<Vec<_>>().join(" "), wanted, "{more}");
    }
}

#[test]
fn an_alternator_adds_stages_and_passes_over_one_that_fails() {
    let mut bench = lone(
        "TMR_1 = TIMER 1 ADI_1 3 SECONDS\nTMR_2 = TIMER 2 ADI_2 2 SECONDS
        BO_1 = ALTERNATE PV AI_1 SP 100 PB 20 ALT_STAGES 3 EEPROM ADF_1 ALT_PARALLEL 1 ALT_TMR_NEXT_STAGE TMR_1 ALT_FEEDBACK BI_1 ALT_TMR_ALARM TMR_2",
    );
    let outputs = "BO_1 BO_2 BO_3";
    assert_eq!(
        trace(bench.put("BI_2", 1.0).put("BI_3", 1.0).put("AI_1", 90.0), 5, outputs),
        "100 100 010 011 011"
    );
    assert_eq!(trace(bench.put("AI_1", 119.0), 1, outputs), "011");
    assert_eq!(bench.put("AI_1", 120.0).run(1).read("BO_2 BO_3 BO_1.Failed"), [0.0, 0.0, 1.0]);
    assert_eq!(bench.put("BI_1", 1.0).run(1).read("BO_1.Failed"), [0.0]);
}

#[test]
fn remote_points_are_read_and_written_over_modbus() {
    let mut bench = lone(
        "COMM 1 PROTOCOL_MODBUS_MASTER BAUD_RATE = 19200 PARITY_ODD STOP_BIT_1
        REMOTE COM1 READ_INPUT_REGISTER 1 DEVICE_ADDRESS 7 OAT
        REMOTE COM1 READ_HOLDING_REGISTER 100 DEVICE_ADDRESS 7
        RMT_2 = OAT * 2",
    );
    assert_eq!(bench.put("OAT", -4.0).run(3).read("RMT_1 RMT_2"), [-4.0, -8.0]);
    assert_eq!(bench.app().buses[0].line.to_string(), "19200 8O1");
    assert!(
        bench.traffic(0).iter().any(|frame| frame.direction == Direction::Sent
            && frame.bytes.starts_with("07 06 00 64 FF F8"))
    );
}

#[test]
fn other_remote_points_are_simulated_and_can_fail() {
    let mut bench = lone(
        "COMM 1 PROTOCOL_BANCET_MSTP DEVICE_ADDRESS 5\nCOMM 2 PROTOCOL_OPTO22_MASTER\nCOMM 3 PROTOCOL_N2_OPEN_SLAVE DEVICE_ADDRESS 5
        WIRELESS_LINK 2 WLS_GROUP 5 WLS_ADDRESS 90
        REMOTE COM1 ANALOG_VALUE 3 DEVICE_ADDRESS 9 A\nREMOTE COM2 AI_2 DEVICE_ADDRESS 1 B\nREMOTE COM2 WLS_TEMP_C WIRELESS_LINK 2 C\nREMOTE COM2 NX_SLAVE DEVICE_ADDRESS 100
        REMOTE COM2 AO_1 DEVICE_ADDRESS 1 SUM\nSUM = + A B C",
    );
    assert_eq!(
        bench.put("A", 1.0).put("B", 2.0).put("C", 4.0).run(2).read("SUM COM1_9.Status"),
        [7.0, 0.0]
    );
    bench.0.misbehave("COM1_9", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(3).read("A COM1_9.Status"), [1.0, 1.0]);
    assert_eq!(
        bench.app().buses.iter().map(|bus| &*bus.name).collect::<Vec<_>>(),
        ["COM1", "COM2", "COM3", "NX", "Wireless"]
    );
}

#[test]
fn sensors_trends_and_alarms_map_onto_channels() {
    let text = "DEFINE AI_1 ROOM // North wall\nAI_CONFIGURATION ROOM = 1 AI_CALIBRATION = -0.5\nAI_CONFIGURATION AI_2 = 4 AI_CALIBRATION = 10\nTREND ROOM INTERVAL_MINUTES = 15\nAO_1 = 20";
    let mut bench = with(
        text,
        "wires = { 'P.ROOM' = 'P.AO_1', 'P.AI_2' = 'P.AO_1' }\nalarms.'P.Warm' = { channel = 'P.AI_1', condition = 'over', limit = 19 }",
    );
    assert_eq!(bench.run(1).read("P.ROOM P.AI_2 P.Warm"), [19.5, 200.0, 1.0]);
    let room = bench.app().channels.iter().find(|channel| channel.name == "P.ROOM").unwrap();
    assert_eq!(
        (
            room.is_recorded(),
            &*room.settings.presentation.unit,
            &*room.settings.presentation.description
        ),
        (true, "°C", "North wall")
    );
}

#[test]
fn messages_go_out_when_their_trigger_goes_on() {
    let mut bench = lone(
        "E_MAIL BI_1 TO a@example.com \\\n CC b@example.com BCC = c@example.com\nE_MAIL E_MAIL_SUBJECT Frost IF cold // a comment\nE_MAIL E_MAIL_BODY See https://example.com \\\n soon
        SMS_TEXT BI_1 TO +15555550100 SMS_REPEAT 2 SMS_RATE 1 SMS_TEXT Kältealarm: 5 °C",
    );
    let events = bench.run(1).put("BI_1", 1.0).run(1).take_events();
    let letter = events[1].letter.as_ref().unwrap();
    assert_eq!(
        [&*letter.to[0], &letter.cc[0], &letter.bcc[0], &letter.subject, &letter.body],
        [
            "a@example.com",
            "b@example.com",
            "c@example.com",
            "Frost IF cold",
            "See https://example.com soon"
        ]
    );
    assert_eq!(events[2].text, "+15555550100: Kältealarm: 5 °C");
    assert_eq!([59, 1, 600].map(|seconds| bench.run(seconds).log().len()), [0, 1, 1]);
}

#[test]
fn each_mistake_quotes_the_vendors_number() {
    let long = format!("// {}", "x".repeat(250));
    for (text, wanted) in [
        (&*long, "W0316 005"),
        ("DEFINE AI_1 = END", "E0209 014"),
        ("DEFINE AI_1 BO_2", "E0209 015"),
        ("BO_1 = FANN", "E0301 017"),
        ("AO_1 = (1)", "E0201 017"),
        ("BO_61 = 1", "E0310 019"),
        ("[IF]", "E0209 020"),
        ("IF BI_1 = 1 BO_1 = 1", "E0204 022"),
        ("AI_1 = 1", "E0304 026"),
        ("AO_1 = AI_1 * 2 -1", "E0204 029"),
        ("AO_1 = * 1 2 3 4 5 6 7 8 9 10 11", "W0316 033"),
        ("BO_1 = XOR BI_1", "E0309 038"),
        ("BO_1 = SET BI_1", "E0204 045"),
        ("BO_1 = SCHEDULE WEEK {MTWTF} ON {8:00}", "E0103 052"),
        ("BO_1 = SCHEDULE DAY 30 MONTH 2 ON {8:00}", "E0310 053"),
        ("BO_1 = SCHEDULE DAY 3 MONTH 2 ON {24:00}", "E0103 059"),
        ("TMR_1 = TIMER 2 ADI_1 5 SECONDS", "E0309 066"),
        ("LOAD TMR_1", "E0309 071"),
        ("IF BI_1 THEN END ELSE END ELSE END", "E0204 072"),
        ("[A]\nJUMP A", "E0301 075"),
        ("SUB_BEGIN [A]\nCALL A", "E0307 024"),
        ("ADB_1 = 300 INITIALIZE", "E0310 079"),
        ("BO_1 = PROP_CTRL AI_1 ADF_1 1 1", "E0309 082"),
        ("AO_1 = 1\nAO_1 = 2\nPLC_COUNTER 2", "E0310 086"),
        ("DEF AI_1 A\nDEF AI_2 a", "E0302 087"),
        ("ADF_2 = 5 INITIALIZE\nAO_1 = PROP_CTRL AI_1 ADF_1 1 1", "E0302 091"),
        ("BO_1 = ALTERNATE PV AI_1 ALT_STAGES 2 EEPROM ADF_1", "E0104 112"),
        ("BO_59 = ALTERNATE PV BI_1 ALT_STAGES 3 EEPROM ADF_1", "E0310 102"),
        ("BO_1 = HVAC_STAGE COOLING PV AI_1", "E0104 128"),
        ("TREND AI_1 INTERVAL_MINUTES 7", "E0310 130"),
        ("REMOTE COM1 READ_COIL 1 DEVICE_ADDRESS 1", "E0113 143"),
        ("COMM 1 PROTOCOL_MODBUS_SLAVE", "E0104 160"),
        ("COMM 1 PROTOCOL_MODBUS_MASTER BAUD_RATE 9200", "E0310 158"),
        ("COMM 1 PROTOCOL_ASCII_TERMINAL\nCOMM 1 PROTOCOL_ASCII_TERMINAL", "E0302 162"),
        ("AI_CONFIGURATION AI_1 = 14", "E0310 168"),
        (&"AO_1 = 1\n".repeat(401), "W0316 074"),
    ] {
        let (found, (code, number)) = (report(&script(text)), wanted.split_once(' ').unwrap());
        assert!(
            found.contains(code)
                && found.contains(&format!("(ERR_{number})"))
                && found.matches("script_1.txt:").count() == 1,
            "{text}\n{found}"
        );
    }
    assert!(report(&script("SI BI_1 PUIS FIN")).contains("make `FRENCH` the script's first line"));
    assert!(
        report(&script("END\nAO_1 = 1")).contains("left out")
            && report(&script("CONTROLLER_NAME Roof")).contains("W0318")
    );
}

#[test]
fn a_translation_keeps_comments_messages_case_and_layout() {
    let english = script(
        "// IF it is cold\nif ai_1 <  5 THEN  BO_1 = ON \\\n\tELSE LG_1 = OFF // ELSE\nSMS_TEXT BO_1 TO +15555550100 SMS_TEXT IF ON\n",
    );
    let german =
        translate(&english, english.iter().next().unwrap(), KeywordLanguage::German).unwrap();
    assert_eq!(
        german.files["script_1.txt"],
        "GERMAN\n// IF it is cold\nob ae_1 <  5 DANN  BA_1 = EINSCHALT \\\n\tSONST LG_1 = AUSSCHALT // ELSE\nSMS_TEXT BA_1 TO +15555550100 SMS_TEXT IF ON\n"
    );
    assert_eq!(image(&german).app().code, image(&english).app().code);
    let taken = script("DEFINE AI_1 Media\nDEFINE AI_2 IA_7\n[E]\nAO_1 = media");
    let collisions =
        translate(&taken, taken.iter().next().unwrap(), KeywordLanguage::Italian).unwrap_err();
    assert_eq!(
        collisions
            .iter()
            .map(|found| &taken.files["script_1.txt"][found.span.range()])
            .collect::<Vec<_>>(),
        ["Media", "IA_7", "E"]
    );
}

#[test]
fn the_editor_explains_completes_and_renames() {
    let project = Project::of([
        (
            "plantroom.toml",
            "format = 1\nprograms.P.source = 'script_1.txt'\nchannels.'P.ROOM'.unit = 'K'",
        ),
        ("script_def.txt", "DUTCH\nDEFINE AI_1 = ROOM // By the door"),
        ("script_1.txt", "ALS room > 1 DAN BU_1 = 1"),
    ]);
    let survey = Survey::of(project.clone());
    let found = survey.explain("script_1.txt", 5, "P").unwrap();
    assert_eq!(
        (found.what, &*found.help, found.value.as_deref()),
        ("an analog input", "By the door", Some("P.ROOM"))
    );
    assert!(survey.explain("script_1.txt", 1, "P").unwrap().help.contains("THEN"));
    let offered: Vec<_> =
        complete(&project, "script_1.txt", 5).into_iter().map(|candidate| candidate.text).collect();
    assert!(offered[0] == "ROOM" && offered.contains(&"GEMIDDELDE".to_owned()), "{offered:?}");
    let renamed = survey.renamed("script_1.txt", 5, "HALL").unwrap();
    assert!(renamed.iter().all(|file| file.text.contains("HALL")), "{renamed:?}");
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_mangled_script_is_handled(application in 0..13usize, edits in edits()) {
        static PROJECTS: std::sync::LazyLock<Vec<Project>> = std::sync::LazyLock::new(|| plantroom_core::openbas::wizard::applications().iter().map(|application| application.project(&Default::default()).unwrap()).collect());
        let project = mangle(&["script_1.txt", "script_def.txt"].map(|path| (path, &*PROJECTS[application].files[path])), &edits);
        assert_handled(&project);
        let ladder = Ladder::of(&project, "script_1.txt");
        prop_assert_eq!(ladder.power(&[]).len(), ladder.rungs.len());
    }
}
