//! The porting report: which lines it lists, and how it reads. `keywords` shows that each reading is in it.

use plantroom_core::porting::{self, Kind};
use plantroom_core::project::{MANIFEST, Project};
use plantroom_testbench::bench::{air_handler, application, project};

/// `topic path:line` for each line of the report.
fn listed(project: &Project) -> Vec<String> {
    let report = porting::report(project);
    let mut listed = Vec::new();
    for topic in &report.topics {
        for line in &topic.lines {
            listed.push(format!("{} {}:{}", topic.id, line.path, line.line));
        }
    }
    listed
}

/// The code starts in line 3.
fn lone(code: &str) -> Project {
    let body = format!("INPUTS A; B; C; OUTPUTS X; ROUTINE R BEGIN\n{code}\nEND;");
    Project::of([("a.upg", &*application(&body))])
}

#[test]
fn a_plain_program_rests_only_on_what_every_program_does() {
    let report = porting::report(&lone("IF A > 1 AND B < 2 THEN X <- ABS(A) + 2 * B; ENDIF;"));
    assert!(report.topics.iter().all(|topic| topic.kind == Kind::General), "{report:?}");
    assert!(report.summary().starts_with("No line rests"));
    assert_eq!(report.caveat(), None);
}

#[test]
fn comments_texts_and_a_programs_own_names_are_no_keywords() {
    let body = "PARAMETERS TIME; OUTPUTS X; ROUTINE R VAR STD; BEGIN STD := TIME; % ROUND\nEND;";
    assert_eq!(listed(&Project::of([("a.upg", &*application(body))])), [""; 0]);
    assert_eq!(listed(&lone("PRINT(TIME, \"MOD\");")), ["printing a.upg:3"]);
    assert_eq!(listed(&lone("PRINT(ABS(TIME));")), ["printing a.upg:3", "time a.upg:3"]);
}

#[test]
fn only_operators_that_mathematics_does_not_order_rest_on_our_precedence() {
    let is_listed = |value: &str| {
        listed(&lone(&format!("X <- {value};"))).contains(&"precedence a.upg:3".to_owned())
    };
    for open in [
        "A OR B AND C",
        "A AND B OR C",
        "A > 1 AND B > 1 XOR C",
        "A & 4 = 4",
        "A | B & C",
        "A * B MOD C",
        "NOT A = B",
        "-A ^ 2",
        "A ^ B ^ C",
        "ABS(A OR B AND C)",
    ] {
        assert!(is_listed(open), "{open}");
    }
    for settled in [
        "A OR (B AND C)",
        "(A AND B) OR C",
        "A AND B AND C",
        "A = 1 AND NOT B AND C",
        "(A & 4) = 4",
        "A + B * C ^ 2 > 1",
        "(NOT A) = B",
        "NOT (A = B)",
        "-(A ^ 2)",
    ] {
        assert!(!is_listed(settled), "{settled}");
    }
}

#[test]
fn a_line_that_runs_in_several_instances_is_listed_once_and_unused_files_are_not() {
    let part = "APPLICATION Part OUTPUTS X; ROUTINE R BEGIN\nX <- ROUND(X) + ROUND(2); END; END APPLICATION;";
    let mut project = project("SUBAPPLICATIONS One : Part; Two : Part; Loop : Pid;", "");
    project.files.insert("part.upg".to_owned(), part.to_owned());
    project.files.insert("spare.upg".to_owned(), part.replace("Part", "Spare"));
    assert_eq!(listed(&project), ["rounding part.upg:2"]);
}

#[test]
fn a_driver_is_listed_and_diagrams_and_models_are_not() {
    let driver = "DEVICETYPE D IS PUBLIC V : \"V\" | (sv) \"W\";\nCHECKSUM SUM16;\nEND;";
    let device = "format = 1\nbuses.b = {}\ndevices.D = { bus = 'b', source = 'd.upg' }";
    assert_eq!(
        listed(&Project::of([(MANIFEST, device), ("d.upg", driver)])),
        ["word-sums d.upg:2"]
    );

    let mut model = project("OUTPUTS X; ROUTINE R BEGIN X <- RAND; END;", "");
    assert_eq!(listed(&model), ["random a.upg:2"]);
    model.files.get_mut(MANIFEST).unwrap().push_str("model = true\n");
    assert_eq!(listed(&model), [""; 0]);
    assert_eq!(listed(&air_handler()), [""; 0]);
}

