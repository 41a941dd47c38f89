//! The public items of the first release. A program that was written against them must go on compiling.
//!
//! Most of this test is that it compiles. It was written from that release's rustdoc output, so do not change it to
//! follow the code: keep a re-export, a deprecated alias or a deprecated function instead.
#![allow(
    deprecated,
    dead_code,
    unused_imports,
    reason = "old names are named here, and nothing is run"
)]
#![allow(clippy::all, reason = "each signature stands as it was released")]

mod paths;
mod shapes;

use plantroom_core::compile::compile;
use plantroom_core::language::Language;
use plantroom_core::project::Project;
use plantroom_core::simulator::{DEFAULT_START, Simulation};

#[test]
fn a_program_written_against_the_first_release_compiles_and_runs_a_script() -> Result<(), String> {
    let script = "APPLICATION A OUTPUTS X; ROUTINE R BEGIN X <- X + 2; END; END APPLICATION;";
    let files = [("counter".to_owned(), script.to_owned())].into();
    let project = Project { files, language: Some(Language::Ultra) };
    let mut simulation =
        Simulation::new(compile(&project).image.ok_or("no image")?, DEFAULT_START)?;
    simulation.step();
    assert_eq!(simulation.target.runtime.get("X")?, 2.0);
    Ok(())
}
