//! EM-486 task files: their data types, sources and actions, their requests on the bus, and folders of them.

use plantroom_core::manifest::edit::{Edit, gather_task_files};
use plantroom_core::project::Project;
use plantroom_core::runtime::Direction;
use plantroom_core::simulator::Misbehaviour;
use plantroom_testbench::bench::{Bench, report};
use plantroom_testbench::damage::{assert_handled, edits, mangle, run_every_mutant, seeded};
use plantroom_testbench::example;
use proptest::prelude::*;

/// `lines` as a tidy file, which is updated every second unless it says otherwise.
fn text(lines: &str) -> String {
    let mut text = "!META\n* UPDATE 1\n".to_owned();
    for line in lines.lines() {
        text += line.trim();
        text += "\n";
    }
    text
}

fn task(lines: &str) -> Bench {
    Bench::of(&Project::of([("t.txt", &*text(lines))]))
}

/// The frames that have been sent, without their CRCs.
fn sent(bench: &Bench) -> Vec<String> {
    let frames = bench.traffic(0).into_iter().filter(|frame| frame.direction == Direction::Sent);
    frames.map(|frame| frame.bytes[..frame.bytes.len() - 6].to_owned()).collect()
}

fn pump_station() -> Project {
    example!("pump-station": "plantroom.toml" "guard.spl" "level.txt" "report.gps" "well.upg")
}

#[test]
fn every_data_type_is_read_and_written_in_its_byte_order() {
    let mut cases = vec![
        ("UINT16".to_owned(), [0xfffe, 0], 65_534),
        ("INT16".to_owned(), [0xfffe, 0], -2),
        ("INT16BLE".to_owned(), [0xfeff, 0], -2),
        ("BIT".to_owned(), [1, 0], 1),
        ("INT32".to_owned(), [0xffff, 0xfffe], -2),
        ("INT32BE".to_owned(), [1, 2], 65_538),
        ("3".to_owned(), [1, 2], 65_538),
        ("INT32BLE".to_owned(), [0x0200, 0x0100], 65_538),
        ("INT32WLE".to_owned(), [2, 1], 65_538),
    ];
    for (order, words) in [("", [0xc228, 0]), ("BLE", [0, 0x28c2]), ("WLE", [0, 0xc228])] {
        for power in 0..4 {
            cases.push((format!("F32{order}EP{power}R"), words, -42 * 10i32.pow(power)));
        }
    }
    for (kind, [first, second], value) in cases {
        let mut bench = task(&format!(
            "
            !PARAMS
            0 3 {kind} H 0
            1 3 {kind} H 10
            2 3 INT32 H 0
            3 3 INT32 H 10
            !VARS
            0 PARAMVAL P0
            1 PARAMVAL P3
            !CONDS
            0 CONDIS 1
            !ACTS
            0 PARAMWRVAR P1 V0
            !REACTS
            * C0 ACT A0"
        ));
        bench.put("U3.H0", first.into()).put("U3.H1", second.into()).run(2);
        assert_eq!(bench.read("V0 U3.H10 U3.H11"), [value, first, second].map(f64::from), "{kind}");
    }
}

#[test]
fn a_broadcast_is_followed_by_a_pause() {
    let mut bench = task(
        "
        !PARAMS
        0 0 UINT16 H 0
        1 0 UINT16 H 7
        !CONDS
        0 CONDIS 1
        !ACTS
        0 PARAMWRVAL P0 1
        1 PARAMWRVAL P1 2
        !REACTS
        * C0 ACT A0
        * C0 ACT A1",
    );
    let mut frames = bench.run(1).traffic(0);
    frames.retain(|frame| frame.direction == Direction::Sent);
    // The first also takes a few milliseconds on the line.
    assert!((100..110).contains(&(frames[1].time.0 - frames[0].time.0)), "{frames:?}");
}

