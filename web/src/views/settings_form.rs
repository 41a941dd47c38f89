//! A dialog that edits one table of the project file, key by key. The compiler judges the result.

use leptos::prelude::*;
use plantroom_core::manifest::edit::number_value;
use plantroom_core::manifest::edit::{Edit, Value};
use plantroom_core::number;

use super::value::read_number;
use crate::ide::Ide;
use crate::widgets::{Choice, Field, Form};

#[derive(Clone)]
pub struct Setting {
    /// From the form's table; more than one key reaches into a table within it.
    keys: Vec<String>,
    label: String,
    kind: Kind,
    /// What applies where it is left empty.
    placeholder: &'static str,
    /// What a new entry starts with.
    initial: String,
    /// Another setting's key, and those of its values that this one goes with.
    condition: Option<(&'static str, Vec<&'static str>)>,
}

#[derive(Clone)]
enum Kind {
    Text,
    Number,
    Flag,
    Choice(Vec<String>),
}

#[derive(Clone)]
pub struct SettingsForm {
    pub title: String,
    /// The table that holds the entry.
    pub parent: Vec<String>,
    /// With none, the form asks for the name of a new entry.
    pub name: Option<String>,
    pub settings: Vec<Setting>,
    /// Keys that are set without asking.
    pub fixed: Vec<(&'static str, String)>,
}

impl Setting {
    pub fn text(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self {
            keys: vec![key.to_owned()],
            label: label.to_owned(),
            kind: Kind::Text,
            placeholder,
            initial: String::new(),
            condition: None,
        }
    }

    pub fn number(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self { kind: Kind::Number, ..Self::text(key, label, placeholder) }
    }

    pub fn flag(key: &str, label: &str, placeholder: &'static str) -> Self {
        Self { kind: Kind::Flag, ..Self::text(key, label, placeholder) }
    }

    pub fn choice<T>(
        key: &str,
        label: &str,
        choices: &[(&str, T)],
        placeholder: &'static str,
    ) -> Self {
        let names = choices.iter().map(|&(name, _)| name).filter(|name| *name != placeholder);
        Self::one_of(
            key,
            label,
            std::iter::once("").chain(names).map(str::to_owned).collect(),
            placeholder,
        )
    }

    /// A new entry starts with the first.
    pub fn one_of(key: &str, label: &str, options: Vec<String>, placeholder: &'static str) -> Self {
        let initial = options.first().cloned().unwrap_or_default();
        Self { kind: Kind::Choice(options), initial, ..Self::text(key, label, placeholder) }
    }

    pub fn within(mut self, table: &str) -> Self {
        self.keys.insert(0, table.to_owned());
        self
    }

    pub fn only_for(self, key: &'static str, values: Vec<&'static str>) -> Self {
        Self { condition: Some((key, values)), ..self }
    }

    pub fn starting(self, initial: impl ToString) -> Self {
        Self { initial: initial.to_string(), ..self }
    }

    fn read(&self, edit: &Edit, entry: &[&str]) -> String {
        let path: Vec<_> =
            entry.iter().copied().chain(self.keys.iter().map(String::as_str)).collect();
        text_of(edit, &path)
    }

    /// Leaves the text of an unchanged value alone.
    fn write(&self, edit: &mut Edit, entry: &[&str], text: &str) -> Result<(), String> {
        let Some((key, tables)) = self.keys.split_last().filter(|_| self.read(edit, entry) != text)
        else {
            return Ok(());
        };
        let path: Vec<_> = entry.iter().copied().chain(tables.iter().map(String::as_str)).collect();
        match self.kind {
            _ if text.is_empty() => {
                edit.remove(&path, key);
                tables
                    .first()
                    .filter(|_| edit.keys(&path).is_empty())
                    .into_iter()
                    .for_each(|table| edit.remove(entry, table));
            }
            Kind::Text | Kind::Choice(_) => edit.set(&path, key, text),
            Kind::Flag => edit.set(&path, key, text == "yes"),
            Kind::Number => edit.set(
                &path,
                key,
                number_value(
                    read_number(text).map_err(|cause| format!("{}: {cause}", self.label))?,
                ),
            ),
        }
        Ok(())
    }

