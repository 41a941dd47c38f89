//! The reader of format 1, which Plantroom 0.1.0 wrote: the project and then the app, each by position.
//!
//! It reads bytes that never change, so it depends on the layout of no type that may.

#[rustfmt::skip]
mod layouts;
mod positional;
mod recorded_code;
mod recorded_state;

use std::collections::BTreeMap;

use plantroom_base::time::ZoneRules;
use plantroom_model::app::App;
use plantroom_runtime::Snapshot;
use plantroom_vm::Slot;
use serde_json::Value;

use crate::envelope::{Sources, take};
use crate::image_error::ImageError;

const RELEASE: &str = "0.1.0";
/// In the order of their numbers.
const LANGUAGES: [&str; 7] =
    ["ultra", "diagram", "wmpro", "taskfile", "spl", "openbas", "scenario"];

/// Each file's path and text, and the number of a lone file's language.
type StoredProject = (BTreeMap<String, String>, Option<usize>);
/// An app's name, its optional prefix and its aliases, which stand before its zone.
type AppNames<'b> = (&'b str, Option<&'b str>, Vec<(&'b str, &'b str)>);

/// The whole of a compiled app, as JSON. Only a recording needs it.
pub struct StoredApp(Value);

pub fn sources(body: &[u8]) -> Result<Sources, ImageError> {
    let ((files, language), app) = take::<StoredProject>(body)?;
    let language = match language {
        Some(number) => Some((*LANGUAGES.get(number).ok_or(ImageError::Unreadable)?).to_owned()),
        None => None,
    };
    let (_, after_names) = take::<AppNames>(app)?;
    let ((name, data), _) = take(after_names)?;
    // That release wrote images to files and to gateways, and those are without the models.
    Ok(Sources {
        files,
        language,
        zone: ZoneRules { name, data },
        has_models: false,
        release: RELEASE.to_owned(),
    })
}

impl StoredApp {
    pub fn read(body: &[u8]) -> Result<Self, ImageError> {
        let (_, app) = take::<StoredProject>(body)?;
        positional::read(app, layouts::APP).map(Self).ok_or(ImageError::Unreadable)
    }

    /// Its own code, in today's types. None where they can no longer hold it.
    pub fn to_app(&self) -> Option<App> {
        recorded_code::to_app(&self.0)
    }

    /// Gives every part of a state of this app its name.
    pub fn snapshot(&self, state: &[u8]) -> Option<Snapshot> {
        recorded_state::to_snapshot(&self.0, &positional::read(state, layouts::STATE)?)
    }

    /// Format 1's digest covers every slot, and then zeros up to a power of two.
    pub fn digested_slots(&self) -> Vec<Option<Slot>> {
        let count = self.0["code"]["slots"].as_array().map_or(0, Vec::len);
        let mut slots: Vec<_> = (0..count).map(|index| Some(Slot::at(index))).collect();
        slots.resize(count.next_power_of_two(), None);
        slots
    }
}
