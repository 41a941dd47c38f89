//! All of a push that does not need the plant's live state. It is done before the control thread is asked.

use std::sync::Arc;

use plantroom_core::image::Image;
use plantroom_core::protocol::Notice;
use plantroom_core::runtime::Successor;
use plantroom_core::target::Target;

use super::journal::Published;

pub struct PreparedApp {
    pub(super) image: Image,
    pub(super) catalog: Arc<Published>,
    /// None where no app runs.
    pub(super) successor: Option<Successor>,
}

/// The large parts of the running app. Freeing them takes long too, so whoever pushes holds them until it is done.
pub struct RunningApp {
    pub(super) image: Image,
    pub(super) _catalog: Arc<Published>,
}

impl PreparedApp {
    pub fn new(image: Image, running: Option<&RunningApp>) -> Self {
        let catalog = Published::new(Notice::Catalog { app: Some(Target::catalog_of(&image)) });
        let successor = running.map(|running| {
            Successor::new(Arc::clone(image.app()), Arc::clone(running.image.app()))
        });
        Self { image, catalog, successor }
    }
}