#[test]
fn a_program_with_errors_is_reported_as_far_as_it_was_read() {
    let broken = lone("X <- ROUND(A);\nIF THEN ( ;\nX <- Missing MOD 2;");
    assert_eq!(listed(&broken), ["remainder a.upg:5", "rounding a.upg:3"]);
    assert!(porting::report(&broken).caveat().unwrap().contains("only what could be read"));
}

#[test]
fn many_uses_of_one_reading_take_little_room_and_are_all_listed() {
    let code = format!("{}X <- RAND;", "X <- ROUND(A);\n".repeat(300));
    let text = porting::report(&lone(&code)).text("Site", "site/");
    assert!(text.contains("301 lines rest on"), "{text}");
    assert!(text.contains("Rounding of halves (UltraScript, 300 lines)"), "{text}");
    assert!(text.contains("site/a.upg:303:6: X <- RAND;"), "{text}");
    let places: Vec<_> = text.split_whitespace().collect();
    for line in 8..303 {
        assert!(places.contains(&&*format!("site/a.upg:{line}")), "{line}");
    }
    assert!(text.lines().count() < 100, "{text}");
}

#[test]
fn a_value_that_stands_for_hardware_is_shown_as_wired_or_not() {
    let manifest = "format = 1
        buses = { slots.kind = 'aeacom', line = {} }
        devices.Hall = { bus = 'slots', source = 'room.upg' }
        devices.Panel.bus = 'line'
        devices.Panel.unit = 1
        devices.Panel.registers = { Air.address = 0, Led = { address = 1, access = 'write' } }
        wires = { 'Hall.Air' = 'Panel.Air', 'Panel.Led' = 'Hall.Light' }";
    let driver = "AEADEVICE Room IS PARAMETER Light; PUBLIC Air; Damp; PRIVATE Own;
        TELEGRAM MESSAGE Air := DATA[0]; ACKNOWLEDGE END; END;";
    let report = porting::report(&Project::of([(MANIFEST, manifest), ("room.upg", driver)]));
    let text = report.text("Site", "");
    assert_eq!(report.errors, 0);
    for expected in [
        "1 value is not wired.",
        "[x] Hall.Air: wired from Panel.Air\n",
        "[x] Hall.Light: wired to Panel.Led\n",
        "[ ] Hall.Damp: not wired\n",
        "To wire: Wire each value (see stand-ins.md) that",
    ] {
        assert!(text.contains(expected), "{expected}:\n{text}");
    }
}

#[test]
fn a_wmpro_script_rests_on_shared_readings_but_not_on_ultras_precedence() {
    let script = "DEFINE X AS CHANNEL[1] SCALE := -2; NAME := \"Out\"; END;
        DEFINE P AS PARAMETER[1] VALUE <- 1; END;
        DEFINE Hour AS CONSTANT 60 * 60;
        ROUTINE R BEGIN X <- ROUND(P OR 1 AND 0); END;";
    assert_eq!(
        listed(&Project::of([("a.gps", script)])),
        ["rounding a.gps:4", "initiators a.gps:2", "define-expressions a.gps:3"]
    );
}

#[test]
fn a_wmpro_driver_brings_no_general_reading_of_ultras() {
    let device = "format = 1\nbuses.b = {}\ndevices.D = { bus = 'b', source = 'd.gps' }";
    let project = Project::of([(MANIFEST, device), ("d.gps", "DEVICETYPE D IS PUBLIC V; END;")]);
    let languages: Vec<_> =
        porting::report(&project).topics.iter().map(|topic| topic.language).collect();
    assert!(languages.contains(&"WMPro") && !languages.contains(&"UltraScript"), "{languages:?}");
}

#[test]
fn an_included_file_is_listed_under_its_own_path() {
    let project = Project::of([
        (MANIFEST, "format = 1\nprograms.A.source = 'a.spl'"),
        ("a.spl", "#INCLUDE <system.spi>\n#INCLUDE <more.spi>\n"),
        ("more.spi", "#ACTION Boot Action_SYS Action_SYS_RST\nMOV CTC[0], 5\n#END\n"),
    ]);
    let listed = listed(&project);
    assert!(listed.contains(&"timers more.spi:2".to_owned()), "{listed:?}");
    assert!(listed.iter().all(|line| line.contains(" more.spi:")), "{listed:?}");
}

#[test]
fn a_number_in_a_task_file_is_not_taken_for_the_register_of_that_address() {
    let file = "!META\n* PROTOCOLVERSION 9\n!VARS\n0 VAL 150\n1 VARDIVVAL V0 230\n";
    assert_eq!(listed(&Project::of([("a.txt", file)])), ["division a.txt:5"]);
}
