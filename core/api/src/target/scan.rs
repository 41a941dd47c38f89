//! What the outcome of a scan's read means. Both hosts wait for that outcome in their own way.

use plantroom_fieldbus::{Fault, Outcome};
use plantroom_model::app::Driver;

use super::Target;
use super::error::TargetError;
use crate::protocol::{ScanReply, ScanResult, ScanStep};

impl Target {
    /// It fails where the bus has no port, since then nothing was asked.
    pub fn scan_result(
        &self,
        step: &ScanStep,
        outcome: Outcome,
    ) -> Result<ScanResult, TargetError> {
        let app = self.image.app();
        let no_port = || TargetError::NoPortToScan { bus: step.bus.clone() };
        let index = app.buses.iter().position(|bus| bus.name == step.bus).ok_or_else(no_port)?;
        let reply = match outcome {
            Outcome::Answered => ScanReply::Answered,
            Outcome::Refused(exception) if exception.is_from_gateway() => ScanReply::Silent,
            Outcome::Refused(exception) => ScanReply::Refused(exception),
            Outcome::Failed(Fault::Timeout) => ScanReply::Silent,
            Outcome::Failed(Fault::Checksum | Fault::Format | Fault::Stranger) => {
                ScanReply::Garbled
            }
            Outcome::Failed(Fault::NoPort) => return Err(no_port()),
        };
        let bus = &app.buses[index];
        let line = bus.framing.has_line().then(|| step.probe(0).line(bus.line));
        let mut result =
            ScanResult { unit: step.unit, line, reply, device: None, statuses: Vec::new() };
        for (device, state) in app.devices.iter().zip(self.runtime.devices()) {
            if device.bus.index() != index {
                continue;
            }
            if matches!(device.driver, Driver::Registers { unit, .. } if unit == step.unit) {
                result.device.get_or_insert_with(|| device.name.clone());
            }
            result.statuses.push((device.name.clone(), state.status));
        }
        Ok(result)
    }
}
