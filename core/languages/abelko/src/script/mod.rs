//! What UltraScript and WMPro share: they are two dialects of one language.
//!
//! Text goes through [`lexer`] and [`parser`] to the tree in [`syntax`], and through [`lower`] to the IR. Each dialect
//! adds the outermost part of its grammar, and says how its programs are put together. Nothing here imports either.

pub mod editor;
pub mod lexer;
pub mod library;
pub mod lower;
pub mod name;
pub mod parser;
pub mod readings;
pub mod scope;
pub mod syntax;
pub mod words;
