//! What the statements of a program saw in one of its scans. A scan is one run of the program, at one tick.

use serde::{Deserialize, Serialize};

/// One scan of one program.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scan {
    /// All that have code, in the order of that code.
    pub statements: Vec<ScannedStatement>,
}

/// A statement that ran several times is told of as it last ran.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ScannedStatement {
    /// As the running app's source has it. An editor finds its own statement by this, wherever that has moved.
    pub text: String,
    /// Unless it ran, its values mean nothing.
    pub ran: bool,
    /// Each named value that it can read or write.
    pub values: Vec<ScannedValue>,
    /// The channels that it asked the quality of, each with whether it was good.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub qualities: Vec<(String, bool)>,
}

/// A value as a statement found it, and as it left it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ScannedValue {
    pub name: String,
    pub before: f64,
    pub after: f64,
}
