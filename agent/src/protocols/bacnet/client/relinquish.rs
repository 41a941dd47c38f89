//! Takes back the gateway's commands from objects that it no longer writes.
//!
//! A command stays in an object's priority array until its writer relinquishes it, and meanwhile shuts out all
//! lower priorities. Each point that is written is therefore a claim, like `900|analog-value 7|16`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use plantroom_core::bus::bacnet::Address;
use tokio::time::sleep;

use super::answers::Denial;
use super::contact::Contact;
use super::identities::Identities;
use super::points::{Point, Remote};
use super::questions::{Pace, Questions};
use crate::links::{Conversation, Link, Party, Plan, PortClaims};
use crate::protocols::bacnet::describe::object_in_words;
use crate::protocols::bacnet::present_value;

/// A point whose priority has changed is given this long to be written at the new one.
const HEAD_START: Duration = Duration::from_secs(2);
const RETRY: Duration = Duration::from_secs(10);
/// The pause doubles up to this, since the device may have been taken away for good.
const LONGEST_RETRY: Duration = Duration::from_secs(600);

/// The work of relinquishing all that is left at one address.
pub struct Withdrawal {
    commands: Vec<Command>,
    contact: Contact,
    remotes: Arc<[Arc<Remote>]>,
    claims: PortClaims,
    conversation: Conversation,
}

struct Command {
    claim: String,
    object: ObjectIdentifier,
    priority: u8,
}

pub fn claims(plan: &Plan) -> BTreeSet<String> {
    let mut claims = BTreeSet::new();
    for device in &plan.devices {
        for point in device.points.iter().filter_map(Point::of) {
            if let Some(priority) = point.priority {
                let object = object_in_words(point.object);
                claims.insert(format!("{}|{object}|{priority}", device.address));
            }
        }
    }
    claims
}

/// One for each address that has leftovers. `remotes` are the devices that the bus has now.
pub fn withdrawals(
    link: &Link,
    questions: &Questions,
    remotes: &Arc<[Arc<Remote>]>,
) -> Vec<Withdrawal> {
    let mut by_address: BTreeMap<String, Vec<Command>> = BTreeMap::new();
    for claim in link.claims.leftovers() {
        if let Some((address, command)) = Command::of(&claim) {
            by_address.entry(address.to_owned()).or_default().push(command);
        }
    }
    let mut withdrawals = Vec::new();
    for (text, commands) in by_address {
        let Ok(address) = Address::parse(&text, questions.kind) else { continue };
        withdrawals.push(Withdrawal {
            commands,
            contact: Contact::passing(questions, address).checked_against(Identities::of(link)),
            remotes: Arc::clone(remotes),
            claims: link.claims.clone(),
            conversation: link.monitor.conversation_with(Party::Stranger(text)),
        });
    }
    withdrawals
}

impl Withdrawal {
    pub fn address(&self) -> &Address {
        self.contact.address()
    }

    pub async fn run(mut self) {
        sleep(HEAD_START).await;
        let mut pause = RETRY;
        while let Some(command) = self.commands.pop() {
            // Any other refusal is final: the object is gone, or has no priorities.
            while let Err(Denial::Silence | Denial::Busy | Denial::Stranger) =
                self.relinquish(&command).await
            {
                sleep(pause).await;
                pause = (pause * 2).min(LONGEST_RETRY);
            }
            self.claims.settle(&[command.claim].into());
        }
    }

    async fn relinquish(&mut self, command: &Command) -> Result<(), Denial> {
        let conversation = &mut self.conversation;
        let peer = self.contact.locate(conversation).await.ok_or(Denial::Silence)?;
        // The project may only have changed how it writes the device's address.
        let is_same = |point: &Point| {
            point.object == command.object && point.priority == Some(command.priority)
        };
        for remote in self.remotes.iter().filter(|remote| remote.points.iter().any(is_same)) {
            let mut contact = remote.contact(Pace::InTurn).await;
            if contact.locate(conversation).await.as_ref() == Some(&peer) {
                return Ok(());
            }
        }
        self.contact
            .command(command.object, &PropertyValue::Null, command.priority, conversation)
            .await
    }
}

impl Command {
    /// Also returns the device's address.
    fn of(claim: &str) -> Option<(&str, Self)> {
        let (address, rest) = claim.split_once('|')?;
        let (key, priority) = rest.split_once('|')?;
        let object = present_value::object_of(key)?;
        Some((address, Self { claim: claim.to_owned(), object, priority: priority.parse().ok()? }))
    }
}
