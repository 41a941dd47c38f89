//! What the compiler says of a script that is wrong.

use std::sync::LazyLock;

use plantroom_core::openbas::ladder::{Edit, Item, Ladder, Selection};
use plantroom_core::openbas::wizard::{Answers, applications};
use plantroom_core::project::Project;
use plantroom_testbench::bench::report;
use plantroom_testbench::damage::{assert_handled, edits, mangle, seeded};
use proptest::prelude::*;

use crate::scripts::script;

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
        ("COMM 1 PROTOCOL_MODBUS_MASTER\nCOMM 1 PROTOCOL_ASCII_TERMINAL", "E0302 162"),
        (
            "WIRELESS_LINK 1 WLS_GROUP 1 WLS_ADDRESS 1\nREMOTE COM1 WLS_MODE WIRELESS_LINK 1",
            "W0316 142",
        ),
        ("DEFINE AI_1 WITH", "E0209 014"),
        ("DEF KBYT_1 A\nDEF AI_2 a", "E0302 087"),
        ("DEF KBYT_1 A\nA = 2", "E0204 025"),
        ("TREND BI_1 INTERVAL_MINUTES 5", "W0316 170"),
        ("RMT_1 = PROP_CTRL AI_1 ADF_1 1 1", "W0316 082"),
        ("REMOTE COM2 ADF_141 DEVICE_ADDRESS 1", "E0204 142"),
        ("AI_CONFIGURATION AI_1 = 14", "E0310 168"),
        (&"AO_1 = 1\n".repeat(401), "W0316 074"),
    ] {
        let (code, number) = wanted.split_once(' ').unwrap();
        let found = report(&script(text));
        assert!(found.contains(code), "{text}\n{found}");
        assert!(found.contains(&format!("(ERR_{number})")), "{text}\n{found}");
        assert_eq!(found.matches("script_1.txt:").count(), 1, "{text}\n{found}");
    }
}

#[test]
fn a_keyword_of_another_language_suggests_selecting_that() {
    assert!(report(&script("SI BI_1 PUIS FIN")).contains("make `FRENCH` the script's first line"));
}

#[test]
fn a_line_that_does_nothing_is_warned_of() {
    assert!(report(&script("END\nAO_1 = 1")).contains("left out"));
    let alternator = "BO_1 = ALTERNATE PV BI_1 ALT_STAGES 2 EEPROM ADF_1";
    for text in [
        "CONTROLLER_NAME",
        "CONTROLLER_NAME Roof\nCONTROLLER_NAME Yard",
        "START_PLC now",
        "SMS_TEXT BI_1 TO +15555550100 SMS_RATE 5 SMS_TEXT Fire",
        "SUB_BEGIN [A]\nSTART_PLC\nSUB_END",
        "BO_1 = TIMER 1 FREQUENCY 6",
        "BO_1 = TIMER 1 OSCILATOR 0.1",
        "BO_1 = SCHEDULE WEEK {--------} ON {8:00}",
        "COMM 1 PROTOCOL_MODBUS_MASTER STOP_BIT_0",
        "COMM 1 PROTOCOL_MODBUS_MASTER DEVICE_ADDRESS 4",
        "COMM 1 PROTOCOL_MODBUS_MASTER PARITY_ODD PARITY_EVEN",
        "COMM 1 PROTOCOL_ASCII_TERMINAL",
        "AI_CONFIGURATION AI_1 = 1\nAI_CONFIGURATION AI_1 = 2",
        &format!("{alternator} SP 3"),
        &format!("{alternator} ALT_OUTPUT BO_5"),
        &format!("{alternator} ALT_TMR_ALARM 1"),
        &format!("{alternator} ALT_TMR_NEXT_STAGE 1"),
    ] {
        let found = report(&script(text));
        assert_eq!(found.matches("W0318").count(), 1, "{text}\n{found}");
        assert!(!found.contains("error"), "{text}\n{found}");
    }
}

#[test]
fn a_second_writer_of_a_ramp_is_warned_of_unless_its_comment_means_it() {
    let warnings = |second: &str| {
        let text = format!("AO_1 = PROP_CTRL AI_1 ADF_1 20 2 0 100 30\n{second}");
        report(&script(&text)).matches("W0330").count()
    };
    assert_eq!(warnings("AO_1 *= 0.5"), 1);
    assert_eq!(warnings("AO_1 = PROP_CTRL AI_2 ADF_11 20 2"), 1);
    assert_eq!(warnings("AO_1 = SCHEDULE DAY 1 MONTH 5 VALUE 0 {6:00}"), 1);
    assert_eq!(warnings("IF BI_1 THEN AO_1 = 0 // Fire. Restarts the ramp"), 0);
}

/// They use nearly all of the language, so they are what gets mangled.
static WIZARD_PROJECTS: LazyLock<Vec<Project>> = LazyLock::new(|| {
    let applications = applications();
    applications.iter().map(|application| application.project(&Answers::new()).unwrap()).collect()
});

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_mangled_script_is_handled(application in 0..13usize, edits in edits()) {
        let files = &WIZARD_PROJECTS[application].files;
        let scripts = ["script_1.txt", "script_def.txt"].map(|path| (path, &*files[path]));
        let project = mangle(&scripts, &edits);
        assert_handled(&project);
        let ladder = Ladder::of(&project, "script_1.txt");
        prop_assert_eq!(ladder.power(&[]).len(), ladder.rungs.len());
        for (rung, edit) in [(1, Edit::Negate), (3, Edit::Delete), (5, Edit::MoveRung(2))] {
            let selection = Selection::of(rung, Item::Test(0));
            if let Ok(edited) = edit.apply(&project, "script_1.txt", Some(selection)) {
                assert_handled(&edited.project);
            }
        }
    }
}