#[test]
fn a_broadcast_reaches_each_unit_that_listens_and_none_answers() {
    let mut bench = task(
        "
        !PARAMS
        0 0 INT32 H 6
        1 3 INT32 H 6
        2 4 INT32 H 6
        3 5 INT32 H 6
        4 6 UINT16 H 9
        5 * UINT16 H 150
        !VARS
        0 PARAMVAL P1
        1 PARAMVAL P2
        2 PARAMVAL P3
        3 PARAMVAL P4
        4 PARAMVAL P5
        !CONDS
        0 VAREQVAL V4 1
        !ACTS
        0 PARAMWRVAL P0 70000
        !REACTS
        * C0 ACT A0",
    );
    bench.0.set_misbehaviour("U5", Misbehaviour::Exception).unwrap();
    bench.put("H150", 1.0).run(2);
    bench.0.set_misbehaviour("U5", Misbehaviour::None).unwrap();
    assert_eq!(bench.run(2).read("V0 V1 V2 V3"), [70_000.0, 70_000.0, 0.0, 0.0]);
    assert!(bench.traffic(0).iter().all(|frame| frame.direction != Direction::Dropped));
}

#[test]
fn a_register_that_is_only_written_shows_what_its_unit_has_accepted() {
    let mut bench = task(
        "
        * PARAMTIMEOUT 50
        !PARAMS
        0 5 INT32 H 21
        1 5 BIT C 3
        2 * UINT16 H 150
        !VARS
        0 PARAMVAL P2
        !CONDS
        0 CONDIS 1
        !ACTS
        0 PARAMWRVAR P0 V0
        1 PARAMWRVAR P1 V0
        !REACTS
        * C0 REPEAT A0
        * C0 REPEAT A1",
    );
    assert_eq!(bench.put("H150", 640.0).run(2).read("U5.H21 U5.H22 U5.C3"), [0.0, 640.0, 1.0]);
    bench.0.set_misbehaviour("U5", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.put("H150", 0.0).run(2).read("U5.H22 U5.C3"), [640.0, 1.0]);
    bench.0.set_misbehaviour("U5", Misbehaviour::None).unwrap();
    assert_eq!(bench.run(15).read("U5.H22 U5.C3"), [0.0, 0.0]);
}

#[test]
fn a_float_is_scaled_in_32_bits_before_it_is_rounded() {
    let bits = 2.35f32.to_bits();
    let mut bench = task("!PARAMS\n0 3 F32EP1R H 0\n!VARS\n0 PARAMVAL P0");
    bench.put("U3.H0", (bits >> 16).into()).put("U3.H1", (bits & 0xffff).into());
    assert_eq!(bench.run(1).read("V0"), [24.0]);
}

#[test]
fn the_minutes_since_the_start_are_counted_unless_the_project_uses_their_registers() {
    let file = text("!PARAMS\n0 * INT32 H 123\n!VARS\n0 PARAMVAL P0");
    let mut bench = Bench::of(&Project::of([("t.txt", &*file)]));
    assert_eq!(bench.run(60).read("V0"), [0.0]);
    assert_eq!(bench.run(61).read("V0"), [2.0]);
    bench.0.restart();
    assert_eq!(bench.run(2).read("V0"), [0.0]);
    let manifest = "format = 1\nprograms.T.source = 't'\nchannels.'T.H124'.value = 9";
    let mut bench = Bench::of(&Project::of([("plantroom.toml", manifest), ("t", &*file)]));
    assert_eq!(bench.run(1).read("T.V0"), [9.0]);
}

#[test]
fn an_unknown_register_of_the_controller_gets_a_warning_until_the_project_gives_it_a_use() {
    let read = "!PARAMS\n0 * UINT16 H 200\n!VARS\n0 PARAMVAL P0";
    let written = "!PARAMS\n0 * UINT16 H 200\n!ACTS\n0 PARAMWRVAL P0 1";
    for (lines, wanted) in [(read, "it reads 0"), (written, "writing it changes nothing")] {
        let found = |settings: &str| {
            let manifest = format!("format = 1\nprograms.T.source = 't'\n{settings}");
            report(&Project::of([("plantroom.toml", &*manifest), ("t", &*text(lines))]))
        };
        assert!(found("").contains(wanted), "{lines}");
        assert_eq!(found("channels.'T.H200'.value = 1"), "");
    }
}

