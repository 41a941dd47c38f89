//! Why the simulator refuses a command.

use plantroom_api::recording::RecordingError;
use plantroom_api::target::{NO_APP, TargetError};
use plantroom_formats::image::ImageError;
use plantroom_model::app::UnknownPoint;
use plantroom_scenario::ConditionError;

use crate::error::SimulationError;

/// The client is sent these words.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("{NO_APP}")]
    NoApp,
    #[error("the speed must be more than 0")]
    NoSpeed,
    #[error("a replay takes its inputs from the recording; edit the project, or reset")]
    ChangeInReplay,
    #[error(transparent)]
    Image(#[from] ImageError),
    #[error(transparent)]
    Recording(#[from] RecordingError),
    #[error(transparent)]
    Condition(#[from] ConditionError),
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
    #[error(transparent)]
    Simulation(#[from] SimulationError),
    #[error(transparent)]
    Target(#[from] TargetError),
}
