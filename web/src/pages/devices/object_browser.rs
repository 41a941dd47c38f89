//! The objects of a device that has been discovered, to be ticked and added to the project as points.

use std::collections::BTreeSet;
use std::future::ready;

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::bus::bacnet::{FoundDevice, FoundObject};
use plantroom_core::manifest::found_points::{ChosenObject, add_points, known_keys};
use plantroom_core::number;
use plantroom_core::protocol::Command;

use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{FormDialog, TextField};

const HEADINGS: [&str; 6] = ["Add", "Name", "Object", "Value", "Description", "Write"];
const MAX_ROWS: usize = 500;

#[derive(Debug, thiserror::Error)]
enum AddError {
    #[error("tick the points to add")]
    NothingTicked,
    #[error("the project that is open has no bus `{0}`; pull the gateway's project first")]
    NoBus(String),
}

/// The sets hold the objects' keys.
#[derive(Clone, Copy)]
struct Browser {
    objects: RwSignal<Vec<FoundObject>>,
    /// None while more objects are to come. Then, why the list is not whole, if it is not.
    ending: RwSignal<Option<Result<(), String>>>,
    filter: RwSignal<String>,
    /// Those that the project has already.
    known: RwSignal<BTreeSet<String>>,
    ticked: RwSignal<BTreeSet<String>>,
    written: RwSignal<BTreeSet<String>>,
}

pub fn open_object_browser(ide: Ide, feed: Feed, bus: String, device: FoundDevice) {
    ide.dialogs
        .open(move || view! { <ObjectsDialog ide feed bus=bus.clone() device=device.clone() /> });
}

#[component]
fn ObjectsDialog(ide: Ide, feed: Feed, bus: String, device: FoundDevice) -> impl IntoView {
    let title = format!("Objects of device {} {}", device.instance, device.name);
    let browser = Browser {
        objects: RwSignal::default(),
        ending: RwSignal::default(),
        filter: RwSignal::default(),
        known: RwSignal::default(),
        ticked: RwSignal::default(),
        written: RwSignal::default(),
    };
    let loading = browser.load(ide, feed, bus.clone(), device.clone());
    spawn_local(async move {
        let ending = loading.await.map_err(|failure| failure.to_string());
        browser.ending.try_set(Some(ending));
    });
    let add = move || ready(browser.add(ide, &bus, &device));
    let shown = move || browser.matching().into_iter().take(MAX_ROWS).collect::<Vec<_>>();
    view! {
        <FormDialog title action="Add points" class="wide" on_submit=add>
            <div class="found-tools">
                <TextField label="Filter" value=browser.filter />
                <button type="button" on:click=move |_| browser.tick_matching()>
                    "Tick all"
                </button>
                <button type="button" on:click=move |_| browser.untick_all()>
                    "Tick none"
                </button>
            </div>
            <div class="preview found">
                <table class="list" aria-label="Objects">
                    <thead>
                        <tr>{HEADINGS.map(|heading| view! { <th>{heading}</th> })}</tr>
                    </thead>
                    <tbody>
                        <For each=shown key=|object| object.key.clone() children=move |object| browser.row(object) />
                    </tbody>
                </table>
            </div>
            <p class="muted" role="status">
                {move || browser.summary()}
            </p>
        </FormDialog>
    }
}

impl Browser {
    /// Fetches page after page, until the list ends or the dialog is closed.
    async fn load(
        self,
        ide: Ide,
        feed: Feed,
        bus: String,
        device: FoundDevice,
    ) -> Result<(), Failure> {
        let mut next = Some(0);
        while let Some(from) = next {
            let address = device.address.clone();
            let answer = feed.ask(Command::Browse { bus: bus.clone(), address, from }).await?;
            if self.objects.is_disposed() {
                break;
            }
            let page = answer.objects.unwrap_or_default();
            let known = known_keys(&ide.workspace.manifest_untracked(), &bus, &device, &page);
            self.known.write().extend(known.into_iter().map(str::to_owned));
            self.objects.write().extend(page);
            next = answer.next.and_then(|next| u32::try_from(next).ok());
        }
        Ok(())
    }

    fn add(self, ide: Ide, bus: &str, device: &FoundDevice) -> Result<(), Failure> {
        let objects = self.objects.get_untracked();
        let mut chosen = Vec::new();
        for object in
            objects.iter().filter(|object| self.ticked.read_untracked().contains(&object.key))
        {
            let is_written = self.written.read_untracked().contains(&object.key);
            chosen.push(ChosenObject { object, is_written });
        }
        if chosen.is_empty() {
            return Err(AddError::NothingTicked.into());
        }
        ide.workspace.configure(|manifest| {
            if manifest.get(&["buses", bus]).is_none() {
                return Err(AddError::NoBus(bus.to_owned()).into());
            }
            add_points(manifest, bus, device, &chosen);
            Ok(())
        })
    }

    fn matching(self) -> Vec<FoundObject> {
        let filter = self.filter.read().trim().to_lowercase();
        let matches = |object: &&FoundObject| {
            let texts = [&object.name, &object.key, &object.description];
            texts.iter().any(|text| text.to_lowercase().contains(&filter))
        };
        self.objects.read().iter().filter(matches).cloned().collect()
    }

    fn tick_matching(self) {
        let known = self.known.get_untracked();
        let keys = untrack(|| self.matching()).into_iter().map(|object| object.key);
        self.ticked.write().extend(keys.filter(|key| !known.contains(key)));
    }

    fn untick_all(self) {
        self.ticked.write().clear();
        self.written.write().clear();
    }

    fn summary(self) -> String {
        let count = self.objects.read().len();
        let mut text = format!("Objects: {count}. Ticked: {}.", self.ticked.read().len());
        if self.matching().len() > MAX_ROWS {
            text += &format!(" The first {MAX_ROWS} are shown; filter to see others.");
        }
        match &*self.ending.read() {
            None => text + " Reading…",
            Some(Ok(())) => text,
            Some(Err(reason)) => format!("{text} The list is not whole: {reason}."),
        }
    }

    fn row(self, object: FoundObject) -> AnyView {
        let is_known = self.known.read_untracked().contains(&object.key);
        let value = object.value.map(|value| format!("{} {}", number::exact(value), object.unit));
        let label = if object.name.is_empty() { &object.key } else { &object.name };
        let add = if is_known {
            view! { <span class="muted">"Added"</span> }.into_any()
        } else {
            tick_box(format!("Add {label}"), &object.key, self.ticked, None)
        };
        let write = (object.is_writable && !is_known).then(|| {
            tick_box(format!("Write {label}"), &object.key, self.written, Some(self.ticked))
        });
        view! {
            <tr>
                <td>{add}</td>
                <th scope="row">{object.name}</th>
                <td>{object.key}</td>
                <td>{value}</td>
                <td class="wide">{object.description}</td>
                <td>{write}</td>
            </tr>
        }
        .into_any()
    }
}

/// Puts `key` in the `set`, or takes it out. Ticking it also puts the key in the `implied` set.
fn tick_box(
    label: String,
    key: &str,
    set: RwSignal<BTreeSet<String>>,
    implied: Option<RwSignal<BTreeSet<String>>>,
) -> AnyView {
    let key = StoredValue::new(key.to_owned());
    let is_ticked = move || set.read().contains(&key.get_value());
    let change = move |event| {
        if !event_target_checked(&event) {
            set.write().remove(&key.get_value());
            return;
        }
        for set in [Some(set), implied].into_iter().flatten() {
            set.write().insert(key.get_value());
        }
    };
    view! { <input type="checkbox" aria-label=label prop:checked=is_ticked on:change=change /> }
        .into_any()
}
