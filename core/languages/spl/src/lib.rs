//! The front end for BaWiT SPL ASM. `docs/spl.md` defines the language.
//!
//! `lexer` splits a line into tokens, `parser` makes a program's `syntax` of them, and `lower` turns each action into
//! a handler. `front_end` is what the compiler sees.

mod front_end;
mod includes;
mod lexer;
mod lower;
mod parser;
mod syntax;
mod vocabulary;

pub use front_end::Spl;
