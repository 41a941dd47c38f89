//! From one channel backwards to the devices, for a question that cannot wait for the end of the tick.

use plantroom_model::app::{ChannelId, Passage, Quality};

use crate::context::RunContext;

impl RunContext<'_> {
    /// The unknown or failed device's value that the channel depends on at this moment, if there is one.
    pub fn bad_origin(&mut self, channel: ChannelId, slots: &[f64]) -> Option<ChannelId> {
        let app = self.app;
        let start = app.flow.node_of(channel)?;
        self.search.begin(app);
        self.search.reach(start, None);
        while let Some(id) = self.search.next_node() {
            let node = &app.flow.nodes[id.index()];
            if let Passage::Device(origin) = node.passage
                && !self.own_quality(origin, slots).is_usable()
            {
                return Some(origin);
            }
            if self.passes(id, Quality::Failed, slots) {
                for &source in &node.sources {
                    self.search.reach(source, None);
                }
            }
        }
        None
    }

    /// Whether an alarm may judge the channel.
    ///
    /// An alarm may be judged before its program has run, so what the last tick left behind counts too.
    pub fn can_judge(&mut self, channel: ChannelId, slots: &[f64]) -> bool {
        if self.app.flow.is_empty() || self.is_held(channel, slots) {
            return true;
        }
        let was_usable = self.state.doubt(channel).is_none_or(|doubt| doubt.quality.is_usable());
        was_usable && self.bad_origin(channel, slots).is_none()
    }
}
