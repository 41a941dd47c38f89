//! Finds a WMPro's numbered objects in the running app.

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_frontend::ir::qualify;
use plantroom_model::app::{Channel, CurveId, Device, Point, Resource, Role, VerifiedApp};

use super::error::ParameterError;
use super::numbers::flag;
use crate::target::Target;

/// The objects of the app's first WMPro program.
pub struct View<'t> {
    pub(super) target: &'t Target,
    program: &'t str,
    pub(super) user: &'t str,
}

impl<'t> View<'t> {
    /// `user` is who asks, and is itself a parameter.
    pub fn new(target: &'t Target, user: &'t str) -> Result<Self, ParameterError> {
        // No other language updates its alarms last.
        let program = target.image.app().programs.iter().find(|program| program.has_alarms_last);
        let program = program.ok_or(ParameterError::NoProgram)?;
        Ok(Self { target, program: &program.name, user })
    }

    pub(super) fn app(&self) -> &'t VerifiedApp {
        self.target.image.app()
    }

    /// The object's name in the app. A lone script's names have no prefix.
    pub(super) fn name(&self, object: Object) -> String {
        let prefix = if self.app().optional_prefix.is_some() { "" } else { self.program };
        qualify(prefix, object.name())
    }

    pub(super) fn point(&self, object: Object) -> Option<&'t Point> {
        self.app().points().find(&self.name(object))
    }

    /// The points that are in force.
    pub(super) fn curve(&self, object: Object) -> Option<&'t [(f64, f64)]> {
        let name = self.name(object);
        let index = self.app().curves.iter().position(|curve| curve.name == name)?;
        Some(self.target.runtime.curve_points(CurveId::at(index)))
    }

    /// The program's own `DEV[n]`. Without any, the project's devices are numbered in their order.
    pub(super) fn device(&self, object: Object) -> Option<&'t Device> {
        if object.class != Class::Device {
            return None;
        }
        let devices = &self.app().devices;
        let has_numbered_devices = devices.iter().any(|device| device.name.ends_with(']'));
        if !has_numbered_devices {
            return devices.get(usize::from(object.number) - 1);
        }
        let name = self.name(object);
        devices.iter().find(|device| device.name == name)
    }

    /// The device's inputs or outputs, in their order.
    pub(super) fn device_channels(&self, object: Object, role: Role) -> Vec<&'t Channel> {
        let Some(device) = self.device(object) else { return Vec::new() };
        let channels = device.values.iter().map(|id| &self.app().channels[id.index()]);
        channels.filter(|channel| channel.role == role).collect()
    }

    /// The object's flag word, which is 0 where the app lacks it.
    pub(super) fn flags(&self, object: Object) -> u16 {
        let in_use = flag::USED | flag::SCRIPT;
        let Some(point) = self.point(object) else {
            // Curves and devices have no value, and so no point.
            let exists = self.curve(object).is_some() || self.device(object).is_some();
            return if exists { in_use } else { 0 };
        };
        let app = self.app();
        let value = self.target.runtime.value(point);
        match point.resource {
            Resource::Parameter(id) if value != app.parameters[id.index()].settings.value => {
                in_use | flag::EDITED
            }
            Resource::Channel(id) if app.channels[id.index()].settings.persistent => {
                in_use | flag::BACKUP
            }
            _ => in_use,
        }
    }
}
