//! The app that the page's tabs read their resources from, and the way back for what is drawn.

use leptos::prelude::*;
use plantroom_core::app::{App, SiteSetting};
use plantroom_core::image::Image;

use crate::ide::Ide;
use crate::workspace::Workspace;

/// The project as it last compiled, with its plant models. There is none while it has errors.
#[derive(Clone, Copy)]
pub struct CompiledApp(Memo<Option<Image>>);

impl CompiledApp {
    pub fn follow(workspace: Workspace) -> Self {
        Self(Memo::new(move |_| workspace.checked.read().simulated.clone()))
    }

    /// False while the project has errors.
    pub fn exists(self) -> bool {
        self.0.read().is_some()
    }

    /// What `read` finds in the app, or nothing where there is no app.
    pub fn with<T: Default>(self, read: impl FnOnce(&App) -> T) -> T {
        match &*self.0.read() {
            Some(image) => read(image.app()),
            None => T::default(),
        }
    }
}

/// Writes a calendar, a curve or the holidays into the project file, or shows why not.
pub fn save_setting(ide: Ide, name: &str, setting: &SiteSetting) {
    let saved = ide.workspace.configure(|manifest| {
        manifest.set_site_setting(name, setting);
        Ok(())
    });
    ide.toasts.report(saved);
}
