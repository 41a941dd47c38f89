//! Units and decimals along wires, and the defaults of wires in the project file.

use plantroom_core::manifest::edit::Edit;
use plantroom_core::manifest::wire_defaults::set_default;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::unit;
use plantroom_testbench::bench::{application, diagram, image, report};

const SENSOR: &str = "[buses.b]
[devices.S]
bus = 'b'
unit = 1
registers.Temp = { address = 0, scale = 0.1, unit = '°C', decimals = 1 }
registers.Power = { address = 1, unit = 'W' }
registers.Flag = { address = 2, decimals = 0 }
registers.Shown = { address = 3, access = 'write' }
";

/// The script `A`, the diagram `D` and the sensor `S`, with `rest` at the end of the project file.
fn site(drawing: &str, rest: &str) -> Project {
    let programs = "programs.A = { source = 'a.upg', on_bad_input = 'run' }
        programs.D = { source = 'd.fbd', on_bad_input = 'run' }";
    let manifest = format!("format = 1\n{programs}\n{SENSOR}{rest}");
    let script = application("INPUTS In; OUTPUTS Out; ROUTINE Main BEGIN Out <- In * 2; END;");
    Project::of([(MANIFEST, &*manifest), ("a.upg", &*script), ("d.fbd", drawing)])
}

fn straight() -> String {
    diagram("In:input Out:output", "Out=In")
}

/// The unit and the decimals of each channel, like `°C/1`.
fn shown(project: &Project, names: &str) -> Vec<String> {
    let image = image(project);
    let describe = |name| {
        let channel = image.app().channels.iter().find(|channel| channel.name == name).unwrap();
        let shown = &channel.settings.presentation;
        format!(
            "{}/{}",
            shown.unit,
            shown.decimals.map_or(String::new(), |count| count.to_string())
        )
    };
    names.split(' ').map(describe).collect()
}

#[test]
fn a_unit_follows_wires_through_a_diagram_and_on_to_a_device_but_not_through_a_script() {
    let wires = "[wires]\n'S.Shown' = 'D.Out'\n'A.In' = 'D.Out'\n'D.In' = 'S.Temp'";
    let project = site(&straight(), wires);
    assert_eq!(report(&project), "");
    assert_eq!(shown(&project, "D.In D.Out A.In A.Out"), ["°C/1", "°C/1", "°C/1", "/"]);
    assert!(shown(&project, "S.Shown")[0].starts_with("°C"));
}

#[test]
fn an_input_keeps_its_own_unit_and_decimals() {
    let rest = "[wires]\n'A.In' = 'S.Temp'\n'D.In' = 'S.Temp'
        [channels]\n'A.In'.decimals = 3\n'D.In'.unit = 'degC'";
    let project = site(&straight(), rest);
    assert_eq!(report(&project), "");
    assert_eq!(shown(&project, "A.In D.In"), ["°C/3", "degC/1"]);
}

#[test]
fn a_unit_passes_the_blocks_that_keep_it_and_no_others() {
    let drawing = diagram(
        "In:input Smooth:Filter Hot:Greater Twice:Multiply Out:output",
        "Smooth.In=In Hot.A=Smooth.Out Twice.A=In Out=Smooth.Out",
    );
    let project = site(&drawing, "[wires]\n'D.In' = 'S.Temp'");
    let names = "D.Out D.Hot.A D.Hot.Out D.Twice.Out D.Smooth.Seconds";
    assert_eq!(shown(&project, names), ["°C/1", "°C/1", "/", "/", "/"]);
    let of_switch = site(&drawing, "[wires]\n'D.In' = 'S.Flag'");
    assert_eq!(shown(&of_switch, "D.Smooth.In D.Out"), ["/0", "/"]);
}

#[test]
fn a_unit_enters_a_nested_diagram_and_comes_from_a_parameter() {
    let outer = diagram("Set:parameter Part:Inner Out:output", "Part.In=Set Out=Part.Out");
    let mut project = site(&outer, "[parameters.'D.Set']\nunit = 'Pa'");
    project.files.insert("inner.fbd".to_owned(), straight().replace("'D'", "'Inner'"));
    assert_eq!(shown(&project, "D.Part.In D.Part.Out D.Out"), ["Pa/", "Pa/", "Pa/"]);
}

