//! Completion, explanations and renaming.

use plantroom_core::assist::{RenameError, Survey, complete, shorthand};
use plantroom_core::language::Language;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{HEATING, air_handler, project, report};
use plantroom_testbench::example;

/// The byte of a file just after the text `before`.
fn offset(project: &Project, path: &str, before: &str) -> usize {
    project.files[path].find(before).unwrap() + before.len()
}

/// What is offered where `typed` is put after the text `after`.
fn offered(path: &str, after: &str, typed: &str) -> Vec<String> {
    let mut project = Project::of(HEATING);
    let at = offset(&project, path, after);
    project.files.get_mut(path).unwrap().insert_str(at, typed);
    complete(&project, path, at + typed.len()).into_iter().map(|candidate| candidate.text).collect()
}

/// Renames the word that ends the text `at`.
fn renamed(project: &Project, path: &str, at: &str, new: &str) -> Result<Project, RenameError> {
    Survey::of(project.clone()).renamed(path, offset(project, path, at), new)
}

#[track_caller]
fn assert_offers(offered: &[String], word: &str) {
    assert!(offered.iter().any(|known| known == word), "no `{word}` in {offered:?}");
}

#[test]
fn completion_offers_what_is_in_reach() {
    let here = offered("heat.upg", "Wanted := Comfort;", " Wa");
    assert_eq!(here[0], "Wanted");
    for word in ["Outdoor", "SQRT", "ENDIF"] {
        assert_offers(&here, word);
    }
    let elsewhere = offered("heat.upg", "CALL(Mixer);", " Pump <- Wa");
    assert!(!elsewhere.contains(&"Wanted".to_owned()));
    assert_offers(&offered("heat.upg", "Mixer : PiLoop;", " Wait : On"), "OnDelay");
}

#[test]
fn completion_after_a_dot_offers_members() {
    assert_eq!(
        offered("heat.upg", "CALL(Mixer);", " Mixer."),
        ["Actual", "Control", "Demand", "Enable", "Target"]
    );
    assert_offers(&offered("heat.upg", "CALL(Mixer);", " IF Supply.Hot."), "BLOCKED");
    let in_project_file = "max = 1, safe = 1 }\n\"Heat.";
    assert_offers(&offered("plantroom.toml", in_project_file, ""), "Valve");
}

#[test]
fn a_name_is_explained_with_the_value_of_the_instance_in_hand() {
    let project = project(
        "SUBAPPLICATIONS One : OnDelay; Two : OnDelay;\nOUTPUTS Y; % The fan.\nROUTINE R BEGIN Y <- ABS(Two.Out); END;",
        "",
    );
    let survey = Survey::of(project.clone());
    let explain = |at| survey.explain("a.upg", offset(&project, "a.upg", at), "").unwrap();
    assert_eq!(explain("BEGIN Y").help, "The fan.");
    assert_eq!(explain("BEGIN Y").value.as_deref(), Some("A.Y"));
    assert_eq!(explain("ABS").help, "The value without its sign.");
    let pin = explain("Two.Out");
    assert_eq!(pin.value.as_deref(), Some("A.Two.Out"));
    let declaration = pin.declaration.unwrap();
    let library = "library:timers.upg";
    assert_eq!(survey.file(declaration.file).unwrap().path, library);
    assert_eq!(survey.instances_of(library), ["A.One", "A.Two"]);
    assert_eq!(survey.values_in(library, declaration.range(), "A.Two")[0].1, "A.Two.Out");
}

#[test]
fn renaming_reaches_scripts_diagrams_and_the_project_file() {
    let heating = Project::of(HEATING);
    let unit = air_handler();
    let meters = example!("mbus-heat-meter": "plantroom.toml" "heat-meter.upg" "totals.upg");
    let cases = [
        (&heating, "heat.upg", "Valve <- Mixer.Demand", "Demand"),
        (&heating, "heat.upg", "CALL(Mixer", "Mixer"),
        (&heating, "pi-loop.upg", "APPLICATION PiLoop", "PiLoop"),
        (&heating, "plantroom.toml", "Shortfall.Large", "Large"),
        (&unit, "fan.fbd", "\nRunning", "Running"),
        (&unit, "fan.fbd", "\nFailed", "Failed"),
        (&unit, "unit.fbd", "\nHours", "Hours"),
        (&unit, "duct.upg", "BeltBroken", "BeltBroken"),
        (&meters, "totals.upg", "GFBI HeatMeter", "HeatMeter"),
        (&meters, "heat-meter.upg", "    Address", "Address"),
    ];
    for (project, path, at, old) in cases {
        for new in ["Zed", "Ände"] {
            let after =
                renamed(project, path, at, new).unwrap_or_else(|error| panic!("{at}: {error}"));
            assert_eq!(report(&after), "");
            assert!(after.files.values().all(|text| !text.contains(old)), "{old}");
        }
    }
}

#[test]
fn renaming_a_program_leaves_its_source_alone() {
    let heating = Project::of(HEATING);
    let after = renamed(&heating, "plantroom.toml", "[programs.House", "Villa").unwrap();
    assert_eq!(report(&after), "");
    assert_eq!(after.files["house.upg"], heating.files["house.upg"]);
}

#[test]
fn renaming_takes_in_fields_short_forms_and_unused_files() {
    let mut project = project(
        "INPUTS F; SUBAPPLICATIONS Lag;
        COLLECTION C IS TYPEDEF INPUTS Fault; END; INSTANCE I IS Fault = F; END; END;
        GROUP G OF COLLECTION C SELECT Fault END; ROUTINE R VAR x; BEGIN x := G.Fault.SUM; CALL(Lag); END;",
        "",
    );
    project.files.insert("lag.upg".into(), "APPLICATION Lag END APPLICATION;".into());
    project.files.insert(
        "spare.upg".into(),
        "APPLICATION Spare SUBAPPLICATIONS L : Lag; END APPLICATION;".into(),
    );
    for (at, old) in [("G.Fault", "Fault"), ("CALL(Lag", "Lag")] {
        let after = renamed(&project, "a.upg", at, "Zed").unwrap();
        assert!(after.files.values().all(|text| !text.contains(old)), "{old}");
    }
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let heating = Project::of(HEATING);
    for (at, new, reason) in [
        ("VAR Wanted", "Comfort", "would change"),
        ("INPUTS Outdoor", "Room", "is taken"),
        ("VAR Wanted", "IF", "own words"),
        ("VAR Wanted", "a b", "not a name"),
        ("TIMELEFT", "Left", "not one of the project's own"),
    ] {
        let refusal = renamed(&heating, "heat.upg", at, new).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{at}: {refusal}");
    }
}

#[test]
fn a_shorthand_is_indented_like_its_line() {
    assert_eq!(
        shorthand(Language::Ultra, "ife", "\t"),
        Some(("IF () THEN\n\t  \n\tELSE\n\t  \n\tENDIF;".to_owned(), 4))
    );
}
