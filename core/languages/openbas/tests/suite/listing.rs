//! The listing of what a script uses.

use plantroom_core::openbas::listing::Listing;
use plantroom_core::project::Project;

/// The listing's lines, with one `|` between cells and none for an empty one.
fn listed(files: &[(&str, &str)]) -> Vec<String> {
    let project = Project::of(files.iter().copied());
    let text = Listing::of(&project, project.iter().next().unwrap()).text();
    let cells_of = |line: &str| {
        let cells: Vec<_> =
            line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        cells.join("|")
    };
    text.lines().map(cells_of).collect()
}

#[track_caller]
fn assert_lists(files: &[(&str, &str)], rows: &[&str]) {
    let listed = listed(files);
    for row in rows {
        assert!(listed.iter().any(|line| line == row), "{row}:\n{}", listed.join("\n"));
    }
}

#[test]
fn an_object_has_its_names_its_first_value_and_the_lines_that_set_and_read_it() {
    let script = "DEFINE AI_1 = ROOM // By the door
DEFINE AI_1 = HALL
DEFINE BO_9 = SPARE
ADF_1 = 21.5 INITIALIZE
IF ROOM < ADF_1 THEN BO_1 = ON \\
  ELSE BO_1 = OFF
BO_2 = AND BO_1 BI_1
AO_1 = PROP_CTRL PV HALL EEPROM ADF_10 SP 23 PB 2 MIN 0 MAX 100 INTEG 120
";
    assert_lists(
        &[("script_1.txt", script)],
        &[
            "AI_1|ROOM, HALL|5, 8|By the door",
            "BO_1|5, 6|7",
            "BO_9|SPARE",
            "ADF_1|21.5|4|5",
            "ADF_11|2|PB of AO_1",
            "ADF|6|14|100|100|yes",
            "Names|3|3|200|200|yes",
            "4|ADF_1 = 21.5 INITIALIZE",
            "1|5|IF ROOM < ADF_1 THEN BO_1 = ON ELSE BO_1 = OFF",
            "Instructions, at least|3|3|400|400|yes",
        ],
    );
}

#[test]
fn what_a_standard_controller_lacks_is_marked() {
    let script = format!("RES_FLT_41 = 1\nPLC_COUNTER 399\n{}", "BO_1 = ON\n".repeat(3));
    assert_lists(
        &[("script_1.txt", &script)],
        &[
            "RES_FLT|1|41|40|255|only with a dual core",
            "Instructions, at least|4|401|400|400|no",
            "399|3|BO_1 = ON",
        ],
    );
}

#[test]
fn each_plc_counts_its_own_instructions() {
    assert_lists(
        &[("script_1.txt", "BO_1 = ON\nBO_2 = ON\nSTART_PLC\nBO_3 = ON\n")],
        &[
            "Instructions, at least|2|2|400|400|yes",
            "Instructions of PLC 2, at least|1|1|400|400|yes",
            "PLCs|2|2|1|3|only with a dual core",
            "1|4|BO_3 = ON",
        ],
    );
}

#[test]
fn the_lines_of_several_scripts_name_their_files_in_the_programs_order() {
    assert_lists(
        &[
            ("script_10.txt", "BO_1 = OFF\n"),
            ("script_2.txt", "BO_1 = ON\nBO_1 = OFF\n"),
            ("script_def.txt", "DEFINE BO_1 = FAN\nDEFINE KBYT_7 = LIMIT\n"),
        ],
        &[
            "Listing: script_def.txt, script_2.txt, script_10.txt",
            "BO_1|FAN|script_2.txt:1, 2, script_10.txt:1",
            "7|LIMIT|A constant",
            "3|script_10.txt:1|BO_1 = OFF",
        ],
    );
}

#[test]
fn a_wrong_line_is_left_out_and_the_listing_says_so() {
    let files = [("script_1.txt", "BO_1 = = BI_7\nBO_2 = ON\n")];
    assert_lists(&files, &[Listing::CAVEAT, "1|2|BO_2 = ON"]);
    assert!(!listed(&files).iter().any(|line| line.contains("BI_7")));
}
