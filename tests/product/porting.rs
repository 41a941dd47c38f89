//! `plantroom check --porting` and `plantroom listing`, as someone uses them who moves a plant.

use crate::harness::*;

const SCRIPT: &str = "APPLICATION Fan
  INPUTS Demand; OUTPUTS Steps;
  ROUTINE Main BEGIN
    Steps <- ROUND(Demand / 25);
  END;
END APPLICATION;
";

#[test]
fn a_file_a_project_and_an_image_are_reported_with_paths_that_lead_to_the_line() {
    let manifest = "format = 1\nprograms.Fan.source = 'fan.upg'\n";
    let folder = Folder::with(&[("site/plantroom.toml", manifest), ("site/fan.upg", SCRIPT)]);
    folder.run("build site -o site.img").ok();
    for (path, place) in
        [("site", "site/fan.upg"), ("site/fan.upg", "site/fan.upg"), ("site.img", "fan.upg")]
    {
        let report = folder.run(&format!("check --porting {path}")).ok();
        let line = format!(" {place}:4:14: Steps <- ROUND(Demand / 25);\n");
        assert!(report.contains(&line), "{report}");
        assert!(report.contains("To verify: Check the result"), "{report}");
    }
    assert!(!folder.run("check site").ok().contains("ROUND"));
}

#[test]
fn a_program_with_errors_gets_its_report_and_still_fails() {
    let folder = Folder::with(&[("fan.upg", &SCRIPT.replace("Demand;", "Need;"))]);
    let outcome = folder.run("check --porting fan.upg");
    assert!(outcome.stdout.contains("fan.upg:4:14"), "{}", outcome.stdout);
    assert!(outcome.stdout.contains("has 1 error"), "{}", outcome.stdout);
    assert!(outcome.stderr.contains("`Demand` is not declared"), "{}", outcome.stderr);
    assert_eq!(outcome.status, 1);
    folder.run("check --porting nowhere.upg").fails(1, "nowhere.upg");
}

#[test]
fn each_openbas_program_of_a_project_gets_a_listing() {
    let manifest = "format = 1
        programs = { Fan.source = 'fan.upg', East.source = 'east', West.source = 'west/script_1.txt' }";
    let folder = Folder::with(&[
        ("plantroom.toml", manifest),
        ("fan.upg", SCRIPT),
        ("east/script_def.txt", "DEFINE BO_1 = PUMP\n"),
        ("east/script_1.txt", "PUMP = BI_1\n"),
        ("west/script_1.txt", "AO_1 = AI_2\n"),
    ]);
    let listings = folder.run("listing .").ok();
    let titles: Vec<_> = listings.lines().filter(|line| line.starts_with("Listing")).collect();
    assert_eq!(
        titles,
        ["Listing: east/script_def.txt, east/script_1.txt", "Listing: west/script_1.txt"]
    );
    assert!(folder.run("listing east").ok().contains("PUMP = BI_1"));
    folder.run("listing fan.upg").fails(1, "fan.upg holds no OpenBAS script");
}
