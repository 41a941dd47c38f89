//! What the docs show must work.

use plantroom_core::diagram::Palette;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_testbench::bench::{Bench, HEATING, assert_scenarios_pass, image, report};

const BACNET: &str = include_str!("../../../docs/bacnet.md");
const BUSES: &str = include_str!("../../../docs/buses.md");
const CARETAKER: &str = include_str!("../../../docs/caretaker.md");
const COMMISSIONING: &str = include_str!("../../../docs/commissioning.md");
const DIAGRAMS: &str = include_str!("../../../docs/diagrams.md");
const DRIVERS: &str = include_str!("../../../docs/drivers.md");
const INTEGRATIONS: &str = include_str!("../../../docs/integrations.md");
const LADDER: &str = include_str!("../../../docs/ladder.md");
const MESSAGES: &str = include_str!("../../../docs/messages.md");
const OPENBAS: &str = include_str!("../../../docs/openbas.md");
const PROJECT_FILE: &str = include_str!("../../../docs/project-file.md");
const SCENARIOS: &str = include_str!("../../../docs/scenarios.md");
const STAND_INS: &str = include_str!("../../../docs/stand-ins.md");
const SPL: &str = include_str!("../../../docs/spl.md");
const STRESS: &str = include_str!("../../../docs/stress.md");
const TASK_FILES: &str = include_str!("../../../docs/task-files.md");
const TUTORIAL: &str = include_str!("../../../docs/tutorial.md");
const ULTRASCRIPT: &str = include_str!("../../../docs/ultrascript.md");
const WMPRO: &str = include_str!("../../../docs/wmpro.md");

/// The page's listings in the language `fence`. There must be at least one.
fn examples<'t>(page: &'t str, fence: &str) -> Vec<&'t str> {
    let mut found = Vec::new();
    for after_opening in page.split(&format!("```{fence}\n")).skip(1) {
        let (listing, _) = after_opening.split_once("```").unwrap();
        found.push(listing);
    }
    assert!(!found.is_empty(), "the page has no `{fence}` listing");
    found
}

#[test]
fn the_examples_compile() {
    for script in examples(ULTRASCRIPT, "ultra") {
        image(&Project::of([("a.upg", script)]));
    }
    image(&Project::of([("a.gps", examples(WMPRO, "wmpro")[0])]));
    let device = "format = 1\nbuses.b = {}\ndevices.D = { bus = 'b', source = 'd.upg' }";
    let projects = [
        Project::of([(MANIFEST, device), ("d.upg", examples(DRIVERS, "ultra")[0])]),
        Project::of([(MANIFEST, examples(BUSES, "toml")[0])]),
        Project::of([(MANIFEST, &*examples(BUSES, "toml")[..2].concat())]),
        Project::of([(MANIFEST, examples(COMMISSIONING, "toml")[0])]),
        Project::of([("d.fbd", examples(DIAGRAMS, "toml")[0])]),
    ];
    for project in &projects {
        assert_eq!(report(project), "");
    }
}

#[test]
fn the_tutorial_and_the_pages_on_testing_pass_their_scenarios() {
    let scripts = examples(TUTORIAL, "ultra");
    let settings = examples(TUTORIAL, "toml").concat();
    let project = Project::of([
        (MANIFEST, &*settings),
        ("main.upg", scripts[0]),
        ("room.upg", scripts[1]),
        ("checks.scenario", examples(TUTORIAL, "scenario")[0]),
    ]);
    assert_eq!(report(&project), "");
    assert_scenarios_pass(&project);
    let scenarios = examples(SCENARIOS, "scenario");
    assert_scenarios_pass(&Project::of(HEATING.into_iter().chain([("a.scenario", scenarios[0])])));
    let with_rules =
        [("a.scenario", scenarios[0]), ("rules.scenario", examples(STRESS, "scenario")[0])];
    assert_scenarios_pass(&Project::of(HEATING.into_iter().chain(with_rules)));
}

#[test]
fn the_openbas_and_integration_examples_compile() {
    for script in [examples(OPENBAS, "openbas"), examples(LADDER, "openbas")].concat() {
        assert_eq!(report(&Project::of([("script_1.txt", script)])), "");
    }
    for page in [BACNET, CARETAKER, INTEGRATIONS, MESSAGES] {
        let mut project = Project::of(HEATING);
        project.files.get_mut(MANIFEST).unwrap().extend(examples(page, "toml"));
        assert_eq!(report(&project), "");
    }
}

#[test]
fn the_page_on_stand_ins_passes_its_scenario() {
    assert_scenarios_pass(&Project::of([
        (MANIFEST, examples(STAND_INS, "toml")[0]),
        ("script_1.txt", examples(STAND_INS, "openbas")[0]),
        ("a.scenario", examples(STAND_INS, "scenario")[0]),
    ]));
}

#[test]
fn the_first_listings_of_spl_and_of_task_files_give_what_their_pages_show() {
    let counter = Project::of([("count.spl", examples(SPL, "spl")[0])]);
    assert_eq!(report(&counter), "");
    assert_eq!(Bench::of(&counter).run(16).read("CNT[0] Lamp"), [3.0, 1.0]);
    let frost = Project::of([("frost.txt", examples(TASK_FILES, "taskfile")[0])]);
    assert_eq!(report(&frost), "");
    assert_eq!(Bench::of(&frost).put("U3.H20", 2.0).run(2).read("RELAY_1"), [1.0]);
}

#[test]
fn every_block_is_listed_in_the_page_on_diagrams() {
    for block in Palette::default().all() {
        assert!(DIAGRAMS.contains(&format!("`{}`", block.name)), "{}", block.name);
    }
}

#[test]
fn the_example_of_a_summarys_rows_compiles() {
    let listing = examples(PROJECT_FILE, "toml").into_iter().find(|text| text.contains("rows = ["));
    let mut project = Project::of(HEATING);
    project.files.get_mut(MANIFEST).unwrap().push_str(listing.unwrap());
    assert_eq!(report(&project), "");
}
