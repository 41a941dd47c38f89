//! Small programs for the tests.

use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, report};

/// `lines` with the system's constants. A `|` with spaces around it also ends a line, so that a case fits in a table.
pub fn source(lines: &str) -> String {
    format!("#INCLUDE <system.spi> | {lines}\n").replace(" | ", "\n")
}

/// `before`, and then `lines` as the action for the reset.
pub fn booted(before: &str, lines: &str) -> String {
    format!("{before} | #action Boot action_sys Action_SYS_RST | MOV W[0], 0 | {lines} | #end")
}

/// `lines` as the program `P`, with `settings` in its project file.
pub fn project(lines: &str, settings: &str) -> Project {
    Project::of([
        ("plantroom.toml", &*format!("format = 1\nprograms.P.source = 'p.spl'\n{settings}")),
        ("p.spl", &*source(lines)),
    ])
}

/// The same, ready to run. It must have no warning.
#[track_caller]
pub fn program(lines: &str, settings: &str) -> Bench {
    let project = project(lines, settings);
    assert_eq!(report(&project), "");
    Bench::of(&project)
}
