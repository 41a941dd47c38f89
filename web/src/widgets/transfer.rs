//! Files between the page and the user's disk.

use gloo::events::EventListener;
use gloo::file::{Blob, FileList, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use leptos::task::spawn_local;
use plantroom_core::image;
use wasm_bindgen::JsCast;

/// A file's name and content.
pub type NamedBytes = (String, Vec<u8>);

pub fn download(name: &str, bytes: &[u8]) {
    let url = ObjectUrl::from(Blob::new(bytes));
    if let Ok(link) = document().create_element("a") {
        let link: web_sys::HtmlAnchorElement = link.unchecked_into();
        link.set_href(&url);
        link.set_download(name);
        link.click();
    }
    // The browser reads the data after the click has returned.
    Timeout::new(60_000, move || drop(url)).forget();
}

/// Opens the browser's file chooser. `picked` gets each file's name and bytes.
pub fn pick_files(picked: impl FnOnce(Result<Vec<NamedBytes>, String>) + 'static) {
    let Ok(input) = document().create_element("input") else { return };
    let input: web_sys::HtmlInputElement = input.unchecked_into();
    input.set_type("file");
    input.set_multiple(true);
    let chooser = input.clone();
    EventListener::once(&input, "change", move |_| {
        if let Some(files) = chooser.files().map(FileList::from).filter(|files| !files.is_empty()) {
            spawn_local(async move { picked(read(&files).await) });
        }
    })
    .forget();
    input.click();
}

async fn read(files: &FileList) -> Result<Vec<NamedBytes>, String> {
    let mut contents = Vec::new();
    for file in files.iter() {
        if file.size() > image::MAX_SIZE as u64 {
            return Err(format!("`{}` is larger than {} MB", file.name(), image::MAX_SIZE >> 20));
        }
        let bytes = gloo::file::futures::read_as_bytes(file)
            .await
            .map_err(|error| format!("`{}`: {error}", file.name()))?;
        contents.push((file.name(), bytes));
    }
    Ok(contents)
}