#[test]
fn a_folder_with_no_project_file_is_one_program() {
    let file = |relay| {
        text(&format!(
            "!PARAMS\n0 * UINT16 H 150\n!VARS\n0 PARAMVAL P0\n!CONDS\n0 VARGRVAL V0 0
            !ACTS\n0 RELAYON 1 {relay}\n!REACTS\n* C0 ACT A0"
        ))
    };
    for top in ["", "TASKS/"] {
        let own = format!("{top}own");
        let remote = format!("{top}5/remote.txt");
        let project = Project::of([(&*own, &*file(1)), (&*remote, &*file(2))]);
        assert_eq!(report(&project), "");
        let mut bench = Bench::of(&project);
        assert_eq!(
            bench.put("U5.H150", 1.0).run(1).read("RELAY_1 RELAY_2 own.V0"),
            [0.0, 1.0, 0.0]
        );
    }
}

#[test]
fn imported_task_files_become_one_program_however_they_were_packed() {
    for (paths, source) in [
        (["a.txt", "b"], "TASKS"),
        (["a.txt", "5/b"], "TASKS"),
        (["TASKS/a.txt", "TASKS/5/b"], "TASKS"),
        (["card/Tasks/a.txt", "card/Tasks/5/b"], "card/Tasks"),
    ] {
        let mut sources = Project::of(paths.map(|path| (path, "!META\n")));
        gather_task_files(&mut sources);
        let manifest = Edit::for_sources(&sources).text();
        assert_eq!(manifest.matches("source").count(), 1, "{manifest}");
        assert!(manifest.contains(&format!("source = \"{source}\"")), "{manifest}");
        assert!(sources.find(&format!("{source}/a.txt")).is_some());
    }
}

#[test]
fn every_source_and_condition_is_worked_out() {
    let sources = [
        ("COPY V1", -2),
        ("VARADDVAR V0 V1", 5),
        ("VARADDVAL V0 2147483647", -2_147_483_642),
        ("VARSUBVAR V0 V1", 9),
        ("VARSUBVAL V0 1", 6),
        ("VARMULVAR V0 V1", -14),
        ("VARMULVAL V0 2147483647", 2_147_483_641),
        ("VARDIVVAR V0 V1", -3),
        ("VARDIVVAL V0 2", 3),
        ("VARMODVAR V0 V1", 1),
        ("VARMODVAL V1 3", -2),
        ("VARSMIN V0 V2", -2),
        ("VARSMINIDX V0 V2", 1),
        ("VARSMAX V1 V2", 7),
        ("VARSMAXIDX V1 V2", 2),
        ("VARSSUM V0 V2", 12),
        ("VARSSELBYC V0 C0", -2),
        ("PARAMBIT P0 31", 1),
        ("PARAMBIT P0 0", 0),
    ];
    let conditions = [
        ("IF C1", 1),
        ("NOT C1", 0),
        ("CONDIS 0", 0),
        ("AND C0 C1", 0),
        ("OR C0 C1", 1),
        ("VAREQVAR V0 V2", 1),
        ("VAREQVAL V0 6", 0),
        ("VARNEVAR V0 V2", 0),
        ("VARNEVAL V0 6", 1),
        ("VARGRVAR V0 V2", 0),
        ("VARGRVAL V0 6", 1),
        ("VARGEVAR V0 V2", 1),
        ("VARGEVAL V0 8", 0),
        ("VARLSVAR V0 V2", 0),
        ("VARLSVAL V0 8", 1),
        ("VARLEVAR V0 V2", 1),
        ("VARLEVAL V0 6", 0),
    ];
    let above = "
        !PARAMS
        0 * INT32 H 0
        !VARS
        0 VAL 7
        1 VAL -2
        2 VAL 7
        !CONDS
        0 CONDIS 0
        1 CONDIS 5";
    for (source, value) in sources {
        let mut bench = task(&format!("{above}\n!VARS\n3 {source}"));
        assert_eq!(bench.put("H0", 32_768.0).run(1).read("V3"), [f64::from(value)], "{source}");
    }
    for (condition, holds) in conditions {
        let mut bench = task(&format!("{above}\n!CONDS\n2 {condition}"));
        assert_eq!(bench.put("H0", 32_768.0).run(1).read("C2"), [f64::from(holds)], "{condition}");
    }
}

