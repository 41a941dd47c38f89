//! Released methods that give their errors as text. Each only calls the method that its note names.

use plantroom_base::time::Micros;
use plantroom_model::app::Point;

use crate::runtime::Runtime;
use crate::state::fieldbus::Probe;

impl Runtime {
    #[deprecated(note = "use `value_named`")]
    pub fn get(&self, name: &str) -> Result<f64, String> {
        Ok(self.value_named(name)?)
    }

    #[deprecated(note = "use `set_values`")]
    pub fn set<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        by: &str,
    ) -> Result<(), String> {
        Ok(self.set_values(values, by)?)
    }

    #[deprecated(note = "use `validate_value`")]
    pub fn check_value(&self, point: &Point, value: f64) -> Result<(), String> {
        Ok(self.validate_value(point, value)?)
    }

    #[deprecated(note = "use `start_override`")]
    pub fn override_channel(
        &mut self,
        name: &str,
        value: f64,
        duration: Option<Micros>,
        by: &str,
    ) -> Result<(), String> {
        Ok(self.start_override(name, value, duration, by)?)
    }

    #[deprecated(note = "use `force_channel`")]
    pub fn force(&mut self, name: &str, value: f64) -> Result<(), String> {
        Ok(self.force_channel(name, value)?)
    }

    #[deprecated(note = "use `release_override`")]
    pub fn release(&mut self, name: &str, by: &str) -> Result<(), String> {
        Ok(self.release_override(name, by)?)
    }

    #[deprecated(note = "use `acknowledge_alarms`")]
    pub fn acknowledge(&mut self, name: Option<&str>, by: &str) -> Result<(), String> {
        Ok(self.acknowledge_alarms(name, by)?)
    }

    #[deprecated(note = "use `start_alarm_block`")]
    pub fn block_alarm(&mut self, name: &str, by: &str) -> Result<(), String> {
        Ok(self.start_alarm_block(name, by)?)
    }

    #[deprecated(note = "use `end_alarm_block`")]
    pub fn unblock_alarm(&mut self, name: &str, by: &str) -> Result<(), String> {
        Ok(self.end_alarm_block(name, by)?)
    }

    #[deprecated(note = "use `stop_program`")]
    pub fn stop(&mut self, program: &str, by: &str) -> Result<(), String> {
        Ok(self.stop_program(program, by)?)
    }

    #[deprecated(note = "use `start_program`")]
    pub fn start(&mut self, program: &str, by: &str) -> Result<(), String> {
        Ok(self.start_program(program, by)?)
    }

    #[deprecated(note = "use `queue_probe`")]
    pub fn probe(&mut self, bus: &str, probe: Probe) -> Result<(), String> {
        Ok(self.queue_probe(bus, probe)?)
    }

    #[deprecated(note = "use `take_probe_result`")]
    pub fn take_probed(&mut self, ticket: u64) -> Option<Result<Vec<u16>, String>> {
        Some(self.take_probe_result(ticket)?.map_err(|outcome| outcome.to_string()))
    }
}
