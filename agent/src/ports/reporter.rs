//! A port task's way to the runtime and back.

use plantroom_core::runtime::{Outgoing, PortEvent};
use tokio::sync::mpsc;

use crate::control_handle::ControlHandle;
use crate::links::Reading;
use crate::worker::Pending;

/// For a bus whose frames the runtime makes.
pub struct Link {
    pub frames: mpsc::Receiver<Outgoing>,
    pub reporter: Reporter,
}

pub struct Reporter {
    previous: Option<Pending<()>>,
    bus: String,
    generation: u64,
    control: ControlHandle,
}

impl Link {
    /// Frames that were meant for the port before it broke would be answered as if they were new.
    pub async fn report_opened(&mut self) {
        while self.frames.try_recv().is_ok() {}
        self.reporter.report(PortEvent::Opened).await;
    }

    /// Reports why the port does not work, and waits before the next try.
    pub async fn report_closed(&mut self, reason: String) {
        self.reporter.report(PortEvent::Closed(reason)).await;
        tokio::time::sleep(std::time::Duration::from_millis(500)).await;
    }
}

impl Reporter {
    pub(super) fn new(bus: String, generation: u64, control: ControlHandle) -> Self {
        Self { previous: None, bus, generation, control }
    }

    pub async fn report(&mut self, event: PortEvent) {
        self.tell(|control, bus, generation| control.port_event(bus, generation, event)).await;
    }

    pub async fn report_readings(&mut self, readings: Vec<Reading>) {
        if !readings.is_empty() {
            self.tell(|control, bus, generation| control.readings(bus, generation, readings)).await;
        }
    }

    /// Returns once the value is stored. One that cannot be stored is in force all the same.
    pub async fn set(&self, name: String, value: f64) -> Result<(), String> {
        let by = format!("the bus {}", self.bus);
        let set =
            self.control.set(name, value, by).result().await.map_err(|error| error.to_string())?;
        if let Some(save) = set.map_err(|error| error.to_string())? {
            save.attempted().await;
        }
        Ok(())
    }

    /// Waits until the runtime has taken the report before, so a babbling port cannot flood it.
    async fn tell(&mut self, job: impl FnOnce(&ControlHandle, String, u64) -> Pending<()>) {
        if let Some(previous) = self.previous.take() {
            // It fails only as the agent ends.
            let _ = previous.result().await;
        }
        self.previous = Some(job(&self.control, self.bus.clone(), self.generation));
    }
}

impl Clone for Reporter {
    fn clone(&self) -> Self {
        Self::new(self.bus.clone(), self.generation, self.control.clone())
    }
}
