//! A snapshot of every diagnostic. Review changes with `cargo insta review`.

use plantroom_core::compile::compile;
use plantroom_core::diagnostic::Code;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{application, project, report};

const DECLARED: &str = "INPUTS Temp ALARMS Hot; OUTPUTS Pump; PARAMETERS Limit; CURVES Slope;";
const SETTINGS: &str =
    "alarms.'A.Temp.Hot' = { condition = 'over', limit = 9 }\ncurves.'A.Slope'.points = [[0, 0]]";

/// A project whose one routine has these statements.
fn statements(text: &str) -> Project {
    project(
        &format!("{DECLARED}\nROUTINE Main VAR count; BUFFER Past[5]; BEGIN\n{text}\nEND;"),
        SETTINGS,
    )
}

fn lone(text: &str) -> Project {
    Project::of([("a.upg", text)])
}

/// A lone application with this between its first and last lines.
fn body(text: &str) -> Project {
    lone(&application(text))
}

/// A project with this as its whole project file.
fn manifest(text: &str) -> Project {
    Project::of([
        ("plantroom.toml", text),
        ("a.upg", &application("INPUTS In; OUTPUTS Out; PARAMETERS Gain;")),
    ])
}

/// A project with these settings after its program.
fn settings(text: &str) -> Project {
    manifest(&format!("format = 1\nprograms.A.source = 'a.upg'\n{text}\n"))
}

/// An application with a collection of one instance, and `rest` after it.
fn collection(instance: &str, rest: &str) -> Project {
    body(&format!(
        "INPUTS In; OUTPUTS Out;\n\
            COLLECTION Fans IS TYPEDEF INPUTS Wear; OUTPUTS Run; PRIVATE Own; END;\n\
            INSTANCE One IS {instance} END; END;\n\
            {rest}"
    ))
}

