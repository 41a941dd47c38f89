//! The project's own name, by which the user tells it from the others in this browser.

use leptos::prelude::*;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::MANIFEST;

use super::checked::project_name;
use super::error::ChangeError;
use super::state::Workspace;
use super::store;
use crate::failure::Failure;

impl Workspace {
    pub fn rename_project(self, name: &str) -> Result<(), Failure> {
        if name.is_empty() {
            return Err(ChangeError::NoName.into());
        }
        let is_own = project_name(&self.project.read_untracked()) == name;
        if !is_own && stored_names().iter().any(|taken| taken == name) {
            return Err(ChangeError::ProjectExists(name.to_owned()).into());
        }
        self.change(|_, manifest| {
            manifest.set(&[], "name", name);
            Ok(())
        })
    }

    /// Stores the open project once more, under a name that is free, and returns that.
    pub fn store_copy(self) -> Result<String, Failure> {
        let mut copy = self.project.get_untracked();
        let own_name = project_name(&copy);
        let taken = stored_names();
        let mut numbered = (1..).map(|number| format!("{own_name} (copy {number})"));
        let name = numbered.find(|name| !taken.contains(name)).unwrap_or_default();
        let mut manifest = Edit::of_project(&copy)?;
        manifest.set(&[], "name", &name);
        copy.files.insert(MANIFEST.to_owned(), manifest.text());
        store::save(&store::new_id(), &copy)?;
        Ok(name)
    }
}

fn stored_names() -> Vec<String> {
    store::ids()
        .iter()
        .filter_map(|id| store::load(id))
        .map(|project| project_name(&project))
        .collect()
}
