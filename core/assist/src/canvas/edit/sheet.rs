//! The file that is on the canvas, as changes see it.

use plantroom_base::project::MANIFEST;

use crate::canvas::scene::Scene;
use crate::survey::Survey;

/// One file on the canvas: a diagram, or the project file as the top level.
#[derive(Clone, Copy)]
pub struct Sheet<'s> {
    pub survey: &'s Survey,
    pub scene: &'s Scene,
    pub path: &'s str,
}

impl Sheet<'_> {
    /// What the full names of the sheet's values start with, for each of its instances.
    pub fn prefixes(self) -> Vec<String> {
        if self.is_top_level() {
            return vec![String::new()];
        }
        let instances = self.survey.instances_of(self.path);
        instances.iter().map(|instance| format!("{instance}.")).collect()
    }

    pub(super) fn is_top_level(self) -> bool {
        self.path == MANIFEST
    }
}
