//! Files between the page and the user's disk.

use gloo::events::EventListener;
use gloo::file::{Blob, FileList, FileReadError, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use leptos::task::spawn_local;
use plantroom_core::image;
use wasm_bindgen::JsCast;

/// How long a download's data is kept, since the browser reads it after the click has returned.
const DOWNLOAD_MS: u32 = 60_000;

/// A file's name and content.
#[derive(Debug)]
pub struct NamedBytes {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Why the files that the user chose cannot be had.
#[derive(Debug, thiserror::Error)]
pub enum PickError {
    #[error("`{name}` is larger than {} MB", image::MAX_SIZE >> 20)]
    TooLarge { name: String },
    #[error("`{name}`: {cause}")]
    Unreadable { name: String, cause: FileReadError },
    #[error("no file was chosen")]
    NoneChosen,
}

/// Has the browser save the bytes as a file.
pub fn download(name: &str, bytes: &[u8]) {
    let url = ObjectUrl::from(Blob::new(bytes));
    if let Ok(link) = document().create_element("a") {
        let link: web_sys::HtmlAnchorElement = link.unchecked_into();
        link.set_href(&url);
        link.set_download(name);
        link.click();
    }
    Timeout::new(DOWNLOAD_MS, move || drop(url)).forget();
}

/// Adds a byte order mark, without which a spreadsheet does not take the text for UTF-8.
pub fn download_csv(name: &str, csv: &str) {
    download(name, format!("\u{feff}{csv}").as_bytes());
}

/// Opens the browser's file chooser. `on_picked` is not called if the user cancels.
pub fn pick_files(on_picked: impl FnOnce(Result<Vec<NamedBytes>, PickError>) + 'static) {
    open_chooser(Box::new(on_picked));
}

/// Like [`pick_files`], where only the first file counts.
pub fn pick_file(on_picked: impl FnOnce(Result<NamedBytes, PickError>) + 'static) {
    let first = |files: Vec<NamedBytes>| files.into_iter().next().ok_or(PickError::NoneChosen);
    pick_files(move |picked| on_picked(picked.and_then(first)));
}

type OnPicked = Box<dyn FnOnce(Result<Vec<NamedBytes>, PickError>)>;

fn open_chooser(on_picked: OnPicked) {
    let Ok(input) = document().create_element("input") else { return };
    let input: web_sys::HtmlInputElement = input.unchecked_into();
    input.set_type("file");
    input.set_multiple(true);
    let chooser = input.clone();
    let listener = EventListener::once(&input, "change", move |_| {
        let Some(files) = chooser.files().map(FileList::from) else { return };
        if !files.is_empty() {
            spawn_local(async move { on_picked(read(&files).await) });
        }
    });
    listener.forget();
    input.click();
}

async fn read(files: &FileList) -> Result<Vec<NamedBytes>, PickError> {
    let mut contents = Vec::new();
    for file in files.iter() {
        let name = file.name();
        if file.size() > image::MAX_SIZE as u64 {
            return Err(PickError::TooLarge { name });
        }
        match gloo::file::futures::read_as_bytes(file).await {
            Ok(bytes) => contents.push(NamedBytes { name, bytes }),
            Err(cause) => return Err(PickError::Unreadable { name, cause }),
        }
    }
    Ok(contents)
}
