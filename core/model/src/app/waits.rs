//! Who waits for what after a start or a push, so that nothing is decided on a value that was never read.

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::ids::{ChannelId, ProgramId, TelegramId};

/// Empty in an app with no devices, where nothing waits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Waits {
    /// The devices' values that something will try to read. Nothing waits for any other.
    pub values: Vec<ChannelId>,
    /// By program.
    pub programs: Vec<Needs>,
    /// In the order of their telegrams.
    pub questions: Vec<LoadedQuestion>,
}

/// What one program's decisions rest on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Needs {
    /// The devices' values that its wires and its code read.
    pub values: Vec<ChannelId>,
    /// Those that it asks for itself, sorted. It must run to get them, so only its outputs wait for them.
    pub fetched: Vec<ChannelId>,
    /// The other programs whose values reach it by any number of wires, sorted.
    pub feeders: Vec<ProgramId>,
}

/// A script's telegram that carries what a program or another device decides.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoadedQuestion {
    pub telegram: TelegramId,
    pub inputs: Vec<CarriedInput>,
    /// The values that its answer brings.
    pub brings: Vec<ChannelId>,
}

/// A device's input that goes into a question.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CarriedInput {
    pub channel: ChannelId,
    /// The program that decides it. None where another device does.
    pub program: Option<ProgramId>,
    /// Whether a wire writes it. Otherwise the program assigns it.
    pub is_wired: bool,
    /// Whether it, or its wire's source, has a safe value.
    pub has_safe_value: bool,
}

impl Waits {
    /// How long a value is waited for.
    pub const LONGEST: Micros = Micros::seconds(30);
}
