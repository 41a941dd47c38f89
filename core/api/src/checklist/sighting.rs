//! What a point shows at the moment of its verdict, and whether that can prove anything.

use plantroom_base::number;
use plantroom_model::app::{ChannelId, Owner, Quality, Resource, Status};

use crate::protocol::ChecklistRow;
use crate::target::Target;

#[derive(Default)]
pub struct Sighting {
    /// The value with its unit, and with what is unusual about it.
    pub text: String,
    /// Why the point cannot pass now, worded to follow "since".
    pub objection: Option<&'static str>,
}

impl Sighting {
    pub fn of(row: &ChecklistRow, target: &Target) -> Self {
        let Some(id) = channel_named(&row.name, target) else { return Self::default() };
        let runtime = &target.runtime;
        let moved_by = row.override_point.as_ref().and_then(|name| channel_named(name, target));
        let is_by_hand =
            runtime.is_overridden(id) || moved_by.is_some_and(|id| runtime.is_overridden(id));
        let quality = runtime.trust(id).map_or(Quality::Good, |trust| trust.quality);

        let mut text =
            if quality.is_usable() { value_text(id, target) } else { "no value".to_owned() };
        if quality == Quality::Stale {
            text += ", stale";
        }
        if is_by_hand {
            text += ", by hand";
        }
        let objection = if is_by_hand && !row.is_output {
            Some("it is overridden, so its value is not the plant's")
        } else if !is_device_answering(id, target) {
            Some("its device does not answer")
        } else if runtime.is_pending(id) {
            Some("its device has not taken the value yet")
        } else if quality != Quality::Good {
            Some("it has no good value just now")
        } else {
            None
        };
        Self { text, objection }
    }
}

fn channel_named(name: &str, target: &Target) -> Option<ChannelId> {
    match target.image.app().points().find(name)?.resource {
        Resource::Channel(id) => Some(id),
        _ => None,
    }
}

/// True for a program's channel.
fn is_device_answering(id: ChannelId, target: &Target) -> bool {
    match target.image.app().channels[id.index()].owner {
        Owner::Device(device) => target.runtime.devices()[device.index()].status == Status::Ok,
        Owner::Program(_) => true,
    }
}

fn value_text(id: ChannelId, target: &Target) -> String {
    if let Some(text) = target.runtime.text(id) {
        return text.to_owned();
    }
    let channel = &target.image.app().channels[id.index()];
    let shown = &channel.settings.presentation;
    let value = number::rounded(target.runtime.slots()[channel.latch.index()], shown.decimals);
    format!("{value} {}", shown.unit).trim_end().to_owned()
}
