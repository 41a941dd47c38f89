//! Diagrams, from their text to their values.

use plantroom_core::compile::compile;
use plantroom_core::diagram::script;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, air_handler, diagram, image, report};
use plantroom_testbench::damage::{assert_handled, edits, mangle, seeded};
use plantroom_testbench::example;
use proptest::prelude::*;

fn lone(blocks: &str, wires: &str) -> Project {
    Project::of([("d.fbd", &*diagram(blocks, wires))])
}

fn heating() -> Project {
    example!("drawn-heating": "plantroom.toml" "circuit.fbd" "plant.upg")
}

#[test]
fn a_value_crosses_the_diagram_in_one_tick_whatever_the_order_and_the_places() {
    let text = diagram(
        "Y:output Twice:Multiply Plus:Add X:input",
        "Y=Twice.Out Twice.A=Plus.Out Twice.B=2 Plus.A=X Plus.B=-1",
    );
    let moved = Project::of([("d.fbd", &*format!("{text}[layout]\nX = [900, 900]\nY = [0, 0]"))]);
    assert_eq!(Bench::of(&moved).respond("X", &[3.0, 5.0], "Y"), [4.0, 8.0]);
    assert_eq!(image(&moved).app().code, image(&Project::of([("d.fbd", &*text)])).app().code);
}

#[test]
fn the_wire_that_closes_a_loop_carries_the_tick_before() {
    let blocks = "P:Add Q:Multiply";
    let run = |wires| Bench::of(&lone(blocks, wires)).run(2).read("P.Out Q.Out");
    assert_eq!(run("P.B=1 Q.B=10 Q.A=P.Out P.A=Q.Out"), [11.0, 110.0]);
    assert_eq!(run("P.B=1 Q.B=10 P.A=Q.Out Q.A=P.Out"), [11.0, 10.0]);
    assert_eq!(run("P.B=1 P.A=P.Out"), [2.0, 0.0]);
}

#[test]
fn the_script_is_readable() {
    insta::assert_snapshot!(
        ["fan.fbd", "unit.fbd"].map(|path| script(&air_handler(), path).unwrap()).join("\n")
    );
}

#[test]
fn a_diagram_and_a_script_written_apart_from_it_give_the_same_trace() {
    let drawn = Bench::of(&lone(
        "Room:input Wanted:parameter Stat:Thermostat Wait:OnDelay Heater:output",
        "Stat.Actual=Room Stat.Setpoint=Wanted Stat.Band=1 Wait.In=Stat.Heat Wait.Seconds=3 Heater=Wait.Out",
    ));
    let written = Bench::lone(
        "INPUTS Room; OUTPUTS Heater; PARAMETERS Wanted; ROUTINE Main VAR Cold; Count; BEGIN
        IF Room <= Wanted - 0.5 THEN Cold := 1; ENDIF;
        IF Room >= Wanted + 0.5 THEN Cold := 0; ENDIF;
        IF Cold THEN Count := Count + 1; ELSE Count := 0; ENDIF;
        Heater <- Count > 3; END;",
    );
    let room: Vec<_> =
        (0..2000).map(|second| 21.0 + f64::from((second * second / 50) % 17 - 8) / 8.0).collect();
    let [drawn, written] = [drawn, written]
        .map(|mut bench| bench.put("Wanted", 21.0).respond("Room", &room, "Heater"));
    assert_eq!(drawn, written);
    assert!(drawn.windows(2).filter(|pair| pair[0] != pair[1]).count() > 10);
}

#[test]
fn the_script_can_take_the_place_of_its_diagram() {
    let drawn = heating();
    let mut written = heating();
    written.files.remove("circuit.fbd");
    written.files.insert("circuit.upg".into(), script(&drawn, "circuit.fbd").unwrap());
    written
        .files
        .entry("plantroom.toml".into())
        .and_modify(|text| *text = text.replace(".fbd", ".upg"));
    assert_eq!(image(&drawn).app().code, image(&written).app().code);
}

#[test]
fn each_instance_has_its_own_state_and_a_project_hides_the_library() {
    let inner = diagram("In:input Count:Counter Out:output", "Count.Up=In Out=Count.Count")
        .replace("'D'", "'Tally'");
    let project = Project::of([
        ("plantroom.toml", "format = 1\nprograms.D.source = 'd.fbd'"),
        ("d.fbd", &*diagram("One:Tally Two:Tally Own:Add", "One.In=1 Own.X=One.Out")),
        ("tally.fbd", &*inner),
        (
            "add.upg",
            "APPLICATION Add INPUTS X; OUTPUTS Y; ROUTINE R BEGIN Y <- X + 100; END; END APPLICATION;",
        ),
    ]);
    assert_eq!(report(&project), "");
    assert_eq!(Bench::of(&project).run(3).read("D.One.Out D.Two.Out D.Own.Y"), [1.0, 0.0, 101.0]);
}

