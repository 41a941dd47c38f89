//! The bank's spare copy in two plain files, from which a damaged database is filled again.

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, io};

use plantroom_core::protocol::Version;
use plantroom_core::runtime::Kept;
use serde::{Deserialize, Serialize};

use super::contents::{Contents, Credentials, StoredApp};
use crate::store::file::write_atomically;

const IMAGE_FILE: &str = "spare.image";
const STATE_FILE: &str = "spare.json";
const FORMAT: u32 = 1;
/// Persistent channels change all the time, so they reach the spare file only this often.
const CHANNEL_INTERVAL: Duration = Duration::from_secs(3600);

pub struct SpareFiles {
    folder: PathBuf,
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
    credentials: Credentials,
}

impl SpareFiles {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, last_write: None }
    }

    /// What is missing or damaged is left empty.
    pub fn read(&self) -> Contents {
        let state = self.read_state().unwrap_or_default();
        let app = match (state.version, fs::read(self.folder.join(IMAGE_FILE))) {
            (Some(version), Ok(image)) => Some(StoredApp { version, image }),
            _ => None,
        };
        Contents {
            app,
            kept: state.kept,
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
        // The image goes first, so that the state never names a version that has not been written.
        if let Some(app) = &contents.app
            && last.is_none_or(|last| last.settings.version != settings.version)
        {
            write_atomically(&self.folder.join(IMAGE_FILE), &app.image)?;
        }
        let state = serde_json::to_vec(&State::of(contents))?;
        write_atomically(&self.folder.join(STATE_FILE), &state)?;
        self.last_write = Some(LastWrite { settings, time: Instant::now() });
        Ok(())
    }

    fn read_state(&self) -> Option<State> {
        let bytes = fs::read(self.folder.join(STATE_FILE)).ok()?;
        serde_json::from_slice(&bytes).ok()
    }
}

impl State {
    fn of(contents: &Contents) -> Self {
        Self::with_facts(contents, contents.kept.clone())
    }

    fn without_channels(contents: &Contents) -> Self {
        let facts = contents
            .kept
            .iter()
            .filter(|fact| !matches!(fact, Kept::Value { .. } | Kept::Program { .. }));
        Self::with_facts(contents, facts.cloned().collect())
    }

    fn with_facts(contents: &Contents, kept: Vec<Kept>) -> Self {
        Self {
            format: FORMAT,
            version: contents.version().cloned(),
            kept,
            unapplied: contents.unapplied.clone(),
            credentials: contents.credentials.clone(),
        }
    }
}
