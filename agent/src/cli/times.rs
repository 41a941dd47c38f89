//! How the commands print times, so that none can be read in two ways.
//!
//! Scripts read the columns of `replay` and `versions`, which have the plant's local time alone. So those columns keep
//! their form unless `--times` is given, and standard error says which offset from UTC their times have.

use jiff::tz::{Offset, TimeZone};
use plantroom_core::history;
use plantroom_core::time::WallTime;

/// How a time stands in a sentence.
const IN_PROSE: &str = "%Y-%m-%d %H:%M:%S %:z";

#[derive(clap::Args)]
pub struct TimeOptions {
    /// Print times as ISO 8601 with their offset, in the plant's time zone or in UTC
    #[arg(long, value_name = "ZONE")]
    times: Option<Zone>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Zone {
    Plant,
    Utc,
}

/// Prints the times of a column that has no offset unless the user asks for one.
pub struct TimeColumn<'o> {
    options: &'o TimeOptions,
    /// With the codes of `strftime`.
    short_form: &'static str,
    /// That of the time before.
    offset: Option<Offset>,
}

impl TimeOptions {
    /// The zone to print times in, for a plant that stands in `plant`.
    pub fn zone(&self, plant: &TimeZone) -> TimeZone {
        if self.times == Some(Zone::Utc) { TimeZone::UTC } else { plant.clone() }
    }

    pub fn in_prose(&self, time: WallTime, plant: &TimeZone) -> String {
        time.timestamp().to_zoned_datetime(self.zone(plant)).strftime(IN_PROSE).to_string()
    }

    pub fn column(&self, short_form: &'static str) -> TimeColumn<'_> {
        TimeColumn { options: self, short_form, offset: None }
    }
}

impl TimeColumn<'_> {
    /// Says on standard error which offset a short time has: for the first, and whenever the clocks have changed.
    pub fn cell(&mut self, time: WallTime, plant: &TimeZone) -> String {
        if self.options.times.is_some() {
            return history::local_stamp(time, &self.options.zone(plant));
        }
        let zoned = time.timestamp().to_zoned_datetime(plant.clone());
        let cell = zoned.strftime(self.short_form).to_string();
        let offset = zoned.strftime("%:z");
        match self.offset.replace(zoned.offset()) {
            None => eprintln!(
                "Times are in the zone {}, at UTC{offset}. With `--times plant`, each has its offset.",
                plant.iana_name().unwrap_or("UTC")
            ),
            Some(before) if before != zoned.offset() => {
                eprintln!("From the row of {cell} on, times are at UTC{offset}.");
            }
            Some(_) => {}
        }
        cell
    }
}
