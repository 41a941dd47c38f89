//! Channels: the values that programs and devices exchange, and that users wire, override and record.

use plantroom_base::time::Micros;
use plantroom_vm::{Slot, truth};
use serde::{Deserialize, Serialize};

use super::calibration::Calibration;
use super::connections::Connection;
use super::databases::Saves;
use super::ids::{ChannelId, Owner};
use super::maths::{Function, Maths, Tally};
use super::parameters::Range;
use super::plausibility::Plausibility;
use super::presentation::Presentation;
use super::sensors::Sensor;

/// A channel as its owner declares it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel {
    pub name: String,
    pub owner: Owner,
    pub role: Role,
    /// The first of its three slots: what it shows, what was written, and whether it is held.
    pub latch: Slot,
    /// The name of what writes this input on every tick: a wire's source, or a parent application.
    pub fed_by: Option<String>,
    /// Whether a device delivers it, which gives it a quality and an age.
    pub is_read: bool,
    /// The device's value that it is wired from, whose quality it shares.
    pub device_source: Option<ChannelId>,
    /// Where a program adjusts a setting, the slot that stands in for it: for the scale, the offset, and the three
    /// places of [`Function::numbered`].
    pub adjusted: [Option<Slot>; 5],
    pub settings: ChannelSettings,
    /// For a device's value that is not believed whatever it reads.
    #[serde(default)]
    pub plausibility: Option<Box<Plausibility>>,
    /// For an input: what corrects a value that is set or commanded. On a wire, its scale and its offset do that.
    #[serde(default)]
    pub calibration: Option<Calibration>,
    /// For a recorded channel: the minutes between the samples of its trend, which outlast the history's seconds.
    #[serde(default)]
    pub trend_minutes: Option<u8>,
    /// Whether its wire gives it a substitute while `device_source` is unknown or has failed.
    #[serde(default)]
    pub has_default: bool,
    /// A text that its program states, and that is shown in place of its number.
    #[serde(default)]
    pub text: Option<String>,
    /// What a WMPro's `SOURCE` connects it to.
    #[serde(default)]
    pub connection: Option<Connection>,
    /// Those of the databases that hold it, for maths that follows them.
    #[serde(default)]
    pub saves: Vec<Saves>,
    /// Whether its program's `inputs` move its maths function on, so that the scheduler must not.
    #[serde(default)]
    pub is_stepped_by_code: bool,
}

/// Which way a channel's value goes, as its owner sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Input,
    Output,
    Internal,
}

/// What the project file says of a channel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChannelSettings {
    pub presentation: Presentation,
    pub initial: f64,
    /// Whether its value survives a restart.
    pub persistent: bool,
    /// Whether it may be overridden.
    pub manual_override: bool,
    /// Whether the gateway records it. It also records what is on the trend or a summary's plot.
    pub history: bool,
    /// What it goes to when its program or the agent stops.
    pub safe: Option<f64>,
    /// On its wires: value = wired × scale + offset.
    pub scale: f64,
    pub offset: f64,
    pub maths: Option<Maths>,
    /// Marks it as a sensor's, which the simulator can make fail.
    #[serde(default)]
    pub sensor: Option<Sensor>,
    /// What users may set it or override it to. A program or a device may give it any value.
    #[serde(default)]
    pub range: Range,
    /// What a program's override holds it at. With none, it is held where it stands.
    #[serde(default)]
    pub override_value: Option<f64>,
    /// The longest that an override lasts.
    #[serde(default)]
    pub override_limit: Option<Micros>,
}

impl Channel {
    /// Whether it is an input that no wire feeds.
    pub fn is_free_input(&self) -> bool {
        self.role == Role::Input && self.fed_by.is_none()
    }

    /// Whether it stands for an output terminal, which gets what is assigned while the channel shows a function of
    /// that, like a pump's running hours.
    pub fn has_maths_after_terminal(&self) -> bool {
        self.settings.maths.is_some() && self.connection.is_some_and(|own| own.kind.is_output())
    }

    /// What it shows when it is set or commanded to `value`.
    pub fn calibrated(&self, value: f64) -> f64 {
        self.calibration.map_or(value, |calibration| calibration.apply(value))
    }

    /// The reverse of [`Self::calibrated`].
    pub fn uncalibrated(&self, shown: f64) -> f64 {
        match self.calibration {
            // It is given as it is, so that an input which nobody has set is not taken for a tuned one.
            Some(_) if shown == self.calibrated(self.settings.initial) => self.settings.initial,
            Some(calibration) => calibration.undo(shown),
            None => shown,
        }
    }