/// A snapshot's name, and the project whose diagnostics it holds.
type Case = (&'static str, Project);

fn cases() -> Vec<Case> {
    [
        project_file_cases(),
        syntax_cases(),
        meaning_cases(),
        device_cases(),
        other_language_cases(),
        limit_cases(),
        picture_cases(),
    ]
    .concat()
}

fn picture_cases() -> Vec<Case> {
    let mut project = settings("");
    let picture = "format = 1\n[symbols]\n\
        P = { kind = 'pump', at = [40, 40], run = 'A.Outt', lable = 'Pump' }\n\
        V = { kind = 'vlave', at = [80, 40] }\n\
        L = { kind = 'link', at = [0, 0], to = 'b.picture' }\n\
        I = { kind = 'image', at = [0, 0], file = 'plan.png' }\n";
    project.files.insert("a.picture".to_owned(), picture.to_owned());
    vec![("wrong_picture", project)]
}

/// The project file, and the files that it names.
fn project_file_cases() -> Vec<Case> {
    vec![
        (
            "no_plan",
            settings(
                "buses.b = {}\ndevices.D = { bus = 'b', unit = 1, registers.V.address = 0 }\n\
                    wires.'A.In' = 'D.V'",
            ),
        ),
        (
            "topic_taken",
            settings("[buses.b]\nkind = 'mqtt'\nprefix = 'site'\nserve.'A.Out' = 'status'"),
        ),
        (
            "unit_mismatch",
            settings("wires.'A.In' = 'A.Out'\n[channels]\n'A.In'.unit = '°F'\n'A.Out'.unit = '°C'"),
        ),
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
                "format = 1\n\
                    [programs.A]\n\
                    source = 'A.upg'\n\
                    [programs.B]\n\
                    source = '../b.upg'\n\
                    [channels.'A.In']\n",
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
    ]
}

/// UltraScript's words and grammar.
fn syntax_cases() -> Vec<Case> {
    vec![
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
    ]
}

/// Names, and what may be done with them.
fn meaning_cases() -> Vec<Case> {
    vec![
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
        (
            "private_field",
            collection("Wear = In; Run = Out;", "ROUTINE R BEGIN Out <- Fans.One.Own; END;"),
        ),
        (
            "unknown_application",
            lone(
                "APPLICATION Top SUBAPPLICATIONS Pidd; END APPLICATION;\nAPPLICATION Pid END APPLICATION;",
            ),
        ),
        ("not_a_statement", body("SUBROUTINE Later BEGIN END;\nROUTINE R BEGIN Later; END;")),
    ]
}

/// Buses, devices and their types.
fn device_cases() -> Vec<Case> {
    vec![
        (
            "unwired",
            settings(
                "buses.radio.kind = 'private'\n\
                    devices.D = { bus = 'radio', points = { Temp = 'temp', Damp = 'damp' } }\n\
                    wires.'D.Temp' = 'A.Out'",
            ),
        ),
        (
            "wrong_bus",
            settings(
                "[buses.lan]\n\
                    kind = 'aeacom'\n\
                    [devices.D]\n\
                    bus = 'lan'\n\
                    unit = 1\n\
                    [devices.E]\n\
                    bus = 'Lan'\n\
                    unit = 2",
            ),
        ),
        (
            "wrong_registers",
            settings(
                "[buses.b]\n\
                    [slaves.S]\n\
                    bus = 'b'\n\
                    [slaves.S.registers]\n\
                    'A.In' = { address = 0, type = 'int32' }\n\
                    'A.Out' = { address = 1 }\n\
                    'A.Gain' = { address = 2, table = 'input', writable = true }",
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
                "DEVICETYPE T IS\n\
                    PARAMETER Id : \"Id\" DEC;\n\
                    BAUDRATE 9;\n\
                    CHECKSUM CRC16 INIT 0;\n\
                    TELEGRAM R IS QUESTION\n\
                    Id := 1;\n\
                    DATA[0] = 1;\n\
                    ANSWER SIZE 5\n\
                    DATA[5000] -> BYTE();\n\
                    DATA[1] = RWROD[1];\n\
                    END;\n\
                    END;",
            ),
        ),
    ]
}

/// The languages other than UltraScript.
fn other_language_cases() -> Vec<Case> {
    vec![
        (
            "wrong_task_file",
            Project::of([(
                "a.txt",
                "!META\n\
                    * UPDAT 5\n\
                    !PARAMS\n\
                    1 3 UINT16 H 0\n\
                    1 3 INT32 C 0\n\
                    !VARS \n\
                    0 COPY V1\n\
                    1 VAL 1 # one\n\
                    2 VAL x\n\
                    !STRS\n\
                    0 a*b\n\
                    !ACT\n\
                    0 ?\n\
                    !ACTS\n\
                    0 RELAYON 1 4\n\
                    1 ALARMON 1 2\n\
                    2 ALARMON 1",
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
            "doubtful_spl",
            Project::of([(
                "a.spl",
                "#ACTION A 16 1\n\
                    EQ STS[2, 1, 0], CFG[1, 4, 4]\n\
                    END\n\
                    ENDIF\n\
                    ADD UINT STS[0], STS[0], 1\n\
                    #END\n\
                    #ACTION B 99 1\n\
                    #END\n",
            )]),
        ),
        (
            "wrong_spl",
            Project::of([(
                "a.spl",
                "#INCLUDE <a.spl>\n\
                    #INCLUDE <../x>\n\
                    #CONST a = 1 / 0, b\n\
                    NOP\n\
                    #ACTION A Action_SYS 1\n\
                    MOVE W[0], 1\n\
                    MOV 1, W[8]\n\
                    MOV STS[1], 4\n\
                    ELSE\n\
                    JMP top\n\
                    EE B 1\n\
                    #END\n\
                    #SHORTSTRING 1, \"far too long\"\n\
                    #ACTION C 1 1\n",
            )]),
        ),
        (
            "wrong_wmpro",
            Project::of([(
                "a.gps",
                "AEACOM2 CONFIGURATION SEGMENTS 00FF END;\n\
                    ROUTINE R ALIAS A = CHANNEL[201]; B = Nothing; P = PARAMETER[1]; BEGIN\n\
                    A <- P / 2 * P;\n\
                    P := 1;\n\
                    PUTPAR(1104, 1, 0, 0, 5);\n\
                    A <- CURVE[1](ALARM[2]);\n\
                    END;\n\
                    DEFINE C AS CHANNEL[2] MATH := MEDIAN; UNIT := 5; END;",
            )]),
        ),
        (
            "wrong_openbas",
            Project::of([(
                "script_1.txt",
                "DEFINE AI_1 = ROOM\n\
                    IF ROM > 20 THEN BO_1 = ON\n\
                    IF ROOM > 20 THNE BO_1 = ON\n\
                    AO_1 = ROOM * 2 + 1\n\
                    LOAD TMR_1\n",
            )]),
        ),
        (
            "second_writer",
            Project::of([(
                "script_1.txt",
                "AO_1 = PROP_CTRL AI_1 ADF_1 21 2 0 100 60\nIF BI_1 IS OPEN THEN AO_1 = 0\n",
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
    ]
}

/// Programs that are too deep, too large or too slow.
fn limit_cases() -> Vec<Case> {
    vec![
        ("too_deep", statements(&format!("Pump <-\n{}1;", "-\n".repeat(101)))),
        ("too_large", lone(&tenfold_instances())),
        ("tick_too_long", body(&tenfold_calls())),
    ]
}

/// Nine levels of applications, each with ten instances of the next.
fn tenfold_instances() -> String {
    let mut text = String::new();
    for level in 0..9 {
        text += &format!("APPLICATION A{level} SUBAPPLICATIONS\n");
        for copy in 0..10 {
            text += &format!("S{copy} : A{};\n", level + 1);
        }
        text += "END APPLICATION;\n";
    }
    text + "APPLICATION A9 END APPLICATION;"
}

/// Nine levels of routines, each with ten calls of the next.
fn tenfold_calls() -> String {
    let mut text = String::new();
    for level in 0..9 {
        let calls = format!("CALL(R{}); ", level + 1).repeat(10);
        text += &format!("ROUTINE R{level} BEGIN {calls} END;\n");
    }
    text + "SUBROUTINE R9 BEGIN END;"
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
    let cases = cases();
    for name in mendable {
        let (_, project) = cases.iter().find(|(known, _)| *known == name).unwrap();
        let mut mended = project.clone();
        let text = mended.files.get_mut("a.upg").unwrap();
        // From the end, so that no fix moves the place of another.
        for diagnostic in compile(project).diagnostics.into_iter().rev() {
            if let Some(fix) = diagnostic.fix {
                text.replace_range(fix.span.range(), &fix.replacement);
            }
        }
        assert_eq!(report(&mended), "", "{name}");
    }
}
