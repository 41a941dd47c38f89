//! A dialog that edits one table of the project file, key by key.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::assist::Part;
use plantroom_core::manifest::edit::Edit;

use super::input::InputError;
use super::renaming::Renaming;
use super::setting::Setting;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{FormDialog, TextField};

/// The description of such a dialog. The table that it edits is called its entry.
#[derive(Clone)]
pub struct SettingsForm {
    title: String,
    /// The table that holds the entry.
    parent: Vec<String>,
    /// With none, the form asks for the name of a new entry.
    name: Option<String>,
    settings: Vec<Setting>,
    /// Keys that are set without asking.
    fixed: Vec<(&'static str, String)>,
}

/// A setting of the open dialog, with what has been typed for it.
#[derive(Clone)]
struct OpenSetting {
    setting: Setting,
    value: RwSignal<String>,
    applies: Memo<bool>,
    /// While live: what the gateway's project file has, where that is something else.
    on_gateway: Option<String>,
}

impl SettingsForm {
    /// For the entry `name` of the table at `parent`, or with no name, for a new entry there.
    pub fn new(title: &str, parent: &[&str], name: Option<&str>, settings: Vec<Setting>) -> Self {
        Self {
            title: title.to_owned(),
            parent: parent.iter().map(|&key| key.to_owned()).collect(),
            name: name.map(str::to_owned),
            settings,
            fixed: Vec::new(),
        }
    }

    /// Has the form set a key that it does not ask for.
    pub fn also_set(&mut self, key: &'static str, value: &str) {
        self.fixed.push((key, value.to_owned()));
    }

    /// It may be called from another dialog, which closes first.
    pub fn open(self, ide: Ide) {
        ide.workspace.check();
        ide.dialogs.open_next(move || self.clone().view(ide));
    }

    fn view(self, ide: Ide) -> impl IntoView {
        let title = self.title.clone();
        let is_new = self.name.is_none();
        let name = RwSignal::new(self.name.clone().unwrap_or_default());
        let manifest = ide.workspace.manifest();
        let settings = self.open_settings(&manifest, ide.unpushed.running_manifest().as_ref());
        let part =
            self.name.as_ref().and_then(|name| Part::declared_at(&self.entry(name), &manifest));
        let renaming = part.map(|part| Renaming::new(ide, part));
        let is_renamed =
            Memo::new(move |_| renaming.is_some_and(|renaming| renaming.renames_to(&name.read())));
        let fields = settings.iter().cloned().map(OpenSetting::view).collect_view();
        let save = move || {
            let typed = name.get_untracked();
            let entry_name = self.name.as_deref().unwrap_or(typed.trim());
            let write = |manifest: &mut Edit| self.save(manifest, entry_name, &settings);
            ready(match renaming {
                Some(renaming) if is_renamed.get_untracked() => renaming.apply(typed.trim(), write),
                _ => ide.workspace.configure(write),
            })
        };
        let action = if is_new { "Add" } else { "Save" };
        view! {
            <FormDialog title action class="settings" on_submit=save>
                <div class="fields">
                    <Show when=move || is_new || renaming.is_some()>
                        <TextField label="Name" value=name />
                    </Show>
                    <Show when=move || is_renamed.get()>{renaming.map(Renaming::consequences)}</Show>
                    {fields}
                </div>
            </FormDialog>
        }
    }

    fn open_settings(&self, manifest: &Edit, running: Option<&Edit>) -> Vec<OpenSetting> {
        let first_value = |setting: &Setting| match &self.name {
            Some(name) => setting.read(manifest, &self.entry(name)),
            None => setting.initial.clone(),
        };
        let values: Vec<_> = self.settings.iter().map(first_value).map(RwSignal::new).collect();
        let mut open_settings = Vec::new();
        for (setting, &value) in self.settings.iter().zip(&values) {
            let applies = self.applies(setting, &values);
            let on_gateway =
                self.read_from(running, setting).filter(|text| *text != *value.read_untracked());
            open_settings.push(OpenSetting {
                setting: setting.clone(),
                value,
                applies,
                on_gateway,
            });
        }
        open_settings
    }

    /// None for a new entry.
    fn read_from(&self, manifest: Option<&Edit>, setting: &Setting) -> Option<String> {
        Some(setting.read(manifest?, &self.entry(self.name.as_ref()?)))
    }

    /// Whether the setting's condition holds. `values` are in the order of the form's settings.
    fn applies(&self, setting: &Setting, values: &[RwSignal<String>]) -> Memo<bool> {
        if let Some(condition) = setting.condition.clone()
            && let Some(index) = self.settings.iter().position(|other| other.key == condition.key)
        {
            let other = values[index];
            return Memo::new(move |_| condition.values.contains(&other.read().as_str()));
        }
        Memo::new(|_| true)
    }

    fn save(
        &self,
        manifest: &mut Edit,
        name: &str,
        settings: &[OpenSetting],
    ) -> Result<(), Failure> {
        let entry = self.entry(name);
        let is_new = self.name.is_none();
        if is_new && (name.is_empty() || manifest.get(&entry).is_some()) {
            return Err(InputError::NameTaken.into());
        }
        manifest.add(&entry);
        for (key, value) in &self.fixed {
            manifest.set(&entry, key, value);
        }
        for OpenSetting { setting, value, applies, .. } in settings {
            let text = if applies.get_untracked() { value.get_untracked() } else { String::new() };
            setting.write(manifest, &entry, text.trim())?;
        }
        Ok(())
    }

    fn entry<'a>(&'a self, name: &'a str) -> Vec<&'a str> {
        self.parent.iter().map(String::as_str).chain([name]).collect()
    }
}

impl OpenSetting {
    fn view(self) -> impl IntoView {
        let Self { setting, value, applies, on_gateway } = self;
        let field = move || {
            let Some(text) = &on_gateway else { return setting.field(value) };
            let note = format!(
                "Not pushed. The gateway has {}.",
                if text.is_empty() { "none" } else { text }
            );
            view! { <div class="unpushed-field">{setting.field(value)}<small>{note}</small></div> }
                .into_any()
        };
        view! { <Show when=move || applies.get()>{field()}</Show> }
    }
}