#[test]
fn what_is_unknown_spreads_and_fires_nothing_new() {
    let mut bench = task(
        "
        * PARAMTIMEOUT 50
        * PARAMRETRIES 2
        * PARAMLOADRATIO 100
        !PARAMS
        0 3 UINT16 H 0
        !VARS
        0 PARAMVAL P0
        1 PARAMERC P0
        2 PARAMERN P0
        3 VARDIVVAR V2 V2
        !PHONES
        0 1*U*
        !STRS
        0 *v0* ** *V3*
        !CONDS
        0 VARGRVAL V0 5
        1 VARGRVAL V2 0
        2 NOT C0
        3 AND C1 C2
        4 OR C1 C2
        !ACTS
        0 SENDSMS H0 S0
        1 RELAYON 1 1
        2 RELAYON 1 2
        !REACTS
        * C0 REPEAT A0
        * C3 ACT A1
        * C4 ACT A2",
    );
    bench.put("U3.H0", 9.0).run(1);
    bench.0.set_misbehaviour("U3", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(2).read("V1 V2 U3.Timeouts RELAY_1 RELAY_2"), [11.0, 2.0, 6.0, 0.0, 1.0]);
    assert_eq!(
        bench.log().into_iter().filter(|line| line.starts_with("sms")).collect::<Vec<_>>(),
        ["sms : 1111: 9 * ?", "sms : 1111: ? * 1", "sms : 1111: ? * 1"]
    );
    bench.0.set_misbehaviour("U3", Misbehaviour::Exception).unwrap();
    assert_eq!(bench.run(1).read("V1 V2"), [4.0, 3.0]);
    bench.0.set_misbehaviour("U3", Misbehaviour::None).unwrap();
    assert_eq!(bench.run(1).read("V1 V2"), [0.0, 0.0]);
}

#[test]
fn requests_keep_to_what_each_device_can_do() {
    let mut bench = task(
        "
        !DEVICES
        * 1 WRHANY 3 2
        * 2 WRHSINGLE 1
        * 3 WRHMULTIPLE 9 9
        * 4 WRHDENIED 9
        !PARAMS
        0 1 INT32 H 0
        1 1 INT16 H 2
        2 1 INT32 H 3
        3 2 INT32 H 0
        4 3 UINT16 H 0
        5 4 UINT16 H 0
        6 0 UINT16 H 7
        7 1 BIT C 0
        8 1 BIT D 0
        !VARS
        0 PARAMVAL P0
        1 PARAMVAL P1
        2 PARAMVAL P2
        3 PARAMVAL P8
        !CONDS
        0 CONDIS 1
        !ACTS
        0 PARAMWRVAL P3 1
        1 PARAMWRVAL P4 2
        2 PARAMWRVAL P5 3
        3 PARAMWRVAL P6 4
        4 PARAMWRVAL P7 5
        !REACTS
        * C0 ACT A0
        * C0 ACT A1
        * C0 ACT A2
        * C0 ACT A3
        * C0 ACT A4",
    );
    let wanted = [
        "01 02 00 00 00 01",
        "01 03 00 00 00 03",
        "01 03 00 03 00 02",
        "02 06 00 00 00 00",
        "02 06 00 01 00 01",
        "03 10 00 00 00 01 02 00 02",
        "00 06 00 07 00 04",
        "01 05 00 00 FF 00",
    ];
    assert_eq!(sent(bench.run(2))[..8], wanted);
    assert_eq!(bench.read("U0.Timeouts"), [0.0]);
}

