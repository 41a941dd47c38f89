//! The one interface that every protocol is written against, and the rules that they all share.
//!
//! A *link* is one bus at work: a task that owns the bus's port. It sees a copy of its values and
//! reports to the control thread, so it can never hold up a tick. A [`Protocol`] is given a
//! [`Link`], and works in one of three ways:
//!
//! - The runtime makes the frames and judges the answers, and the link only carries bytes.
//! - The devices must be asked: the protocol is a [`Client`], which a [`Poller`] drives.
//! - The devices speak unasked: the protocol hands their [`News`] to a [`Follower`].
//!
//! A protocol decides none of these, so each rule has one home:
//!
//! | Rule | Home |
//! | --- | --- |
//! | when a broken port is opened again | `protocol` |
//! | when a device is asked, and how a silent one is spared | `poller` |
//! | when a value is written, written again, and known to have arrived | the runtime, by way of `values` |
//! | what counts as a reading or a failure | `poller` and `follower`, by way of `reporter` |
//! | what the bus monitor shows | `monitor` |
//! | what must be taken back from other systems after a push | `claims` |
//!
//! Quality and a device's status follow from the reports, in the runtime, for all three ways.

mod claims;
mod details;
mod follower;
mod link;
mod monitor;
mod plan;
mod poller;
mod protocol;
mod reporter;
mod search;
mod values;

pub use claims::{BusClaims, ClaimingBus, Claims, PortClaims};
pub use details::{AlarmSample, Details};
pub use follower::{Follower, News};
pub use link::Link;
pub use monitor::{Conversation, Monitor, MonitorLine, MonitorQueue, Party};
pub use plan::{Plan, RemoteDevice, RemotePoint, ServedValue, remote_devices, remote_points};
pub use poller::{Client, Poller};
pub use protocol::{Protocol, Registration, Setup, SetupError};
pub use reporter::{Reply, Reporter, SetError, TIMEOUT};
pub use search::{Search, SearchError, Searches, Sought};
pub use values::{LatestValues, Sample, Values};
