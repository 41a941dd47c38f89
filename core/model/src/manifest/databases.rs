//! A WMPro's databases, as the project file sets them up.

use plantroom_base::project::Spanned;
use plantroom_base::time::Micros;

use super::reader::{Field, Table};
use crate::app::Database;

/// A WMPro has no more channels than this.
const MAX_CHANNELS: usize = 200;

/// One table under `[databases]`. The front end names the database, and puts its `channels` into the settings.
#[derive(Clone, Debug, Default)]
pub struct DatabaseEntry {
    pub settings: Database,
    pub channels: Vec<Spanned<String>>,
}

pub fn database(table: &mut Table) -> Option<DatabaseEntry> {
    let settings = Database {
        description: table.text("description"),
        every: table.get("every").and_then(|field| seconds_from(1, field)),
        at: table.get("at").and_then(|field| seconds_from(0, field)).unwrap_or_default(),
        ..Database::default()
    };
    let channels = table.list("channels", MAX_CHANNELS);
    let channels = channels.into_iter().filter_map(Field::spanned_text).collect();
    Some(DatabaseEntry { settings, channels })
}

fn seconds_from(least: u32, field: Field) -> Option<u32> {
    let duration = field.duration()?;
    let allowed =
        Micros::seconds(least.into())..=Micros::seconds(Database::LONGEST_INTERVAL.into());
    if !allowed.contains(&duration) {
        return field.must_be(&format!("from {least}s to 366d"));
    }
    Some(duration.as_seconds() as u32)
}