    fn view(self, value: RwSignal<String>) -> AnyView {
        let options = match self.kind {
            Kind::Text | Kind::Number => return view! { <Field label=self.label value=value placeholder=self.placeholder /> }.into_any(),
            Kind::Flag => ["", "yes", "no"].into_iter().filter(|word| *word != self.placeholder).map(str::to_owned).collect(),
            Kind::Choice(options) => options,
        };
        view! { <Choice label=self.label value=value options=options placeholder=self.placeholder /> }.into_any()
    }
}

impl SettingsForm {
    pub fn new(
        title: impl Into<String>,
        parent: &[&str],
        name: Option<&str>,
        settings: Vec<Setting>,
    ) -> Self {
        let parent = parent.iter().map(|&key| key.to_owned()).collect();
        Self {
            title: title.into(),
            parent,
            name: name.map(str::to_owned),
            settings,
            fixed: Vec::new(),
        }
    }

    pub fn open(self, ide: Ide) {
        ide.workspace.check();
        ide.dialogs.open_next(move || self.clone().view(ide));
    }

    fn view(self, ide: Ide) -> impl IntoView {
        let edit = ide.workspace.manifest();
        let name = RwSignal::new(self.name.clone().unwrap_or_default());
        let value = |setting: &Setting| match &self.name {
            Some(name) => setting.read(&edit, &self.entry(name)),
            None => setting.initial.clone(),
        };
        let values: Vec<_> =
            self.settings.iter().map(|setting| RwSignal::new(value(setting))).collect();
        let applies = |setting: &Setting| {
            let (key, wanted) = setting.condition.clone().unzip();
            let other = self
                .settings
                .iter()
                .position(|other| other.keys.last().map(String::as_str) == key)
                .map(|place| values[place]);
            Memo::new(move |_| {
                other
                    .zip(wanted.as_ref())
                    .is_none_or(|(other, wanted)| wanted.contains(&other.read().as_str()))
            })
        };
        let applying: Vec<_> = self.settings.iter().map(applies).collect();
        let field = |((setting, &value), &applies): ((&Setting, _), &Memo<bool>)| {
            let setting = setting.clone();
            move || applies.get().then(|| setting.clone().view(value))
        };
        let fields = self.settings.iter().zip(&values).zip(&applying).map(field).collect_view();
        let (title, is_new) = (self.title.clone(), self.name.is_none());
        let save = move || {
            let name = name.get_untracked();
            let entry = self.entry(name.trim());
            std::future::ready(ide.workspace.configure(|edit| {
                if is_new && (name.trim().is_empty() || edit.get(&entry).is_some()) {
                    return Err("give it a name that is not taken".to_owned());
                }
                edit.add(&entry);
                self.fixed.iter().for_each(|(key, value)| edit.set(&entry, key, value));
                let texts = values.iter().zip(&applying).map(|(value, applies)| {
                    if applies.get_untracked() { value.get_untracked() } else { String::new() }
                });
                self.settings
                    .iter()
                    .zip(texts)
                    .try_for_each(|(setting, text)| setting.write(edit, &entry, text.trim()))
            }))
        };
        view! {
            <Form title=title action=if is_new { "Add" } else { "Save" } class="settings" on_submit=save>
                <div class="fields">{is_new.then(|| view! { <Field label="Name" value=name /> })}{fields}</div>
            </Form>
        }
    }

    fn entry<'a>(&'a self, name: &'a str) -> Vec<&'a str> {
        self.parent.iter().map(String::as_str).chain([name]).collect()
    }
}

/// A value of the project file, as a form shows it.
pub fn text_of(edit: &Edit, path: &[&str]) -> String {
    match edit.get(path).and_then(|item| item.as_value()) {
        Some(Value::String(text)) => text.value().clone(),
        Some(Value::Integer(number)) => number.value().to_string(),
        Some(Value::Float(number)) => number::exact(*number.value()),
        Some(Value::Boolean(flag)) => if *flag.value() { "yes" } else { "no" }.to_owned(),
        Some(Value::Array(items)) => {
            items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(", ")
        }
        _ => String::new(),
    }
}

/// Asks, then takes an entry out of the project file, unless something still needs it.
pub fn confirm_removal(ide: Ide, parent: &[&str], name: &str) {
    let (parent, name): (Vec<_>, _) =
        (parent.iter().map(|&key| key.to_owned()).collect(), name.to_owned());
    ide.dialogs.confirm(
        format!("Remove {name}?"),
        "It is taken out of plantroom.toml.".to_owned(),
        "Remove",
        move || {
            let removed = ide.workspace.configure(|edit| {
                edit.remove(&parent.iter().map(String::as_str).collect::<Vec<_>>(), &name);
                Ok(())
            });
            std::future::ready(removed.map_err(|cause| format!("it is still in use: {cause}")))
        },
    );
}
