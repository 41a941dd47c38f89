//! The standard blocks, which are applications. Every project can use them, and its own hide them by name.
//!
//! Diagrams in the field depend on these: add blocks and pins, but change none.

use plantroom_base::project::{File, FileId};

/// No project has as many files.
const FIRST_ID: usize = 1 << 30;

/// Each file's heading in the palette, its path and its text. No project's path has a colon.
const FILES: [(&str, &str, &str); 8] = [
    ("Arithmetic", "library:arithmetic.upg", include_str!("blocks/arithmetic.upg")),
    ("Comparison", "library:comparison.upg", include_str!("blocks/comparison.upg")),
    ("Logic", "library:logic.upg", include_str!("blocks/logic.upg")),
    ("Selection", "library:selection.upg", include_str!("blocks/selection.upg")),
    ("Timers", "library:timers.upg", include_str!("blocks/timers.upg")),
    ("Signals", "library:signals.upg", include_str!("blocks/signals.upg")),
    ("Control", "library:control.upg", include_str!("blocks/control.upg")),
    ("Quality", "library:quality.upg", include_str!("blocks/quality.upg")),
];

/// Each file, with its heading.
pub fn files() -> impl Iterator<Item = (&'static str, File<'static>)> {
    FILES.into_iter().enumerate().map(|(index, (heading, path, text))| {
        (heading, File { id: FileId::at(FIRST_ID + index), path, text })
    })
}

/// Whether `file` is one of [`files`].
pub fn holds(file: FileId) -> bool {
    (FIRST_ID..FIRST_ID + FILES.len()).contains(&file.index())
}
