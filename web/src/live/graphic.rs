//! Fetching an uploaded floor plan or photo from a target, for users who may not read the project.

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::protocol::Command;

use crate::feed::Feed;

/// The graphic's URL, which can run no script. It is none until it has come, and where the app has no such file.
pub fn graphic_address(feed: Feed, path: String) -> Signal<Option<String>> {
    let address = RwSignal::new(None);
    // Any push may have changed the file. A request that a lost connection cut off is made again.
    let version = Memo::new(move |_| {
        if feed.is_stale() { None } else { Some(feed.catalog.read().fingerprint.clone()) }
    });
    Effect::new(move || {
        if version.read().is_none() {
            return;
        }
        let command = Command::Graphic { path: path.clone() };
        spawn_local(async move {
            let answer = feed.ask(command).await;
            // The view may be gone by now.
            address.try_set(answer.ok().and_then(|answer| answer.text));
        });
    });
    address.into()
}
