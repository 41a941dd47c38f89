//! What a program knows of the controller around it: its system events, tables, texts, logs and files.

use plantroom_core::app::DebugLog;
use plantroom_core::project::Project;
use plantroom_core::simulator::Breaks;
use plantroom_testbench::bench::{Bench, image, report};

use crate::programs::{booted, program, project, source};

/// Each system event puts its own digit at the end of `CNT[0]`.
fn system_events() -> String {
    let mut lines = String::new();
    for (digit, event) in [(4, "MODEMFAIL"), (3, "MODEMON"), (2, "RUN"), (1, "RST")] {
        lines += &format!(
            "#ACTION {event} Action_SYS Action_SYS_{event}
              MUL UINT CNT[0], CNT[0], 10
              ADD UINT CNT[0], CNT[0], {digit}
            #END\n"
        );
    }
    lines
}

#[test]
fn run_follows_the_reset_and_comes_again_at_a_resumption_but_not_at_a_push() {
    let resuming = "programs.P.resume = true";
    let mut bench = program(&system_events(), resuming);
    assert_eq!(bench.run(3).read("P.CNT[0]"), [12.0]);
    bench.0.replace(image(&project(&(system_events() + "; edited"), resuming)));
    assert_eq!(bench.run(3).read("P.CNT[0]"), [12.0]);
    bench.0.restart();
    assert_eq!(bench.run(3).read("P.CNT[0]"), [122.0]);
}

#[test]
fn the_system_events_can_be_raised_in_the_simulator() {
    let mut bench = program(&system_events(), "");
    bench.run(1);
    for trigger in ["P.SYS.MODEMFAIL", "P.SYS.MODEMON", "P.SYS.RUN"] {
        bench.put(trigger, 1.0).run(2);
    }
    assert_eq!(bench.read("P.CNT[0]"), [12_432.0]);
}

#[test]
fn the_vendors_own_numbers_do_not_change_what_the_names_mean() {
    let timer = "#ACTION Later Action_CTC 0 | MOV W[0], DP[\"T\"].cfgUserHI | #END";
    let mut project = project(&booted(timer, "MOV CTC[0], 1"), "datapoints.'P.T'.high = 30");
    let theirs = "#CONST Action_SYS = 16, Action_SYS_RST = 1, Action_CTC = 80, cfgUserHI = 21";
    project.files.insert("system.spi".to_owned(), theirs.to_owned());
    assert_eq!(report(&project), "");
    assert_eq!(Bench::of(&project).run(2).read("P.W[0]"), [30.0]);
}

#[test]
fn a_project_that_sets_a_part_by_the_vendors_number_goes_on_working() {
    let lines = booted("", "MOV W[0], DP[\"T\"].cfgUserHI");
    let mut project = project(&lines, "parameters.'P.T.cfg21' = { value = 30 }");
    let theirs = "#CONST Action_SYS = 16, Action_SYS_RST = 1, cfgUserHI = 21";
    project.files.insert("system.spi".to_owned(), theirs.to_owned());
    assert_eq!(Bench::of(&project).run(2).read("P.W[0] P.T.cfg21"), [30.0, 30.0]);
}

#[test]
fn a_data_point_is_one_in_any_letter_case_and_answers_to_each_spelling() {
    let lines = booted(
        "",
        r#"MOV DP["flow"], 7 | MOV DP["FLOW"].cfgUserLO, 2 | ADD W[0], DP["Flow"], DP["flow"].3"#,
    );
    for settings in [
        "",
        "channels.'P.Flow'.unit = 'l/s'",
        "datapoints.'P.fLoW' = {}",
        "parameters.'P.FLOW.cfgUserLO'.value = 1",
    ] {
        let found = program(&lines, settings).run(1).read("P.W[0] P.flow P.Flow");
        assert_eq!(found, [9.0, 7.0, 7.0], "{settings}");
    }
}

