//! The one list of which [`LinkRules`] hold for which kind of bus.

use crate::line::Framing;
use crate::link_rules::{LinkRules, RuleError};
use crate::{bacnet, mqtt, optomux, wmshare};

/// For the buses whose values are not served by key.
struct NothingServed;

#[derive(Debug, thiserror::Error)]
#[error("values are served on a bus for BACnet, Optomux, MQTT or WMShare; Modbus has `[slaves]`")]
struct CannotServe;

impl Framing {
    pub fn link_rules(self) -> &'static dyn LinkRules {
        match self {
            Self::BacnetIp => &bacnet::Rules::Ip,
            Self::BacnetMstp => &bacnet::Rules::Mstp,
            Self::Mqtt => &mqtt::Rules,
            Self::Optomux => &optomux::Rules,
            Self::Wmshare => &wmshare::Rules,
            Self::Serial | Self::Tcp | Self::Slots | Self::Private => &NothingServed,
        }
    }
}

impl LinkRules for NothingServed {
    fn check_served_key(&self, _key: &str) -> Result<(), RuleError> {
        Err(CannotServe.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(checked: Result<(), RuleError>) -> String {
        checked.err().map(|error| error.to_string()).unwrap_or_default()
    }

    #[test]
    fn a_key_that_its_protocol_lacks_is_refused_with_what_to_write_instead() {
        let served = |kind: Framing, key| refusal(kind.link_rules().check_served_key(key));
        let remote = |kind: Framing, key| refusal(kind.link_rules().check_remote_key(key));
        assert_eq!(remote(Framing::BacnetIp, "multi-state-input:4194302"), "");
        assert_eq!(
            served(Framing::BacnetMstp, "analog-input 1"),
            "the gateway serves `analog-value`, `binary-value`, `multi-state-value` and `schedule` objects"
        );
        assert_eq!(
            remote(Framing::Optomux, "digital 16"),
            "`digital 16` is not a kind and a number up to 15, like `digital 3`"
        );
        assert_eq!(
            served(Framing::Optomux, "relay 1"),
            "choose `digital`, `analog-input` or `analog-output`"
        );
        assert_eq!(remote(Framing::Mqtt, "sensor#air.t"), "");
        assert!(served(Framing::Mqtt, "sensor#air.t").starts_with("`sensor#air.t` is no topic"));
        assert_eq!(served(Framing::Wmshare, "ANY KEY"), "");
        assert!(served(Framing::Tcp, "40001").ends_with("Modbus has `[slaves]`"));
    }

    #[test]
    fn an_address_is_checked_by_its_kind_of_bus() {
        let accepts = |kind: Framing, address| kind.link_rules().check_address(address).is_ok();
        for address in ["4194302", "192.0.2.1", "192.0.2.1:47809"] {
            assert!(accepts(Framing::BacnetIp, address), "{address}");
        }
        assert!(!accepts(Framing::BacnetIp, "4194303"));
        assert!(accepts(Framing::BacnetMstp, "255") && !accepts(Framing::BacnetMstp, "256"));
        assert!(!accepts(Framing::Optomux, "") && !accepts(Framing::Mqtt, "site/+"));
    }
}
