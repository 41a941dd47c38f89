//! Small parts that views are built from. They know nothing of projects or targets.

mod chart;
mod dialog;
mod icon;
pub mod js;
mod menu;
mod splitter;
mod toast;
mod transfer;

pub use chart::{Chart, Series, colour};
pub use dialog::{Choice, Dialogs, Field, Form, sentence};
pub use icon::{Icon, IconButton, icon};
pub use menu::{Menu, MenuItem};
pub use splitter::{Edge, Splitter, on_resize};
pub use toast::Toasts;
pub use transfer::{NamedBytes, download, pick_files};
