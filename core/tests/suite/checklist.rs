//! The rules of the commissioning checklist.

use plantroom_core::checklist::{ChecklistError, Entry};
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::protocol::{Checklist, Command, Notice, Request, Standing, Verdict};
use plantroom_core::simulator::{Misbehaviour, Simulator};
use plantroom_core::time::WallTime;
use plantroom_testbench::all_examples;
use plantroom_testbench::bench::{Bench, diagram, image};

const SITE: &str = "format = 1
programs.D = { source = 'd.fbd', on_bad_input = 'run' }
buses.b = {}
[devices.Io]
bus = 'b'
unit = 3
registers.Temp = { table = 'input', address = 10, type = 'int16', scale = 0.1, unit = 'degC' }
registers.Valve = { address = 4, access = 'write' }
[wires]
'D.In' = 'Io.Temp'
'Io.Valve' = 'D.Out'
";
const ALL: &str = "Io.Temp Io.Valve D.Spare";

fn project(manifest: &str) -> Project {
    let drawing = diagram("In:input Spare:input Out:output", "Out=In");
    Project::of([(MANIFEST, manifest), ("d.fbd", &*drawing)])
}

fn running(manifest: &str) -> Bench {
    let mut bench = Bench::of(&project(manifest));
    bench.put("Io.Temp", 21.0).run(4);
    bench
}

fn entry() -> Entry {
    Entry { by: "fitter".to_owned(), time: WallTime(1000), remark: " by the door ".to_owned() }
}

fn verify(
    list: &mut Checklist,
    bench: &Bench,
    names: &str,
    verdict: Verdict,
) -> Result<(), ChecklistError> {
    let names: Vec<_> = names.split(' ').map(str::to_owned).collect();
    list.verify(&bench.0.target, &names, verdict, &entry())
}

fn sign(list: &mut Checklist, bench: &Bench) -> Result<(), ChecklistError> {
    let digest = list.sheet(&bench.0.target).digest;
    list.sign(&bench.0.target, "Site engineer", &digest, &entry())
}

fn signed() -> Checklist {
    let bench = running(SITE);
    let mut list = Checklist::default();
    verify(&mut list, &bench, ALL, Verdict::Pass).unwrap();
    sign(&mut list, &bench).unwrap();
    list
}

/// Stored verdicts are compared with these words, so no release may change them.
#[test]
fn the_sheet_lists_where_the_app_meets_the_plant_in_words_that_stay() {
    let sheet = Checklist::default().sheet(&running(SITE).0.target);
    let mut lines = Vec::new();
    for row in &sheet.rows {
        let setup = &row.setup;
        lines
            .push(format!("{} | {} | {} | {}", row.name, setup.address, setup.scale, setup.wiring));
    }
    let expected = [
        "Io.Temp | b, unit 3, input 10 | int16 × 0.1, °C | to D.In",
        "Io.Valve | b, unit 3, holding 4 | uint16, °C | from D.Out",
        "D.Spare |  |  | ",
    ];
    assert_eq!(lines, expected);
    assert_eq!(sheet.rows[1].override_point.as_deref(), Some("D.Out"));
}

#[test]
fn a_verdict_records_the_user_the_time_the_value_and_the_remark() {
    let list = signed();
    let verification = &list.verifications["Io.Temp"];
    assert_eq!((&*verification.by, verification.time), ("fitter", WallTime(1000)));
    assert!(verification.seen.starts_with("21") && verification.seen.ends_with(" degC"));
    assert_eq!(verification.remark, "by the door");
}

#[test]
fn a_changed_address_scale_or_wiring_must_be_verified_again_and_ends_the_signature() {
    let changes = [
        ("address = 10", "address = 11", "address"),
        ("unit = 3", "unit = 4", "address"),
        ("scale = 0.1", "scale = 0.01", "scale"),
        ("'int16'", "'uint16'", "scale"),
        ("'D.In' =", "'D.Spare' =", "wiring"),
        ("[wires]", "[channels]\n'D.In'.offset = 2\n[wires]", "wiring"),
    ];
    let list = signed();
    for (old, new, part) in changes {
        let sheet = list.sheet(&running(&SITE.replace(old, new)).0.target);
        assert_eq!(sheet.rows[0].standing(), Standing::Changed, "{new}");
        assert!(sheet.rows[0].changes()[0].starts_with(&format!("The {part} has")), "{new}");
        assert!(!sheet.is_signed(), "{new}");
    }
}

#[test]
fn a_change_that_moves_no_point_leaves_the_list_signed() {
    let edited = SITE
        .replace("'degC'", "'°C', description = 'Flow'")
        .replace("unit = 3", "unit = 3\ninterval = '2s'");
    assert!(signed().sheet(&running(&edited).0.target).is_signed());
}

