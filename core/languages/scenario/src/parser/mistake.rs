//! All that can be wrong with a scenario, in the words that the user sees.

use plantroom_base::suggest::UnknownChoice;
use plantroom_base::time::DurationError;
use plantroom_model::app::{Range, UnknownPoint, Unsettable};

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
    #[error("there is no device, bus or sensor named `{name}`{hint}")]
    UnknownPart { name: String, hint: String },
    #[error(
        "`{0}` is not marked as a sensor; give it what it reads when it fails, \
         like `sensor = {{ open = 250, shorted = -60 }}` under `[channels]`"
    )]
    NotASensor(String),
    #[error("wires stand in for `{0}`, so name the real device that they come from")]
    StandIn(String),
    #[error("`restart` stands alone on its line")]
    MalformedRestart,
    #[error("write it like `power cut for 5m`")]
    MalformedPowerCut,
    #[error("write it like `clock forward 1h`, `clock back 10m` or `clock to 2026-03-29 01:55`")]
    MalformedClock,
    #[error("write it like `rule Not too warm: never Room > 35`, with `always` or `never`")]
    MalformedRule,
    #[error("write it like `vary Outdoor from -30 to 40` or `vary Switch among 0, 1`")]
    MalformedVariation,
    #[error("write it like `faults at most 1`")]
    MalformedFaults,
    #[error("`{0}` holds for the whole project, so it goes before the file's first scenario")]
    LateDeclaration(String),
    #[error("`{name}` is written by `{writer}` on every tick; vary that, or what it follows")]
    VariesWired { name: String, writer: String },
    #[error("`{name}` can only be set to {range}")]
    BeyondRange { name: String, range: Range },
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
