//! Reads and writes other devices' present values.

use std::collections::BTreeMap;
use std::net::SocketAddrV4;

use anyhow::{Context, Result};
use bacnet_encoding::apdu::Apdu;
use bacnet_encoding::primitives::{decode_application_value, encode_property_value};
use bacnet_services::read_property::{ReadPropertyACK, ReadPropertyRequest};
use bacnet_services::who_is::{DeviceInstanceRange, IAmRequest, WhoIsRequest};
use bacnet_services::write_property::WritePropertyRequest;
use bacnet_types::enums::{
    ConfirmedServiceChoice as Service, ErrorClass, PropertyIdentifier, UnconfirmedServiceChoice,
};
use bacnet_types::primitives::PropertyValue;
use bytes::Bytes;
use plantroom_core::bus::Framing;
use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::bus::modbus::Exception;
use tokio::sync::mpsc;

use super::{Message, PORT, Peer, bytes_of, confirmed, object_of, objects, unconfirmed};
use crate::links::plan::{Point, Remote};
use crate::links::poller::{self, Reply, TIMEOUT};

/// The lowest, so that the device's operators and safeties go first.
const PRIORITY: u8 = 16;

pub struct Client {
    requests: mpsc::Sender<Message>,
    heard: mpsc::Receiver<(Peer, Apdu)>,
    framing: Framing,
    /// Where each device that is known by its instance has answered from.
    found: BTreeMap<u32, Peer>,
    invoke_id: u8,
}

impl Client {
    pub(super) fn new(
        requests: mpsc::Sender<Message>,
        heard: mpsc::Receiver<(Peer, Apdu)>,
        framing: Framing,
    ) -> Self {
        Self { requests, heard, framing, found: BTreeMap::new(), invoke_id: 0 }
    }

    /// Sends the message, and waits for the first that `pick` takes.
    async fn exchange<T>(
        &mut self,
        remote: &Remote,
        message: Message,
        pick: impl Fn(Peer, Apdu) -> Option<T>,
    ) -> Result<Option<T>> {
        while self.heard.try_recv().is_ok() {}
        self.requests.send(message).await?;
        let wait = async {
            loop {
                let (peer, apdu) = self.heard.recv().await?;
                if let Some(picked) = pick(peer, apdu) {
                    return Some(picked);
                }
            }
        };
        Ok(tokio::time::timeout(remote.timeout, wait).await.unwrap_or_default())
    }

    async fn find(&mut self, remote: &Remote) -> Result<Option<Peer>> {
        let Ok(number) = remote.address.parse::<u32>() else {
            return Ok(Some(Peer::at(remote.address.parse().or_else(|_| {
                remote.address.parse().map(|host| SocketAddrV4::new(host, PORT))
            })?)));
        };
        if self.framing == Framing::BacnetMstp {
            return Ok(Some(Peer { mac: vec![number as u8], routed: None }));
        }
        if !self.found.contains_key(&number) {
            let who_is = WhoIsRequest { range: Some(DeviceInstanceRange::single(number)?) };
            let is_it = |peer, apdu| {
                matches!(apdu, Apdu::UnconfirmedRequest(request) if request.service_choice == UnconfirmedServiceChoice::I_AM && IAmRequest::decode(&request.service_request).is_ok_and(|i_am| i_am.object_identifier.instance_number() == number)).then_some(peer)
            };
            let peer = self
                .exchange(
                    remote,
                    (
                        None,
                        unconfirmed(
                            UnconfirmedServiceChoice::WHO_IS,
                            bytes_of(|bytes| who_is.encode(bytes)),
                        ),
                    ),
                    is_it,
                )
                .await?;
            self.found.extend(peer.map(|peer| (number, peer)));
        }
        Ok(self.found.get(&number).cloned())
    }

    async fn ask(
        &mut self,
        remote: &Remote,
        service: Service,
        request: Bytes,
    ) -> Result<Reply<Bytes>> {
        let Some(peer) = self.find(remote).await? else { return Ok(Err(TIMEOUT)) };
        self.invoke_id = self.invoke_id.wrapping_add(1);
        let (id, refused) = (self.invoke_id, |exception| Some(Err(Outcome::Refused(exception))));
        let answer = |from, apdu| match apdu {
            _ if from != peer => None,
            Apdu::SimpleAck(ack) if (ack.invoke_id, ack.service_choice) == (id, service) => {
                Some(Ok(Bytes::new()))
            }
            Apdu::ComplexAck(ack) if (ack.invoke_id, ack.service_choice) == (id, service) => {
                Some(Ok(ack.service_ack))
            }
            Apdu::Error(error) if error.invoke_id == id => {
                refused(if error.error_class == ErrorClass::OBJECT {
                    Exception::ADDRESS
                } else {
                    Exception::VALUE
                })
            }
            Apdu::Reject(reject) if reject.invoke_id == id => refused(Exception::FUNCTION),
            Apdu::Abort(abort) if abort.invoke_id == id => refused(Exception::FAILURE),
            _ => None,
        };
        let reply = self
            .exchange(remote, (Some(peer.clone()), confirmed(id, service, request)), answer)
            .await?;
        // A silent device may have been given another address.
        self.found.retain(|_, found| reply.is_some() || *found != peer);
        Ok(reply.unwrap_or(Err(TIMEOUT)))
    }
}

impl poller::Client for Client {
    async fn read(&mut self, remote: &Remote, point: &Point) -> Result<Reply<f64>> {
        let object = object_of(&point.key).context("a point's key is wrong")?;
        let request = ReadPropertyRequest {
            object_identifier: object,
            property_identifier: PropertyIdentifier::PRESENT_VALUE,
            property_array_index: None,
        };
        let number = |bytes: Bytes| {
            let ack = ReadPropertyACK::decode(&bytes)
                .ok()
                .filter(|ack| ack.object_identifier == object)?;
            objects::number(&decode_application_value(&ack.property_value, 0).ok()?.0)
        };
        Ok(self
            .ask(remote, Service::READ_PROPERTY, bytes_of(|bytes| request.encode(bytes)))
            .await?
            .and_then(|bytes| number(bytes).ok_or(Outcome::Failed(Fault::Format))))
    }

    async fn write(&mut self, remote: &Remote, point: &Point, value: f64) -> Result<Reply<()>> {
        let object = object_of(&point.key).context("a point's key is wrong")?;
        let value = if point.key.starts_with("multi") {
            PropertyValue::Unsigned(value.round() as u64)
        } else {
            objects::present_value(point.key.starts_with("binary"), value)
        };
        let property_value = bytes_of(|bytes| encode_property_value(bytes, &value)).to_vec();
        let request = WritePropertyRequest {
            object_identifier: object,
            property_identifier: PropertyIdentifier::PRESENT_VALUE,
            property_array_index: None,
            property_value,
            priority: Some(PRIORITY),
        };
        Ok(self
            .ask(remote, Service::WRITE_PROPERTY, bytes_of(|bytes| request.encode(bytes)))
            .await?
            .map(drop))
    }
}
