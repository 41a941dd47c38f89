//! A backup in a WMPro's own form, with lists, unused objects and readings: imported, and sent to a running app.

use plantroom_core::project::MANIFEST;
use plantroom_core::wmpro_http::{self, Import, ImportChoices};
use plantroom_testbench::bench::Bench;
use plantroom_testbench::damage::{edits, mangle, seeded};
use proptest::prelude::*;

use crate::wmpro_bank::{carry_out, get, plant, scripts, view};

const BACKUP: &str = include_str!("wmpro_backup/backup.par");

/// What both ways of taking the backup must come to.
const SETTINGS: [(&str, &str); 20] = [
    ("21x0", "Panncentral Öst"),
    ("501x1", "Framledning"),
    ("503x1", "0.5"),
    ("512x2", "340"),
    ("514x2z9", "1"),
    ("513x7", "0"),
    ("902x1", "2.5"),
    ("904x2", "0"),
    ("1100x1", "Hög framledning"),
    ("1108x1", "30"),
    ("1116x2", "0"),
    ("1305x1", "-20;0;20"),
    ("1307x2", "0"),
    ("1710x1", "159"),
    ("1705x1", ""),
    ("1712x0", "2026-12-25 7"),
    ("1912x0", "64;0;0;0;0;0;0;0;0;0"),
    ("2004x3", "15"),
    ("2005x3z1", "9"),
    ("2105x1", "21"),
];

fn import(backup: &str, scripts: Vec<(String, String)>) -> Import {
    wmpro_http::import(backup, &ImportChoices { scripts, time_zone: "Europe/Stockholm".to_owned() })
        .unwrap()
}

fn assert_settings(bench: &Bench) {
    for (short, value) in SETTINGS {
        assert_eq!(get(bench, short), value, "{short}");
    }
}

#[test]
fn a_backup_and_its_scripts_become_a_project_that_runs() {
    let import = import(BACKUP, scripts());
    let mut bench = Bench::of(&import.project);
    assert_settings(&bench);
    assert_eq!([get(&bench, "505x6"), get(&bench, "506x6"), get(&bench, "507x1")], ["7", "3", "0"]);
    assert_eq!(bench.app().reports[0].values, ["WMPro.CHANNEL[5]"]);
    assert_eq!(
        bench.run(40).read("WMPro.Burner WMPro.CHANNEL[3] WMPro.CHANNEL[4]"),
        [340.0, 50.0, 1.0]
    );

    let mut report = import.notes.join("\n");
    for left_out in &import.left_out {
        report += &format!("\n{} ({}): {}", left_out.parameters, left_out.lines, left_out.reason);
    }
    insta::assert_snapshot!(format!("{report}\n\n{}", import.project.files[MANIFEST]));
}

#[test]
fn a_running_app_takes_every_line_that_it_can_and_lists_the_others() {
    let mut bench = plant();
    let written =
        view(&bench).apply_file(&format!("{BACKUP}what is this\nRW p5x0y0z0=RESET\n")).unwrap();
    carry_out(&mut bench, written.commands);
    assert_settings(&bench);
    let skipped: Vec<_> = written.skipped.iter().map(ToString::to_string).collect();
    insta::assert_snapshot!(format!("{} applied\n{}", written.applied, skipped.join("\n")));
}

#[test]
fn a_setting_that_does_not_compile_costs_only_its_own_line() {
    let mut bench = plant();
    let file = "p501x1y0z0=One\np509x5y0z0=1\np510x5y0z0=7\np900x1y0z0=Two";
    let written = view(&bench).apply_file(file).unwrap();
    assert_eq!(written.skipped.iter().map(|entry| entry.line).collect::<Vec<_>>(), [2, 3]);
    carry_out(&mut bench, written.commands);
    assert_eq!([get(&bench, "501x1"), get(&bench, "900x1")], ["One", "Two"]);
}

#[test]
fn functions_are_counted_in_the_manuals_order_where_the_scripts_show_that() {
    let import = import("RWE p509x0y0z0=0;19;8", scripts());
    let bench = Bench::of(&import.project);
    assert_eq!([get(&bench, "509x2"), get(&bench, "509x3")], ["5", "6"]);
    assert!(import.notes.iter().any(|note| note.ends_with("WMPro's: 3.")), "{:?}", import.notes);
}

#[test]
fn scripts_that_are_missing_or_wrong_do_not_stop_the_settings() {
    let alone = import(BACKUP, Vec::new());
    assert_eq!(get(&Bench::of(&alone.project), "1105x1"), "85");
    let wrong = import(BACKUP, vec![("my script.txt".to_owned(), "ROUTINE".to_owned())]);
    assert!(wrong.notes[0].starts_with("The scripts have errors"), "{:?}", wrong.notes);
    assert_eq!(wrong.project.files["wmpro/my_script.txt.gps"], "ROUTINE");
    assert!(wrong.project.files[MANIFEST].contains("limit = 85"));
}

#[test]
fn what_is_no_backup_is_refused() {
    let refusal =
        |text: &str| wmpro_http::import(text, &ImportChoices::default()).unwrap_err().to_string();
    assert!(refusal("format = 1").contains("not a WMPro's backup"));
    assert!(refusal(&"\n".repeat(100_001)).contains("at most 100000 lines"));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_mangled_backup_is_handled(edits in edits()) {
        let text = &mangle(&[("backup.par", BACKUP)], &edits).files["backup.par"];
        Bench::of(&import(text, scripts()).project).run(2);
        let mut bench = plant();
        let written = view(&bench).apply_file(text).unwrap();
        carry_out(&mut bench, written.commands);
        prop_assert!(bench.run(2).0.target.frame().values.iter().all(|value| value.is_finite()));
    }
}
