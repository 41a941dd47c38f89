//! A summary's rows in the project file.

use plantroom_core::app::RowKind;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{image, project, report};

fn with_rows(rows: &str) -> Project {
    let settings = format!(
        "curves.'A.K'.points = [[0, 1]]\ncalendars.'A.C'.week = []\nsummaries.S.rows = [{rows}]\nsummaries.T = {{}}"
    );
    let mut project = project("OUTPUTS Y; CURVES K; CALENDARS C;", &settings);
    let plan = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10"></svg>"#;
    project.files.insert("plan.svg".to_owned(), plan.to_owned());
    project
}

#[test]
fn every_kind_of_row_reaches_the_app_in_its_order() {
    let project = with_rows(
        "{ text = 'a' }, { heading = 'b' }, { line = true }, { value = 'A.Y' }, { image = 'plan.svg', label = 'c' },
         { link = 'T' }, { curve = 'A.K' }, { calendar = 'A.C' }, { link = 'https://example.com/' }",
    );
    assert_eq!(report(&project), "");
    let image = image(&project);
    let kinds: Vec<_> = image.app().summaries[0].rows.iter().map(|row| row.kind).collect();
    assert_eq!(kinds[..8], RowKind::NAMES.map(|(_, kind)| kind));
    assert_eq!(image.app().summaries[0].rows[4].label, "c");
}

#[test]
fn a_wrong_row_is_reported() {
    for (row, message) in [
        ("{}", "a row needs just one of"),
        ("{ text = 'a', line = true }", "a row needs just one of"),
        ("{ text = 'a', label = 'b' }", "only an image or a link"),
        ("{ value = 'A.Z' }", "declares `A.Z`"),
        ("{ curve = 'A.C' }", "there is no curve named `A.C`"),
        ("{ image = 'plan.png' }", "plan.png"),
        ("{ link = 'ftp://example.com/' }", "there is no picture or summary"),
    ] {
        let found = report(&with_rows(row));
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn a_row_follows_its_renamed_file() {
    let text = "[summaries.S]\nrows = [{ image = \"a.png\" }, { text = \"a.png\" }]\n";
    let mut manifest = Edit::parse(text).unwrap();
    manifest.move_shown_file("a.png", "b.png");
    assert_eq!(manifest.text(), text.replacen("a.png", "b.png", 1));
}
