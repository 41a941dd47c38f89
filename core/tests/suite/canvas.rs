//! The changes that the canvas makes.

use std::collections::BTreeSet;

use plantroom_core::assist::Survey;
use plantroom_core::diagram::edit::{Change, ChangeError, Sheet, wire_name, with_first_settings};
use plantroom_core::diagram::scene::Scene;
use plantroom_core::diagram::{Rectangle, blank};
use plantroom_core::project::{MANIFEST, Project};
use plantroom_testbench::bench::{Bench, air_handler, report};

/// The project after a change to the sheet at `path`.
fn apply(project: Project, path: &str, change: impl FnOnce(Sheet) -> Change) -> Project {
    let survey = Survey::of(project);
    let sheet = Sheet { survey: &survey, scene: &Scene::of(&survey, path), path };
    sheet.changed(change(sheet)).unwrap().0
}

fn names(text: &str) -> BTreeSet<String> {
    text.split(' ').map(str::to_owned).collect()
}

#[test]
fn placed_blocks_get_names_constants_and_first_settings() {
    let mut project = Project::of([
        (MANIFEST, "format = 1\nprograms.D.source = 'd.fbd'\n"),
        ("d.fbd", &*blank("D")),
    ]);
    for kind in ["OnDelay", "OnDelay", "alarm", "curve", "calendar"] {
        project = apply(project, "d.fbd", |_| Change::Place(kind.into(), (20, -40)));
    }
    project =
        apply(project, "d.fbd", |_| Change::Feed("Alarm.In".into(), Some(Ok("Curve.Out".into()))));
    project = apply(project, "d.fbd", |_| Change::Feed("Curve.In".into(), Some(Err(2.5))));
    let project = with_first_settings(project);
    assert_eq!(report(&project), "");
    assert_eq!(
        Bench::of(&project).run(2).read("D.OnDelay2.Seconds D.Curve_Out D.Alarm.Active"),
        [60.0, 2.5, 1.0]
    );
    insta::assert_snapshot!(project.files["d.fbd"]);
}

#[test]
fn a_move_changes_one_line_of_the_layout() {
    let moved = apply(air_handler(), "fan.fbd", |_| Change::Move(names("Watch"), (20, -100)));
    let mut wanted = air_handler();
    let text = wanted.files.get_mut("fan.fbd").unwrap();
    *text = text.replace("[400, 80]", "[420, -20]");
    assert_eq!(moved, wanted);
}

#[test]
fn what_is_removed_takes_its_wires_and_settings_along() {
    let gone = names(&format!("Fan Air Hours {}", wire_name("Valve")));
    let project = apply(air_handler(), "unit.fbd", |_| Change::Remove(gone));
    assert!(!report(&project).contains("error"), "{}", report(&project));
    assert!(!project.files["unit.fbd"].contains("Guard.Out"));
    assert!(project.files[MANIFEST].contains("Unit.FrostAlarm"));
}

#[test]
fn a_removed_program_leaves_no_trace_in_the_project_file() {
    let project = apply(air_handler(), MANIFEST, |_| Change::Remove(names("Duct")));
    assert!(!report(&project).contains("error"), "{}", report(&project));
    assert!(!project.files[MANIFEST].contains("Duct"));
}

#[test]
fn a_change_that_does_not_suit_its_sheet_is_refused() {
    let survey = Survey::of(air_handler());
    let refusal = |path, change| {
        Sheet { survey: &survey, scene: &Scene::of(&survey, path), path }
            .changed(change)
            .unwrap_err()
    };
    let place = |type_name: &str| Change::Place(type_name.to_owned(), (0, 0));
    assert_eq!(refusal(MANIFEST, place("OnDelay")), ChangeError::BlockOnTopLevel);
    assert_eq!(
        refusal("fan.fbd", place("Nothing")),
        ChangeError::UnknownBlockType("Nothing".into())
    );
    let constant = Change::Feed("Duct.Motor".into(), Some(Err(1.0)));
    assert_eq!(refusal(MANIFEST, constant), ChangeError::ConstantOnTopLevel);
}

#[test]
fn a_pasted_copy_has_its_inner_wires_constants_and_settings() {
    let paste = |which| {
        move |sheet: Sheet| Change::Paste(sheet.clip(&names(which)).unwrap().into(), (0, 800))
    };
    let project = apply(air_handler(), "unit.fbd", paste("Wanted Loop Hours Fan Note"));
    assert_eq!(report(&project), "");
    assert_eq!(
        Bench::of(&project)
            .run(1)
            .read("Unit.Loop2.Setpoint Unit.Loop2.Gain Unit.Loop2.Actual Unit.Hours2"),
        [19.0, 3.0, 0.0, 1.0]
    );
    let project = apply(air_handler(), MANIFEST, paste("Duct Unit"));
    assert_eq!(report(&project), "");
    let mut bench = Bench::of(&project);
    assert_eq!(bench.run(300).read("Unit2.Air"), bench.read("Unit.Air"));
}

