//! Whether a reading is believed. Every register's and every remote point's passes through here.

use plantroom_base::time::Micros;
use plantroom_model::app::{ChannelId, Plausibility};

use crate::context::RunContext;
use crate::runtime::Runtime;
use crate::state::findings::{Findings, Flaw};

impl Runtime {
    /// Why a device's value is not good although the device answers. An input has that of its wire's source.
    pub fn flaw(&self, channel: ChannelId) -> Option<String> {
        let own = &self.app.channels[channel.index()];
        let source = if own.is_read { channel } else { own.device_source? };
        if self.is_overridden(channel) || self.is_overridden(source) {
            return None;
        }
        let flaw = self.state.resources.fieldbus.values[source.index()].flaw(self.now())?;
        Some(flaw.to_string())
    }

    /// What a text register says, once it has been read, or a program's own text.
    pub fn text(&self, channel: ChannelId) -> Option<&str> {
        if let Some(text) = &self.app.channels[channel.index()].text {
            return Some(text);
        }
        self.state.resources.fieldbus.values[channel.index()].findings.as_ref()?.text.as_deref()
    }
}

impl RunContext<'_> {
    /// Notes what is wrong with a reading, if anything. Returns whether it may become the channel's value.
    pub fn admit_reading(&mut self, channel: ChannelId, value: f64) -> bool {
        let state = &mut self.state.fieldbus.values[channel.index()];
        let Some(plausibility) = &self.app.channels[channel.index()].plausibility else {
            state.findings = None;
            return true;
        };
        let findings = state.findings.get_or_insert_default();
        judge(value, plausibility, findings, self.state.now);
        if findings.flaw.is_some() {
            // The device has answered, so only the flaw stands against the value.
            state.misses = 0;
            return false;
        }
        true
    }
}

fn judge(value: f64, plausibility: &Plausibility, findings: &mut Findings, now: Micros) {
    findings.flaw = if plausibility.invalid.contains(&value) {
        Some(Flaw::InvalidCode)
    } else if !plausibility.range.contains(value) {
        Some(Flaw::Implausible(value))
    } else {
        None
    };
    if findings.steady.is_none_or(|(last, _)| last != value) {
        findings.steady = plausibility.max_unchanged.map(|longest| (value, now + longest));
    }
}
