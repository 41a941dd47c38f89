//! The projects under `examples/`.

use std::collections::BTreeMap;
use std::path::Path;

use plantroom_core::project::Project;

/// The named files of a folder under `examples/`, as a project.
#[macro_export]
macro_rules! example {
    ($folder:literal: $($file:literal)*) => {
        plantroom_core::project::Project::of([$(($file, $crate::example_file($folder, $file).as_str())),*])
    };
}

/// The text of one file of an example.
#[allow(clippy::disallowed_methods, reason = "only tests use this crate")]
pub fn example_file(folder: &str, file: &str) -> String {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    std::fs::read_to_string(examples.join(folder).join(file)).unwrap()
}

/// Every example with all of its files, by the name of its folder.
#[allow(clippy::disallowed_methods, reason = "only tests use this crate")]
pub fn all_examples() -> BTreeMap<String, Project> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let names_in = |folder: &Path| -> Vec<String> {
        let entries = std::fs::read_dir(folder).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    };
    let mut examples = BTreeMap::new();
    for folder in names_in(&root) {
        let mut project = Project::default();
        for file in names_in(&root.join(&folder)) {
            let text = example_file(&folder, &file);
            project.files.insert(file, text);
        }
        examples.insert(folder, project);
    }
    examples
}
