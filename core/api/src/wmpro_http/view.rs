//! Finds a WMPro's numbered objects in the running app, and in the project that it was built from.

use std::sync::OnceLock;

use plantroom_abelko::wmpro::objects::Object;
use plantroom_abelko::wmpro::outline::Outline;
use plantroom_assist::edit::Edit;
use plantroom_base::project::MANIFEST;
use plantroom_base::time::local_seconds;
use plantroom_compiler::Project;
use plantroom_frontend::ir::qualify;
use plantroom_model::app::{Channel, ChannelId, Point, Resource, VerifiedApp};

use super::cells::{Cells, is_blank, one_text, without_gaps};
use super::error::ParameterError;
use super::item::{Item, Kind};
use crate::protocol::Role;
use crate::target::Target;

/// The project file's table for the parameters that no other key holds.
pub const BANK: &str = "parameter_bank";

/// The objects of the app's first WMPro program.
pub struct View<'t> {
    pub(super) target: &'t Target,
    pub(super) program: &'t str,
    pub(super) user: &'t str,
    pub(super) role: Role,
    // Most reads need none of these, so each is made when it is first asked for.
    project: OnceLock<Project>,
    manifest: OnceLock<Edit>,
    outline: OnceLock<Outline>,
    pub(super) links: OnceLock<Vec<Option<Link>>>,
}

/// A wire between a numbered channel and a device's value.
#[derive(Clone, Debug)]
pub struct Link {
    /// Its key under `[wires]`.
    pub sink: String,
    pub channel: u16,
    pub device: u16,
    /// From 1, among the device's inputs for an export, and else among its outputs.
    pub value: u16,
    pub is_export: bool,
    pub default: Option<f64>,
}

impl<'t> View<'t> {
    /// `user` is who asks, and is itself a parameter.
    pub fn new(target: &'t Target, user: &'t str) -> Result<Self, ParameterError> {
        // No other language updates its alarms last.
        let program = target.image.app().programs.iter().find(|program| program.has_alarms_last);
        let program = program.ok_or(ParameterError::NoProgram)?;
        Ok(Self {
            target,
            program: &program.name,
            user,
            role: Role::Engineer,
            project: OnceLock::new(),
            manifest: OnceLock::new(),
            outline: OnceLock::new(),
            links: OnceLock::new(),
        })
    }

    /// Hides the values whose flags ask for a higher role.
    pub fn for_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub(super) fn app(&self) -> &'t VerifiedApp {
        self.target.image.app()
    }

    pub(super) fn project(&self) -> &Project {
        self.project.get_or_init(|| self.target.image.project())
    }

    /// It is empty for a lone script.
    pub(super) fn manifest(&self) -> &Edit {
        self.manifest.get_or_init(|| {
            let file = self.project().find(MANIFEST);
            file.and_then(|file| Edit::parse(file.text).ok()).unwrap_or_default()
        })
    }

    pub(super) fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(self.project().iter()))
    }

    /// The object's name in the app. A lone script's names have no prefix.
    pub(super) fn name(&self, item: Item) -> String {
        let prefix = if self.app().optional_prefix.is_some() { "" } else { self.program };
        qualify(prefix, item.object().map_or("", Object::name))
    }

    pub(super) fn point(&self, item: Item) -> Option<&'t Point> {
        item.object()?;
        self.app().points().find(&self.name(item))
    }

    pub(super) fn channel(&self, item: Item) -> Option<(ChannelId, &'t Channel)> {
        let Resource::Channel(id) = self.point(item)?.resource else { return None };
        Some((id, &self.app().channels[id.index()]))
    }

    /// None unless `name` is that of one of the program's channels, or an alias of one.
    pub(super) fn channel_number(&self, name: &str) -> Option<u16> {
        let name = &self.app().points().find(name)?.name;
        let item = Kind::Channel.item(Object::named(name.rsplit('.').next()?)?.number)?;
        if self.name(item) == *name { Some(item.number) } else { None }
    }

    /// Whether a script sets what the project file calls `key` with `:=`.
    pub(super) fn is_fixed(&self, name: &str, key: &str) -> bool {
        self.app().fixed_settings.iter().any(|(object, fixed)| object == name && fixed == key)
    }

    /// What [`BANK`] holds for the parameter.
    pub(super) fn kept(&self, number: u16, item: Item) -> Option<Cells> {
        let text = self.manifest().get(&[BANK, &bank_key(number, item)])?.as_str()?;
        Some(text.split(';').map(str::to_owned).collect())
    }

    pub(super) fn kept_number(&self, number: u16, item: Item) -> Option<f64> {
        self.kept(number, item)?.concat().parse().ok()
    }

    /// The array `in_force`, with the gaps that it was written with.
    pub(super) fn with_gaps(&self, number: u16, item: Item, in_force: Cells) -> Cells {
        match self.kept(number, item) {
            Some(kept) if without_gaps(&kept) == in_force => without_blank_end(kept),
            _ => in_force,
        }
    }

    /// In seconds since 2000 on the local clock, as a WMPro gives times.
    pub(super) fn local_seconds(&self) -> i64 {
        local_seconds(self.target.runtime.wall_time().local(self.app().time_zone()))
    }
}

pub fn bank_key(number: u16, item: Item) -> String {
    format!("p{number}x{}", item.number)
}

pub fn title(item: Item, name: &str) -> Cells {
    if name.is_empty() { vec![item.plain_title()] } else { one_text(name) }
}

pub fn without_blank_end(mut cells: Cells) -> Cells {
    while cells.last().is_some_and(|cell| is_blank(cell)) {
        cells.pop();
    }
    cells
}
