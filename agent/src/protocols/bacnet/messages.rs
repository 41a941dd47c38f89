//! The application layer's envelopes. None is ever segmented.

use bacnet_encoding::apdu::{Apdu, ComplexAck, ConfirmedRequest, UnconfirmedRequest};
use bacnet_types::enums::{ConfirmedServiceChoice, UnconfirmedServiceChoice};
use bytes::{Bytes, BytesMut};

/// The longest message on each data link, in bytes.
pub const MAX_APDU_ON_MSTP: u16 = 480;
pub const MAX_APDU_ON_IP: u16 = 1476;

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
