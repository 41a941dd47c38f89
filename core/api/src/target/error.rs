//! Why a target refuses a command.

use plantroom_base::graphic::GraphicError;
use plantroom_model::app::UnknownPoint;
use plantroom_runtime::CommandError;

use crate::site_json::SiteJsonError;

/// Why a target refuses a command. The client is sent these words.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TargetError {
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
    #[error(transparent)]
    Runtime(#[from] CommandError),
    #[error("an override must last more than 0 seconds")]
    OverrideWithoutDuration,
    #[error("only the simulator can do that; a gateway runs in real time")]
    NeedsSimulator,
    #[error("only a gateway can do that")]
    NeedsGateway,
    #[error(transparent)]
    SiteJson(#[from] SiteJsonError),
    #[error(transparent)]
    Graphic(#[from] GraphicError),
    #[error("the bus `{bus}` has no working port, so the scan has stopped")]
    NoPortToScan { bus: String },
    #[error("there is no program named `{0}`")]
    NoSuchProgram(String),
    /// The hint suggests the nearest name, or is empty.
    #[error("there is no device named `{name}`{hint}")]
    NoSuchDevice { name: String, hint: String },
    #[error("`{0}` is not on BACnet, so the gateway takes whichever device has its address")]
    NotOnBacnet(String),
    #[error("the project gives the instance of `{0}`; put the new one in its `address`, and push")]
    InstanceInProject(String),
}
