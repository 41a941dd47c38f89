//! Released items that something else has replaced. They stay so that programs written against them still compile.

use crate::language::Language;

impl Language {
    /// The first six languages of programs. The length is part of the type, so no language can be added here.
    #[deprecated(note = "use `Language::FOR_PROGRAMS`")]
    pub const NAMES: [(&str, Self); 6] =
        *Self::FOR_PROGRAMS.first_chunk().expect("none is ever removed");
}
