//! What the runtime knows of an alarm that a user has put aside for a time.

use plantroom_base::time::{Micros, WallTime};
use serde::{Deserialize, Serialize};

/// Who has shelved an alarm, why, and for how long. A gateway stores this as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shelf {
    pub by: String,
    /// It may be empty.
    pub reason: String,
    pub since: WallTime,
    pub until: WallTime,
}

/// A shelf while the app runs. It ends by whichever clock gets there first, so a wrong clock never stretches it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunningShelf {
    pub shelf: Shelf,
    pub end: Micros,
}

impl Shelf {
    /// Nobody may forget an alarm for longer.
    pub const LONGEST: Micros = Micros::seconds(31 * 86_400);
}