#[test]
fn a_pin_can_be_overridden_unless_the_project_forbids_it() {
    let manifest =
        "format = 1\nprograms.D.source = 'd.fbd'\nchannels.'D.Sum.B'.manual_override = false";
    let mut bench = Bench::of(&Project::of([
        ("plantroom.toml", manifest),
        ("d.fbd", &*diagram("Sum:Add", "Sum.A=1 Sum.B=2")),
    ]));
    bench.start_override("D.Sum.A", 40.0, None, "test").unwrap();
    assert!(bench.start_override("D.Sum.B", 0.0, None, "test").is_err());
    assert_eq!(bench.run(1).read("D.Sum.Out"), [42.0]);
}

#[test]
fn errors_stand_at_their_place_in_the_diagram() {
    let wrong = lone(
        "X:input Y:output Sum:Ad Cap:Limit IF:Not Me:D Slope:curve Slope_Out:input",
        "Cap.Inn=X Y=Cap.In X=Y Cap.Low=Nobody.Out Sum.A=X",
    );
    insta::assert_snapshot!(report(&wrong));
    assert!(report(&Project::of([("d.fbd", "format = 2\nshapes = 1")])).contains("format 2"));
}

#[test]
fn the_drawn_heating_holds_its_curve_and_rests_in_summer() {
    assert_eq!(report(&heating()), "");
    let mut bench = Bench::of(&heating());
    let [setpoint, supply] = bench.run(3600).read("Circuit.Setpoint Circuit.Supply")[..] else {
        panic!()
    };
    assert!(
        (42.0..44.0).contains(&setpoint) && (setpoint - supply).abs() < 0.1,
        "{setpoint} {supply}"
    );
    assert_eq!(
        bench.put("Plant.Weather", 25.0).run(7200).read("Circuit.Pump Circuit.Valve"),
        [0.0, 0.0]
    );
}

#[test]
fn the_air_handler_holds_its_temperature_and_stops_for_faults() {
    assert_eq!(report(&air_handler()), "");
    let mut bench = Bench::of(&air_handler());
    assert_eq!(bench.run(40).read("Unit.Damper Unit.Motor"), [1.0, 0.0]);
    assert!((bench.run(1800).read("Unit.Air")[0] - 19.0).abs() < 0.1);
    assert_eq!(bench.read("Unit.Recovery Unit.FrostAlarm.Active"), [100.0, 0.0]);
    assert_eq!(
        bench.put("Duct.BeltBroken", 1.0).run(40).read("Unit.Motor Unit.Fan.Failed.Active"),
        [0.0, 1.0]
    );
    bench.put("Duct.BeltBroken", 0.0).put("Unit.Reset", 1.0).run(1).put("Unit.Reset", 0.0);
    assert_eq!(bench.run(5).read("Unit.Motor Unit.Fan.Failed.Active"), [1.0, 0.0]);
    assert_eq!(
        bench
            .put("Duct.HeatLost", 1.0)
            .run(900)
            .read("Unit.Motor Unit.Damper Unit.Valve Unit.FrostAlarm.Active"),
        [0.0, 0.0, 100.0, 1.0]
    );
}

#[test]
fn a_file_of_another_name_is_a_diagram_where_the_project_says_so() {
    let manifest = "format = 1\nprograms.D = { source = 'd.txt', language = 'diagram' }";
    let project = Project::of([("plantroom.toml", manifest), ("d.txt", &*diagram("X:input", ""))]);
    assert!(compile(&project).image.is_some());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_mangled_diagram_is_handled(edits in edits()) {
        let whole = air_handler();
        let project = mangle(&whole.iter().map(|file| (file.path, file.text)).collect::<Vec<_>>(), &edits);
        assert_handled(&project);
        let survey = plantroom_core::assist::Survey::of(project);
        let scene = plantroom_core::diagram::scene::Scene::of(&survey, "fan.fbd");
        prop_assert!(scene.wires.iter().all(|wire| wire.corners.len() >= 2));
    }
}
