//! The ways in which BACnet says no.

use bacnet_encoding::apdu::{AbortPdu, Apdu, ConfirmedRequest, ErrorPdu, RejectPdu};
use bacnet_services::list_manipulation::ChangeListError;
use bacnet_services::wpm::WritePropertyMultipleError;
use bacnet_types::constructed::BACnetObjectPropertyReference;
use bacnet_types::enums::{AbortReason, ErrorClass, ErrorCode, RejectReason};
use bacnet_types::error::Error as LibraryError;
use bytes::Bytes;

/// Why a request that was understood is not carried out.
pub type ErrorReply = (ErrorClass, ErrorCode);

pub const OUT_OF_RANGE: ErrorReply = (ErrorClass::PROPERTY, ErrorCode::VALUE_OUT_OF_RANGE);
pub const WRONG_TYPE: ErrorReply = (ErrorClass::PROPERTY, ErrorCode::INVALID_DATA_TYPE);
pub const READ_ONLY: ErrorReply = (ErrorClass::PROPERTY, ErrorCode::WRITE_ACCESS_DENIED);
pub const NO_SPACE: ErrorReply = (ErrorClass::RESOURCES, ErrorCode::NO_SPACE_TO_WRITE_PROPERTY);
/// The gateway is stopping, or cannot read what it has stored.
pub const TROUBLE: ErrorReply = (ErrorClass::DEVICE, ErrorCode::OPERATIONAL_PROBLEM);

pub enum Refusal {
    Error(ErrorReply),
    /// For WritePropertyMultiple. The writes before this one stay in force.
    FailedWrite(ErrorReply, BACnetObjectPropertyReference),
    /// For a change of a list, with the number of the element, or 0.
    FailedElement(ErrorReply, u32),
    Reject(RejectReason),
    /// The request cannot be decoded.
    Malformed(RejectReason),
    /// The answer would be longer than the most segments can carry.
    TooLong,
}

impl Refusal {
    pub fn answer_to(self, request: &ConfirmedRequest) -> Apdu {
        let ConfirmedRequest { invoke_id, service_choice, .. } = *request;
        match self {
            Self::Error((error_class, error_code)) => Apdu::Error(ErrorPdu {
                invoke_id,
                service_choice,
                error_class,
                error_code,
                error_data: Bytes::new(),
            }),
            Self::FailedWrite((error_class, error_code), first_failed_write_attempt) => {
                let error = WritePropertyMultipleError {
                    error_class,
                    error_code,
                    first_failed_write_attempt,
                };
                Apdu::Error(error.to_error_pdu(invoke_id))
            }
            Self::FailedElement((error_class, error_code), first_failed_element_number) => {
                let error =
                    ChangeListError { error_class, error_code, first_failed_element_number };
                Apdu::Error(error.to_error_pdu(invoke_id, service_choice))
            }
            Self::Reject(reject_reason) | Self::Malformed(reject_reason) => {
                Apdu::Reject(RejectPdu { invoke_id, reject_reason })
            }
            Self::TooLong => {
                let abort_reason = if request.segmented_response_accepted {
                    AbortReason::BUFFER_OVERFLOW
                } else {
                    AbortReason::SEGMENTATION_NOT_SUPPORTED
                };
                Apdu::Abort(AbortPdu { sent_by_server: true, invoke_id, abort_reason })
            }
        }
    }
}

impl From<ErrorReply> for Refusal {
    fn from(error: ErrorReply) -> Self {
        Self::Error(error)
    }
}

impl From<LibraryError> for Refusal {
    fn from(error: LibraryError) -> Self {
        Self::Malformed(error.reject_reason().unwrap_or(RejectReason::INVALID_TAG))
    }
}
