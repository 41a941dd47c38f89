//! Wires that stand in for wireless, NX, N2 and AeACom devices.

use plantroom_core::app::{
    App, ChannelId, DeviceId, Misbehaviour, Quality, Resource, StandIn, VerifiedApp,
};
use plantroom_core::assist::Survey;
use plantroom_core::diagram::edit::{Change, Sheet};
use plantroom_core::diagram::scene::Scene;
use plantroom_core::porting;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_testbench::bench::{Bench, image, report};

const PANELS: &str = "format = 1
buses.line = {}
[devices.Panel]
bus = 'line'
unit = 1
registers.Temp = { table = 'input', address = 0 }
registers.Dial = { address = 0, access = 'write' }
registers.Out = { address = 4, access = 'write' }
simulation.values = { Temp = 18, Dial = 22 }
[devices.Other]
bus = 'line'
unit = 2
registers.Temp = { table = 'input', address = 0 }
simulation.values.Temp = 24
";

const POINTS: &str = "COMM 2 PROTOCOL_OPTO22_MASTER
WIRELESS_LINK 1 WLS_GROUP 1 WLS_ADDRESS 20
REMOTE COM2 WLS_TEMP_C WIRELESS_LINK 1 ROOM
";

const UNIT: &str = r#"AEADEVICE RoomUnit NAMED "Room unit" IS
PARAMETER Light : "Light"; PUBLIC Temp : "Temperature"; Spare : "Spare";
TELEGRAM MESSAGE SIZE 8 Temp := RINT[1] / 10; Spare := BYTE[3];
ACKNOWLEDGE DATA[0] := BYTE(Light); END; END;"#;

/// `settings` follow the program's `source`.
fn openbas(lines: &str, settings: &str) -> Project {
    let manifest = format!("{PANELS}[programs.Main]\nsource = 'script_1.txt'\n{settings}");
    Project::of([(MANIFEST, &*manifest), ("script_1.txt", &*format!("{POINTS}{lines}\n"))])
}

/// Two room units, and a program that has them in a group.
fn aeacom(wires: &str) -> Project {
    let manifest = format!(
        "{PANELS}[buses.rooms]\nkind = 'aeacom'
        [devices.Hall]\nbus = 'rooms'\nsource = 'unit.upg'
        [devices.Attic]\nbus = 'rooms'\nsource = 'unit.upg'
        [programs.Plant]\nsource = 'plant.upg'
        [channels.'Panel.Out']\nsafe = 3
        [wires]\n{wires}"
    );
    let plant = "APPLICATION Plant OUTPUTS Mean; Lamp;
        GROUP Rooms OF AEACOM RoomUnit SELECT ONLINE END;
        ROUTINE Main BEGIN Mean <- Rooms.Temp.MEAN; Lamp <- 7; END; END APPLICATION;";
    Project::of([(MANIFEST, &*manifest), ("unit.upg", UNIT), ("plant.upg", plant)])
}

fn quality(bench: &Bench, name: &str) -> Quality {
    let Resource::Channel(id) = bench.app().points().lookup(name).unwrap().resource else {
        panic!("{name} is no channel")
    };
    bench.reading(id).map_or(Quality::Good, |(quality, _)| quality)
}

#[test]
fn a_wireless_point_has_the_value_quality_and_status_of_its_real_device_from_the_first_scan() {
    let lines = "REMOTE COM2 WLS_SEC_LINK_LOST WIRELESS_LINK 1 SILENCE
        IF ROOM IS NOT GOOD OR ROOM < 18 THEN SET BO_1
        AO_1 = SILENCE";
    let project = openbas(lines, "[wires]\n'Main.ROOM' = 'Panel.Temp'");
    let mut bench = Bench::of(&project);
    let names = "Main.ROOM Main.BO_1 Main.Wireless_1.Status Main.AO_1";
    assert_eq!(bench.run(3).read(names), [18.0, 0.0, 0.0, 0.0]);

    bench.0.set_misbehaviour("Panel", Misbehaviour::Silent).unwrap();
    let failed = bench.run(40).read(names);
    assert_eq!(failed[..3], [18.0, 1.0, 1.0]);
    assert!((35.0..=40.0).contains(&failed[3]), "{failed:?}");
    assert_eq!(quality(&bench, "Main.ROOM"), Quality::Failed);
    let alarms = "Panel.Failed Main.Wireless_1.Failed Wireless.Down";
    assert_eq!(bench.read(alarms), [1.0, 0.0, 0.0]);

    bench.0.set_misbehaviour("Panel", Misbehaviour::None).unwrap();
    assert_eq!(bench.run(15).read("Main.Wireless_1.Status Main.AO_1"), [0.0, 0.0]);
    assert_eq!(quality(&bench, "Main.ROOM"), Quality::Good);
}

