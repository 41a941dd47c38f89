//! Files between the page and the user's disk.

use gloo::events::EventListener;
use gloo::file::{Blob, FileList, FileReadError, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use leptos::task::spawn_local;
use plantroom_core::image;
use plantroom_core::project::MAX_FILES;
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
    #[error("that is far more than a project may hold")]
    TooMuch,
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
    open_chooser("multiple", Box::new(on_picked));
}

/// Like [`pick_files`], for all that is in one folder and is not hidden. Each name is a path that starts with it.
pub fn pick_folder(on_picked: impl FnOnce(Result<Vec<NamedBytes>, PickError>) + 'static) {
    open_chooser("webkitdirectory", Box::new(on_picked));
}

/// Like [`pick_files`], where only the first file counts.
pub fn pick_file(on_picked: impl FnOnce(Result<NamedBytes, PickError>) + 'static) {
    let first = |files: Vec<NamedBytes>| files.into_iter().next().ok_or(PickError::NoneChosen);
    pick_files(move |picked| on_picked(picked.and_then(first)));
}

type OnPicked = Box<dyn FnOnce(Result<Vec<NamedBytes>, PickError>)>;

/// `attribute` tells the browser what can be chosen.
fn open_chooser(attribute: &str, on_picked: OnPicked) {
    let Ok(input) = document().create_element("input") else { return };
    let input: web_sys::HtmlInputElement = input.unchecked_into();
    input.set_type("file");
    if input.set_attribute(attribute, "").is_err() {
        return;
    }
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
    let mut size = 0;
    for file in files.iter() {
        let path = path_in_folder(file.as_ref());
        if path.split('/').skip(1).any(|part| part.starts_with('.')) {
            continue;
        }
        let name = if path.is_empty() { file.name() } else { path };
        if file.size() > image::MAX_SIZE as u64 {
            return Err(PickError::TooLarge { name });
        }
        size += file.size();
        if size > 2 * image::MAX_SIZE as u64 || contents.len() > MAX_FILES {
            return Err(PickError::TooMuch);
        }
        match gloo::file::futures::read_as_bytes(file).await {
            Ok(bytes) => contents.push(NamedBytes { name, bytes }),
            Err(cause) => return Err(PickError::Unreadable { name, cause }),
        }
    }
    Ok(contents)
}

/// Empty for a file that was not picked as part of a folder.
fn path_in_folder(file: &web_sys::File) -> String {
    let path = js_sys::Reflect::get(file, &"webkitRelativePath".into());
    path.ok().and_then(|path| path.as_string()).unwrap_or_default()
}
