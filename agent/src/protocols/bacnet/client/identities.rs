//! Which device is expected at each address that the project gives without an instance.
//!
//! It is the one that first answered there. The runtime keeps that among the bus's settings, so it outlasts a restart
//! and is in a backup, and an engineer can have it forgotten.

use plantroom_core::bus::bacnet::{Address, Place};

use crate::links::{LatestValues, Link, Reporter};

#[derive(Clone)]
pub struct Identities {
    values: LatestValues,
    reporter: Reporter,
}

impl Identities {
    pub fn of(link: &Link) -> Self {
        Self { values: link.values.clone(), reporter: link.reporter.clone() }
    }

    /// Until then, it seems as if no device were known.
    pub async fn until_known(&mut self) {
        self.values.until_given().await;
    }

    /// The instance that the address names, or else the one that has first answered there.
    pub fn expected(&self, address: &Address) -> Option<u32> {
        let Some(place) = address.bare_place() else { return address.instance };
        self.values.now().details.settings.get(&place.instance_key())?.parse().ok()
    }

    pub async fn remember(&self, place: &Place, instance: u32) {
        if self.reporter.keep_setting(place.instance_key(), instance.to_string()).await.is_ok() {
            let news = format!("device {instance} answers at {place}, and is now expected there");
            self.reporter.announce(&news);
        }
    }

    /// So that a device which the project gets later is not taken for a stranger at an address that was given up.
    pub async fn forget_all_but(mut self, in_use: Vec<Place>) {
        self.until_known().await;
        let mut keys: Vec<_> = self.values.now().details.settings.keys().cloned().collect();
        keys.retain(|key| key.starts_with(Place::INSTANCE_KEY));
        keys.retain(|key| in_use.iter().all(|place| place.instance_key() != *key));
        for key in keys {
            // What cannot be forgotten now is tried again when the bus is next opened.
            let _ = self.reporter.keep_setting(key, String::new()).await;
        }
    }

    pub fn announce(&self, news: &str) {
        self.reporter.announce(news);
    }
}
