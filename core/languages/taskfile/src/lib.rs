//! The front end for Novatek EM-486 task files. `docs/task-files.md` defines the language.
//!
//! `lexer` splits a line into words, `parser` makes a file's `syntax` of them, and `lower` turns one or more files
//! into a program. `front_end` is what the compiler sees.

mod front_end;
mod lexer;
mod lower;
mod parser;
mod syntax;
mod vocabulary;

pub use front_end::TaskFile;
