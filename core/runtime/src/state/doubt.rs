//! What is known against a channel whose value comes from a device's value that is not good.

use plantroom_model::app::{ChannelId, Quality};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    /// Never good.
    pub quality: Quality,
    /// The device's value that has this quality. Of several that are as bad, it is the first in the app.
    pub origin: ChannelId,
}
