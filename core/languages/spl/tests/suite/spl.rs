//! SPL ASM: its instructions and constants, its events, and three small plants.

use plantroom_core::assist::Survey;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, report};

use crate::programs::{booted, program, project, source};

/// What the instructions leave in `W[0]`.
fn result(before: &str, lines: &str) -> f64 {
    program(&booted(before, lines), "").run(1).read("P.W[0]")[0]
}

#[test]
fn each_instruction_works_in_its_type() {
    for (line, wanted) in [
        ("MOV W[0], 0.1", f64::from(0.1f32)),
        ("MOV INT W[0], -2.9", -2.0),
        ("MOV UINT W[0], -1", 4_294_967_295.0),
        ("MOV W[0], NO", 0.0),
        ("MOV FLOAT W[0], 16777217", 16_777_216.0),
        ("ADD INT W[0], 0x7FFFFFFF, 1", -2_147_483_648.0),
        ("SUB UINT W[0], 1, 2", 4_294_967_295.0),
        ("MUL UINT W[0], 0xFFFFFFFF, 0xFFFFFFFF", 1.0),
        ("MUL W[0], 1.5, 3", 4.5),
        ("DIV W[0], 7, 2", 3.5),
        ("DIV INT W[0], -7, 2", -3.0),
        ("DIV INT W[0], 7, 0", 0.0),
        ("MOD INT W[0], 7, 4", 3.0),
        ("DIF W[0], 2, 5.5", 3.5),
        ("AND W[0], 6, ~2", 4.0),
        ("IOR UINT W[0], 6, 3", 7.0),
        ("XOR INT W[0], -1, 3", -4.0),
        ("NOP", 0.0),
        ("#RESULT INT | DIV W[0], 7, 2", 3.0),
        ("MEQ INT W[0], 2.2, 2", 1.0),
        ("MNE W[0], 2.2, 2", 1.0),
        ("MGT UINT W[0], -1, 2", 1.0),
        ("MGE W[0], 1, 2", 0.0),
        ("MLT W[0], 2, 2", 0.0),
        ("MLE W[0], 2, 2", 1.0),
    ] {
        assert_eq!(result("", line), wanted, "{line}");
    }
}

#[test]
fn constants_are_worked_out_as_they_are_compiled() {
    let before = r#"
        #CONST a = 1, b = a + 1
        #CONST a = 3 // again
        #CONST t = "x" + "y"
        #STRING 1, t
        #SHORTSTRING 2, t
        #LONGSTRING b + 1, "a \\" ; b"
        #PARAM LogSize 9
        #VALUE 1, Gain = INT 7.5"#;
    for (expression, wanted) in [
        ("A + b * 2", 7.0),
        ("1 + 1<<4", 17.0),
        ("(7 / b)|8", 11.0),
        ("7 % 4 ^ 1 & 6", 2.0),
        ("64>>b", 16.0),
        ("-a + .5e1", 2.0),
        ("gain", 7.0),
        ("DT(\"2000-01-02\")", 86_400.0),
        ("DT(\"01:00:05\")", 3605.0),
        ("DT(\"2001-01-01 00:00:01\")", 31_622_401.0),
    ] {
        assert_eq!(result(before, &format!("MOV UINT W[0], {expression}")), wanted, "{expression}");
    }
}

#[test]
fn conditions_join_nest_and_end() {
    // `+4` stands for adding 4 to the result, so the result tells which instructions have run.
    for (lines, wanted) in [
        ("EQ 1, 1 | NE 1, 1 | +1 | ELSE | +2 | ENDIF | +4", 6.0),
        ("LT 2, 1 | OR | LE 1, 1 | GE 1, 1 | +1 | NEWIF | GT 1, 1 | +2 | NEW | +4", 5.0),
        ("TRUE | OR | EQ 0, 1 | +1 | EQ 0, 1 | +2 | ELSE | +4 | ENDIF | +8 | ELSE | +16", 13.0),
        ("EQ 0, 1 | ENDC | ELSE | ENDC | +1 | NEWIF | TRUE | ENDC | NEWIF | +2", 1.0),
        ("+1 | END | +2", 1.0),
        ("JMP past | +1 | past: | +2", 2.0),
        ("again: | +4 | LT W[0], 100 | JMP Again | NEW | +1", 101.0),
    ] {
        let lines = lines.replace('+', "ADD W[0], W[0], ");
        let mut bench = Bench::of(&project(&booted("", &lines), ""));
        assert_eq!(bench.run(1).read("P.W[0]"), [wanted], "{lines}");
    }
}