#[test]
fn a_wires_default_stands_in_for_a_failed_point_and_counts_as_a_plan() {
    let wire = "[wires]\n'Main.Wireless_1.ROOM' = { source = 'Panel.Temp', default = 21 }";
    let project = openbas("AO_1 = ROOM", wire);
    assert_eq!(report(&project), "");
    let mut bench = Bench::of(&project);
    bench.0.set_misbehaviour("Panel", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(20).read("Main.AO_1"), [21.0]);
    assert_eq!([quality(&bench, "Main.ROOM"), quality(&bench, "Main.AO_1")], [Quality::Good; 2]);
    let bare = openbas("AO_1 = ROOM", "[wires]\n'Main.RMT_1' = 'Panel.Temp'");
    assert!(report(&bare).contains("W0501"));
}

#[test]
fn an_nx_output_goes_safe_when_its_program_loses_a_wireless_input() {
    let settings = "on_bad_input = 'safe'\n[channels.'Panel.Out']\nsafe = 3
        [wires]\n'Main.ROOM' = 'Other.Temp'\n'Panel.Out' = 'Main.VALVE'";
    let project = openbas("REMOTE COM2 NX_SLAVE DEVICE_ADDRESS 100 VALVE\nVALVE = ROOM", settings);
    assert_eq!(report(&project), "");
    let mut bench = Bench::of(&project);
    assert_eq!(bench.run(3).read("Panel.Out Main.NX_100.Status"), [24.0, 0.0]);
    bench.0.set_misbehaviour("Other", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(20).read("Panel.Out"), [3.0]);
    bench.0.set_misbehaviour("Other", Misbehaviour::None).unwrap();
    assert_eq!(bench.run(20).read("Panel.Out"), [24.0]);
    bench.0.set_misbehaviour("Panel", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(20).read("Main.NX_100.Status"), [1.0]);
    assert_eq!(quality(&bench, "Main.VALVE"), Quality::Failed);
}

#[test]
fn a_point_is_not_sent_until_the_script_has_assigned_it() {
    let lines = "REMOTE COM2 NX_SLAVE DEVICE_ADDRESS 100 VALVE\nIF BI_1 IS ON THEN VALVE = 9";
    let mut bench = Bench::of(&openbas(lines, "[wires]\n'Panel.Dial' = 'Main.VALVE'"));
    assert_eq!(bench.run(5).read("Panel.Dial"), [22.0]);
    assert_eq!(bench.put("Main.BI_1", 1.0).run(3).read("Panel.Dial"), [9.0]);
}

#[test]
fn a_point_that_is_wired_both_ways_follows_whichever_side_changed_it_last() {
    let lines = "REMOTE COM2 WLS_SP_TEMP WIRELESS_LINK 1 DIAL\nIF DIAL > 25 THEN DIAL = 25";
    let wires = "[wires]\n'Main.ROOM' = 'Panel.Temp'
        'Main.DIAL' = 'Panel.Dial'\n'Panel.Dial' = 'Main.DIAL'";
    let mut bench = Bench::of(&openbas(lines, wires));
    assert_eq!(bench.run(3).read("Main.DIAL Panel.Dial"), [22.0, 22.0]);
    assert_eq!(bench.put("Panel.Dial", 30.0).run(5).read("Main.DIAL Panel.Dial"), [25.0, 25.0]);
    assert_eq!(bench.put("Panel.Dial", 19.0).run(5).read("Main.DIAL Panel.Dial"), [19.0, 19.0]);
}

