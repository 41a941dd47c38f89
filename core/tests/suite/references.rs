//! Renaming and deleting, in every place that names the thing.

use plantroom_core::assist::{Deletion, Part, RenameError, Survey};
use plantroom_core::changes::{Changes, ValueChange};
use plantroom_core::compile::compile;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::simulator::{DEFAULT_START, Simulation};
use plantroom_testbench::all_examples;
use plantroom_testbench::bench::report;

const SETTINGS: &str = r#"format = 1
name = "Hall"

# The only program.
[programs.Heat]
source = "heat.upg"
on_bad_input = "run"

[programs.Heater]
source = "other.upg"

[buses.line] # in the cabinet

[buses.bms]
kind = "tcp"

[devices.Meter]
bus = "line"
unit = 1

[devices.Meter.registers]
# From the manual.
Power = { table = "input", address = 0 }
Flow = { table = "input", address = 1 }

[devices.Meter.simulation.values]
Power = 4
Flow = "Heat.Out"

[slaves.Bms]
bus = "bms"
registers."Meter.Power" = { table = "input", address = 0 }

[wires]
"Heat.In" = { source = "Meter.Power", default = 0 } # the load
"Heater.In" = "Heat.Out"

[channels."Heat.Out"]
unit = "kW"

[channels."Heat.Out".maths]
function = "filter"

[alarms."line.Down"]
priority = "high"

[notifications.Night]
mail = "night@example.com"
alarms = "Heat.Stopped"

[notifications.Day]
mail = "day@example.com"
alarms = "Meter.Failed, line.Down, Heat.Stopped"

[summaries.All]
values = ["Heat.Out", "Meter.Power"]
rows = [{ text = "Heat" }, { value = "Heat.In" }]

[layout]
Heat = [0, 0]
"#;
const SCENARIOS: &str = "rule Heat is sane: never Heat.Out > 1000
scenario Heat follows Meter
inputs day.csv
set Meter.Power = 2.5 # Meter.Power
fail Meter
mend Meter
fail line
wait 10s
expect (Heat.Out+Heater.Out) >= 0 and line.Down >= 0

scenario The other one
wait 1s
expect Heater.Out >= 0
";
const PICTURE: &str = "format = 1
[symbols]
Heat = { kind = 'pump', at = [0, 0], label = 'Heat', run = 'Heat.Out', more = ['Meter.Power', 'Heat.In'] }
";

fn hall() -> Project {
    let script = |name| {
        format!(
            "APPLICATION {name} INPUTS In; OUTPUTS Out; ROUTINE R BEGIN Out <- In; END; END APPLICATION;"
        )
    };
    let project = Project::of([
        (MANIFEST, SETTINGS),
        ("heat.upg", &script("A")),
        ("other.upg", &script("B")),
        ("checks.scenario", SCENARIOS),
        ("day.csv", "t;meter.power [kW]\r\n0;1\r\n"),
        ("plant.picture", PICTURE),
    ]);
    assert_eq!(report(&project), "");
    project
}

fn renamed(part: &Part, new: &str) -> Result<Project, RenameError> {
    Survey::of(hall()).with_part_renamed(part, new)
}

fn register(device: &str, name: &str) -> Part {
    Part::Register { device: device.to_owned(), name: name.to_owned() }
}

#[test]
fn a_renamed_device_is_renamed_in_every_file_and_nothing_else_changes() {
    let after = renamed(&Part::Device("Meter".to_owned()), "Main").unwrap();
    assert_eq!(after.files[MANIFEST], SETTINGS.replace("Meter", "Main"));
    let scenarios = SCENARIOS
        .replace("set Meter", "set Main")
        .replace("l Meter", "l Main")
        .replace("d Meter", "d Main");
    assert_eq!(after.files["checks.scenario"], scenarios);
    assert_eq!(after.files["day.csv"], "t;Main.Power [kW]\r\n0;1\r\n");
    assert_eq!(after.files["plant.picture"], PICTURE.replace("'Meter.Power'", "\"Main.Power\""));
}

#[test]
fn a_renamed_program_leaves_texts_and_longer_names_alone() {
    let after = renamed(&Part::Program("Heat".to_owned()), "Värme").unwrap();
    let settings = SETTINGS
        .replace("Heat.", "Värme.")
        .replace(".Heat]", ".\"Värme\"]")
        .replace("Heat = [", "\"Värme\" = [");
    assert_eq!(after.files[MANIFEST], settings);
    assert_eq!(after.files["checks.scenario"], SCENARIOS.replace("Heat.", "Värme."));
    assert!(after.files["plant.picture"].contains("label = 'Heat', run = \"Värme.Out\""));
}

#[test]
fn a_renamed_bus_keeps_its_devices_its_slaves_and_its_alarm() {
    let after = renamed(&Part::Bus("line".to_owned()), "north").unwrap();
    assert_eq!(after.files[MANIFEST], SETTINGS.replace("line", "north"));
    assert_eq!(after.files["checks.scenario"], SCENARIOS.replace("line", "north"));
    let after = renamed(&Part::Bus("bms".to_owned()), "house").unwrap();
    assert_eq!(after.files[MANIFEST], SETTINGS.replace("bms", "house"));
}

#[test]
fn a_renamed_register_keeps_its_place_and_its_comment() {
    let after = renamed(&register("Meter", "Power"), "Load").unwrap();
    assert_eq!(after.files[MANIFEST], SETTINGS.replace("Power", "Load"));
    assert_eq!(after.files["day.csv"], "t;Meter.Load [kW]\r\n0;1\r\n");
}

