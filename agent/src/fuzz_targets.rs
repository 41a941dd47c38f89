//! The agent's decoders of what comes over a link, each as a function of bytes that must not panic or hang.
//!
//! `scripts/fuzz` runs them by these names, and the product's tests give them seeded bytes.

use crate::{outbox, protocols};

pub type Target = fn(&[u8]);

pub const ALL: [(&str, Target); 5] = [
    ("bacnet", protocols::decode_any_bacnet),
    ("mqtt", protocols::decode_any_mqtt),
    ("wmshare", protocols::wmshare::decode_any),
    ("modem", outbox::decode_any_from_modem),
    ("webhook", outbox::decode_any_from_webhook),
];
