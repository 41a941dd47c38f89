//! `AI_CONFIGURATION`: an input's unit, the signals that it converts, and its calibration.

use plantroom_base::unit;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Calibration, Channel, Presentation};

use super::Database;
use crate::lower::sensor_types::{SENSOR_TYPES, SensorType};
use crate::syntax::Sensor;

impl Database<'_> {
    pub(super) fn set_up_sensor(&mut self, builder: &mut Builder, sensor: &Sensor) {
        let Some(id) = self.home(builder, sensor.input.object).channel() else { return };
        let sensor_type = &SENSOR_TYPES[usize::from(sensor.kind)];
        if sensor_type.has_estimated_curve() {
            builder.note_topic("estimated-curves", sensor.input.span);
        }
        let channel = &mut builder.app.channels[id.index()];
        if !is_converted_by_project(channel, sensor_type) {
            builder.conversions.insert(id, sensor_type.conversions);
        }
        channel.calibration = calibration_of(sensor, sensor_type);
        let settings = &mut channel.settings;
        if let Some(Calibration { factor, offset }) = channel.calibration {
            settings.scale *= factor;
            settings.offset += offset;
        }
        // A signal that is scaled is no longer in volts or milliamperes.
        if sensor_type.is_temperature() || settings.scale == 1.0 {
            settings.presentation.fill_from(Presentation {
                unit: sensor_type.unit.to_owned(),
                decimals: Some(1),
                ..Presentation::default()
            });
        }
    }
}

/// A project file that scales the input, or gives it another unit, has taken the conversion over.
fn is_converted_by_project(channel: &Channel, sensor_type: &SensorType) -> bool {
    let settings = &channel.settings;
    let stated_unit = &settings.presentation.unit;
    let has_other_unit =
        !stated_unit.is_empty() && unit::symbol(stated_unit) != Some(sensor_type.unit);
    has_other_unit || settings.scale != 1.0 || settings.offset != 0.0
}

/// The script's number is an offset for a temperature, and a factor for all else. 0 stands for none in both.
fn calibration_of(sensor: &Sensor, sensor_type: &SensorType) -> Option<Calibration> {
    if sensor.calibration == 0.0 {
        return None;
    }
    if sensor_type.is_temperature() {
        return Some(Calibration { factor: 1.0, offset: sensor.calibration });
    }
    Some(Calibration { factor: sensor.calibration, offset: 0.0 })
}
