//! Released functions that have since been given a typed error.

use crate::wmpro::aliases::RoutineAliases;

impl RoutineAliases {
    #[deprecated(note = "use `edit`")]
    pub fn rewrite(
        &self,
        text: &str,
        targets: &[String],
        added: Option<(&str, &str)>,
    ) -> Result<String, String> {
        self.edit(text, targets, added).map_err(|error| error.to_string())
    }
}
