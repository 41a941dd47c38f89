//! A TOML table with fixed keys, and the reports of those that are unknown or missing.

use std::fmt::Display;
use std::ops::RangeInclusive;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_base::suggest;
use plantroom_base::time::Micros;

use super::field::Field;

/// A table that knows which keys were asked for, so that it can report the others.
pub struct Table<'a> {
    pub field: Field<'a>,
    entries: Vec<Field<'a>>,
    /// In the order in which they were asked for, which is the order in which a message lists them.
    known: Vec<&'static str>,
    missing: Vec<MissingKey>,
}

struct MissingKey {
    key: &'static str,
    example: &'static str,
}

impl<'a> Field<'a> {
    /// Reads a table of fixed keys, then reports those that `read` did not ask for.
    pub fn table<T>(self, read: impl FnOnce(&mut Table<'a>) -> Option<T>) -> Option<T> {
        let entries = self.entries()?;
        let mut table = Table { field: self, entries, known: Vec::new(), missing: Vec::new() };
        let result = read(&mut table);
        table.report_keys();
        result
    }
}

impl<'a> Table<'a> {
    /// Makes `key` a known key, whether it is there or not.
    pub fn get(&mut self, key: &'static str) -> Option<Field<'a>> {
        if !self.known.contains(&key) {
            self.known.push(key);
        }
        self.peek(key)
    }

    /// Like [`Self::get`], for a key that decides which others there are. It does not become known.
    pub fn peek(&self, key: &str) -> Option<Field<'a>> {
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    /// `example` is a value to show where the key is missing.
    pub fn require(&mut self, key: &'static str, example: &'static str) -> Option<Field<'a>> {
        let field = self.get(key);
        if field.is_none() {
            self.missing.push(MissingKey { key, example });
        }
        field
    }

    /// Empty where the key is missing or wrong.
    pub fn text(&mut self, key: &'static str) -> String {
        self.get(key).and_then(Field::text).unwrap_or_default().to_owned()
    }

    /// False where the key is missing or wrong.
    pub fn flag(&mut self, key: &'static str) -> bool {
        self.get(key).and_then(Field::flag).unwrap_or_default()
    }

    pub fn number(&mut self, key: &'static str) -> Option<f64> {
        self.get(key).and_then(Field::number)
    }

    pub fn duration(&mut self, key: &'static str) -> Option<Micros> {
        self.get(key).and_then(Field::duration)
    }

    pub fn whole<T>(&mut self, key: &'static str, range: RangeInclusive<T>) -> Option<T>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        self.get(key)?.whole(range)
    }

    pub fn choice<T: Copy>(&mut self, key: &'static str, choices: &[(&str, T)]) -> Option<T> {
        self.get(key)?.choice(choices)
    }

    /// The entries of the table under `key`, whose keys are the user's own names.
    pub fn entries(&mut self, key: &'static str) -> Vec<Field<'a>> {
        self.get(key).and_then(Field::entries).unwrap_or_default()
    }

    /// Like [`Self::entries`], but reports and drops those beyond `most`.
    pub fn limited(&mut self, key: &'static str, most: usize) -> Vec<Field<'a>> {
        let mut entries = self.entries(key);
        if let Some(surplus) = entries.get(most) {
            let message = format!("there may be at most {most} {key}");
            surplus.report(Diagnostic::new(Code::TooLarge, surplus.key_span, message));
        }
        entries.truncate(most);
        entries
    }

    /// The items of the list under `key`. There are none where it is missing, wrong or longer than `most`.
    pub fn list(&mut self, key: &'static str, most: usize) -> Vec<Field<'a>> {
        self.get(key).and_then(|field| field.list(most)).unwrap_or_default()
    }

    pub fn spanned_text(&mut self, key: &'static str) -> Option<Spanned<String>> {
        self.get(key)?.spanned_text()
    }

    fn report_keys(mut self) {
        for entry in &self.entries {
            if self.known.contains(&entry.key) {
                continue;
            }
            entry.report(self.unknown_key(entry));
            // A misspelt key is one fault, so the key that was meant is not also reported as missing.
            if let Some(meant) = suggest::nearest(entry.key, self.known.iter().copied()) {
                self.missing.retain(|missing| missing.key != meant);
            }
        }
        for MissingKey { key, example } in self.missing {
            let message = format!("`{key}` is missing here");
            let missing = Diagnostic::new(Code::MissingKey, self.field.key_span, message);
            self.field.report(missing.help(format!("add `{key} = {example}`")));
        }
    }

    fn unknown_key(&self, entry: &Field) -> Diagnostic {
        let known = self.known.iter().copied();
        // Keys are lower case, so `[channels.Heat.Outdoor]` is a name that TOML has split at its dot.
        let is_split_name = entry.is_table()
            && self.field.key.starts_with(char::is_uppercase)
            && entry.key.starts_with(char::is_uppercase);
        let help = if is_split_name {
            format!("a name with dots needs quotes: `\"{}.{}\"`", self.field.key, entry.key)
        } else {
            format!("a key here can be {}", suggest::list(known.clone()))
        };
        let message = format!("unknown key `{}`", entry.key);
        Diagnostic::new(Code::UnknownKey, entry.key_span, message)
            .help(help)
            .suggest(entry.key, known)
    }
}
