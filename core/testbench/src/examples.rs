//! The projects under `examples/`.

use std::path::Path;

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