#[test]
fn a_runaway_action_or_chain_is_stopped_and_the_rest_goes_on() {
    let lines = "
        #ACTION Spin 1 1
          top:
          ADD W[0], W[0], 1
          JMP top
        #END
        #ACTION Echo 1 2
          ADD W[1], W[1], 1
          EE Echo W[1]
        #END";
    let mut bench = Bench::of(&project(lines, ""));
    bench.put("P.Spin.RAISE", 1.0).run(3);
    bench.put("P.Echo.RAISE", 1.0).run(1);
    assert_eq!(bench.read("P.W[0] P.W[1]"), [10_000.0, 100.0]);
    assert_eq!(bench.log().iter().filter(|line| line.starts_with("fault")).count(), 2);
}

#[test]
fn data_points_raise_their_events() {
    let mut lines = String::new();
    for (number, kind) in ["NEW", "SENSE", "STABLE", "LIMIT"].into_iter().enumerate() {
        lines += &format!(
            r#"
            #ACTION On{number} Action_DP_{kind} 7
              ADD CNT[{number}], CNT[{number}], 1
              MOV DP["When"], DP[3].2
            #END"#
        );
    }
    let settings = "
        [datapoints.'P.T']
        address = 3
        event = 7
        interval = '3s'
        sensitivity = 1
        stable_after = '2s'
        high = 10
        low = -10";
    let mut bench = program(&lines, settings);
    bench.respond("P.T", &[0.0, 0.5, 1.0, 1.5, 10.0, 12.0, 12.0, 12.0, 12.0, -10.0], "P.T");
    assert_eq!(bench.read("P.CNT[0] P.CNT[1] P.CNT[2] P.CNT[3] P.When"), [4.0, 4.0, 2.0, 2.0, 0.0]);
}

#[test]
fn an_alarm_runs_its_action_on_time_and_debug_traces_it() {
    let lines = r#"
        #ACTION Boot Action_SYS Action_SYS_RST
          MOV ALR[1], DT("2026-01-05 00:00:03")
          MOV CTC[0], 2
          MOV CTC[0], 0
        #END
        #ACTION Never Action_CTC 0
          MOV CNT[0], -1
        #END
        #ACTION Ring Action_ALR 1
          #DEBUG ON
          ADD CNT[0], CFG[1,2,3], STS[4,5,6]
          #DEBUG OFF
          MOV UINT W[0], DP[9].1
          #DEBUG BREAK
          NOP
          NOP
        #END"#;
    let mut bench =
        program(lines, "parameters.'P.CFG_1_2_3'.value = 40\nchannels.'P.STS_4_5_6'.value = 0");
    assert_eq!(bench.respond("P.STS_4_5_6", &[2.0; 5], "P.CNT[0]"), [0.0, 0.0, 0.0, 42.0, 42.0]);
    assert_eq!(bench.read("P.W[0] P.ALR[1]"), [820_886_400.0, 0.0]);
    let trace: Vec<_> = bench.log().into_iter().filter(|line| line.starts_with("print")).collect();
    assert_eq!(
        trace,
        [
            "print P.Ring: event 65, index 1, value 0",
            "print P.Ring: ADD CNT[0], CFG[1,2,3], STS[4,5,6] → 42",
            "print P.Ring: BREAK before NOP",
            "print P.Ring: NOP"
        ]
    );
}

#[test]
fn an_include_shares_its_constants_but_not_its_modes() {
    let main = "
        #CONST Bits = 3
        #INCLUDE <Masks>
        #ACTION Boot Action_SYS 1
          DIV W[0], Mask, 16
        #END";
    let project = Project::of([
        ("plantroom.toml", "format = 1\nprograms.P.source = 'lib/p.spl'"),
        ("lib/p.spl", &*source(main)),
        ("lib/masks.spi", "#CONST Mask = 1 << Bits\n#RESULT INT"),
    ]);
    assert_eq!(report(&project), "");
    assert_eq!(Bench::of(&project).run(1).read("P.W[0]"), [0.5]);
    let renamed = Survey::of(project).renamed("lib/masks.spi", 8, "Eight").unwrap();
    assert!(renamed.files["lib/p.spl"].contains("DIV W[0], Eight, 16"));
}

