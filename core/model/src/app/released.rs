//! Released items of an app that newer ones have replaced.

use super::alarms::Alarm;
use super::channels::Channel;
use super::points::{Point, Points};
use super::tables::App;

impl Points {
    #[deprecated(note = "use `lookup`")]
    pub fn require(&self, name: &str) -> Result<&Point, String> {
        Ok(self.lookup(name)?)
    }
}

impl App {
    #[deprecated(note = "use `check_settable`")]
    pub fn why_unsettable(&self, point: &Point) -> Option<String> {
        self.check_settable(point).err().map(|reason| reason.to_string())
    }
}

impl Alarm {
    #[deprecated(note = "use `plantroom_abelko::setting_names::ALARM_SETTINGS`")]
    pub const ADJUSTABLE: [&str; 5] = ["LIMIT1", "LIMIT2", "HYSTERESIS", "ONDELAY", "OFFDELAY"];
}

impl Channel {
    #[deprecated(note = "use `plantroom_abelko::setting_names::CHANNEL_SETTINGS`")]
    pub const ADJUSTABLE: [&str; 5] = ["SCALE", "OFFSET", "MATHPAR1", "MATHPAR2", "MATHPAR3"];
}