#[test]
fn two_spellings_stay_two_data_points_where_the_project_file_needs_that() {
    let lines = booted("", r#"ADD DP["FLOW"], DP["Flow"], 1"#);
    for settings in [
        "channels.'P.Flow'.value = 4\nchannels.'P.FLOW'.unit = 'l/s'",
        "wires.'P.Flow' = 'P.Given'",
    ] {
        let project = project(&format!("#VALUE 1, Given = INT 4 | {lines}"), settings);
        assert!(report(&project).contains("are one data point on the device"), "{settings}");
        assert_eq!(Bench::of(&project).run(1).read("P.Flow P.FLOW"), [4.0, 5.0], "{settings}");
    }
}

#[test]
fn the_first_area_of_the_configuration_holds_the_data_points() {
    let lines = "
        #ACTION Lower Action_USR Action_USR_PHONEOK
          SUB CFG[1, 4, cfgUserHI], CFG[1, 4, 4], 10
        #END
        #ACTION High Action_DP_LIMIT 1
          ADD W[0], STS[1, 4, cfgValue], STS[1, 4, cfgQuality]
        #END";
    let mut bench = program(lines, "datapoints.'P.T' = { item = 4, event = 1, high = 30 }");
    assert_eq!(bench.put("P.T", 25.0).run(2).read("P.W[0]"), [0.0]);
    assert_eq!(bench.put("P.CALLER", 1.0).run(2).read("P.W[0] P.T.cfgUserHI"), [25.0, 20.0]);
    bench.0.restart();
    assert_eq!(bench.run(1).read("P.T.cfgUserHI"), [20.0]);
}

#[test]
fn writing_the_first_state_cell_jumps_by_instruction() {
    // Instruction 0 is the one that clears the result.
    for (lines, wanted) in [
        ("ADD UINT STS[0], STS[0], 2 | +1 | +2", 2.0),
        ("MOV UINT STS[0], 4 | +1 | here: | +2 | +4 | +8", 12.0),
        ("+1 | LT W[0], 5 | ADD UINT STS[0], STS[0], -2 | ENDIF | +10", 15.0),
        ("MOV W[1], 3 | ADD STS[0], STS[0], W[1] | +1 | +2 | +4", 4.0),
        ("+1 | MOV STS[0], 99 | +2", 1.0),
        ("+1 | MOV STS[0], 1", 10_000.0),
    ] {
        let project = project(&booted("", &lines.replace('+', "ADD W[0], W[0], ")), "");
        assert!(report(&project).contains("W0340"));
        let mut bench = Bench::of(&project);
        assert_eq!(bench.run(20).read("P.W[0]"), [wanted], "{lines}");
        let is_lost = bench.log().iter().any(|line| line.ends_with("has no instruction 99"));
        assert_eq!(is_lost, lines.contains("99"), "{lines}");
    }
    assert_eq!(program(&booted("", "NOP | MOV W[0], STS[0]"), "").run(1).read("P.W[0]"), [2.0]);
}

#[test]
fn a_text_is_a_value_and_describes_the_setting_with_its_number() {
    let lines =
        r#"#VALUE 2, Top = INT 5 | #LONGSTRING 2, "Highest " + "level" | #SHORTSTRING 3, "Nivå""#;
    let mut bench = program(lines, "");
    assert_eq!(bench.run(1).read("P.STRING[2] P.STRING[3]"), [13.0, 4.0]);
    let texts: Vec<_> =
        bench.0.target.frame().notes.into_iter().filter_map(|note| note.text).collect();
    assert_eq!(texts, ["Highest level", "Nivå"]);
    assert_eq!(bench.app().parameters[0].settings.presentation.description, "Highest level");
}

#[test]
fn log_settings_hold_for_their_action_and_those_below_and_make_each_log_its_run() {
    let lines = "
        #ACTION Quiet Action_SYS Action_SYS_RST
        #END
        #ACTION Inside Action_SYS Action_SYS_RST
          NOP
          #PARAM LogSize 512
        #END
        #param lognumber 160
        #ACTION Below Action_SYS Action_SYS_RST
        #END
        #PARAM LogDestination 1
        #ACTION Live Action_SYS Action_SYS_RST
        #END";
    let mut bench = program(lines, "");
    let logs: Vec<_> = bench.app().handlers.iter().map(|handler| handler.debug_log).collect();
    let file = |number| Some(DebugLog { number, size: 512 });
    assert_eq!(logs, [None, file(1), file(160), None]);
    let wanted = [
        "print P.Inside: event 16, index 1, value 0",
        "print P.Below: log 160, event 16, index 1, value 0",
        "print P.Live: log 160, event 16, index 1, value 0",
    ];
    assert_eq!(bench.run(1).log(), wanted);
}

#[test]
fn a_break_stops_before_its_instruction_only_where_that_runs() {
    for (lines, wanted) in [
        ("MOV W[0], 1 | #DEBUG BREAK | MOV W[0], 2", Some("MOV W[0], 2")),
        ("MOV W[0], 1 | #DEBUG BREAK | EQ 1, 2 | NOP", Some("EQ 1, 2")),
        ("MOV W[0], 1 | EQ 1, 2 | NOP | #DEBUG BREAK | ELSE | MOV W[0], 2", Some("ELSE")),
        ("EQ 1, 1 | NOP | #DEBUG BREAK | ELSE", None),
        ("EQ 1, 2 | #DEBUG BREAK | NOP", None),
    ] {
        let mut bench = program(&booted("", lines), "");
        let slot = bench.app().points().find("P.W[0]").unwrap().slot;
        let reached = Breaks::of(&bench.0).stride(&mut bench.0, 1);
        let found = reached.as_ref().map(|stop| (&*stop.place.text, stop.slots[slot.index()]));
        assert_eq!(found, wanted.map(|text| (text, 1.0)), "{lines}");
    }
}

#[test]
fn a_program_and_its_includes_need_no_project_file() {
    let main = source(&booted("#INCLUDE <Base>", "MOV W[0], Top"));
    let project = Project::of([
        ("base", "#INCLUDE <lib\\more>\n#CONST Top = Low + 2"),
        ("lib/MORE.spi", "#CONST Low = 40"),
        ("main.spl", &*main),
    ]);
    assert_eq!(Bench::of(&project).run(1).read("W[0]"), [42.0]);
    let manifest = plantroom_core::manifest::edit::Edit::for_sources(&project).text();
    assert_eq!(manifest.matches("source").count(), 1, "{manifest}");
}
