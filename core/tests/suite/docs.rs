//! What the docs show must work.

use plantroom_core::diagram::Palette;
use plantroom_core::project::{MANIFEST, Project};

use crate::bench::{image, report};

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
fn every_block_is_listed() {
    Palette::default().all().for_each(|block| {
        assert!(DIAGRAMS.contains(&format!("`{}`", block.name)), "{}", block.name)
    });
}
