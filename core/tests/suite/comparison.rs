//! The difference between two versions of a project.

use plantroom_core::assist::Survey;
use plantroom_core::compare::{self, Change, SceneDifference};
use plantroom_core::diagram::edit::Sheet;
use plantroom_core::diagram::scene::Scene;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{MANIFEST, Project};

const DIAGRAM: &str = r#"format = 1
name = "Mix"
[blocks]
In = "input"
Gain = "parameter"
Mean = "Average"
Spare = "Average"
Out = "output"
[wires]
"Mean.A" = "In"
"Mean.B" = 3
"Spare.A" = "In"
Out = "Mean.Out"
[layout]
Mean = [200, 0]
"#;
const SETTINGS: &str = "format = 1
[programs.Mix]
source = 'mix.fbd'
[parameters.'Mix.Gain']
value = 2
";

fn drawn() -> Project {
    Project::of([(MANIFEST, SETTINGS), ("mix.fbd", DIAGRAM)])
}

fn edited(path: &str, replacements: &[(&str, &str)]) -> Project {
    let mut project = drawn();
    let text = project.files.get_mut(path).unwrap();
    for (old, new) in replacements {
        assert!(text.contains(old), "{old}");
        *text = text.replace(old, new);
    }
    project
}

fn on_sheet(new: Project, path: &str) -> SceneDifference {
    let survey = Survey::of(new);
    let scene = Scene::of(&survey, path);
    SceneDifference::between(&Survey::of(drawn()), Sheet { survey: &survey, scene: &scene, path })
}

fn marked_nodes(difference: &SceneDifference) -> Vec<String> {
    let describe = |marked: &compare::MarkedNode| {
        format!("{} {} {}", marked.change.word(), marked.node.name, marked.details.join("; "))
    };
    difference.nodes.iter().map(|marked| describe(marked).trim().to_owned()).collect()
}

fn unified(old: &[(&str, &str)], new: &[(&str, &str)]) -> String {
    let files =
        compare::files(&Project::of(old.iter().copied()), &Project::of(new.iter().copied()));
    files.iter().map(ToString::to_string).collect()
}

#[test]
fn changed_new_and_deleted_files_print_as_a_unified_diff() {
    let old = [("a.upg", "1\n2\n3\n4\n5\n6\n"), ("gone.upg", "x\n"), ("same.upg", "s")];
    let new = [("a.upg", "1\n2\n3\n4\nfive\n6\n"), ("new.upg", "y\n"), ("same.upg", "s")];
    assert_eq!(
        unified(&old, &new),
        "--- a.upg\n+++ a.upg\n@@ -2,5 +2,5 @@\n 2\n 3\n 4\n-5\n+five\n 6\n\
         --- gone.upg\n+++ /dev/null\n@@ -1,1 +0,0 @@\n-x\n\
         --- /dev/null\n+++ new.upg\n@@ -0,0 +1,1 @@\n+y\n"
    );
}

#[test]
fn a_photo_and_other_line_ends_get_a_remark_and_no_lines() {
    let text =
        unified(&[("a.upg", "1\n2\n"), ("p.png", "AA")], &[("a.upg", "1\r\n2"), ("p.png", "BB")]);
    assert!(
        text.contains("Only the ends of its lines differ.") && text.contains("It is an image"),
        "{text}"
    );
    assert!(!text.contains("@@"), "{text}");
}

#[test]
fn lines_are_marked_where_they_stand_in_the_new_text() {
    let marks = compare::marked_lines("a\nb\nc\nd\ne\nf\n", "new\na\nB\nc\ne\n");
    let removed = (5, Change::Removed);
    assert_eq!(marks, [(1, Change::Added), (3, Change::Changed), removed, removed]);
}

#[test]
fn huge_texts_with_nothing_in_common_differ_in_every_line() {
    let table = |mark: char| (0..60_000).map(|row| format!("{mark}{row}\n")).collect::<String>();
    let marks = compare::marked_lines(&table('a'), &table('b'));
    assert_eq!(marks.len(), 60_000);
}

