//! Curves. Their points are changed on site, and what only a WMPro's own curve editor uses is kept for other tools.

use plantroom_assist::edit::{Array, InlineTable, number_value};
use plantroom_model::app::{Curve, CurveId, CurveLabels, SiteSetting, SiteSettingKind};

use crate::wmpro_http::cells::{Cells, numbers, one_number, one_text};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::Item;
use crate::wmpro_http::numbers::curve;
use crate::wmpro_http::parameters::{Parameters, read_number};
use crate::wmpro_http::view::{View, title};

const OF_POINTS: [u16; 3] = [curve::POINT_COUNT, curve::X_VALUES, curve::Y_VALUES];

impl<'t> View<'t> {
    pub(in crate::wmpro_http) fn curve(&self, item: Item) -> Option<(CurveId, &'t Curve)> {
        let name = self.name(item);
        let curves = &self.app().curves;
        let index = curves.iter().position(|curve| curve.name == name)?;
        Some((CurveId::at(index), &curves[index]))
    }

    pub(in crate::wmpro_http) fn curve_values(&self, number: u16, item: Item) -> Option<Cells> {
        let found = self.curve(item);
        let points = found.map(|(id, _)| self.target.runtime.curve_points(id)).unwrap_or_default();
        let unused = CurveLabels::default();
        let labels = found.map_or(&unused, |(_, curve)| &curve.labels);
        let of_script = match number {
            curve::POINT_COUNT => return Some(one_number(points.len() as f64)),
            curve::X_VALUES => return Some(numbers(points.iter().map(|&(x, _)| x))),
            curve::Y_VALUES => return Some(numbers(points.iter().map(|&(_, y)| y))),
            curve::NAME => title(item, &labels.description),
            curve::X_LABEL => one_text(&labels.x),
            curve::Y_LABEL => one_text(&labels.y),
            curve::DECIMALS..=curve::GREATEST_Y => one_number(0),
            _ => return None,
        };
        Some(self.kept(number, item).unwrap_or(of_script))
    }
}

/// A WMPro's arrays are always full, and its count says how much of them is the curve.
pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if !has_points(parameters) {
        return Ok(());
    }
    let mut x_values = parameters.array(curve::X_VALUES);
    let mut y_values = parameters.array(curve::Y_VALUES);
    if parameters.is_written(curve::POINT_COUNT) {
        let count = usize::from(parameters.code(curve::POINT_COUNT)?);
        if count > x_values.len() {
            return Err(WriteError::PastEndOfArray);
        }
        x_values.truncate(count);
        y_values.truncate(count);
    }
    if x_values.len() != y_values.len() {
        return Err(WriteError::UnevenCurve);
    }
    let mut points = Vec::new();
    for (x, y) in x_values.iter().zip(&y_values) {
        points.push((read_number(x)?, read_number(y)?));
    }
    points.sort_by(|one, other| one.0.total_cmp(&other.0));
    parameters.put(curve::X_VALUES, numbers(points.iter().map(|&(x, _)| x)));
    parameters.put(curve::Y_VALUES, numbers(points.iter().map(|&(_, y)| y)));
    Ok(())
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    if !has_points(parameters) {
        for number in parameters.changed() {
            draft.keep(parameters, number);
        }
        return Ok(());
    }
    if parameters.view.is_fixed(&parameters.name(), "points") {
        return Err(WriteError::SetByScript);
    }
    draft.edit.set_site_setting(&parameters.name(), &setting(parameters)?);
    Ok(())
}

pub fn setting(parameters: &Parameters) -> Result<SiteSetting, WriteError> {
    let mut points = Array::new();
    for (x, y) in parameters.array(curve::X_VALUES).iter().zip(&parameters.array(curve::Y_VALUES)) {
        points.push(Array::from_iter([read_number(x)?, read_number(y)?].map(number_value)));
    }
    Ok(SiteSetting::from_keys(
        SiteSettingKind::Curve,
        &InlineTable::from_iter([("points", points)]),
    )?)
}

fn has_points(parameters: &Parameters) -> bool {
    OF_POINTS.into_iter().any(|number| parameters.is_written(number))
}