#[test]
fn a_new_point_or_a_new_verdict_ends_the_signature() {
    let mut list = signed();
    let extended = SITE.replace("[wires]", "registers.More.address = 9\n[wires]");
    assert!(!list.sheet(&running(&extended).0.target).is_signed());
    let bench = running(SITE);
    verify(&mut list, &bench, "Io.Valve", Verdict::Fail).unwrap();
    assert!(!list.sheet(&bench.0.target).is_signed());
}

#[test]
fn a_scripted_devices_points_follow_its_address_and_its_driver() {
    let project = all_examples().remove("mbus-heat-meter").unwrap();
    let mut list = Checklist::default();
    verify(&mut list, &Bench::of(&project), "North.Energy", Verdict::Skip).unwrap();
    let standing_after = |path: &str, old: &str, new: &str| {
        let mut edited = project.clone();
        let text = edited.files[path].replacen(old, new, 1);
        assert_ne!(text, edited.files[path]);
        edited.files.insert(path.to_owned(), text);
        let sheet = list.sheet(&Bench::of(&edited).0.target);
        assert!(sheet.rows.iter().all(|row| row.name != "North.Address"));
        sheet.rows.iter().find(|row| row.name == "North.Energy").unwrap().standing()
    };
    assert_eq!(standing_after(MANIFEST, "Address = 1", "Address = 7"), Standing::Changed);
    assert_eq!(standing_after("heat-meter.upg", "1000", "100"), Standing::Changed);
    let commented = standing_after("heat-meter.upg", "\n", "\n% A note.\n");
    assert_eq!(commented, Standing::Judged(Verdict::Skip));
}

#[test]
fn a_point_of_a_dead_device_can_fail_and_cannot_pass() {
    let mut bench = running(SITE);
    bench.0.set_misbehaviour("Io", Misbehaviour::Silent).unwrap();
    bench.run(10);
    let mut list = Checklist::default();
    for names in ["D.Spare Io.Temp", "Io.Valve"] {
        let refusal = verify(&mut list, &bench, names, Verdict::Pass).unwrap_err();
        assert!(refusal.to_string().ends_with("since its device does not answer"));
    }
    assert_eq!(list, Checklist::default());
    verify(&mut list, &bench, "Io.Temp", Verdict::Fail).unwrap();
    assert_eq!(list.verifications["Io.Temp"].seen, "no value");
}

#[test]
fn an_overridden_output_passes_as_by_hand_and_an_overridden_input_does_not_pass() {
    let mut bench = running(SITE);
    bench.start_override("D.Out", 40.0, None, "fitter").unwrap();
    bench.start_override("D.Spare", 1.0, None, "fitter").unwrap();
    bench.run(3);
    let mut list = Checklist::default();
    verify(&mut list, &bench, "Io.Valve", Verdict::Pass).unwrap();
    let seen = &list.verifications["Io.Valve"].seen;
    assert!(seen.starts_with("40") && seen.ends_with(", by hand"), "{seen}");
    let refusal = verify(&mut list, &bench, "D.Spare", Verdict::Pass).unwrap_err();
    assert!(refusal.to_string().contains("it is overridden"));
}

#[test]
fn signing_needs_every_point_a_name_and_the_sheet_as_it_is() {
    let bench = running(SITE);
    let target = &bench.0.target;
    let mut list = Checklist::default();
    verify(&mut list, &bench, "Io.Temp", Verdict::Fail).unwrap();
    let unfinished = ChecklistError::Unfinished("1 failed, 2 to verify".to_owned());
    assert_eq!(sign(&mut list, &bench), Err(unfinished));
    let earlier = list.sheet(target).digest;
    verify(&mut list, &bench, "Io.Valve D.Spare", Verdict::Skip).unwrap();
    assert_eq!(
        list.sign(target, "Site engineer", &earlier, &entry()),
        Err(ChecklistError::Outdated)
    );
    assert_eq!(list.sign(target, " ", &earlier, &entry()), Err(ChecklistError::WrongName));
    sign(&mut list, &bench).unwrap();
    assert!(list.sheet(target).is_signed());
}

#[test]
fn the_simulator_takes_no_verdict() {
    let mut simulator = Simulator::default();
    simulator.handle(&Request { id: 1, command: Command::push(image(&project(SITE)).bytes()) });
    let names = vec!["Io.Temp".to_owned()];
    let command =
        Command::Verify { names, verdict: Verdict::Pass, remark: String::new(), base: None };
    let refusal = Notice::Refused { id: 2, message: "only a gateway can do that".to_owned() };
    assert_eq!(simulator.handle(&Request { id: 2, command }).pop(), Some(refusal));
}