#[test]
fn an_unwired_point_is_named_and_counts_as_failed_even_if_it_had_a_wire_before() {
    let lines = "REMOTE COM2 WLS_REL_HUM WIRELESS_LINK 1 DAMP\nAO_1 = + ROOM DAMP";
    let one_wire = "on_bad_input = 'run'\n[wires]\n'Main.ROOM' = 'Panel.Temp'";
    let project = openbas(lines, one_wire);
    assert!(report(&project).contains("`Main.Wireless_1.DAMP` is not wired"));
    let mut bench = Bench::of(&openbas(lines, &format!("{one_wire}\n'Main.DAMP' = 'Other.Temp'")));
    assert_eq!(bench.run(2).read("Main.AO_1"), [42.0]);
    bench.replace_app(image(&project).app().clone());
    bench.run(2);
    assert_eq!(quality(&bench, "Main.ROOM"), Quality::Good);
    assert_eq!([quality(&bench, "Main.DAMP"), quality(&bench, "Main.AO_1")], [Quality::Failed; 2]);
    assert_eq!(report(&openbas(lines, "on_bad_input = 'run'")), "");
}

#[test]
fn a_point_cannot_be_wired_from_another_that_is_no_real_one() {
    let wires = "[wires]\n'Main.ROOM' = 'Panel.Temp'\n'Main.DAMP' = 'Main.ROOM'";
    let project = openbas("REMOTE COM2 WLS_REL_HUM WIRELESS_LINK 1 DAMP", wires);
    assert!(report(&project).contains("`Main.Wireless_1.ROOM` is no real point either"));
}

#[test]
fn an_n2_port_has_points_to_wire_and_offers_its_objects_on_the_kind_that_it_is_given() {
    let lines = "COMM 3 PROTOCOL_N2_OPEN_SLAVE DEVICE_ADDRESS 5
        REMOTE COM3 AI_1 DEVICE_ADDRESS 7 OUTDOOR\nAO_1 = OUTDOOR";
    let wires = "[wires]\n'Main.ROOM' = 'Panel.Temp'\n'Main.OUTDOOR' = 'Other.Temp'\n";
    assert_eq!(Bench::of(&openbas(lines, wires)).run(2).read("Main.AO_1"), [24.0]);
    let mut bench = Bench::of(&openbas(lines, &format!("{wires}[buses.COM3]\nkind = 'bacnet-ip'")));
    assert_eq!(bench.run(2).read("Main.AO_1"), [24.0]);
    let port = bench.app().buses.iter().find(|bus| bus.name == "COM3").unwrap();
    assert!(port.link.served.iter().any(|served| served.key == "analog-value 3001"));
}

#[test]
fn a_group_leaves_out_an_aeacom_device_whose_real_one_has_failed() {
    let project = aeacom("'Hall.Temp' = 'Panel.Temp'\n'Attic.Temp' = 'Other.Temp'");
    assert_eq!(report(&project), "");
    let mut bench = Bench::of(&project);
    assert_eq!(bench.run(1).read("Plant.Mean"), [21.0]);
    bench.0.set_misbehaviour("Other", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(20).read("Plant.Mean Attic.Status rooms.Down"), [18.0, 1.0, 0.0]);
    assert_eq!(quality(&bench, "Plant.Mean"), Quality::Good);
    assert!(report(&aeacom("'Hall.Temp' = 'Panel.Temp'")).contains("`Attic.Temp` is not wired"));
}

#[test]
fn an_aeacom_parameter_reaches_its_real_value_at_once_and_goes_safe_with_its_program() {
    let project = aeacom(
        "'Hall.Temp' = 'Panel.Temp'\n'Attic.Temp' = 'Other.Temp'
        'Hall.Light' = 'Plant.Lamp'\n'Panel.Out' = 'Hall.Light'",
    );
    let mut bench = Bench::of(&project);
    assert_eq!(bench.run(1).read("Panel.Out"), [7.0]);
    bench.stop_program("Plant", "test").unwrap();
    assert_eq!(bench.run(1).read("Panel.Out"), [3.0]);
}