#[test]
fn a_name_that_is_taken_or_is_no_name_is_refused() {
    let meter = Part::Device("Meter".to_owned());
    for (part, new, reason) in [
        (&meter, "Heat", "is taken"),
        (&meter, "line", "is taken"),
        (&meter, "a.b", "not a name"),
        (&meter, "", "not a name"),
        (&register("Meter", "Power"), "Flow", "is taken"),
        (&register("Meter", "Nothing"), "Other", "not one of the project's own"),
    ] {
        let refusal = renamed(part, new).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{new}: {refusal}");
    }
}

#[test]
fn renaming_at_the_cursor_finds_parts_and_reaches_scenarios() {
    let project = hall();
    for (path, before, wanted) in [
        (MANIFEST, "[buses.li", "fail Zed\n"),
        (MANIFEST, "source = \"Met", "fail Zed\n"),
        (MANIFEST, "source = \"Meter.Pow", "set Meter.Zed ="),
        ("heat.upg", "OUTPUTS Ou", "(Heat.Zed+Heater.Out)"),
    ] {
        let offset = project.files[path].find(before).unwrap() + before.len();
        let after = Survey::of(project.clone()).renamed(path, offset, "Zed");
        let after = after.unwrap_or_else(|error| panic!("{before}: {error}"));
        assert!(after.files["checks.scenario"].contains(wanted), "{before}");
        assert_eq!(report(&after), "", "{before}");
    }
}

#[test]
fn every_part_of_every_example_can_be_renamed_and_renamed_back() {
    for (example, project) in all_examples() {
        let manifest = Edit::parse(&project.files[MANIFEST]).unwrap();
        let survey = Survey::of(project.clone());
        for table in ["programs", "devices", "buses"] {
            for name in manifest.keys(&[table]) {
                let part = |name| Part::declared_at(&[table, name], &manifest).unwrap();
                let after = survey.with_part_renamed(&part(&name), "Zed");
                let after = after.unwrap_or_else(|error| panic!("{example} {name}: {error}"));
                let mut back = Survey::of(after).with_part_renamed(&part("Zed"), &name).unwrap();
                // Its task file was on the default bus, and has had to name it.
                if (&*example, table) == ("pump-station", "buses") {
                    let settings = back.files.get_mut(MANIFEST).unwrap();
                    *settings = settings.replace("0100\"\nbus = \"rs485\"\n", "0100\"\n");
                }
                assert_eq!(back, project, "{example} {name}");
            }
        }
    }
}

#[test]
fn a_thorough_deletion_leaves_no_problem_and_spares_the_rest() {
    let deletion = Deletion::of(&Survey::of(hall()), "heat.upg").unwrap();
    assert!(compile(&deletion.plain).image.is_none());
    let after = deletion.thorough;
    assert!(compile(&after).image.is_some(), "{}", report(&after));
    assert!(!report(&after).contains("Heat."), "{}", report(&after));
    let settings = &after.files[MANIFEST];
    assert!(!settings.contains("Heat.") && !settings.contains("Heat = "), "{settings}");
    assert!(
        settings.contains("values = [\"Meter.Power\"]\nrows = [{ text = \"Heat\" }]"),
        "{settings}"
    );
    assert!(settings.contains("alarms = \"Meter.Failed, line.Down\""), "{settings}");
    assert!(!settings.contains("Night"), "with no list, it would tell of every alarm");
    let scenarios = &after.files["checks.scenario"];
    assert!(scenarios.starts_with("# rule Heat is sane: never Heat.Out > 1000\n# scenario Heat"));
    assert!(scenarios.ends_with("\n\nscenario The other one\nwait 1s\nexpect Heater.Out >= 0\n"));
}

#[test]
fn deleting_a_drawn_block_takes_its_instances_out_of_other_diagrams() {
    let survey = Survey::of(all_examples().remove("air-handler").unwrap());
    let deletion = Deletion::of(&survey, "fan.fbd").unwrap();
    assert!(compile(&deletion.plain).image.is_none());
    assert!(compile(&deletion.thorough).image.is_some(), "{}", report(&deletion.thorough));
}

#[test]
fn a_register_of_a_shared_table_is_renamed_for_every_device_of_its_type() {
    let settings = "format = 1
[buses.line]
[device_types.Meter.registers]
Power = { address = 0 }
[devices.A]
bus = 'line'
unit = 1
type = 'Meter'
simulation.values.Power = 1
[devices.B]
bus = 'line'
unit = 2
type = 'Meter'
registers.Power = { address = 7 }
[summaries.All]
values = [\"A.Power\", \"B.Power\"]
";
    let survey = Survey::of(Project::of([(MANIFEST, settings)]));
    let after = survey.with_part_renamed(&register("A", "Power"), "Load").unwrap();
    assert_eq!(after.files[MANIFEST], settings.replace("Power", "Load"));
}

#[test]
fn what_was_tuned_on_site_becomes_the_projects_own_value() {
    for (example, name) in [("heating", "Heat.Comfort"), ("mbus-heat-meter", "North.Address")] {
        let mut project = all_examples().remove(example).unwrap();
        let tuned = vec![ValueChange { name: name.to_owned(), from: 22.0, to: 1.0 }];
        let mut manifest = Edit::of_project(&project).unwrap();
        Changes { tuned, ..Changes::default() }
            .write_tuning(&Survey::of(project.clone()).app, &mut manifest);
        project.files.insert(MANIFEST.to_owned(), manifest.text());
        let image = compile(&project).image.unwrap();
        let simulation = Simulation::starting_at(image, DEFAULT_START).unwrap();
        assert_eq!(simulation.target.runtime.value_named(name).unwrap(), 22.0, "{name}");
    }
}
