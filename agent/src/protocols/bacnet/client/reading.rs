//! Reads many properties of one device in as few questions as it allows.
//!
//! It starts with ReadPropertyMultiple, asks for less where that is too much for the device, and ends up at
//! ReadProperty where the device lacks the service.

use std::time::Duration;

use bacnet_services::rpm::ReadPropertyMultipleRequest;
use bacnet_types::constructed::{PropertyReference, ReadAccessSpecification};
use bacnet_types::enums::ConfirmedServiceChoice as Service;
use tokio::time::Instant;

use super::answers::{Denial, Property, Value, values_in};
use super::contact::Contact;
use crate::links::Conversation;
use crate::protocols::bacnet::messages::{MAX_APDU_ON_MSTP, encoded};

/// What a number and its share of its object's header take in an answer, and what the answer's own header takes.
const BYTES_PER_PROPERTY: u32 = 12;
const HEADER_BYTES: u32 = 12;
/// After this long, a device that could not cope is tried with a full question again.
const LIMIT_LASTS: Duration = Duration::from_secs(3600);

/// What has been learned of how one device can be read.
#[derive(Default)]
pub struct Reader {
    /// The most properties in one question, and until when.
    limit: Option<(usize, Instant)>,
    has_read_multiple: bool,
}

impl Reader {
    /// A value for each property. The error is always [`Denial::Silence`].
    pub async fn read(
        &mut self,
        contact: &mut Contact,
        wanted: &[Property],
        conversation: &mut Conversation,
    ) -> Result<Vec<Value>, Denial> {
        let mut values = Vec::new();
        while values.len() < wanted.len() {
            let rest = &wanted[values.len()..];
            let batch = &rest[..rest.len().min(self.most_at_once(contact))];
            values.extend(self.read_batch(contact, batch, conversation).await?);
        }
        Ok(values)
    }

    /// Returns the values of the first so many. There are none where the batch has turned out to be too large.
    async fn read_batch(
        &mut self,
        contact: &mut Contact,
        batch: &[Property],
        conversation: &mut Conversation,
    ) -> Result<Vec<Value>, Denial> {
        if batch.len() == 1 {
            return read_singly(contact, batch, conversation).await;
        }
        match read_multiple(contact, batch, conversation).await {
            Ok(values) => {
                self.has_read_multiple = true;
                Ok(values)
            }
            Err(Denial::Silence) if self.has_read_multiple => Err(Denial::Silence),
            // Some devices say nothing to a service that they lack.
            Err(Denial::Silence) => {
                let first = read_singly(contact, &batch[..1], conversation).await?;
                self.limit_to(1);
                Ok(first)
            }
            Err(Denial::UnknownService) => {
                self.limit_to(1);
                Ok(Vec::new())
            }
            Err(Denial::Aborted) => {
                self.limit_to(batch.len() / 2);
                Ok(Vec::new())
            }
            // Some refuse the whole question for the sake of one property.
            Err(_) => read_singly(contact, batch, conversation).await,
        }
    }

    fn most_at_once(&self, contact: &Contact) -> usize {
        if let Some((limit, until)) = self.limit
            && Instant::now() < until
        {
            return limit;
        }
        // The answer may have to cross an MS/TP line on its way.
        let room = contact.max_apdu().unwrap_or(u32::MAX).min(MAX_APDU_ON_MSTP.into());
        (room.saturating_sub(HEADER_BYTES) / BYTES_PER_PROPERTY).max(1) as usize
    }

    fn limit_to(&mut self, properties: usize) {
        self.limit = Some((properties, Instant::now() + LIMIT_LASTS));
    }
}

async fn read_singly(
    contact: &mut Contact,
    batch: &[Property],
    conversation: &mut Conversation,
) -> Result<Vec<Value>, Denial> {
    let mut values = Vec::new();
    for &property in batch {
        match contact.read(property, conversation).await {
            Err(Denial::Silence) => return Err(Denial::Silence),
            value => values.push(value),
        }
    }
    Ok(values)
}

async fn read_multiple(
    contact: &mut Contact,
    batch: &[Property],
    conversation: &mut Conversation,
) -> Result<Vec<Value>, Denial> {
    let reference = |property: &Property| PropertyReference {
        property_identifier: property.id,
        property_array_index: property.index,
    };
    let mut specifications = Vec::new();
    for of_one_object in batch.chunk_by(|one, next| one.object == next.object) {
        specifications.push(ReadAccessSpecification {
            object_identifier: of_one_object[0].object,
            list_of_property_references: of_one_object.iter().map(reference).collect(),
        });
    }
    let request = ReadPropertyMultipleRequest { list_of_read_access_specs: specifications };
    let data = encoded(|bytes| request.encode(bytes));
    values_in(&contact.request(Service::READ_PROPERTY_MULTIPLE, data, conversation).await?, batch)
}
