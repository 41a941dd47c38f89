//! The answer to `preview`.

use serde::{Deserialize, Serialize};

/// What a push would do to the running app.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Changes {
    /// The files that are new, changed or gone.
    pub files: Vec<String>,
    /// The values and buffers that start afresh.
    pub added: Vec<String>,
    /// Those whose state is lost.
    pub removed: Vec<String>,
    /// Those that stay, but get another value at once.
    pub reset: Vec<ValueChange>,
    /// Those that were tuned on site and stay so; `to` is what the project would give them.
    pub tuned: Vec<ValueChange>,
}

/// A value before and after a push.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValueChange {
    pub name: String,
    pub from: f64,
    pub to: f64,
}
