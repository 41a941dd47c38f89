//! `plantroom check --porting`, as someone uses it who moves a plant.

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
