//! One key of the project file as a field of a form: how it is shown, read and written.

use leptos::prelude::*;
use plantroom_core::manifest::edit::{Edit, Value, number_value};
use plantroom_core::number;

use super::input::{InputError, read_number};
use crate::widgets::{ChoiceField, ParagraphField, TextField};

/// A field that is left empty takes its key out of the file, so that the default applies.
#[derive(Clone)]
pub struct Setting {
    pub(super) key: String,
    /// What a new entry starts with.
    pub(super) initial: String,
    pub(super) condition: Option<Condition>,
    /// A table within the form's entry, where the key is not in the entry itself.
    table: Option<&'static str>,
    label: String,
    kind: SettingKind,
    /// What applies where it is left empty.
    placeholder: &'static str,
}

/// Another setting's key, and those of its values that a setting goes with.
#[derive(Clone)]
pub(super) struct Condition {
    pub key: &'static str,
    pub values: Vec<&'static str>,
}

/// It decides the field that is shown, and the TOML type that is written.
#[derive(Clone)]
enum SettingKind {
    Text,
    Paragraph,
    Number,
    Codes,
    Flag,
    Choice(Vec<String>),
}

/// A value of the project file, as a form shows it. It is empty for a table or a missing key.
pub fn text_of(manifest: &Edit, path: &[&str]) -> String {
    match manifest.get(path).and_then(|item| item.as_value()) {
        Some(Value::String(text)) => text.value().clone(),
        Some(Value::Integer(number)) => number.value().to_string(),
        Some(Value::Float(number)) => number::exact(*number.value()),
        Some(Value::Boolean(flag)) if *flag.value() => "yes".to_owned(),
        Some(Value::Boolean(_)) => "no".to_owned(),
        Some(Value::Array(items)) => {
            items.iter().filter_map(item_text).collect::<Vec<_>>().join(", ")
        }
        _ => String::new(),
    }
}

/// Reads numbers with commas between them, as TOML writes them, so that `0x8000` stays as it is typed.
pub fn read_codes(text: &str) -> Result<Value, InputError> {
    match format!("[{text}]").parse() {
        Ok(Value::Array(codes))
            if codes.iter().all(|code| code.is_integer() || code.is_float()) =>
        {
            Ok(Value::Array(codes))
        }
        _ => Err(InputError::NotCodes(text.to_owned())),
    }
}

impl Setting {
    /// Written as a string, as durations and lists of names are too.
    pub fn text(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self {
            key: key.to_owned(),
            initial: String::new(),
            condition: None,
            table: None,
            label: label.to_owned(),
            kind: SettingKind::Text,
            placeholder,
        }
    }

    /// A text of several lines.
    pub fn paragraph(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self { kind: SettingKind::Paragraph, ..Self::text(key, label, placeholder) }
    }

    pub fn number(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self { kind: SettingKind::Number, ..Self::text(key, label, placeholder) }
    }

    /// A list of numbers, which may be hexadecimal.
    pub fn codes(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self { kind: SettingKind::Codes, ..Self::text(key, label, placeholder) }
    }

    /// A choice of yes or no.
    pub fn flag(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self { kind: SettingKind::Flag, ..Self::text(key, label, placeholder) }
    }

    /// One of the core's tables of choices, or none of them.
    pub fn choice<T>(
        key: &str,
        label: &str,
        choices: &[(&str, T)],
        placeholder: &'static str,
    ) -> Self {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        Self::one_of(key, label, options_with_default(&names, placeholder), placeholder)
    }

    /// A new entry starts with the first.
    pub fn one_of(key: &str, label: &str, options: Vec<String>, placeholder: &'static str) -> Self {
        let initial = options.first().cloned().unwrap_or_default();
        Self { kind: SettingKind::Choice(options), initial, ..Self::text(key, label, placeholder) }
    }

    /// Puts the key into a table within the form's entry.
    pub fn within(self, table: &'static str) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Shows it only while the setting `key` has one of `values`. Otherwise it is saved as empty.
    pub fn only_for(self, key: &'static str, values: &[&'static str]) -> Self {
        Self { condition: Some(Condition { key, values: values.to_vec() }), ..self }
    }

    /// Fills the field in for a new entry.
    pub fn starting_as(self, initial: &str) -> Self {
        Self { initial: initial.to_owned(), ..self }
    }

    /// `entry` is the path of the form's table.
    pub(super) fn read(&self, manifest: &Edit, entry: &[&str]) -> String {
        let mut path = self.table_path(entry);
        path.push(&self.key);
        text_of(manifest, &path)
    }

    /// Leaves the text of an unchanged value alone.
    pub(super) fn write(
        &self,
        manifest: &mut Edit,
        entry: &[&str],
        text: &str,
    ) -> Result<(), InputError> {
        if self.read(manifest, entry) == text {
            return Ok(());
        }
        if text.is_empty() {
            self.remove(manifest, entry);
            return Ok(());
        }
        let path = self.table_path(entry);
        match self.kind {
            SettingKind::Text | SettingKind::Paragraph | SettingKind::Choice(_) => {
                manifest.set(&path, &self.key, text)
            }
            SettingKind::Codes => manifest.set(&path, &self.key, read_codes(text)?),
            SettingKind::Flag => manifest.set(&path, &self.key, text == "yes"),
            SettingKind::Number => {
                let number = read_number(text).map_err(|cause| InputError::InField {
                    label: self.label.clone(),
                    cause: Box::new(cause),
                })?;
                manifest.set(&path, &self.key, number_value(number));
            }
        }
        Ok(())
    }

    pub(super) fn field(&self, value: RwSignal<String>) -> AnyView {
        let label = self.label.clone();
        let placeholder = self.placeholder;
        let options = match &self.kind {
            SettingKind::Text | SettingKind::Number | SettingKind::Codes => {
                return view! { <TextField label value placeholder /> }.into_any();
            }
            SettingKind::Paragraph => {
                return view! { <ParagraphField label value placeholder /> }.into_any();
            }
            SettingKind::Flag => options_with_default(&["yes", "no"], placeholder),
            SettingKind::Choice(options) => options.clone(),
        };
        view! { <ChoiceField label value options placeholder /> }.into_any()
    }

    /// A table within the entry goes with its last key.
    fn remove(&self, manifest: &mut Edit, entry: &[&str]) {
        let path = self.table_path(entry);
        manifest.remove(&path, &self.key);
        if let Some(table) = self.table
            && manifest.keys(&path).is_empty()
        {
            manifest.remove(entry, table);
        }
    }

    /// The path of the table that holds the key.
    fn table_path<'a>(&self, entry: &[&'a str]) -> Vec<&'a str> {
        let mut path = entry.to_vec();
        path.extend(self.table);
        path
    }
}

/// A number in a list is shown as the file has it.
fn item_text(item: &Value) -> Option<String> {
    match item {
        Value::String(text) => Some(text.value().clone()),
        Value::Integer(number) => Some(number.display_repr().into_owned()),
        Value::Float(number) => Some(number.display_repr().into_owned()),
        _ => None,
    }
}

/// The empty option comes first and shows as `default`, which is therefore not listed again.
fn options_with_default(names: &[&str], default: &str) -> Vec<String> {
    let mut options = vec![String::new()];
    options.extend(names.iter().filter(|&&name| name != default).map(|&name| name.to_owned()));
    options
}
