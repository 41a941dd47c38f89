//! Starting the gateway: its stores, its threads, and the app that it ran last.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use plantroom_core::image::{Image, ImageError};
use tokio::sync::{Mutex, mpsc};

use super::accounts::Accounts;
use super::control::{APP_ALARM, Control, InitialValues, PreparedApp, RECENT_EVENTS, Workers};
use super::error::StartError;
use super::{Gateway, connections_file};
use crate::buses::Buses;
use crate::links::Claims;
use crate::outbox::Outbox;
use crate::ports::Mapping;
use crate::store::{self, Archive, Bank, DataFiles, DebugLogs, RecordingStore};
use crate::worker::{self, Worker};

impl Gateway {
    /// Opens the stores in `folder` and starts the app that they hold. `recorded` is how much of its inputs to keep.
    pub fn start(
        folder: &Path,
        mappings: Vec<Mapping>,
        recorded: Option<Duration>,
    ) -> Result<Self, StartError> {
        store::refuse_later_release(folder)?;
        // The control thread starts last. Until then, the alarms that the other parts raise wait in its queue.
        let (control, jobs) = Worker::new();
        let handle = Control::handle(control.clone());
        let alerted = handle.clone();
        let files = DataFiles::new(
            folder.to_owned(),
            Arc::new(move |name, trouble| alerted.alert(name, trouble)),
        );

        let (mut bank, earlier_copy) = Bank::open(files.clone());
        let image = bank.image().map(Image::open);
        let kept = bank.kept();
        let credentials = bank.credentials().clone();
        let recent_events = bank.events(0, RECENT_EVENTS as u32).unwrap_or_default();
        let bank = Worker::spawn("bank", bank)?;

        let archive = Archive::new(files.clone());
        let archive = Worker::spawn("history", archive)?;
        archive.tell(Archive::check);
        let accounts = Accounts::new(files.clone(), credentials, bank.clone())?;
        let connections = connections_file::read(&files);
        let checklist = store::read_json(&files, store::CHECKLIST);
        let outbox =
            Outbox::start(files.clone(), connections.clone(), handle.clone(), archive.clone())?;
        let claims = Claims::open(files.clone())?;
        files.watch()?;
        let recording = match recorded {
            Some(retention) => {
                let store = RecordingStore::new(folder.join("recording"), retention);
                Some(Worker::spawn("recording", store)?)
            }
            None => None,
        };
        let debug_logs = Worker::spawn("debug logs", DebugLogs::new(folder.join("debug")))?;
        let (errands, waiting_errands) = mpsc::unbounded_channel();
        let workers = Workers { bank, archive, recording, debug_logs, outbox, errands };
        let buses = Buses::new(mappings, connections.clone(), claims, handle)?;

        let mut state = Control::new(workers.clone(), buses, kept, recent_events);
        state.journal.announce("the agent starts".to_owned(), None);
        if let Some(copy) = earlier_copy {
            let release = env!("CARGO_PKG_VERSION");
            let text = format!(
                "upgraded to Plantroom {release}; the data as it was before is in {}",
                copy.display()
            );
            state.journal.announce(text, None);
        }
        if let Some(image) = image {
            resume_app(&mut state, image);
        }
        state.save();
        worker::thread("control", move || state.run(jobs))?;

        Ok(Self {
            accounts,
            control,
            workers,
            files,
            connections: Mutex::new(connections),
            checklist: Mutex::new(checklist),
            deploying: Mutex::new(()),
            errands: Mutex::new(waiting_errands),
        })
    }
}

/// An app that cannot run raises an alarm. The agent starts all the same, so that another can be pushed.
fn resume_app(control: &mut Control, image: Result<Image, ImageError>) {
    let image = match image {
        Ok(image) => image,
        Err(error) => {
            let advice = "its sources and values are kept, so pull it, mend it and push it";
            control
                .journal
                .raise(APP_ALARM, format!("the stored app cannot run: {error}; {advice}"));
            return;
        }
    };
    // Loading is refused only during a shutdown, and none has begun.
    let warnings =
        control.load(PreparedApp::new(image, None), InitialValues::Current).unwrap_or_default();
    for warning in warnings {
        tracing::warn!("{warning}");
    }
}
