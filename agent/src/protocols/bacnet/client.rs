//! Reads and writes other devices' present values, one question at a time.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use bacnet_encoding::apdu::Apdu;
use bacnet_services::read_property::{ReadPropertyACK, ReadPropertyRequest};
use bacnet_services::who_is::{DeviceInstanceRange, IAmRequest, WhoIsRequest};
use bacnet_services::write_property::WritePropertyRequest;
use bacnet_types::enums::{
    ConfirmedServiceChoice as Service, ErrorClass, ErrorCode, PropertyIdentifier,
    UnconfirmedServiceChoice,
};
use bacnet_types::primitives::ObjectIdentifier;
use bytes::Bytes;
use plantroom_core::bus::Framing;
use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::bus::modbus::Exception;
use plantroom_core::runtime::Direction;
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout_at};

use super::describe::describe;
use super::error::BacnetError;
use super::messages::{CLIENT_INVOKE_IDS, confirmed, encoded, unconfirmed};
use super::network::{Destination, IP_PORT, Inbound, Outbound, Peer};
use super::present_value;
use crate::links::{Client, Conversation, RemoteDevice, RemotePoint, Reply, TIMEOUT};

/// The lowest, so that the device's operators and safeties go first.
const PRIORITY: u8 = 16;

pub struct BacnetClient {
    kind: Framing,
    to_node: mpsc::Sender<Outbound>,
    /// Every message that is not for the gateway's own device.
    heard: mpsc::Receiver<Inbound>,
    /// Where each device that is known by its instance has answered from.
    found: BTreeMap<u32, Peer>,
    last_invoke_id: u8,
}

struct Question {
    to: Destination,
    apdu: Apdu,
    timeout: Duration,
}

impl BacnetClient {
    pub fn new(
        kind: Framing,
        to_node: mpsc::Sender<Outbound>,
        heard: mpsc::Receiver<Inbound>,
    ) -> Self {
        Self { kind, to_node, heard, found: BTreeMap::new(), last_invoke_id: 0 }
    }

    /// Has the device carry out a service, and returns the data of its answer.
    async fn request(
        &mut self,
        device: &RemoteDevice,
        service: Service,
        data: Bytes,
        conversation: &mut Conversation,
    ) -> Result<Reply<Bytes>, BacnetError> {
        let Some(peer) = self.locate(device, conversation).await? else { return Ok(Err(TIMEOUT)) };
        let invoke_id = (self.last_invoke_id + 1) % CLIENT_INVOKE_IDS;
        self.last_invoke_id = invoke_id;
        let question = Question {
            to: Destination::Peer(peer.clone()),
            apdu: confirmed(invoke_id, service, data),
            timeout: device.timeout,
        };
        let pick = |heard: &Inbound| {
            if heard.from != peer {
                return None;
            }
            reply_in(&heard.apdu, invoke_id, service)
        };
        if let Some(reply) = self.ask(question, pick, conversation).await? {
            return Ok(reply);
        }
        // A silent device may have been given another address.
        self.found.retain(|_, found| *found != peer);
        Ok(Err(TIMEOUT))
    }

    /// None for a device that is known by its instance, and does not say where it is.
    async fn locate(
        &mut self,
        device: &RemoteDevice,
        conversation: &mut Conversation,
    ) -> Result<Option<Peer>, BacnetError> {
        let Ok(number) = device.address.parse::<u32>() else {
            return Ok(Some(Peer::on_ip(ip_address(&device.address)?)));
        };
        if self.kind == Framing::BacnetMstp {
            return Ok(Some(Peer::on_mstp(number as u8)));
        }
        if let Some(peer) = self.found.get(&number) {
            return Ok(Some(peer.clone()));
        }
        let who_is = WhoIsRequest { range: Some(DeviceInstanceRange::single(number)?) };
        let data = encoded(|bytes| who_is.encode(bytes));
        let question = Question {
            to: Destination::Everyone,
            apdu: unconfirmed(UnconfirmedServiceChoice::WHO_IS, data),
            timeout: device.timeout,
        };
        let pick = |heard: &Inbound| {
            if announced_instance(&heard.apdu)? != number {
                return None;
            }
            Some(heard.from.clone())
        };
        let Some(peer) = self.ask(question, pick, conversation).await? else { return Ok(None) };
        self.found.insert(number, peer.clone());
        Ok(Some(peer))
    }

