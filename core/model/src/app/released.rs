//! Released items of an app that newer ones have replaced.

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
