//! Random projects in every language, to hold one way of running an app against another.
//!
//! Each language's file gives a `program`, and `site` puts that in a project. Every project compiles, perhaps with
//! warnings. Run the strategies with [`crate::damage::seeded`], so that each run tries the same cases.

mod diagram;
mod grammar;
mod openbas;
mod program;
mod site;
mod spl;
mod task_file;
mod ultra;
mod wmpro;

use program::Program;
use proptest::prelude::*;
use proptest::strategy::Union;
pub use site::RandomProject;

/// The language of a project's main program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Ultra,
    Wmpro,
    Diagram,
    Openbas,
    TaskFile,
    Spl,
}

/// A project whose main program is in any language.
pub fn any_project() -> BoxedStrategy<RandomProject> {
    Union::new(Language::ALL.map(project_in)).boxed()
}

/// A project whose program `A` is in `language`. It may have a second program, in any language.
pub fn project_in(language: Language) -> BoxedStrategy<RandomProject> {
    let partner = Union::new(Language::ALL.map(|other| other.program("B")));
    site::around(language.program("A"), partner.boxed())
}

/// What to give a project's inputs: a row for each second, for [`RandomProject::wiggle`].
pub fn input_rows(seconds: usize) -> impl Strategy<Value = Vec<[f64; 3]>> {
    // Logic needs exact zeros, and comparisons need values that are equal now and then.
    let value = prop_oneof![
        2 => Just(0.0),
        2 => (-3..10).prop_map(f64::from),
        3 => -3.0..3.0f64,
        1 => -1e6..1e6f64,
    ];
    prop::collection::vec(prop::array::uniform3(value), seconds)
}

impl Language {
    pub const ALL: [Self; 6] =
        [Self::Ultra, Self::Wmpro, Self::Diagram, Self::Openbas, Self::TaskFile, Self::Spl];

    fn program(self, name: &'static str) -> BoxedStrategy<Program> {
        match self {
            Self::Ultra => ultra::program(name).boxed(),
            Self::Wmpro => wmpro::program(name).boxed(),
            Self::Diagram => diagram::program(name).boxed(),
            Self::Openbas => openbas::program(name).boxed(),
            Self::TaskFile => task_file::program(name).boxed(),
            Self::Spl => spl::program(name).boxed(),
        }
    }
}
