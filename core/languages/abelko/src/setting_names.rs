//! What a WMPro calls the settings that its scripts can assign, as in `Level.SCALE`.

/// In the order of a channel's `adjusted` slots.
pub const CHANNEL_SETTINGS: [&str; 5] = ["SCALE", "OFFSET", "MATHPAR1", "MATHPAR2", "MATHPAR3"];

/// In the order of an alarm's `adjusted` slots.
pub const ALARM_SETTINGS: [&str; 5] = ["LIMIT1", "LIMIT2", "HYSTERESIS", "ONDELAY", "OFFDELAY"];
