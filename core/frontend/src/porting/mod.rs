//! How a language says that a place in a program rests on a reading of ours, or on hardware that we lack.
//!
//! Its [`KeywordTable`] holds the words: what we took the manual to mean, and what to verify or wire. The porting
//! report and the end of the language's page are both made from that table. While it compiles, the language only
//! leaves [`Notes`] of where each keyword or construct stands, with the builder's `note_` methods.

mod notes;
mod table;

pub use notes::{Notes, Site, Subject};
pub use table::{KeywordTable, Row, State, TableError};
