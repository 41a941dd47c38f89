//! The project while writes are being put into it.

use plantroom_assist::edit::{Edit, Value};
use plantroom_base::number;
use plantroom_base::project::MANIFEST;
use plantroom_compiler::Project;

use super::cells::without_gaps;
use super::error::WriteError;
use super::parameters::Parameters;
use super::view::{BANK, bank_key};

pub struct Draft {
    pub edit: Edit,
    /// Its project file is out of date until [`Self::finish`].
    pub project: Project,
}

impl Draft {
    /// Sets `key` in the object's entry under `table`, unless a script has the last word on it.
    pub fn set(
        &mut self,
        table: &str,
        parameters: &Parameters,
        key: &str,
        value: impl Into<Value>,
    ) -> Result<(), WriteError> {
        let name = parameters.name();
        if parameters.view.is_fixed(&name, key) {
            return Err(WriteError::SetByScript);
        }
        self.edit.set(&[table, &name], key, value);
        Ok(())
    }

    /// Stores a parameter that no other key of the project file holds.
    pub fn keep(&mut self, parameters: &Parameters, number: u16) {
        self.keep_text(parameters, number, &parameters.array(number).join(";"));
    }

    pub fn keep_text(&mut self, parameters: &Parameters, number: u16, text: &str) {
        self.edit.set(&[BANK], &bank_key(number, parameters.item), text);
    }

    /// A list in the project file has no gaps, so an array that has some is stored as well.
    pub fn keep_gaps(&mut self, parameters: &Parameters, number: u16) {
        let cells = parameters.array(number);
        if without_gaps(&cells) == cells {
            self.forget(parameters, number);
        } else {
            self.keep(parameters, number);
        }
    }

    pub fn forget(&mut self, parameters: &Parameters, number: u16) {
        self.edit.remove(&[BANK], &bank_key(number, parameters.item));
    }

    /// Gives an entry of a table like `[reports]` another title.
    pub fn rename(&mut self, table: &str, old: &str, new: &str) {
        let before = self.edit.clone();
        self.edit.remove(&[table], old);
        self.edit.copy(table, new, &before, old);
    }

    pub fn finish(mut self) -> Project {
        self.project.files.insert(MANIFEST.to_owned(), self.edit.text());
        self.project
    }
}

pub fn duration(seconds: f64) -> Result<String, WriteError> {
    if seconds < 0.0 {
        return Err(WriteError::MustBe("0 or more"));
    }
    Ok(format!("{}s", number::exact(seconds)))
}
