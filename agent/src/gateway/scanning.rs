//! One step of a scan for Modbus units. The client asks for each, so nothing of a scan outlives its client.

use plantroom_core::bus::Outcome;
use plantroom_core::protocol::{ScanResult, ScanStep};
use plantroom_core::replay::InputError;

use super::Gateway;
use super::control::ProbeOutcome;
use super::error::GatewayError;
use crate::control_handle::ControlError;

impl Gateway {
    pub(super) async fn scan_unit(&self, step: ScanStep) -> Result<ScanResult, GatewayError> {
        let asked = step.clone();
        let queued = self.control.ask(move |control| control.scan_unit(&asked)).result().await??;
        let outcome = match queued.result().await {
            Ok(ProbeOutcome::Registers(_)) => Outcome::Answered,
            Ok(ProbeOutcome::Failed(outcome)) => outcome,
            Err(_) => return Err(GatewayError::ScanInterrupted),
        };
        let judging = self.control.ask(move |control| -> Result<_, ControlError> {
            let target = control.target().ok_or(ControlError::NoApp)?;
            Ok(target.scan_result(&step, outcome).map_err(InputError::from)?)
        });
        Ok(judging.result().await??)
    }
}
