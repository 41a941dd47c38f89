//! What names stand for while a script is lowered.

pub mod builtin;
pub mod property;
pub mod symbol;
