//! A snapshot of every diagnostic. Review changes with `cargo insta review`.

use plantroom_core::compile::compile;
use plantroom_core::diagnostic::Code;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{application, project, report};

const DECLARED: &str = "INPUTS Temp ALARMS Hot; OUTPUTS Pump; PARAMETERS Limit; CURVES Slope;";
const SETTINGS: &str =
    "alarms.'A.Temp.Hot' = { condition = 'over', limit = 9 }\ncurves.'A.Slope'.points = [[0, 0]]";

fn statements(text: &str) -> Project {
    project(
        &format!("{DECLARED}\nROUTINE Main VAR count; BUFFER Past[5]; BEGIN\n{text}\nEND;"),
        SETTINGS,
    )
}

fn lone(text: &str) -> Project {
    Project::of([("a.upg", text)])
}

fn body(text: &str) -> Project {
    lone(&application(text))
}

fn manifest(text: &str) -> Project {
    Project::of([
        ("plantroom.toml", text),
        ("a.upg", &application("INPUTS In; OUTPUTS Out; PARAMETERS Gain;")),
    ])
}

fn settings(text: &str) -> Project {
    manifest(&format!("format = 1\nprograms.A.source = 'a.upg'\n{text}\n"))
}

fn collection(instance: &str, rest: &str) -> Project {
    body(&format!(
        "INPUTS In; OUTPUTS Out;\nCOLLECTION Fans IS TYPEDEF INPUTS Wear; OUTPUTS Run; PRIVATE Own; END;\nINSTANCE One IS {instance} END; END;\n{rest}"
    ))
}

/// Each level uses the next ten times.
fn tenfold(levels: u32, level: impl Fn(u32, &dyn Fn(&str) -> String) -> String) -> String {
    let each =
        |text: &str| (0..10).map(|copy| text.replace('#', &copy.to_string())).collect::<String>();
    (0..levels).map(|n| level(n, &each)).collect()
}

