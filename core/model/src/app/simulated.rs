//! What an app says of its simulation, which scenarios, the protocol and the simulator all need.

use jiff::civil::{DateTime, date};
use plantroom_base::time::local_time;
use serde::{Deserialize, Serialize};

use super::channels::{Channel, Role};
use super::ids::{ChannelId, Owner};
use super::points::{Point, Resource};
use super::tables::App;

/// Where a simulation starts unless told otherwise, in local time: a Monday in winter.
pub const DEFAULT_START: DateTime = date(2026, 1, 5).at(0, 0, 0, 0);

/// A fault that a virtual device can be given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Misbehaviour {
    #[default]
    None,
    Silent,
    WrongChecksum,
    Exception,
    Late,
    Echo,
    Pieces,
    StrayByte,
    OtherUnit,
}

/// The local time of second 0.
pub fn start_of(app: &App) -> DateTime {
    app.start.map_or(DEFAULT_START, local_time)
}

/// The channel, where it is one that only its device gives a value.
pub fn measured(app: &App, point: &Point) -> Option<ChannelId> {
    let Resource::Channel(id) = point.resource else { return None };
    let channel = &app.channels[id.index()];
    let is_measured = channel.is_read && channel.role != Role::Input && channel.fed_by.is_none();
    if is_measured { Some(id) } else { None }
}

impl App {
    /// Whether it is an output of a program, and not of a model or of a block inside a diagram.
    pub fn is_own_output(&self, channel: &Channel) -> bool {
        let Owner::Program(program) = channel.owner else { return false };
        channel.role == Role::Output
            && !self.programs[program.index()].is_model
            && !channel.is_nested()
    }
}

impl Misbehaviour {
    /// As a scenario writes them.
    pub const WORDS: [(&str, Self); 9] = [
        ("none", Self::None),
        ("silent", Self::Silent),
        ("wrong_checksum", Self::WrongChecksum),
        ("exception", Self::Exception),
        ("late", Self::Late),
        ("echo", Self::Echo),
        ("pieces", Self::Pieces),
        ("stray_byte", Self::StrayByte),
        ("other_unit", Self::OtherUnit),
    ];
    /// As the IDE shows them.
    pub const NAMES: [(&str, Self); 9] = [
        ("No fault", Self::None),
        ("Silent", Self::Silent),
        ("Wrong checksum", Self::WrongChecksum),
        ("Exception", Self::Exception),
        ("Answers late", Self::Late),
        ("Adapter echoes", Self::Echo),
        ("Answer in pieces", Self::Pieces),
        ("Stray byte first", Self::StrayByte),
        ("Another unit first", Self::OtherUnit),
    ];
}
