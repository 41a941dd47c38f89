//! What each link's protocol calls a value.

use plantroom_base::suggest;

use super::Framing;

/// By BACnet's numbers.
pub const BACNET_TYPES: [(&str, u16); 9] = [
    ("analog-input", 0),
    ("analog-output", 1),
    ("analog-value", 2),
    ("binary-input", 3),
    ("binary-output", 4),
    ("binary-value", 5),
    ("multi-state-input", 13),
    ("multi-state-output", 14),
    ("multi-state-value", 19),
];
pub const MAX_BACNET_INSTANCE: u32 = 4_194_302;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Module {
    Digital,
    AnalogInput,
    AnalogOutput,
}

/// An object's type and instance, from `analog-value 3`.
pub fn bacnet(key: &str) -> Result<(u16, u32), String> {
    numbered(key, &BACNET_TYPES, MAX_BACNET_INSTANCE)
}

/// A module and its position, from `digital 3`.
pub fn optomux(key: &str) -> Result<(Module, u32), String> {
    numbered(
        key,
        &[
            ("digital", Module::Digital),
            ("analog-input", Module::AnalogInput),
            ("analog-output", Module::AnalogOutput),
        ],
        15,
    )
}

pub fn check_topic(topic: &str) -> Result<(), String> {
    let is_plain = !topic.is_empty()
        && topic.len() <= 200
        && !topic.contains(|c: char| c.is_control() || "+#".contains(c));
    is_plain.then_some(()).ok_or_else(|| {
        format!("`{topic}` is no topic; it has 1 to 200 characters, with no `+` or `#`")
    })
}

/// `is_served` where the gateway offers the value, and does not fetch it.
pub fn check(framing: Framing, key: &str, is_served: bool) -> Result<(), String> {
    match framing {
        Framing::BacnetIp | Framing::BacnetMstp if is_served && !matches!(bacnet(key)?.0, 2 | 5) => Err("the gateway serves `analog-value` and `binary-value` objects".to_owned()),
        Framing::BacnetIp | Framing::BacnetMstp => bacnet(key).map(drop),
        Framing::Optomux => optomux(key).map(drop),
        // After a `#` comes the field of a JSON payload.
        Framing::Mqtt => check_topic(key.split_once('#').filter(|_| !is_served).map_or(key, |(topic, _)| topic)),
        _ if is_served && framing != Framing::Wmshare => Err("values are served on a bus for BACnet, Optomux, MQTT or WMShare; Modbus has `[slaves]`".to_owned()),
        _ => Ok(()),
    }
}

/// Checks a remote device's address.
pub fn check_address(framing: Framing, address: &str) -> Result<(), String> {
    let is_below = |limit: u32| address.parse::<u32>().is_ok_and(|number| number < limit);
    match framing {
        Framing::Optomux | Framing::BacnetMstp if !is_below(256) => Err("the address is the unit's number on the line, 0 to 255".to_owned()),
        Framing::BacnetIp if address.parse::<std::net::SocketAddrV4>().is_err() && address.parse::<std::net::Ipv4Addr>().is_err() && !is_below(MAX_BACNET_INSTANCE + 1) => Err("the address is a device instance, or is like `192.168.1.20` or `192.168.1.20:47809`".to_owned()),
        Framing::Mqtt => check_topic(address),
        _ => Ok(()),
    }
}

fn numbered<T: Copy>(key: &str, kinds: &[(&str, T)], most: u32) -> Result<(T, u32), String> {
    let parts = key.split_once([' ', ',', ':']).and_then(|(kind, number)| {
        Some((kind, number.trim().parse().ok().filter(|number| *number <= most)?))
    });
    let (kind, number) = parts.ok_or_else(|| {
        format!("`{key}` is not a kind and a number up to {most}, like `{} 3`", kinds[0].0)
    })?;
    Ok((suggest::choice_named(kinds, kind)?, number))
}