#[test]
fn the_top_level_shows_programs_and_the_wires_that_lag() {
    let survey = Survey::of(air_handler());
    let scene = Scene::of(&survey, MANIFEST);
    let lagging = scene
        .wires
        .iter()
        .filter(|wire| wire.is_delayed)
        .map(|wire| &*scene.nodes[wire.to.0].inputs[wire.to.1].end);
    assert_eq!(lagging.collect::<Vec<_>>(), ["Duct.Motor", "Duct.Recovery", "Duct.Valve"]);
    assert!(!scene.nodes[0].bounds().overlaps(scene.nodes[1].bounds()));
}

#[test]
fn no_wire_of_the_example_crosses_a_block() {
    let survey = Survey::of(air_handler());
    for scene in ["unit.fbd", "fan.fbd", MANIFEST].map(|path| Scene::of(&survey, path)) {
        for pair in scene.wires.iter().flat_map(|wire| wire.corners.windows(2)) {
            let stretch = Rectangle::between(pair[0], pair[1]);
            assert!(scene.nodes.iter().all(|node| !node.bounds().overlaps(stretch)), "{pair:?}");
        }
    }
}

/// Five programs in a chain, each with three readings from one I/O module and two commands to it.
fn plant_on_one_module() -> Project {
    let mut registers = String::new();
    let mut programs = String::new();
    let mut wires = String::new();
    for number in 0..5 {
        programs += &format!("programs.P{number} = {{ source = 'p.upg', on_bad_input = 'run' }}\n");
        for (offset, pin) in ["A", "B", "C"].iter().enumerate() {
            registers += &format!("{pin}{number} = {{ address = {} }}\n", 3 * number + offset);
            wires += &format!("'P{number}.{pin}' = 'Io.{pin}{number}'\n");
        }
        for (offset, pin) in ["X", "Y"].iter().enumerate() {
            registers += &format!(
                "{pin}{number} = {{ address = {}, access = 'write' }}\n",
                2 * number + offset
            );
            wires += &format!("'Io.{pin}{number}' = 'P{number}.{pin}'\n");
        }
        if number % 2 == 1 {
            wires += &format!("'P{number}.D' = 'P{}.X'\n", number - 1);
        }
    }
    let manifest = format!(
        "format = 1\n{programs}buses.Line.kind = 'tcp'\n[devices.Io]\nbus = 'Line'\nunit = 1\n\
         [devices.Io.registers]\n{registers}[wires]\n{wires}"
    );
    let script = "APPLICATION P INPUTS A; B; C; D; OUTPUTS X; Y; END APPLICATION;";
    Project::of([("p.upg", script), (MANIFEST, &manifest)])
}

#[test]
fn wires_that_must_run_back_to_a_device_are_bundled_and_cross_no_block() {
    let scene = Scene::of(&Survey::of(plant_on_one_module()), MANIFEST);
    assert_eq!(report(&plant_on_one_module()), "");
    assert_eq!(scene.wires.len(), 27);
    for wire in &scene.wires {
        let sink = &scene.nodes[wire.to.0];
        let runs_back = sink.at.0 <= scene.nodes[wire.from.0].at.0;
        assert_eq!(runs_back, sink.name == "Io");
        assert!(wire.is_bundled || !runs_back);
        assert_eq!(wire.corners.last(), Some(&sink.input_at(wire.to.1)));
        for pair in wire.corners.windows(2) {
            let stretch = Rectangle::between(pair[0], pair[1]);
            assert!(stretch.width() == 0 || stretch.height() == 0, "{pair:?}");
            assert!(scene.nodes.iter().all(|node| !node.bounds().overlaps(stretch)), "{pair:?}");
        }
    }
}

#[test]
fn arranging_undoes_any_moves_and_lets_no_blocks_overlap() {
    for path in ["unit.fbd", MANIFEST] {
        let arranged = apply(air_handler(), path, |_| Change::Arrange);
        let moved = apply(arranged.clone(), path, |sheet| {
            Change::Move(names(&sheet.scene.nodes[0].name), (400, 400))
        });
        assert_eq!(apply(moved, path, |_| Change::Arrange).files, arranged.files);
        let nodes = Scene::of(&Survey::of(arranged), path).nodes;
        for (index, node) in nodes.iter().enumerate() {
            assert!(nodes[..index].iter().all(|other| !other.bounds().overlaps(node.bounds())));
        }
    }
}

#[test]
fn the_palette_finds_blocks_by_the_trades_words() {
    let palette = Survey::of(air_handler()).palette;
    for (typed, wanted) in [
        ("Weather compensation", "curve"),
        ("weather comp", "curve"),
        ("duty-standby", "LeadLag"),
        ("standby pump", "LeadLag"),
        ("PI", "Pid"),
        ("run on", "OffDelay"),
        ("on delay", "OnDelay"),
        ("magnus", "DewPoint"),
    ] {
        assert_eq!(palette.search(typed)[0].name, wanted, "{typed}");
    }
    assert!(palette.search("banana").is_empty());
}