fn cases() -> Vec<(&'static str, Project)> {
    const BOUND: &str = "Wear = In; Run = Out;";
    let calls = tenfold(9, |n, each| {
        format!("ROUTINE R{n} BEGIN {} END;\n", each(&format!("CALL(R{}); ", n + 1)))
    });
    let instances = tenfold(9, |n, each| {
        format!(
            "APPLICATION A{n} SUBAPPLICATIONS\n{}END APPLICATION;\n",
            each(&format!("S# : A{};\n", n + 1))
        )
    });
    let mut cases = vec![
        ("toml_syntax", manifest("format = 1\nname = Boiler room\n")),
        (
            "unknown_key",
            settings(
                "[channels.'A.In']\nunits = '°C'\ncolour = 'red'\n[channels.A.Out]\nunit = '%'",
            ),
        ),
        (
            "wrong_values",
            settings(
                "timezone = 'Stockholm'\n[parameters.'A.Gain']\nvalue = 11\nmax = 10\ndecimals = '1'",
            ),
        ),
        (
            "wrong_alarm",
            project(
                "INPUTS T ALARMS Low;",
                "[alarms.'A.T.Low']\ncondition = 'undre'\non_delay = 60",
            ),
        ),
        (
            "wrong_times",
            project(
                "CALENDARS C;",
                "calendars.'A.C'.week = [\n{ days = 'Mon-Fry', from = '7', to = '25:00' }]",
            ),
        ),
        ("later_format", manifest("format = 2\nnovelty = true\n")),
        (
            "missing_file",
            manifest(
                "format = 1\n[programs.A]\nsource = 'A.upg'\n[programs.B]\nsource = '../b.upg'\n[channels.'A.In']\n",
            ),
        ),
        (
            "unknown_resource",
            settings("[channels.'A.Inn']\n[channels.'A.Gain']\n[parameters.Gain]"),
        ),
        ("wrong_wires", settings("[wires]\n'A.Out' = 'A.In'\n'A.In' = 'A.Outt'")),
        ("unknown_language", Project::of([("notes.txt", "Call the plumber")])),
        ("no_program", manifest("format = 1\n")),
        ("unconfigured", body("CURVES Slope;")),
        ("stray_character", statements("Pump <- 5 § 2;")),
        ("unclosed_string", statements("PRINT(\"Hello);")),
        ("wrong_numbers", statements("Pump <- 1.2.3;\nPump <- 21,5;\nPump <- HEX(G);")),
        ("missing_pieces", statements("IF Temp > 5\n  Pump <- (1 + ;\nENDIF;")),
        ("missing_semicolon", statements("Pump <- 1\ncount := 2;")),
        (
            "misspelt_keywords",
            body("OUTPUTS Pump;\nROUTIN Main\nBEGN\n  IF Pump THNE Pump <- 0; ENDIF;\nEND;"),
        ),
        ("missing_endif", statements("  IF Temp > 5 THEN\n    Pump <- 1;")),
        (
            "missing_inner_endif",
            statements("  IF Temp > 5 THEN\n    IF Pump THEN\n      Pump <- 0;\n  ENDIF;"),
        ),
        ("missing_end", body("ROUTINE One BEGIN\nROUTINE Two BEGIN END;")),
        ("missing_end_application", lone("APPLICATION A\nROUTINE One BEGIN END;\n")),
        ("surplus_endif", statements("IF Temp THEN Pump <- 1; ENDIF;\nENDIF;")),
        ("empty_file", lone("")),
        ("lower_case_keywords", statements("if Temp and Pump THEN\n  print(1);\nendif;")),
        ("foreign_syntax", statements("IF Temp == 5 THEN // hot\nELSEIF Temp != 4 THEN\nEND IF;")),
        ("reserved_name", body("OUTPUTS MOD;")),
        ("unknown_names", statements("Pupm <- Tmep + sin(1);\ncount := TRUE;")),
        ("duplicate_name", body("INPUTS Temp;\nROUTINE Temp BEGIN END;")),
        ("wrong_assignment", statements("Pump := 1;\ncount <- 1;\nPump = 0;")),
        ("read_only", statements("Temp <- 1;\nLimit <- 2;")),
        ("not_a_value", statements("Pump <- Past + \"on\";")),
        ("unknown_member", statements("Pump <- Temp.Hto + Past.AVERAGE;")),
        ("not_callable", statements("CALL(Pump);")),
        (
            "recursion",
            body("ROUTINE One BEGIN CALL(Two); END;\nSUBROUTINE Two BEGIN CALL(One); END;"),
        ),
        ("contains_itself", body("SUBAPPLICATIONS Inner : A;")),
        (
            "wrong_arguments",
            statements("Pump <- Slope + ABS(1, 2) + Temp(3);\nDISABLEALARM(Temp);"),
        ),
        ("buffer_size", body("ROUTINE R BUFFER Long[4001]; BEGIN END;")),
        ("wrong_binding", collection("Waer = In; Run = In;", "")),
        ("unbound_field", collection("Wear = In;", "")),
        ("private_field", collection(BOUND, "ROUTINE R BEGIN Out <- Fans.One.Own; END;")),
        (
            "unknown_application",
            lone(
                "APPLICATION Top SUBAPPLICATIONS Pidd; END APPLICATION;\nAPPLICATION Pid END APPLICATION;",
            ),
        ),
        ("not_a_statement", body("SUBROUTINE Later BEGIN END;\nROUTINE R BEGIN Later; END;")),
        (
            "wrong_bus",
            settings(
                "[buses.lan]\nkind = 'aeacom'\n[devices.D]\nbus = 'lan'\nunit = 1\n[devices.E]\nbus = 'Lan'\nunit = 2",
            ),
        ),
        (
            "wrong_registers",
            settings(
                "[buses.b]\n[slaves.S]\nbus = 'b'\n[slaves.S.registers]\n'A.In' = { address = 0, type = 'int32' }\n'A.Out' = { address = 1 }\n'A.Gain' = { address = 2, table = 'input', writable = true }",
            ),
        ),
        (
            "wrong_device_settings",
            plantroom_testbench::wire::site(
                "",
                "[devices.D]\nbus = 'b'\nsource = 'd.upg'\nparameters.Adress = 1",
                "DEVICETYPE T IS PARAMETER Address : \"A\"; END;",
            ),
        ),
        (
            "wrong_device_type",
            lone(
                "DEVICETYPE T IS\nPARAMETER Id : \"Id\" DEC;\nBAUDRATE 9;\nCHECKSUM CRC16 INIT 0;\nTELEGRAM R IS QUESTION\nId := 1;\nDATA[0] = 1;\nANSWER SIZE 5\nDATA[5000] -> BYTE();\nDATA[1] = RWROD[1];\nEND;\nEND;",
            ),
        ),
        (
            "wrong_task_file",
            Project::of([(
                "a.txt",
                "!META\n* UPDAT 5\n!PARAMS\n1 3 UINT16 H 0\n1 3 INT32 C 0\n!VARS \n0 COPY V1\n1 VAL 1 # one\n2 VAL x\n!STRS\n0 a*b\n!ACT\n0 ?\n!ACTS\n0 RELAYON 1 4\n1 ALARMON 1 2\n2 ALARMON 1",
            )]),
        ),
        (
            "skipped_task_file",
            Project::of([
                ("plantroom.toml", "format = 1\nprograms.T.source = 'TASKS'"),
                ("TASKS/a", "!META\n"),
                ("TASKS/b", "!VARS\n0 VAL\n"),
            ]),
        ),
        (
            "wrong_spl",
            Project::of([(
                "a.spl",
                "#INCLUDE <a.spl>\n#INCLUDE <../x>\n#CONST a = 1 / 0, b\nNOP\n#ACTION A Action_SYS 1\nMOVE W[0], 1\nMOV 1, W[8]\nMOV STS[0], 4\nELSE\nJMP top\nEE B 1\n#END\n#SHORTSTRING 1, \"far too long\"\n#ACTION C 1 1\n",
            )]),
        ),
        (
            "wrong_wmpro",
            Project::of([(
                "a.gps",
                "AEACOM2 CONFIGURATION SEGMENTS 00FF END;\nROUTINE R ALIAS A = CHANNEL[201]; B = Nothing; P = PARAMETER[1]; BEGIN\nA <- P / 2 * P;\nP := 1;\nPUTPAR(1104, 1, 0, 0, 5);\nA <- CURVE[1](ALARM[2]);\nEND;\nDEFINE C AS CHANNEL[2] MATH := MEDIAN; UNIT := 5; END;",
            )]),
        ),
        (
            "wrong_openbas",
            Project::of([(
                "script_1.txt",
                "DEFINE AI_1 = ROOM\nIF ROM > 20 THEN BO_1 = ON\nIF ROOM > 20 THNE BO_1 = ON\nAO_1 = ROOM * 2 + 1\nLOAD TMR_1\n",
            )]),
        ),
        (
            "wrong_scenario",
            Project::of([
                ("plantroom.toml", "format = 1\nprograms.A.source = 'a.upg'"),
                ("a.upg", &*application("OUTPUTS Out;")),
                ("a.scenario", "expect A.Uot = 1 within 5s\n"),
            ]),
        ),
        ("too_deep", statements(&format!("Pump <-\n{}1;", "-\n".repeat(101)))),
        ("too_large", lone(&format!("{instances}APPLICATION A9 END APPLICATION;"))),
        ("tick_too_long", body(&format!("{calls}SUBROUTINE R9 BEGIN END;"))),
    ];
    cases.sort_by_key(|(name, _)| *name);
    cases
}

#[test]
fn every_code_has_a_snapshot_and_a_line_in_the_docs() {
    let reports: Vec<_> = cases().iter().map(|(name, project)| (*name, report(project))).collect();
    for (name, report) in &reports {
        insta::assert_snapshot!(*name, report);
    }
    for code in Code::ALL.iter().map(|code| code.id()) {
        assert!(reports.iter().any(|(_, report)| report.contains(code)), "{code} has no case");
        assert!(
            include_str!("../../../docs/diagnostics.md").contains(code),
            "{code} is not in the docs"
        );
    }
}

#[test]
fn applying_every_fix_mends_these_programs() {
    let mendable = [
        "unclosed_string",
        "missing_semicolon",
        "misspelt_keywords",
        "lower_case_keywords",
        "foreign_syntax",
        "wrong_assignment",
        "not_a_statement",
    ];
    for (name, mut project) in cases().into_iter().filter(|(name, _)| mendable.contains(name)) {
        for fix in compile(&project).diagnostics.into_iter().rev().filter_map(|found| found.fix) {
            project
                .files
                .get_mut("a.upg")
                .unwrap()
                .replace_range(fix.span.range(), &fix.replacement);
        }
        assert_eq!(report(&project), "", "{name}");
    }
}