#[test]
fn the_divisor_the_cache_and_the_load_ratio_set_the_pace() {
    let answers = |meta: &str| {
        task(&format!("{meta}\n!PARAMS\n0 3 UINT16 H 0\n!VARS\n0 PARAMVAL P0"))
            .run(10)
            .read("U3.Answers")[0]
    };
    assert_eq!(
        ["* UPDATE 3", "* UPDATEDIVISOR 4", "* PARAMACTUAL 4"].map(answers),
        [4.0, 40.0, 2.0]
    );
    let full = answers("* UPDATEDIVISOR 500\n* PARAMLOADRATIO 100");
    let quarter = answers("* UPDATEDIVISOR 500\n* PROTOCOLVERSION 5");
    assert!((3.0..4.2).contains(&(full / quarter)), "{full} {quarter}");
}

#[test]
fn the_controllers_own_registers_show_its_relays_its_settings_and_the_sun() {
    let lines = "
        !PARAMS
        0 * UINT16 H 161
        1 * INT32 H 230
        2 * INT32 H 232
        3 111 INT32 H 234
        4 * INT16 H 5501
        5 * UINT16 H 150
        !VARS
        0 PARAMVAL P0
        1 PARAMVAL P1
        2 PARAMVAL P2
        3 PARAMVAL P3
        4 PARAMVAL P4
        5 PARAMVAL P5
        !CONDS
        0 VAREQVAL V5 1
        1 NOT C0
        !ACTS
        0 RELAYON 7 2
        1 ALARMON 1
        2 ALARMOFF 1
        !REACTS
        * C0 ACT A0
        * C0 ACT A1
        * C1 ACT A2";
    let manifest = "
        format = 1
        timezone = 'Europe/London'
        location = { latitude = 51.48, longitude = 0 }
        programs.T.source = 't'";
    let mut bench = Bench::of(&Project::of([("plantroom.toml", manifest), ("t", &*text(lines))]))
        .starting("2026-06-21T20:00:00");
    assert_eq!(
        bench.put("T.H5251", -5.0).put("T.H150", 1.0).run(2).read("T.V0 T.V1 T.V4 T.ALARM_LED"),
        [1.0, 72_001.0, -5.0, 1.0]
    );
    // Greenwich at midsummer: 4:43 and 21:21.
    let minutes: Vec<_> =
        bench.read("T.V2 T.V3").iter().map(|seconds| (seconds / 60.0).round()).collect();
    assert_eq!(minutes, [283.0, 1281.0]);
    assert_eq!(bench.put("T.H150", 0.0).run(1).read("T.ALARM_LED"), [0.0]);
}

#[test]
fn parameters_are_logged_when_asked_or_when_they_have_changed_enough() {
    for (action, logged) in [
        ("PARAMLOG P0", [9.0, 11.0, 12.0]),
        ("PARAMCOMMENT P0 S0", [9.0, 11.0, 12.0]),
        ("PARAMLOGCHGVAL P0 2", [9.0, 9.0, 12.0]),
        ("PARAMLOGCHGVAR P0 V0", [9.0, 9.0, 9.0]),
    ] {
        let mut bench = task(&format!(
            "
            !PARAMS
            0 * UINT16 H 0
            !VARS
            0 VAL 3
            !STRS
            0 level
            !CONDS
            0 CONDIS 1
            !ACTS
            0 {action}
            !REACTS
            * C0 REPEAT A0"
        ));
        assert_eq!(bench.respond("H0", &[9.0, 11.0, 12.0], "LOG_P0"), logged, "{action}");
        assert!(bench.app().channels.last().unwrap().is_recorded());
        assert_eq!(
            bench.log().contains(&"entry LOG_P0: 12 level".to_owned()),
            action.contains("COMMENT")
        );
    }
}