#[test]
fn a_wmpro_has_wired_aeacom_devices_beside_those_on_its_serial_bus() {
    let script = r#"AEADEVICE Room NAMED "Room" TYPEID 7 IS PUBLIC Air : "Air";
          TELEGRAM MESSAGE SIZE 2 Air := RINT[0]; ACKNOWLEDGE DATA[0] := 6; END; END;
        DEVICE DEV[1] "Hall" TYPEID 7 END;
        GROUP Rooms OF MAX 9 AEACOM TYPEID 7 SELECT ONLINE END;
        ROUTINE R ALIAS Mean = CHANNEL[1]; BEGIN Mean <- Rooms.Air.MEAN; END;"#;
    let manifest = format!(
        "{PANELS}[programs.W]\nsource = 'a.gps'\nbus = 'line'
        [wires]\n'W.DEV[1].Air' = 'Panel.Temp'"
    );
    let project = Project::of([(MANIFEST, &*manifest), ("a.gps", script)]);
    assert_eq!(report(&project), "");
    assert_eq!(Bench::of(&project).run(1).read("W.CHANNEL[1] aeacom.Down"), [18.0, 0.0]);
}

#[test]
fn the_porting_report_ticks_an_aeacom_value_only_once_it_has_a_source() {
    let project = aeacom("'Hall.Temp' = 'Panel.Temp'\n'Panel.Out' = 'Attic.Temp'");
    let text = porting::report(&project).text("Plant", "");
    assert!(text.contains("[x] Hall.Temp: wired from Panel.Temp"), "{text}");
    assert!(text.contains("[ ] Attic.Temp: not wired"), "{text}");
}

#[test]
fn a_scenario_that_fails_a_stand_in_is_told_to_fail_the_real_device() {
    let mut project = aeacom("'Hall.Temp' = 'Panel.Temp'\n'Attic.Temp' = 'Other.Temp'");
    project.files.insert("a.scenario".to_owned(), "scenario A\nfail Hall\n".to_owned());
    assert!(report(&project).contains("wires stand in for `Hall`"));
}

#[test]
fn the_wiring_page_has_pins_for_the_points_and_wires_them() {
    let lines = "REMOTE COM2 NX_SLAVE DEVICE_ADDRESS 100 VALVE\nVALVE = ROOM";
    let mut project = openbas(lines, "on_bad_input = 'run'");
    for (sink, source) in [("Main.ROOM", "Panel.Temp"), ("Panel.Out", "Main.VALVE")] {
        let survey = Survey::of(project);
        let scene = Scene::of(&survey, MANIFEST);
        assert!(scene.nodes.iter().flat_map(|node| &node.inputs).any(|pin| pin.end == sink));
        assert!(scene.nodes.iter().flat_map(|node| &node.outputs).any(|pin| pin.end == source));
        let sheet = Sheet { survey: &survey, scene: &scene, path: MANIFEST };
        let wire = Change::Feed(sink.to_owned(), Some(Ok(source.to_owned())));
        project = sheet.changed(wire).unwrap().0;
    }
    assert_eq!(Bench::of(&project).run(3).read("Panel.Out"), [18.0]);

    let scene = Scene::of(&Survey::of(aeacom("")), MANIFEST);
    let hall = scene.node("Hall").unwrap();
    assert!(hall.inputs.iter().any(|pin| pin.end == "Hall.Temp"));
    assert!(hall.outputs.iter().any(|pin| pin.end == "Hall.Light"));
}

#[test]
fn an_app_whose_stand_in_names_what_does_not_exist_is_refused() {
    let sound = image(&openbas("AO_1 = ROOM", "[wires]\n'Main.ROOM' = 'Panel.Temp'"));
    for stand_in in [
        StandIn { devices: vec![DeviceId::at(99)], ..StandIn::default() },
        StandIn { unwired: vec![ChannelId::at(999)], ..StandIn::default() },
    ] {
        let mut app = App::clone(sound.app());
        app.devices.last_mut().unwrap().stand_in = Some(stand_in);
        assert!(VerifiedApp::new(app).is_err());
    }
}
