//! The image and the state that a stretch of recording starts with, and what they say of the inputs that follow.

use std::sync::Arc;

use plantroom_model::app::{BusId, ChannelId, Resource, VerifiedApp};
use plantroom_runtime::{Runtime, Snapshot};
use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

use super::error::{FORMAT, RecordingError};
use crate::envelope::check_sum;
use crate::format_1::StoredApp;
use crate::image::Image;

/// A stretch's image. It is opened once, however many stretches share it.
pub struct RecordedApp<'b> {
    bytes: &'b [u8],
    /// As this release runs it.
    current: Option<Image>,
    /// With the code that it was stored with, for the stretches that format 1's release recorded.
    format_1: Option<(Image, StoredApp)>,
}

/// What the numbers in a stretch's inputs stand for in the app that replays it.
#[derive(Debug)]
pub struct Legend {
    buses: Vec<Option<BusId>>,
    channels: Vec<Option<ChannelId>>,
    /// The slots that the gateway's digests cover, in their order. None counts as 0.
    digested: Vec<Option<Slot>>,
}

#[derive(Serialize, Deserialize)]
struct StoredState<S> {
    format: u32,
    state: S,
}

/// The state that a stretch starts with, as JSON.
pub fn encode_state(runtime: &Runtime) -> Vec<u8> {
    // Every key in it is a text or a number, so it can always be encoded.
    serde_json::to_vec(&StoredState { format: FORMAT, state: runtime.snapshot() })
        .unwrap_or_default()
}

/// Of every named value. It leaves the other slots out, since those differ from one compiler to the next.
pub fn digest(runtime: &Runtime) -> u64 {
    let slots = runtime.slots();
    digest_of(runtime.app().points().all().iter().map(|point| slots[point.slot.index()]))
}

impl<'b> RecordedApp<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        Self { bytes, current: None, format_1: None }
    }

    pub fn bytes(&self) -> &'b [u8] {
        self.bytes
    }

    /// The app and its runtime as they were when a stretch began with this state.
    pub fn resume(&mut self, state: &[u8]) -> Result<(Image, Runtime, Legend), RecordingError> {
        // A state of format 1 begins with its number of slots, a power of two, and so never with a brace.
        let (image, snapshot, digested) = if state.starts_with(b"{") {
            let image = self.current()?;
            let snapshot = read_state(state)?;
            let slots = snapshot
                .value_names()
                .map(|name| Some(image.app().points().find(name)?.slot))
                .collect();
            (image.clone(), snapshot, slots)
        } else {
            let (image, stored) = self.format_1()?;
            let snapshot = stored.snapshot(state).ok_or(RecordingError::UnfittingState)?;
            (image.clone(), snapshot, stored.digested_slots())
        };
        let runtime =
            snapshot.resume(Arc::clone(image.app())).ok_or(RecordingError::UnfittingState)?;
        let legend = Legend::new(&snapshot, image.app(), digested);
        Ok((image, runtime, legend))
    }

    fn current(&mut self) -> Result<&Image, RecordingError> {
        let image = match self.current.take() {
            Some(image) => image,
            None => Image::open(self.bytes)?,
        };
        Ok(self.current.insert(image))
    }

    fn format_1(&mut self) -> Result<&(Image, StoredApp), RecordingError> {
        let opened = match self.format_1.take() {
            Some(opened) => opened,
            None => open_format_1(self.bytes)?,
        };
        Ok(self.format_1.insert(opened))
    }
}

impl Legend {
    pub fn bus(&self, recorded: u32) -> Option<BusId> {
        *self.buses.get(recorded as usize)?
    }

    pub fn channel(&self, recorded: u32) -> Option<ChannelId> {
        *self.channels.get(recorded as usize)?
    }

    /// What the gateway's digest was, if `runtime` has the values that the gateway had.
    pub fn digest(&self, runtime: &Runtime) -> u64 {
        let value = |slot: Option<Slot>| runtime.slots().get(slot?.index()).copied();
        digest_of(self.digested.iter().map(|&slot| value(slot).unwrap_or_default()))
    }

    fn new(snapshot: &Snapshot, app: &VerifiedApp, digested: Vec<Option<Slot>>) -> Self {
        let bus = |name| app.buses.iter().position(|bus| bus.name == name).map(BusId::at);
        let channel = |name| match app.points().find(name)?.resource {
            Resource::Channel(id) => Some(id),
            _ => None,
        };
        Self {
            buses: snapshot.bus_names().map(bus).collect(),
            channels: snapshot.value_names().map(channel).collect(),
            digested,
        }
    }
}

/// Format 1 has no labels for a program's hidden memory, so only its own code finds all of the state again. Where
/// that can no longer run, the sources are compiled again, and the replay tells where it parts from the gateway.
fn open_format_1(bytes: &[u8]) -> Result<(Image, StoredApp), RecordingError> {
    let (1, body) = check_sum(bytes)? else { return Err(RecordingError::UnfittingState) };
    let stored = StoredApp::read(body)?;
    let image = match stored.to_app().and_then(|app| Image::with_app(bytes, app).ok()) {
        Some(image) => image,
        None => Image::open(bytes)?,
    };
    Ok((image, stored))
}

fn read_state(state: &[u8]) -> Result<Snapshot, RecordingError> {
    // A later format may have any shape, so its number is read first.
    let StoredState::<serde_json::Value> { format, state } =
        serde_json::from_slice(state).map_err(|_| RecordingError::UnfittingState)?;
    if format > FORMAT {
        return Err(RecordingError::UnknownFormat(format));
    }
    serde_json::from_value(state).map_err(|_| RecordingError::UnfittingState)
}

fn digest_of(values: impl Iterator<Item = f64>) -> u64 {
    values.fold(0, |digest: u64, value| {
        (digest.rotate_left(23) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}
