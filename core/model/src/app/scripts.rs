//! What the compiler has found out about the devices' scripts, which declare none of it themselves.
//!
//! With this, the runtime holds a script's telegrams to the rules of delivery, and its values to those of quality.

use serde::{Deserialize, Serialize};

use super::ids::{ChannelId, TelegramId};

/// Empty in an app with no scripted device.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scripts {
    /// In the order of their telegrams.
    pub carriers: Vec<Carrier>,
    /// In the order of their channels.
    pub derived: Vec<DerivedValue>,
}

/// A telegram that tells its device something, and does not only ask.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Carrier {
    pub telegram: TelegramId,
    /// Those that go into its question, less the device's address.
    pub parameters: Vec<ChannelId>,
    /// Whether its answer also gives the device's values.
    pub brings_readings: bool,
    /// Whether the scheduler looks at its failures, and so decides by itself whether it is sent again.
    pub is_supervised: bool,
}

/// A device's value that its script works out from more than the answer in hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DerivedValue {
    pub channel: ChannelId,
    /// The telegrams whose answers reach it through other values.
    pub rests_on: Vec<TelegramId>,
    /// Those whose answers assign it. They count where the scheduler assigns it too.
    pub brought_by: Vec<TelegramId>,
    /// The device's parameters that it depends on.
    pub parameters: Vec<ChannelId>,
}

impl Scripts {
    pub fn carrier(&self, telegram: TelegramId) -> Option<&Carrier> {
        let place = self.carriers.binary_search_by_key(&telegram, |known| known.telegram).ok()?;
        Some(&self.carriers[place])
    }

    /// Those that take the parameter to its device.
    pub fn carriers_of(&self, parameter: ChannelId) -> impl Iterator<Item = &Carrier> {
        self.carriers.iter().filter(move |carrier| carrier.parameters.contains(&parameter))
    }

    #[inline]
    pub fn derived_value(&self, channel: ChannelId) -> Option<&DerivedValue> {
        let place = self.derived.binary_search_by_key(&channel, |known| known.channel).ok()?;
        Some(&self.derived[place])
    }
}
