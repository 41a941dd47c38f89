//! Damages sources and images, to show that nothing that is read can harm the compiler or the runtime.

use plantroom_core::app::App;
use plantroom_core::compile::compile;
use plantroom_core::image::Image;
use plantroom_core::project::Project;
use plantroom_core::simulator::{DEFAULT_START, Simulation};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::bench::{Bench, image, report};

/// Cuts a piece out of one file, or copies a piece of it to another place.
pub fn mangle(files: &[(&str, &str)], edits: &[(usize, usize, usize, Option<usize>)]) -> Project {
    let mut project = Project::of(files.iter().copied());
    for &(file, at, length, from) in edits {
        let text = project.files.values_mut().nth(file % files.len()).unwrap();
        let mut characters: Vec<char> = text.chars().collect();
        let piece = |start: usize| {
            start % characters.len()..(start % characters.len() + length).min(characters.len())
        };
        let (place, copy) = (piece(at), from.map(|from| characters[piece(from)].to_vec()));
        match copy {
            Some(copy) => drop(characters.splice(place.start..place.start, copy)),
            None => drop(characters.drain(place)),
        }
        *text = characters.into_iter().collect();
    }
    project
}

pub fn edits() -> impl Strategy<Value = Vec<(usize, usize, usize, Option<usize>)>> {
    prop::collection::vec(
        (0..8usize, 0..5000usize, 1..30usize, prop::option::of(0..5000usize)),
        1..4,
    )
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Whatever comes of it, there is an image that runs or an error that can be shown.
pub fn assert_handled(project: &Project) {
    match compile(project).image {
        Some(_) => assert!(
            Bench::of(project).run(3).0.target.frame().values.iter().all(|value| value.is_finite())
        ),
        None => assert!(report(project).contains("error[")),
    }
}

/// Damages each byte of the compiled part behind a right checksum, and runs whatever passes.
pub fn run_every_mutant(project: &Project) {
    let mut app = App::clone(image(project).app());
    (app.zone, app.source_map) = Default::default();
    let sound = postcard::to_allocvec(&app).unwrap();
    let (mut refused, mut ran) = (0, 0);
    for (at, change) in (0..sound.len()).flat_map(|at| [(at, 0x01), (at, 0x7c)]) {
        let mut bytes = sound.clone();
        bytes[at] ^= change;
        let Ok(app) = postcard::from_bytes(&bytes) else { continue };
        let Ok(image) = Image::new(&Project::default(), app) else {
            refused += 1;
            continue;
        };
        let mut simulation = Simulation::new(image.clone(), DEFAULT_START).unwrap();
        simulation.step();
        simulation.replace(image);
        simulation.step();
        assert!(simulation.target.frame().values.iter().all(|value| value.is_finite()));
        ran += 1;
    }
    assert!(refused > 50 && ran > 50, "{refused} refused, {ran} ran");
}
