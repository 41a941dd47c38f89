//! All that can be wrong with a scenario, in the words that the user sees.

use plantroom_base::suggest::UnknownChoice;
use plantroom_base::time::DurationError;
use plantroom_model::app::{UnknownPoint, Unsettable};

use crate::condition::ConditionError;

/// A `hint` suggests the nearest name, or is empty.
#[derive(Debug, thiserror::Error)]
pub enum Mistake {
    #[error("a line cannot start with `{word}`{hint}")]
    UnknownWord { word: String, hint: String },
    #[error("write the start like `2026-01-05 07:00`")]
    MalformedStart,
    #[error("`start` comes first in its scenario")]
    LateStart,
    #[error("write it like `Outdoor = -5.5, Enable = on`")]
    MalformedAssignment,
    #[error("write it like `ramp Outdoor to 10 over 2h`")]
    MalformedRamp,
    #[error("`{0}` is not a number, `on` or `off`")]
    NotANumber(String),
    #[error("a time here is a whole number of seconds")]
    NotWholeSeconds,
    #[error("the project has no file `{0}`")]
    MissingFile(String),
    #[error("there is no device named `{name}`{hint}")]
    UnknownDevice { name: String, hint: String },
    #[error("`{0}` is not a channel")]
    NotAChannel(String),
    #[error("`{0}` is not an alarm")]
    NotAnAlarm(String),
    #[error("`{0}` is no action that can be raised")]
    NotAnAction(String),
    /// It differs from [`Unsettable::Wired`] in its advice, which is a scenario's own.
    #[error("`{name}` is written by `{writer}` on every tick; use `hold`")]
    Wired { name: String, writer: String },
    #[error("no time passes after this line, so it checks nothing")]
    IdleGuard,
    #[error("this scenario expects nothing")]
    NoCheck,
    #[error(transparent)]
    Unsettable(Unsettable),
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
    #[error(transparent)]
    UnknownFault(#[from] UnknownChoice),
    #[error(transparent)]
    Duration(#[from] DurationError),
    #[error(transparent)]
    Condition(#[from] ConditionError),
}
