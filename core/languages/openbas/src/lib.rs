//! The front end for Mircom OpenBAS scripts, with its translator and its ladder. `docs/openbas.md` defines the
//! language.
//!
//! Text goes through `lexer` and `parser` to the statements of `syntax`, and `lower` turns those into IR. [`OpenBas`]
//! is how the compiler reaches it all. [`translate`] works on the tokens, and [`ladder`] on the statements.

mod comments;
mod files;
mod front_end;
mod highlight;
mod keywords;
pub mod ladder;
mod lexer;
pub mod listing;
mod lower;
mod objects;
mod parser;
mod released;
mod samples;
mod syntax;
mod terms;
mod translate;
mod vendor_error;

pub use files::{files_with, place_of};
pub use front_end::OpenBas;
pub use keywords::{KeywordLanguage, help};
pub use lexer::is_free_name;
#[allow(deprecated, reason = "the released name stays")]
pub use released::Tongue;
pub use samples::{Sample, sample_of, samples};
pub use translate::{keyword_language_of, translate};
