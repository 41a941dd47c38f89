//! The application layer's envelopes.

use std::time::Duration;

use bacnet_encoding::apdu::{Apdu, ComplexAck, ConfirmedRequest, UnconfirmedRequest};
use bacnet_types::enums::{ConfirmedServiceChoice, UnconfirmedServiceChoice};
use bytes::{Bytes, BytesMut};
use plantroom_core::bus::Framing;

/// The longest message on each data link, in bytes.
pub const MAX_APDU_ON_MSTP: u16 = 480;
pub const MAX_APDU_ON_IP: u16 = 1476;

/// The client has the invoke ids below this, and the device the rest, so an answer's id tells whom it is for.
pub const CLIENT_INVOKE_IDS: u8 = 128;
/// How long the device waits for an answer, and how often it then sends the same again.
pub const APDU_TIMEOUT: Duration = Duration::from_secs(3);
pub const RETRIES: u8 = 3;

pub fn max_apdu(kind: Framing) -> u16 {
    if kind == Framing::BacnetMstp { MAX_APDU_ON_MSTP } else { MAX_APDU_ON_IP }
}

/// None unless the message ends a request that this node has made.
pub fn invoke_id_answered_by(apdu: &Apdu) -> Option<u8> {
    match apdu {
        Apdu::SimpleAck(ack) => Some(ack.invoke_id),
        Apdu::ComplexAck(ack) => Some(ack.invoke_id),
        Apdu::Error(error) => Some(error.invoke_id),
        Apdu::Reject(reject) => Some(reject.invoke_id),
        Apdu::Abort(abort) if abort.sent_by_server => Some(abort.invoke_id),
        _ => None,
    }
}

/// What one of the library's encoders writes.
pub fn encoded<T>(encode: impl FnOnce(&mut BytesMut) -> T) -> Bytes {
    let mut bytes = BytesMut::new();
    encode(&mut bytes);
    bytes.freeze()
}

pub fn unconfirmed(service_choice: UnconfirmedServiceChoice, service_request: Bytes) -> Apdu {
    Apdu::UnconfirmedRequest(UnconfirmedRequest { service_choice, service_request })
}

pub fn confirmed(
    invoke_id: u8,
    service_choice: ConfirmedServiceChoice,
    service_request: Bytes,
) -> Apdu {
    Apdu::ConfirmedRequest(ConfirmedRequest {
        segmented: false,
        more_follows: false,
        segmented_response_accepted: false,
        max_segments: None,
        // The answer may have to cross an MS/TP line on its way.
        max_apdu_length: MAX_APDU_ON_MSTP,
        invoke_id,
        sequence_number: None,
        proposed_window_size: None,
        service_choice,
        service_request,
    })
}

/// The answer to `request` that carries data.
pub fn complex_ack(request: &ConfirmedRequest, service_ack: Bytes) -> Apdu {
    Apdu::ComplexAck(ComplexAck {
        segmented: false,
        more_follows: false,
        invoke_id: request.invoke_id,
        sequence_number: None,
        proposed_window_size: None,
        service_choice: request.service_choice,
        service_ack,
    })
}