#[test]
fn a_folder_gives_its_files_their_unit_and_runs_the_sound_ones() {
    let pump = |reason| {
        text(&format!(
            "
            !PARAMS
            0 * UINT16 H 0
            !VARS
            0 PARAMVAL P0
            !CONDS
            0 VARGRVAL V0 0
            1 NOT C0
            !ACTS
            0 RELAYON {reason} 3
            1 RELAYOFF {reason} 3
            !REACTS
            * C0 ACT A0
            * C1 ACT A1"
        ))
    };
    let project = Project::of([
        ("plantroom.toml", "format = 1\nprograms.T.source = 'TASKS'"),
        ("TASKS/5/a.txt", &*pump(1)),
        ("TASKS/6/a.txt", &*pump(2)),
        ("TASKS/b.txt", "!VARS\n0 NONSENSE\n"),
    ]);
    assert!(report(&project).contains("TASKS/b.txt:2:3"));
    let mut bench = Bench::of(&project);
    assert_eq!(bench.put("T.U5.H0", 1.0).respond("T.U6.H0", &[1.0, 0.0], "T.RELAY_3"), [1.0, 1.0]);
    assert_eq!(bench.respond("T.U5.H0", &[0.0], "T.RELAY_3"), [0.0]);
}

#[test]
fn three_languages_run_the_pump_station_together() {
    assert_eq!(report(&pump_station()), "");
    let mut bench = Bench::of(&pump_station());
    assert_eq!(bench.run(1000).read("Report.CHANNEL[10] Report.ALARM[1]"), [2.0, 0.0]);
    assert_eq!(bench.put("Well.Blocked", 1.0).run(900).read("Report.ALARM[1]"), [1.0]);
    assert!(bench.log().contains(&"sms Level: +15550100: The well stands at 200 cm".to_owned()));
}

#[test]
fn no_damaged_image_of_handlers_and_their_telegrams_can_panic() {
    let lines = "
        !PARAMS
        0 3 UINT16 H 0
        !CONDS
        0 CONDIS 1
        !ACTS
        0 PARAMWRVAL P0 1
        !REACTS
        * C0 ACT A0";
    run_every_mutant(&Project::of([("t.txt", &*text(lines))]));
}

#[test]
fn hidden_slots_are_labelled_by_their_file_and_their_line() {
    let lines = "
        !PARAMS
        0 3 UINT16 H 7
        !VARS
        0 PARAMVAL P0
        !CONDS
        0 CONDIS 1
        !ACTS
        0 PARAMWRVAL P0 1
        1 PARAMLOG P0
        !REACTS
        * C0 ACT A0
        * C0 ACT A1";
    let manifest = "format = 1\nprograms.T.source = 'TASKS'";
    let bench =
        Bench::of(&Project::of([("plantroom.toml", manifest), ("TASKS/pump.txt", &*text(lines))]));
    let labels = bench.app().memory.iter().map(|memory| memory.label.as_str());
    let lasting: Vec<_> = labels.filter(|label| *label != "result").collect();
    let wanted = [
        "handler resume",
        "pump.update busy",
        "pump.U3.H7 read tries",
        "pump.P0 known",
        "pump.V0 known",
        "pump.C0 known",
        "pump.U3.H7 to write",
        "pump.LOG_P0 has logged",
        "pump.update due",
    ];
    assert_eq!(lasting, wanted);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn mangled_programs_in_each_language_are_handled(edits in edits()) {
        let whole = pump_station();
        let files: Vec<_> = whole.iter().map(|file| (file.path, file.text)).collect();
        let project = mangle(&files, &edits);
        assert_handled(&project);
        plantroom_core::assist::Survey::of(project);
    }
}
