//! The gateway as a client of other devices. Each device has tasks of its own, so none waits for another.
//!
//! | Module | Job |
//! | --- | --- |
//! | `answers` | what an answer says |
//! | `questions` | the open questions to all devices, and who has announced themselves |
//! | `identities` | which device is expected at an address that names no instance |
//! | `contact`, `reading` | finding one device and asking it; reading many properties in few questions |
//! | `points` | a device's points, as the poller reads and writes them |
//! | `changes` | subscriptions, and the notifications that follow |
//! | `relinquish` | taking back the commands of points that have been removed |
//! | `search` | discovering devices and listing their objects |

mod answers;
mod changes;
mod contact;
mod identities;
mod points;
mod questions;
mod reading;
mod relinquish;
mod search;

use std::convert::Infallible;
use std::sync::Arc;

use tokio::sync::mpsc;
use tokio::task::JoinSet;

pub use answers::decode_any;
pub use relinquish::claims;

use super::error::BacnetError;
use super::network::{Inbound, Outbound};
use crate::links::{Follower, Link, Party, Poller};
use identities::Identities;
use points::{Points, Remote};
use questions::Questions;

/// Notifications that wait for the control thread. One more is lost, and the next poll makes up for it.
const NOTIFICATION_BACKLOG: usize = 1024;

/// Works until the node ends. `heard` has every message that is not for the gateway's own device.
pub fn run(
    link: &Link,
    to_node: mpsc::Sender<Outbound>,
    heard: mpsc::Receiver<Inbound>,
) -> Result<impl Future<Output = Result<Infallible, BacnetError>> + use<>, BacnetError> {
    let questions = Questions::new(link.plan.kind, to_node);
    let mut tasks = JoinSet::new();
    let identities = Identities::of(link);
    let mut remotes = Vec::new();
    for (place, device) in link.plan.devices.iter().enumerate() {
        let remote = Arc::new(Remote::new(device, &questions, &identities)?);
        let poller = Poller::of_device(Points::new(Arc::clone(&remote)), link, place);
        tasks.spawn(async move {
            let Err(never) = poller.run().await;
            match never {}
        });
        let conversation = link.monitor.conversation_with(Party::Device(place));
        tasks.spawn(changes::keep_subscribed(Arc::clone(&remote), conversation));
        remotes.push(remote);
    }
    let remotes: Arc<[Arc<Remote>]> = remotes.into();
    let mut places: Vec<_> =
        remotes.iter().filter_map(|remote| remote.address.bare_place().cloned()).collect();
    for withdrawal in relinquish::withdrawals(link, &questions, &remotes) {
        places.extend(withdrawal.address().bare_place().cloned());
        tasks.spawn(withdrawal.run());
    }
    tasks.spawn(identities.forget_all_but(places));
    tasks.spawn(search::serve(link.searches.clone(), questions.clone(), link.monitor.clone()));
    let (notifier, notifications) = mpsc::channel(NOTIFICATION_BACKLOG);
    tasks.spawn(changes::follow(notifications, remotes, Follower::new(link), link.monitor.clone()));
    Ok(async move {
        questions.sort(heard, notifier).await;
        // This ends the tasks, as does a link that is ended from outside.
        drop(tasks);
        Err(BacnetError::Gone)
    })
}
