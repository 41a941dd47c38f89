//! What every language's crate is written against: the [`FrontEnd`] trait, the IR that it builds, and the
//! index that it fills in for the editor.
//!
//! Nothing here knows any one language.

pub mod devices;
pub mod index;
pub mod ir;
pub mod porting;

mod editing;
mod front_end;
mod lowering;

pub use editing::{Style, comments_above};
pub use front_end::FrontEnd;
pub use lowering::{Compiled, Findings, Lowering, Output, ProgramSource, source_file};
