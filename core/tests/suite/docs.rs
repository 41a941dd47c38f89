//! What the docs show must work.

use plantroom_core::diagram::Palette;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_testbench::bench::{HEATING, assert_scenarios_pass, image, report};

const DIAGRAMS: &str = include_str!("../../../docs/diagrams.md");

fn examples<'t>(page: &'t str, fence: &str) -> Vec<&'t str> {
    let found: Vec<_> = page
        .split(&format!("```{fence}\n"))
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn the_examples_compile() {
    for script in examples(include_str!("../../../docs/ultrascript.md"), "ultra") {
        image(&Project::of([("a.upg", script)]));
    }
    image(&Project::of([("a.gps", examples(include_str!("../../../docs/wmpro.md"), "wmpro")[0])]));
    let device = "format = 1\nbuses.b = {}\ndevices.D = { bus = 'b', source = 'd.upg' }";
    let projects = [
        Project::of([
            (MANIFEST, device),
            ("d.upg", examples(include_str!("../../../docs/drivers.md"), "ultra")[0]),
        ]),
        Project::of([(MANIFEST, examples(include_str!("../../../docs/buses.md"), "toml")[0])]),
        Project::of([("d.fbd", examples(DIAGRAMS, "toml")[0])]),
    ];
    projects.iter().for_each(|project| assert_eq!(report(project), ""));
}

#[test]
fn the_tutorial_and_the_pages_on_testing_pass_their_scenarios() {
    let tutorial = include_str!("../../../docs/tutorial.md");
    let (scripts, settings) = (examples(tutorial, "ultra"), examples(tutorial, "toml").concat());
    let project = Project::of([
        (MANIFEST, &*settings),
        ("main.upg", scripts[0]),
        ("room.upg", scripts[1]),
        ("checks.scenario", examples(tutorial, "scenario")[0]),
    ]);
    assert_eq!(report(&project), "");
    assert_scenarios_pass(&project);
    let scenarios = examples(include_str!("../../../docs/scenarios.md"), "scenario");
    assert_scenarios_pass(&Project::of(HEATING.into_iter().chain([("a.scenario", scenarios[0])])));
}

#[test]
fn the_openbas_and_integration_examples_compile() {
    for script in examples(include_str!("../../../docs/openbas.md"), "openbas") {
        assert_eq!(report(&Project::of([("script_1.txt", script)])), "");
    }
    for page in
        [include_str!("../../../docs/integrations.md"), include_str!("../../../docs/messages.md")]
    {
        let mut project = Project::of(HEATING);
        project
            .files
            .entry(MANIFEST.to_owned())
            .and_modify(|manifest| manifest.extend(examples(page, "toml")));
        assert_eq!(report(&project), "");
    }
}

#[test]
fn every_block_is_listed() {
    Palette::default().all().for_each(|block| {
        assert!(DIAGRAMS.contains(&format!("`{}`", block.name)), "{}", block.name)
    });
}
