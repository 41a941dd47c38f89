//! A WMPro's databases. The gateway's history holds their values, so what is left of one is which channels it has
//! and when it saves them, since a save makes their maths start over.

use serde::{Deserialize, Serialize};

use super::ids::ChannelId;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Database {
    /// Like `Plant.DATABASE[2]`.
    pub name: String,
    pub description: String,
    /// The seconds between two saves. With none, it never saves.
    pub every: Option<u32>,
    /// How many seconds into each of those it saves.
    pub at: u32,
    pub channels: Vec<ChannelId>,
    /// Whether a WMPro would date a row by the start of its interval, and not by its end.
    pub stamps_start: bool,
    /// The first and the last sector of a WMPro's flash memory that it takes.
    pub sectors: (u8, u8),
}

/// When one database saves: `at` seconds after each multiple of `every` seconds on the local clock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Saves {
    pub every: u32,
    pub at: u32,
}

impl Database {
    /// The longest time between two saves, in seconds.
    pub const LONGEST_INTERVAL: u32 = 366 * 86_400;

    pub fn saves(&self) -> Option<Saves> {
        Some(Saves { every: self.every?, at: self.at })
    }
}

impl Saves {
    /// In the last second of each hour, so that a new period begins on the hour.
    pub const HOURLY: Self = Self { every: 3600, at: 3599 };

    /// A number that rises by one in the second after each save. It is above 0 from the year 2000 on.
    pub fn period_at(self, local_seconds: i64) -> i64 {
        (local_seconds - i64::from(self.at) - 1).div_euclid(self.every.into()) + 2
    }
}
