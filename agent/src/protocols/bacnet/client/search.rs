//! Discovers the devices on a network, and lists a device's objects, for a user who sets up points.

use std::collections::BTreeMap;
use std::time::Duration;

use bacnet_types::enums::PropertyIdentifier as Id;
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use plantroom_core::bus::Framing;
use plantroom_core::bus::bacnet::{
    self, Address, FoundDevice, FoundObject, MAX_INSTANCE, OBJECT_TYPES,
};
use plantroom_core::protocol::Answer;
use tokio::task::JoinSet;
use tokio::time::{Instant, timeout_at};

use super::answers::{Denial, Property, Value};
use super::contact::{ANY_INSTANCE, Contact, device_object};
use super::questions::Questions;
use super::reading::Reader;
use crate::links::{Conversation, Monitor, Party, SearchError, Searches, Sought};
use crate::protocols::bacnet::describe::object_in_words;
use crate::protocols::bacnet::network::{Destination, Peer};
use crate::protocols::bacnet::present_value;

/// How long devices have to announce themselves, and then to tell their names.
const LISTENING: Duration = Duration::from_secs(3);
const NAMING: Duration = Duration::from_secs(20);
const MAX_DEVICES: usize = 2000;
/// So many entries of an object list are read for one answer, which even a slow line manages in seconds.
const PAGE: u32 = 40;
const MAX_TEXT: usize = 200;

/// One device that is being looked at.
struct Visit {
    contact: Contact,
    reader: Reader,
    conversation: Conversation,
}

pub async fn serve(searches: Searches, questions: Questions, monitor: Monitor) {
    while let Some(search) = searches.next().await {
        search.reply.send(find(search.sought, &questions, &monitor).await);
    }
}

async fn find(
    sought: Sought,
    questions: &Questions,
    monitor: &Monitor,
) -> Result<Answer, SearchError> {
    let mut answer = Answer::default();
    match sought {
        Sought::Devices { address: None } => {
            answer.devices = Some(discover(questions, monitor).await)
        }
        Sought::Devices { address: Some(text) } => {
            let address = Address::parse(text.trim(), questions.kind)?;
            let found = Visit::new(&address, questions, monitor).identify(&address).await;
            let found = found.map_err(|denial| SearchError::Device(text, denial.outcome()))?;
            answer.devices = Some(vec![found]);
        }
        Sought::Objects { address: text, from } => {
            let address = Address::parse(text.trim(), questions.kind)?;
            let page = Visit::new(&address, questions, monitor).page(&address, from).await;
            let (objects, next) =
                page.map_err(|denial| SearchError::Device(text, denial.outcome()))?;
            answer.objects = Some(objects);
            answer.next = next.map(u64::from);
        }
    }
    Ok(answer)
}

/// In the order of their instances.
async fn discover(questions: &Questions, monitor: &Monitor) -> Vec<FoundDevice> {
    let announced = listen(questions, monitor).await;
    let mut devices = Vec::new();
    let mut naming = JoinSet::new();
    for (&instance, peers) in &announced {
        for peer in peers {
            let Some(place) = peer.place() else { continue };
            // The instance alone goes on working when the device moves, but only if no other device has it too.
            let is_enough = peers.len() == 1 && questions.kind == Framing::BacnetIp;
            let written =
                if is_enough { instance.to_string() } else { format!("{instance}@{place}") };
            let found = FoundDevice {
                instance,
                address: written,
                place: place.to_string(),
                ..FoundDevice::default()
            };
            let place = if peers.len() == 1 { None } else { Some(place) };
            let visit =
                Visit::new(&Address { instance: Some(instance), place }, questions, monitor);
            let index = devices.len();
            devices.push(found.clone());
            naming.spawn(async move { (index, visit.named(found).await) });
        }
    }
    let deadline = Instant::now() + NAMING;
    while let Ok(Some(named)) = timeout_at(deadline, naming.join_next()).await {
        if let Ok((index, Ok(device))) = named {
            devices[index] = device;
        }
    }
    devices
}

/// Where each instance announces itself from. Two devices may wrongly have the same.
async fn listen(questions: &Questions, monitor: &Monitor) -> BTreeMap<u32, Vec<Peer>> {
    let mut conversation = monitor.conversation_with(Party::Anyone);
    let mut announcements = questions.who_is(Destination::Everyone, None, &mut conversation).await;
    let deadline = Instant::now() + LISTENING;
    let mut announced: BTreeMap<u32, Vec<Peer>> = BTreeMap::new();
    let mut count = 0;
    while count < MAX_DEVICES
        && let Some(announcement) = announcements.next_before(deadline).await
    {
        let peers = announced.entry(announcement.instance).or_default();
        if !peers.contains(&announcement.from) {
            peers.push(announcement.from);
            count += 1;
        }
    }
    announced
}