    /// Whether it belongs to a block or a sub-application, and not to a program itself.
    pub fn is_nested(&self) -> bool {
        self.name.matches('.').count() > 1
    }

    /// The settings that a program can adjust, as they stand, in the order of [`Self::adjusted`].
    ///
    /// `slot` reads a slot. A setting is none where the channel's maths function has none in that place.
    #[inline]
    pub fn numbers(&self, slot: impl Fn(Slot) -> f64) -> [Option<f64>; 5] {
        let [adjusted_scale, adjusted_offset, ..] = self.adjusted;
        let scale = adjusted_scale.map_or(self.settings.scale, &slot);
        let offset = adjusted_offset.map_or(self.settings.offset, &slot);
        let [first, second, third] = self.maths_numbers(slot);
        [Some(scale), Some(offset), first, second, third]
    }

    /// Its maths function, with any settings that a program has adjusted. `slot` reads a slot.
    pub fn function(&self, slot: impl Fn(Slot) -> f64) -> Option<Function> {
        let mut function = self.settings.maths?.function;
        let [_scale, _offset, adjusted_settings @ ..] = self.adjusted;
        for (setting, adjusted) in function.numbered().into_iter().zip(adjusted_settings) {
            if let Some(setting) = setting
                && let Some(adjusted) = adjusted
            {
                *setting = slot(adjusted);
            }
        }
        if let Function::Change { is_held } = &mut function
            && let [_, _, Some(adjusted)] = adjusted_settings
        {
            *is_held = slot(adjusted) != 0.0;
        }
        Some(function)
    }

    /// The seconds after which its maths function starts over, or 0. `slot` reads a slot.
    pub fn maths_length(&self, slot: impl Fn(Slot) -> f64) -> f64 {
        let Some(maths) = self.settings.maths else { return 0.0 };
        match self.adjusted {
            [.., Some(second), _] if maths.function.has_numbered_length() => slot(second),
            _ => maths.length.unwrap_or_default().as_seconds(),
        }
    }

    /// What a program's override holds it at, and for how long any override lasts at most. `slot` reads a slot.
    pub fn override_terms(&self, slot: impl Fn(Slot) -> f64) -> (Option<f64>, Option<Micros>) {
        let ChannelSettings { override_value, override_limit, .. } = self.settings;
        // A maths function has the numbered places to itself.
        if self.settings.maths.is_some() {
            return (override_value, override_limit);
        }
        let [_scale, _offset, adjusted_value, adjusted_limit, _] = self.adjusted;
        let limit = match adjusted_limit.map(&slot) {
            Some(seconds) if seconds > 0.0 => Some(Micros::from_seconds(seconds)),
            Some(_) => None,
            None => override_limit,
        };
        (adjusted_value.map(&slot).or(override_value), limit)
    }

    /// A running total starts at the channel's first value.
    pub fn fresh_tally(&self) -> Tally {
        if let Some(start) = self.settings.maths.and_then(|maths| maths.change_start) {
            return Tally::changing_from(start);
        }
        let accumulates = self.settings.maths.is_some_and(|maths| maths.function.accumulates());
        Tally::starting_at(if accumulates { self.settings.initial } else { 0.0 })
    }

    /// Whether a gateway keeps its history.
    pub fn is_recorded(&self) -> bool {
        self.settings.history || self.settings.presentation.trend
    }

    /// The last three of [`Self::numbers`]. A WMPro counts manual override among its maths functions.
    fn maths_numbers(&self, slot: impl Fn(Slot) -> f64) -> [Option<f64>; 3] {
        let Some(mut function) = self.function(&slot) else {
            let (Some(value), limit) = self.override_terms(slot) else { return [None; 3] };
            return [Some(value), Some(limit.unwrap_or_default().as_seconds()), None];
        };
        match function {
            Function::Change { is_held } => [None, None, Some(truth(is_held))],
            _ if function.has_numbered_length() => [None, Some(self.maths_length(slot)), None],
            _ => function.numbered().map(|setting| setting.copied()),
        }
    }
}

impl Default for ChannelSettings {
    fn default() -> Self {
        Self {
            presentation: Presentation::default(),
            initial: 0.0,
            persistent: false,
            manual_override: false,
            history: false,
            safe: None,
            scale: 1.0,
            offset: 0.0,
            maths: None,
            sensor: None,
            range: Range::default(),
            override_value: None,
            override_limit: None,
        }
    }
}