#[test]
fn a_fan_follows_the_high_limit_and_is_checked_five_seconds_later() {
    let lines = r#"
        #ACTION Measured Action_DP_NEW 1
          MGE DP["Fan"], DP["Air"], DP["Air"].cfgUserHI
          MOV CTC[3], 5
        #END
        #ACTION Check Action_CTC 3
          MNE DP["Error"], DP["Fan"], DP["Turning"]
          MOV CTC[3], DP["Error"]
        #END"#;
    let mut bench = program(lines, "datapoints.'P.Air' = { event = 1, high = 30 }");
    assert_eq!(bench.put("P.Air", 31.0).run(5).read("P.Fan P.Error"), [1.0, 0.0]);
    assert_eq!(bench.respond("P.Turning", &[0.0, 0.0, 1.0], "P.Error"), [1.0, 1.0, 0.0]);
    assert_eq!(bench.put("P.Air.cfgUserHI", 35.0).run(3).read("P.Fan"), [0.0]);
}

#[test]
fn a_weight_is_mapped_onto_a_current_loop_by_the_hardware_limits() {
    let lines = r#"
        #CONST I = "Load", O = "Loop"
        #ACTION Weighed Action_DP_NEW 2
          SUB W[0], DP[I], DP[I].cfgHwMin
          SUB W[1], DP[I].cfgHwMax, DP[I].cfgHwMin
          DIV W[0], W[0], W[1]
          SUB W[1], DP[O].cfgHwMax, DP[O].cfgHwMin
          MUL W[0], W[0], W[1]
          ADD DP[O], W[0], DP[O].cfgHwMin
        #END"#;
    let settings = "
        [datapoints]
        'P.Load' = { event = 2, interval = '1s', hardware_min = 100, hardware_max = 500 }
        'P.Loop' = { hardware_min = 4, hardware_max = 20 }";
    let mut bench = program(lines, settings);
    assert_eq!(bench.respond("P.Load", &[100.0, 200.0, 500.0], "P.Loop"), [4.0, 8.0, 20.0]);
}

#[test]
fn a_call_opens_the_gate_and_it_closes_by_itself_after_two_minutes() {
    let lines = r#"
        #ACTION Call Action_USR Action_USR_PHONEOK
          EE Push 0
        #END
        #ACTION Push 9 9
          MOV DP["Button"], 1
          MOV CTC[0], 1
        #END
        #ACTION LetGo Action_CTC 0
          MOV DP["Button"], 0
        #END
        #ACTION Moved Action_DP_SENSE 3
          MEQ W[0], DP["Shut"], 0
          MUL CTC[1], W[0], 2 * 60
        #END
        #ACTION Overdue Action_CTC 1
          EE Push 0
        #END"#;
    let mut bench = program(lines, "datapoints.'P.Shut'.event = 3\nchannels.'P.Shut'.value = 1");
    assert_eq!(bench.respond("P.CALLER", &[0.0, 1.0, 1.0], "P.Button"), [0.0, 1.0, 0.0]);
    let first_press = |bench: &mut Bench, shut: &[f64]| {
        bench.respond("P.Shut", shut, "P.Button").iter().position(|&button| button == 1.0)
    };
    assert_eq!(first_press(&mut bench, &[0.0; 130]), Some(120));
    assert_eq!(first_press(&mut bench, &[&[1.0, 0.0][..], &[1.0; 130]].concat()), None);
}

#[test]
fn the_value_behind_a_data_points_time_is_labelled_by_the_data_point() {
    let bench = program(r#"#ACTION Boot Action_SYS 1 | MOV W[0], DP["Air"].cfgTime | #END"#, "");
    assert!(bench.app().memory.iter().any(|memory| memory.label == "Air last value"));
}