#[test]
fn settings_differ_by_their_values_and_not_by_their_spelling() {
    let old = "[wires]\n[buses.line]\n[parameters.P]\nvalue = 2 # two\nmax = 5\n";
    let new = "buses.line.baud = 1200\nparameters.P = { max = 6, value = 2.0, unit = 'K' }\n";
    let found = compare::settings(&Edit::parse(old).unwrap(), &Edit::parse(new).unwrap());
    let found: Vec<_> = found.iter().map(|setting| setting.describe(1)).collect();
    assert_eq!(found, ["line baud: not set → 1200", "P max: 5 → 6", "P unit: not set → K"]);
}

#[test]
fn a_changed_constant_marks_its_pin_and_its_block() {
    let difference = on_sheet(edited("mix.fbd", &[("= 3", "= 5")]), "mix.fbd");
    assert_eq!(marked_nodes(&difference), ["changed Mean Mean.B: 3 → 5"]);
    assert_eq!((&*difference.constants[0].sink, &*difference.constants[0].old), ("Mean.B", "3"));
    assert_eq!(difference.wires, []);
}

#[test]
fn blocks_and_wires_that_come_and_go_are_marked() {
    let new = edited("mix.fbd", &[("Spare", "Other"), ("\"Mean.Out\"", "\"Other.Out\"")]);
    let difference = on_sheet(new, "mix.fbd");
    assert_eq!(
        marked_nodes(&difference),
        ["added Other", "changed Out Out: Mean.Out → Other.Out", "removed Spare"]
    );
    let mut wires: Vec<_> = difference
        .wires
        .iter()
        .map(|wire| format!("{} {}", wire.change.word(), wire.sink))
        .collect();
    wires.sort();
    assert_eq!(wires, ["added Other.A", "added Out", "removed Out", "removed Spare.A"]);
}

#[test]
fn a_setting_in_the_project_file_marks_its_block_and_its_program() {
    let new = edited(MANIFEST, &[("value = 2", "value = 4")]);
    assert_eq!(
        marked_nodes(&on_sheet(new.clone(), "mix.fbd")),
        ["changed Gain Mix.Gain value: 2 → 4"]
    );
    assert_eq!(marked_nodes(&on_sheet(new, MANIFEST)), ["changed Mix Mix.Gain value: 2 → 4"]);
}

#[test]
fn a_program_is_marked_for_other_logic_and_not_for_a_moved_block() {
    let moved = edited("mix.fbd", &[("[200, 0]", "[400, 40]")]);
    assert!(on_sheet(moved.clone(), "mix.fbd").is_empty());
    assert!(on_sheet(moved, MANIFEST).is_empty());
    let changed = on_sheet(edited("mix.fbd", &[("= 3", "= 5")]), MANIFEST);
    assert_eq!(marked_nodes(&changed), ["changed Mix mix.fbd differs"]);
}

#[test]
fn a_pictures_symbols_are_compared_by_their_names() {
    let picture =
        |symbols: &str| Project::of([("p.picture", &*format!("format = 1\n[symbols]\n{symbols}"))]);
    let pump = |name: &str, run: &str| {
        format!("{name} = {{ kind = 'pump', at = [0, 0], run = '{run}' }}\n")
    };
    let old = picture(&(pump("A", "X.A") + &pump("B", "X.B") + &pump("C", "X.C")));
    let new = picture(&(pump("A", "X.A") + &pump("B", "X.C") + &pump("D", "X.D")));
    let marked = compare::symbols(&old, &new, "p.picture");
    let marked: Vec<_> = marked.iter().map(|(symbol, change)| (&*symbol.name, *change)).collect();
    assert_eq!(marked, [("B", Change::Changed), ("D", Change::Added), ("C", Change::Removed)]);
}

#[test]
fn a_wire_that_gains_a_default_differs_in_that_alone() {
    let old = Edit::parse("wires.'A.In' = 'M.Power'").unwrap();
    let new = Edit::parse("wires.'A.In' = { source = 'M.Power', default = 9 }").unwrap();
    let found: Vec<_> =
        compare::settings(&old, &new).iter().map(|setting| setting.describe(1)).collect();
    assert_eq!(found, ["A.In default: not set → 9"]);
}