    /// Sends the question, and waits for the first message that `pick` takes. None at a timeout.
    async fn ask<T>(
        &mut self,
        question: Question,
        pick: impl Fn(&Inbound) -> Option<T>,
        conversation: &mut Conversation,
    ) -> Result<Option<T>, BacnetError> {
        // What came before the question cannot answer it.
        while self.heard.try_recv().is_ok() {}
        let message = Outbound::encode(question.to, &question.apdu)?;
        conversation.question(Direction::Sent, &message.bytes, &describe(&question.apdu));
        self.to_node.send(message).await.map_err(|_| BacnetError::Gone)?;
        let deadline = Instant::now() + question.timeout;
        while let Ok(Some(heard)) = timeout_at(deadline, self.heard.recv()).await {
            if let Some(picked) = pick(&heard) {
                conversation.answer(Direction::Received, &heard.bytes, &describe(&heard.apdu));
                return Ok(Some(picked));
            }
        }
        Ok(None)
    }
}

impl Client for BacnetClient {
    type Error = BacnetError;

    async fn read(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, BacnetError> {
        let object = present_value::object_of(&point.key).ok_or(BacnetError::WrongKey)?;
        let request = ReadPropertyRequest {
            object_identifier: object,
            property_identifier: PropertyIdentifier::PRESENT_VALUE,
            property_array_index: None,
        };
        let data = encoded(|bytes| request.encode(bytes));
        let reply = self.request(device, Service::READ_PROPERTY, data, conversation).await?;
        Ok(reply.and_then(|ack| number_in(&ack, object).ok_or(Outcome::Failed(Fault::Format))))
    }

    async fn write(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        value: f64,
        conversation: &mut Conversation,
    ) -> Result<Reply<()>, BacnetError> {
        let object = present_value::object_of(&point.key).ok_or(BacnetError::WrongKey)?;
        let request = WritePropertyRequest {
            object_identifier: object,
            property_identifier: PropertyIdentifier::PRESENT_VALUE,
            property_array_index: None,
            property_value: present_value::encode(&present_value::of_number(object, value)),
            priority: Some(PRIORITY),
        };
        let data = encoded(|bytes| request.encode(bytes));
        let reply = self.request(device, Service::WRITE_PROPERTY, data, conversation).await?;
        Ok(reply.map(drop))
    }
}

/// Reads `IP` or `IP:PORT`.
fn ip_address(text: &str) -> Result<SocketAddrV4, BacnetError> {
    if let Ok(address) = text.parse() {
        return Ok(address);
    }
    let host: Ipv4Addr = text.parse().map_err(BacnetError::DeviceAddress)?;
    Ok(SocketAddrV4::new(host, IP_PORT))
}

/// The device's instance, where the message is an I-Am.
fn announced_instance(apdu: &Apdu) -> Option<u32> {
    let Apdu::UnconfirmedRequest(request) = apdu else { return None };
    if request.service_choice != UnconfirmedServiceChoice::I_AM {
        return None;
    }
    let i_am = IAmRequest::decode(&request.service_request).ok()?;
    Some(i_am.object_identifier.instance_number())
}

/// None where the message does not answer that request. A refusal is given as the nearest Modbus
/// exception, since those are the words that the runtime has for one.
fn reply_in(apdu: &Apdu, invoke_id: u8, service: Service) -> Option<Reply<Bytes>> {
    let exception = match apdu {
        Apdu::SimpleAck(ack) if ack.invoke_id == invoke_id && ack.service_choice == service => {
            return Some(Ok(Bytes::new()));
        }
        Apdu::ComplexAck(ack) if ack.invoke_id == invoke_id && ack.service_choice == service => {
            return Some(Ok(ack.service_ack.clone()));
        }
        Apdu::Error(error) if error.invoke_id == invoke_id => match error.error_class {
            _ if matches!(error.error_code, ErrorCode::BUSY | ErrorCode::DEVICE_BUSY) => {
                Exception::BUSY
            }
            ErrorClass::OBJECT => Exception::ADDRESS,
            _ => Exception::VALUE,
        },
        Apdu::Reject(reject) if reject.invoke_id == invoke_id => Exception::FUNCTION,
        Apdu::Abort(abort) if abort.invoke_id == invoke_id => Exception::FAILURE,
        _ => return None,
    };
    Some(Err(Outcome::Refused(exception)))
}

/// The number in the answer to a read of `object`.
fn number_in(data: &[u8], object: ObjectIdentifier) -> Option<f64> {
    let ack = ReadPropertyACK::decode(data).ok()?;
    if ack.object_identifier != object {
        return None;
    }
    present_value::to_number(&present_value::decode(&ack.property_value)?)
}