#[test]
fn a_loop_of_wires_shares_one_unit() {
    let rest = "[wires]\n'D.In' = 'D.Out'\n[channels]\n'D.Out'.unit = 'kW'";
    assert_eq!(shown(&site(&straight(), rest), "D.In"), ["kW/"]);
}

#[test]
fn a_mismatch_is_a_warning_that_names_both_ends_and_the_project_still_compiles() {
    let project = site(&straight(), "[wires]\n'A.In' = 'S.Power'\n[channels]\n'A.In'.unit = 'kW'");
    assert!(report(&project).contains("`S.Power` is in W, but it feeds `A.In`, which is in kW"));
    assert_eq!(shown(&project, "A.In"), ["kW/"]);
}

#[test]
fn a_mismatch_within_a_diagram_is_shown_in_its_file() {
    let rest = "[wires]\n'D.In' = 'S.Temp'\n[channels]\n'D.Out'.unit = '°F'";
    let report = report(&site(&straight(), rest));
    assert!(report.contains("`D.In` is in °C, but it feeds `D.Out`, which is in °F"), "{report}");
    assert!(report.contains("d.fbd:"), "{report}");
}

#[test]
fn a_block_that_picks_between_two_units_is_a_mismatch() {
    let drawing = diagram("In:input Other:input Most:Maximum", "Most.A=In Most.B=Other");
    let rest = "[channels]\n'D.In'.unit = '°C'\n'D.Other'.unit = '°F'";
    assert!(report(&site(&drawing, rest)).contains("this block's inputs must have one unit"));
}

#[test]
fn a_scale_or_a_maths_function_stops_the_unit_and_the_warning() {
    let rest = "[wires]\n'A.In' = 'S.Power'\n'D.In' = 'S.Power'\n[channels]
        'A.In' = { unit = 'kW', scale = 0.001 }\n'D.In' = { maths = { function = 'sum' } }";
    let project = site(&straight(), rest);
    assert_eq!(report(&project), "");
    assert_eq!(shown(&project, "A.In D.In"), ["kW/", "/"]);
}

#[test]
fn spellings_of_one_unit_and_unknown_units_do_not_differ() {
    let alike = [
        "°C|degC|deg C|ºC|℃|C|Celsius|° C",
        "m³/h|m3/h|M3/H|m^3/hr",
        "kWh|KWH|kW·h",
        "%|%RH|% r.F.",
        "rpm|1/min",
        "Ω|Ohm",
        "bar|widgets",
    ];
    for spellings in alike {
        let (first, others) = spellings.split_once('|').unwrap();
        for other in others.split('|') {
            assert!(!unit::differ(first, other), "{first} and {other}");
            assert!(other == "widgets" || unit::symbol(other).is_some(), "{other}");
        }
    }
    for (one, other) in [("degC", "°F"), ("W", "kW"), ("mW", "MW"), ("kW", "kWh"), ("l/s", "m3/h")]
    {
        assert!(unit::differ(one, other), "{one} and {other}");
    }
}

#[test]
fn a_wire_gains_and_loses_its_default_and_keeps_its_comment() {
    let plain = "[wires]\n\"A.In\" = \"S.Temp\" # outdoors\n";
    let mut manifest = Edit::parse(plain).unwrap();
    set_default(&mut manifest, "A.In", Some(-5.0));
    let with_default = "[wires]\n\"A.In\" = { source = \"S.Temp\", default = -5 } # outdoors\n";
    assert_eq!(manifest.text(), with_default);
    set_default(&mut manifest, "A.In", None);
    assert_eq!(manifest.text(), plain);

    let mut headed = Edit::parse("[wires.\"A.In\"]\nsource = \"S.Temp\"\n").unwrap();
    set_default(&mut headed, "A.In", Some(2.5));
    assert_eq!(headed.text(), "[wires.\"A.In\"]\nsource = \"S.Temp\"\ndefault = 2.5\n");
}
