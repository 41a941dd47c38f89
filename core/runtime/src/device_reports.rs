//! What a mailed report says of one device.

use plantroom_base::number;
use plantroom_model::app::{DeviceId, Role};

use crate::context::RunContext;

impl RunContext<'_> {
    /// The device's name, and then a line for each value that it delivers.
    ///
    /// Such mails are used for billing, so a value that is unknown or has failed is never given as a number.
    pub fn device_report(&mut self, id: DeviceId, slots: &[f64]) -> String {
        let app = self.app;
        let device = &app.devices[id.index()];
        let mut lines = vec![format!("{} ({})", device.name, device.model)];
        for &value in &device.values {
            let channel = &app.channels[value.index()];
            if channel.role != Role::Output {
                continue;
            }
            let shown = &channel.settings.presentation;
            let own_name = channel.name.rsplit('.').next().unwrap_or_default();
            let label = if shown.description.is_empty() { own_name } else { &shown.description };
            if !self.is_usable(value, slots) {
                lines.push(format!("  {label}: no value"));
                continue;
            }
            let reading = number::rounded(slots[channel.latch.index()], shown.decimals);
            lines.push(format!("  {label}: {reading} {}", shown.unit).trim_end().to_owned());
        }
        lines.join("\n")
    }
}
