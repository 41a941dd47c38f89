//! The first release's names for what is now in each protocol's own module.

use crate::line::Framing;
pub use crate::optomux::Module;
use crate::{bacnet, mqtt, optomux};

#[deprecated(note = "use `bacnet::OBJECT_TYPES`")]
pub const BACNET_TYPES: [(&str, u16); 9] = bacnet::OBJECT_TYPES;

#[deprecated(note = "use `bacnet::MAX_INSTANCE`")]
pub const MAX_BACNET_INSTANCE: u32 = bacnet::MAX_INSTANCE;

#[deprecated(note = "use `bacnet::object_of`")]
pub fn bacnet(key: &str) -> Result<(u16, u32), String> {
    bacnet::object_of(key).map_err(|error| error.to_string())
}

#[deprecated(note = "use `optomux::position_of`")]
pub fn optomux(key: &str) -> Result<(Module, u32), String> {
    optomux::position_of(key).map_err(|error| error.to_string())
}

#[deprecated(note = "use `mqtt::check_topic`")]
pub fn check_topic(topic: &str) -> Result<(), String> {
    mqtt::check_topic(topic).map_err(|error| error.to_string())
}

#[deprecated(note = "use `Framing::link_rules`")]
pub fn check(framing: Framing, key: &str, is_served: bool) -> Result<(), String> {
    let rules = framing.link_rules();
    let checked = if is_served { rules.check_served_key(key) } else { rules.check_remote_key(key) };
    checked.map_err(|error| error.to_string())
}

#[deprecated(note = "use `Framing::link_rules`")]
pub fn check_address(framing: Framing, address: &str) -> Result<(), String> {
    framing.link_rules().check_address(address).map_err(|error| error.to_string())
}
