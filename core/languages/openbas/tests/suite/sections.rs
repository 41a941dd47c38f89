//! The words that the manual lists and does not explain, and the names of constants.

use plantroom_core::assist::Survey;
use plantroom_core::openbas::ladder::Ladder;
use plantroom_core::openbas::{KeywordLanguage, translate};
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, image, report};

use crate::scripts::{lone, script, with_settings};

const TWO_PLCS: &str = "CONTROLLER_NAME = \"Roof AND yard (east)\"
DEFINE KBYT_3 = STEP
START_PLC 1
CALL COUNT
IF BI_1 IS ON THEN END
RES_FLT_1 += 1
SUB_BEGIN [COUNT]
RES_FLT_2 += 1
SUB_END
START_PLC 2
IF BI_1 IS ON THEN RES_FLT_3 += STEP WITH SET BO_1
SCRIPT_END
";

#[test]
fn an_end_stops_only_its_own_plc() {
    let values = "RES_FLT_1 RES_FLT_2 RES_FLT_3 BO_1";
    let mut bench = lone(TWO_PLCS);
    assert_eq!(bench.run(1).read(values), [10.0, 10.0, 0.0, 0.0]);
    assert_eq!(bench.put("BI_1", 1.0).run(1).read(values), [10.0, 20.0, 30.0, 1.0]);
}

#[test]
fn each_plc_has_its_own_four_hundred_instructions() {
    let full = "AO_1 = 1\n".repeat(400);
    assert_eq!(report(&script(&format!("{full}START_PLC\n{full}"))), "");
    assert!(report(&script(&"START_PLC\nAO_1 = 1\n".repeat(4))).contains("at most 3 PLCs"));
}

#[test]
fn the_ladder_marks_where_a_plc_starts() {
    let ladder = Ladder::of(&script(TWO_PLCS), "script_1.txt");
    let last = ladder.rungs.last().unwrap();
    assert_eq!(last.labels, ["START_PLC 2"]);
}

#[test]
fn a_translation_keeps_the_code_and_the_controllers_name() {
    let english = script(TWO_PLCS);
    for (_, language) in KeywordLanguage::NAMES {
        let other = translate(&english, english.find("script_1.txt").unwrap(), language).unwrap();
        assert_eq!(report(&other), "");
        assert!(image(&other).app().code == image(&english).app().code, "{language:?}");
        assert_eq!(image(&other).app().name, "Roof AND yard (east)");
    }
}

#[test]
fn the_controllers_name_yields_to_that_of_the_project_file() {
    assert_eq!(with_settings("CONTROLLER_NAME Roof", "").app().name, "Roof");
    assert_eq!(with_settings("CONTROLLER_NAME Roof", "name = 'School'").app().name, "School");
    assert_eq!(lone("CONTROLLER_NAME Roof\nBO_1 = ON").run(1).read("Script.BO_1"), [1.0]);
}

#[test]
fn the_end_of_a_script_leaves_out_the_logic_below_it_in_that_file() {
    let project = Project::of([
        ("script_1.txt", "RUN TMR_1\nSCRIPT_END\nBO_1 = ON\nTMR_1 = TIMER 1 ADI_1 5 SECONDS"),
        ("script_2.txt", "BO_2 = ON\nSCRIPT_END\nSCRIPT_3\nBO_3 = ON"),
    ]);
    assert_eq!(report(&project).matches("is left out").count(), 1);
    assert_eq!(Bench::of(&project).run(2).read("BO_1 BO_2 BO_3 TMR_1"), [0.0, 1.0, 1.0, 4.0]);
}

#[test]
fn with_joins_actions_and_may_stand_between_other_words() {
    let mut bench = lone(
        "BO_1 = START BI_1 STOP BI_2 WITH EMRG_STOP BI_3
        AO_1 = PROP_CTRL WITH PV 21 EEPROM ADF_1 WITH SP = 21 PB 2
        IF BI_1 THEN AO_2 = MULTIPLY AO_1 WITH 2 WITH AO_3 = 7",
    );
    assert_eq!(bench.put("BI_1", 1.0).run(1).read("BO_1 AO_1 AO_2 AO_3"), [1.0, 50.0, 100.0, 7.0]);
}

#[test]
fn every_kind_of_constant_takes_a_name_that_can_be_renamed() {
    let text = "DEF KBYTE_30 SOON\nDEF K_FLT_-2.5 = Drop\nDEF K_FLOAT_0.5 HALF\nDEF LG_2 HALL
        TMR_1 = TIMER 1 ADI_1 SOON SECONDS\nAO_1 = + DROP HALF TMR_1\nHALL = ON";
    assert_eq!(lone(text).run(1).read("AO_1 BO_42"), [28.0, 1.0]);
    let survey = Survey::of(script(text));
    let renamed = survey.renamed("script_1.txt", text.find("SOON").unwrap(), "LATER").unwrap();
    assert_eq!(renamed, script(&text.replace("SOON", "LATER")));
}

#[test]
fn a_number_is_rounded_to_32_bits_before_its_fraction_is_dropped() {
    let mut bench =
        lone("ADI_1 = AI_1 * 100\nADB_1 = AI_2 / 0.1\nTMR_1 = 4.35 * 100\nADI_2 = 229.9");
    bench.put("AI_1", 1.15).put("AI_2", 0.3);
    assert_eq!(bench.run(1).read("ADI_1 ADB_1 TMR_1 ADI_2"), [115.0, 3.0, 435.0, 229.0]);
}