impl Visit {
    fn new(address: &Address, questions: &Questions, monitor: &Monitor) -> Self {
        let party = match &address.place {
            Some(place) => place.to_string(),
            None => format!("device {}", address.instance.unwrap_or_default()),
        };
        Self {
            contact: Contact::passing(questions, address.clone()),
            reader: Reader::default(),
            conversation: monitor.conversation_with(Party::Stranger(party)),
        }
    }

    /// For a device that the user has named, and that a broadcast may not reach.
    async fn identify(mut self, address: &Address) -> Result<FoundDevice, Denial> {
        let instance = self.device(address).await?.instance_number();
        let place = self.contact.peer().and_then(|peer| peer.place()).ok_or(Denial::Silence)?;
        let found = FoundDevice {
            instance,
            address: format!("{instance}@{place}"),
            place: place.to_string(),
            ..FoundDevice::default()
        };
        self.named(found).await
    }

    async fn named(mut self, mut found: FoundDevice) -> Result<FoundDevice, Denial> {
        let device = device_object(found.instance)?;
        let wanted = [Id::OBJECT_NAME, Id::VENDOR_NAME, Id::MODEL_NAME];
        let values = self.read(&wanted.map(|id| Property::of(device, id))).await?;
        found.name = text_of(&values[0]);
        found.vendor = text_of(&values[1]);
        found.model = text_of(&values[2]);
        Ok(found)
    }

    /// The objects that can be points among a page of the device's list, and where the next page starts.
    async fn page(
        mut self,
        address: &Address,
        from: u32,
    ) -> Result<(Vec<FoundObject>, Option<u32>), Denial> {
        let device = self.device(address).await?;
        let entry = |index| Property { object: device, id: Id::OBJECT_LIST, index: Some(index) };
        // An array's entry 0 is its length. The whole list may be too long for one message.
        let length = self.contact.read(entry(0), &mut self.conversation).await?;
        let PropertyValue::Unsigned(length) = length else { return Err(Denial::Garbled) };
        let length = u32::try_from(length).map_err(|_| Denial::Garbled)?;
        let end = length.min(from.saturating_add(PAGE));
        let entries: Vec<_> = (from..end).map(|place| entry(place + 1)).collect();
        let mut objects = Vec::new();
        for value in self.read(&entries).await? {
            if let Ok(PropertyValue::ObjectIdentifier(object)) = value
                && can_be_point(object)
            {
                objects.push(self.describe(object).await?);
            }
        }
        Ok((objects, (end < length).then_some(end)))
    }

    async fn describe(&mut self, object: ObjectIdentifier) -> Result<FoundObject, Denial> {
        let wanted = [Id::OBJECT_NAME, Id::DESCRIPTION, Id::UNITS, Id::PRESENT_VALUE];
        let values = self.read(&wanted.map(|id| Property::of(object, id))).await?;
        let unit = match values[2] {
            Ok(PropertyValue::Enumerated(number)) => {
                u16::try_from(number).ok().and_then(bacnet::unit_symbol)
            }
            _ => None,
        };
        let key = object_in_words(object);
        Ok(FoundObject {
            is_writable: !key.contains("-input"),
            key,
            name: text_of(&values[0]),
            description: text_of(&values[1]),
            unit: unit.unwrap_or_default().to_owned(),
            value: values[3].as_ref().ok().and_then(present_value::to_number),
        })
    }

    async fn device(&mut self, address: &Address) -> Result<ObjectIdentifier, Denial> {
        let asked = device_object(address.instance.unwrap_or(ANY_INSTANCE))?;
        let property = Property::of(asked, Id::OBJECT_IDENTIFIER);
        match self.contact.read(property, &mut self.conversation).await {
            Ok(PropertyValue::ObjectIdentifier(device)) => Ok(device),
            Ok(_) => Err(Denial::Garbled),
            // Not every device knows that instance.
            Err(Denial::UnknownObject | Denial::Refused) if address.instance.is_none() => {
                let instance = self.contact.ask_instance(&mut self.conversation).await;
                device_object(instance.ok_or(Denial::Silence)?)
            }
            Err(denial) => Err(denial),
        }
    }

    async fn read(&mut self, wanted: &[Property]) -> Result<Vec<Value>, Denial> {
        self.reader.read(&mut self.contact, wanted, &mut self.conversation).await
    }
}

fn can_be_point(object: ObjectIdentifier) -> bool {
    let kind = object.object_type().to_raw();
    OBJECT_TYPES.iter().any(|&(_, known)| u32::from(known) == kind)
        && object.instance_number() <= MAX_INSTANCE
}

/// One short line, whatever the device has sent.
fn text_of(value: &Value) -> String {
    let Ok(PropertyValue::CharacterString(text)) = value else { return String::new() };
    let text: String = text.chars().take(MAX_TEXT).collect();
    text.replace(char::is_control, " ").trim().to_owned()
}
