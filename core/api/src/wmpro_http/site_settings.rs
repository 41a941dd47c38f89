//! Writes to a curve or a calendar, which are changed on site and need no push.

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_assist::edit::{Array, InlineTable, Value, number_value};
use plantroom_model::app::{SiteSetting, SiteSettingKind};

use super::calendar_settings;
use super::error::{ParameterError, WriteError};
use super::numbers::{calendar, curve};
use super::parameters::{Parameters, Written, read_number};
use super::view::View;
use crate::protocol::Command;

impl View<'_> {
    /// The command for one object's writes. It is checked here, so that a request is not refused halfway.
    pub(super) fn site_change(
        &self,
        object: Object,
        written: &Written,
    ) -> Result<Command, ParameterError> {
        let parameters = Parameters { view: self, object, written };
        let name = self.name(object);
        match self.changed_setting(&name, &parameters) {
            Ok(setting) => Ok(Command::change_on_site(&name, &setting)),
            Err(reason) => {
                let number = written.keys().next().copied().unwrap_or_default();
                Err(ParameterError::Setting { number, object: object.number, reason })
            }
        }
    }

    fn changed_setting(
        &self,
        name: &str,
        parameters: &Parameters,
    ) -> Result<SiteSetting, WriteError> {
        let runtime = &self.target.runtime;
        let kind = match parameters.object.class {
            Class::Curve => SiteSettingKind::Curve,
            _ => SiteSettingKind::Calendar,
        };
        let id = self.app().find_site_setting(kind, name).map_err(|_| WriteError::NoSuchObject)?;
        let mut keys = runtime.site_setting(id).to_keys();
        if kind == SiteSettingKind::Curve {
            keys.insert("points", curve_points(parameters)?);
        } else {
            write_periods(&mut keys, parameters)?;
        }
        let setting = SiteSetting::from_keys(kind, &keys)?;
        runtime.validate_site_setting(name, &setting)?;
        Ok(setting)
    }
}

fn write_periods(keys: &mut InlineTable, parameters: &Parameters) -> Result<(), WriteError> {
    for &number in parameters.written.keys() {
        let (key, periods) = calendar_settings::periods(parameters, number)?;
        keys.insert(key, periods);
        if number == calendar::WEEK_DAYS
            && let Some(keeps_holidays) = calendar_settings::keeps_holidays(parameters)?
        {
            keys.insert("holidays", keeps_holidays.into());
        }
    }
    Ok(())
}

fn curve_points(parameters: &Parameters) -> Result<Value, WriteError> {
    let x_values = parameters.array(curve::X_VALUES);
    let y_values = parameters.array(curve::Y_VALUES);
    let mut points = Array::new();
    for (x, y) in x_values.iter().zip(&y_values) {
        let point = [read_number(x)?, read_number(y)?];
        points.extend([Array::from_iter(point.map(number_value))]);
    }
    if x_values.len() != y_values.len() {
        return Err(WriteError::UnevenCurve);
    }
    Ok(points.into())
}
