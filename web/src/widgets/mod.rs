//! Small parts that views are built from. They know nothing of projects or targets.
//!
//! A widget that takes a closure boxes it and hands it to a plain function. Otherwise the whole
//! widget would be compiled into the wasm module once for each place that uses it.

mod button;
mod chart;
mod column_choice;
mod dialog;
mod dialog_slot;
mod drag_chip;
mod events;
mod field;
mod files;
mod form;
mod icon;
pub mod js;
mod menu;
mod picked_text;
mod plot;
mod resize;
mod sentence;
mod splitter;
mod toast;

pub use button::{IconButton, SmallButton, segment_button, tab_button};
pub use chart::Chart;
pub use column_choice::{UNUSED, column_choice, remarks};
pub use dialog::Dialogs;
pub use drag_chip::{ChipUse, drag_chip};
pub use events::{capture_pointer, has_command_key, select_input_text};
pub use field::{Checkbox, ChoiceField, ParagraphField, TextField, names_of};
pub use files::{
    NamedBytes, PickError, download, download_csv, pick_file, pick_files, pick_folder,
};
pub use form::{AfterSubmit, FormDialog, modal_dialog_ref};
pub use icon::{Icon, icon, path_icon};
pub use menu::{Menu, MenuItem};
pub use picked_text::{PickedText, TextError};
pub use plot::{Series, series_colour};
pub use resize::on_resize;
pub use sentence::sentence;
pub use splitter::{Edge, Splitter};
pub use toast::Toasts;
