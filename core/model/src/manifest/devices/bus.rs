//! A bus: what it speaks, and its timing. The gateway, and not the project, maps it to a port.

use plantroom_base::project::Spanned;
use plantroom_fieldbus::{Framing, LineSettings, Timing};

use super::line::line;
use crate::app::Bus;
use crate::manifest::links::{self, ServedEntry};
use crate::manifest::reader::{Field, Table};

/// Reads a bus, and adds what it serves to `served`.
///
/// A wrong entry still gives a bus, so that its devices cause no more errors.
pub fn bus(field: Field, served: &mut Vec<(Spanned<String>, ServedEntry)>) -> Bus {
    let settings = field.table(|table| {
        let timing = timing(table);
        let framing = table.choice("kind", &Framing::NAMES).unwrap_or_default();
        for entry in table.entries("serve") {
            if let Some(entry) = links::served(entry) {
                served.push((field.spanned_key(), entry));
            }
        }
        let link = links::link(table);
        let line = line(table).over(LineSettings::default());
        Some(Bus { link, framing, line, timing, ..Bus::default() })
    });
    Bus { name: field.key.to_owned(), ..settings.unwrap_or_default() }
}

fn timing(table: &mut Table) -> Timing {
    Timing {
        echo: table.get("echo").and_then(Field::flag),
        pause: table.duration("pause"),
        guard: table.duration("guard"),
        latency: table.duration("latency").unwrap_or(Timing::default().latency),
        broadcast_pause: table
            .duration("broadcast_pause")
            .unwrap_or(Timing::default().broadcast_pause),
    }
}
