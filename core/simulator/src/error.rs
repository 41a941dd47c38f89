//! Why a simulation cannot start, or refuses what it is asked.

use jiff::civil::DateTime;
use plantroom_fieldbus::Outcome;
use plantroom_model::app::UnknownPoint;
use plantroom_runtime::{CommandError, ProbeError};

/// A refusal by a simulation. The user is shown these words.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SimulationError {
    #[error("{0} is out of range")]
    StartOutOfRange(DateTime),
    #[error("there is no such scenario")]
    UnknownScenario,
    /// With the message of its first diagnostic.
    #[error("{0}")]
    MistakeInScenario(String),
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
    /// The hint suggests the nearest name, or is empty.
    #[error("there is no device named `{name}`{hint}")]
    UnknownDevice { name: String, hint: String },
    #[error(transparent)]
    Runtime(#[from] CommandError),
    #[error(transparent)]
    ProbeRefused(#[from] ProbeError),
    #[error("{0}")]
    ProbeFailed(Outcome),
    #[error("the bus is too busy")]
    BusTooBusy,
}
