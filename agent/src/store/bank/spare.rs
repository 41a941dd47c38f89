//! The bank's spare copy in two plain files, from which a damaged database is filled again.

use std::io;
use std::time::{Duration, Instant};

use plantroom_core::image;
use plantroom_core::protocol::Version;
use plantroom_core::runtime::Kept;
use serde::{Deserialize, Serialize};

use super::contents::{Contents, Credentials, StoredApp, settings_among};
use crate::store::data_files::{DataFiles, SPARE_IMAGE, SPARE_STATE};

const FORMAT: u32 = 1;
/// Persistent channels change all the time, so they reach the spare file only this often.
const CHANNEL_INTERVAL: Duration = Duration::from_secs(3600);

pub struct SpareFiles {
    files: DataFiles,
    /// None until this run has written the files.
    last_write: Option<LastWrite>,
}

struct LastWrite {
    /// What was written, less persistent channels.
    settings: State,
    time: Instant,
}

/// What `spare.json` holds.
#[derive(Default, PartialEq, Serialize, Deserialize)]
struct State {
    format: u32,
    version: Option<Version>,
    kept: Vec<Kept>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unapplied: Vec<Kept>,
    /// Apart from `kept`, where earlier releases would take them for damage.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bus_facts: Vec<Kept>,
    credentials: Credentials,
}

impl SpareFiles {
    pub fn new(files: DataFiles) -> Self {
        Self { files, last_write: None }
    }

    /// What is missing or damaged is left empty, and raises its alarm.
    pub fn read(&self) -> Contents {
        let state = self.files.read(SPARE_STATE, State::parse).unwrap_or_default();
        let image = self.files.read(SPARE_IMAGE, |bytes| {
            if image::check_sum(&bytes).is_ok() { Some(bytes) } else { None }
        });
        let app = match (state.version, image) {
            (Some(version), Some(image)) => Some(StoredApp { version, image }),
            _ => None,
        };
        Contents {
            app,
            kept: [state.kept, state.bus_facts].concat(),
            unapplied: state.unapplied,
            credentials: state.credentials,
        }
    }

    /// Writes the files if more than persistent channels has changed, or if those are due.
    pub fn update(&mut self, contents: &Contents) -> io::Result<()> {
        let settings = State::without_channels(contents);
        let last = self.last_write.as_ref();
        if last
            .is_some_and(|last| last.settings == settings && last.time.elapsed() < CHANNEL_INTERVAL)
        {
            return Ok(());
        }
        self.write(contents)
    }

    /// Writes the files, due or not.
    pub fn write(&mut self, contents: &Contents) -> io::Result<()> {
        let settings = State::without_channels(contents);
        let last = self.last_write.as_ref();
        // The image goes first, so that the state never names a version that has not been written.
        if let Some(app) = &contents.app
            && last.is_none_or(|last| last.settings.version != settings.version)
        {
            self.files.write(SPARE_IMAGE, &app.image)?;
        }
        let state = serde_json::to_vec(&State::of(contents))?;
        self.files.write(SPARE_STATE, &state)?;
        self.last_write = Some(LastWrite { settings, time: Instant::now() });
        Ok(())
    }
}

impl State {
    fn parse(bytes: Vec<u8>) -> Option<Self> {
        let state: Self = serde_json::from_slice(&bytes).ok()?;
        if state.format == FORMAT { Some(state) } else { None }
    }

    fn of(contents: &Contents) -> Self {
        Self::with_facts(contents, contents.kept.clone())
    }

    fn without_channels(contents: &Contents) -> Self {
        Self::with_facts(contents, settings_among(&contents.kept))
    }

    fn with_facts(contents: &Contents, facts: Vec<Kept>) -> Self {
        let (bus_facts, kept) = facts.into_iter().partition(Kept::is_of_bus);
        Self {
            format: FORMAT,
            version: contents.version().cloned(),
            kept,
            bus_facts,
            unapplied: contents.unapplied.clone(),
            credentials: contents.credentials.clone(),
        }
    }
}
