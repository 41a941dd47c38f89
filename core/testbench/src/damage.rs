//! Damages sources and images, to show that nothing that is read can harm the compiler or the runtime.

use plantroom_core::app::App;
use plantroom_core::compile::compile;
use plantroom_core::image::Image;
use plantroom_core::project::Project;
use plantroom_core::simulator::{DEFAULT_START, Simulation};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::bench::{Bench, image, report};

/// One change to a project's text. Each number wraps around at the end of what it counts.
#[derive(Clone, Copy, Debug)]
pub struct Edit {
    file: usize,
    /// In characters, as the length is.
    position: usize,
    length: usize,
    /// Where the piece to insert is copied from. With none, a piece is cut out instead.
    source: Option<usize>,
}

/// The project of `files`, after `edits`.
pub fn mangle(files: &[(&str, &str)], edits: &[Edit]) -> Project {
    let mut project = Project::of(files.iter().copied());
    for edit in edits {
        let text = project.files.values_mut().nth(edit.file % files.len()).unwrap();
        *text = edited(text, edit);
    }
    project
}

/// One to three edits.
pub fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let numbers = (0..8usize, 0..5000usize, 1..30usize, prop::option::of(0..5000usize));
    let edit = numbers.prop_map(|(file, position, length, source)| Edit {
        file,
        position,
        length,
        source,
    });
    prop::collection::vec(edit, 1..4)
}

/// Makes a property test try the same cases in every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Whatever comes of it, there is an image that runs or an error that can be shown.
pub fn assert_handled(project: &Project) {
    if compile(project).image.is_some() {
        assert_finite(&Bench::of(project).run(3).0);
    } else {
        assert!(report(project).contains("error["));
    }
}

/// Damages each byte of the compiled part behind a right checksum, and runs whatever passes.
pub fn run_every_mutant(project: &Project) {
    let mut app = App::clone(image(project).app());
    // Without these two, which hold no code, there are far fewer bytes to try.
    app.zone = Default::default();
    app.source_map = Vec::new();
    let sound = postcard::to_allocvec(&app).unwrap();
    let mut refused = 0;
    let mut ran = 0;
    for position in 0..sound.len() {
        // A small change and a large one. Neither touches the top bit, which says that a number goes on.
        for flipped_bits in [0x01, 0x7c] {
            let mut bytes = sound.clone();
            bytes[position] ^= flipped_bits;
            let Ok(mutant) = postcard::from_bytes(&bytes) else { continue };
            match Image::new(&Project::default(), mutant) {
                Ok(image) => {
                    run_and_push_again(image);
                    ran += 1;
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 50 && ran > 50, "{refused} refused, {ran} ran");
}

fn edited(text: &str, edit: &Edit) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let count = characters.len();
    let piece_at = |position: usize| {
        let start = position % count;
        start..(start + edit.length).min(count)
    };
    let place = piece_at(edit.position);
    if let Some(source) = edit.source {
        let copy = characters[piece_at(source)].to_vec();
        characters.splice(place.start..place.start, copy);
    } else {
        characters.drain(place);
    }
    characters.into_iter().collect()
}

fn run_and_push_again(image: Image) {
    let mut simulation = Simulation::starting_at(image.clone(), DEFAULT_START).unwrap();
    simulation.step();
    simulation.replace(image);
    simulation.step();
    assert_finite(&simulation);
}

fn assert_finite(simulation: &Simulation) {
    assert!(simulation.target.frame().values.iter().all(|value| value.is_finite()));
}
