//! What a project may say of WMShare. Any text is a key. The protocol itself is spoken by the agent.

use crate::link_rules::LinkRules;

pub(crate) struct Rules;

impl LinkRules for Rules {
    /// Values are only ever fetched from the controller that owns them.
    fn is_writable(&self, _key: &str) -> bool {
        false
    }
}
