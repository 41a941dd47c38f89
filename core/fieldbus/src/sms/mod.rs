//! A text message as the PDUs that a GSM modem sends. They are hexadecimal, so no text can be taken for a command.

mod alphabet;

use alphabet::Alphabet;

/// The rest of a longer text is cut off.
const MAX_PARTS: usize = 6;

/// The first byte of a PDU: a message to submit, and the flag that its text has a header.
const SUBMIT: u8 = 0x01;
const HAS_HEADER: u8 = 0x40;
/// Lets the modem number the message.
const NO_MESSAGE_REFERENCE: u8 = 0;
const INTERNATIONAL_NUMBER: u8 = 0x91;
const LOCAL_NUMBER: u8 = 0x81;
/// The protocol identifier of a message from phone to phone.
const ORDINARY_MESSAGE: u8 = 0;
/// Starts the header of one part of a long message: five bytes follow, which are element 0 and its three bytes.
const PART_HEADER: [u8; 3] = [5, 0, 3];

/// `AT+CMGS=length` is followed by `hex`.
#[derive(Debug, PartialEq)]
pub struct Pdu {
    pub length: usize,
    pub hex: String,
}

/// The PDUs that send `text` to `number`. `reference` tells one long message's parts from another's.
pub fn submit(number: &str, text: &str, reference: u8) -> Vec<Pdu> {
    let alphabet = Alphabet::for_text(text);
    let mut parts = alphabet.split(text);
    parts.truncate(MAX_PARTS);

    let mut pdus = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let mut header = Vec::new();
        if parts.len() > 1 {
            header.extend(PART_HEADER);
            header.extend([reference, parts.len() as u8, index as u8 + 1]);
        }
        pdus.push(pdu(number, alphabet, &header, part));
    }
    pdus
}

fn pdu(number: &str, alphabet: Alphabet, header: &[u8], code_units: &[u16]) -> Pdu {
    let kind = if header.is_empty() { SUBMIT } else { SUBMIT | HAS_HEADER };
    let mut bytes = vec![kind, NO_MESSAGE_REFERENCE];
    bytes.extend(recipient(number));
    bytes.extend([ORDINARY_MESSAGE, alphabet.coding_scheme()]);
    bytes.extend(alphabet.encode(header, code_units));

    let digits = crate::frame::hex(&bytes).replace(' ', "");
    // The first byte leaves the choice of service centre to the SIM, and is not counted.
    Pdu { length: bytes.len(), hex: format!("00{digits}") }
}

/// The count of digits, the kind of number, and the digits in pairs with the first in the low half.
fn recipient(number: &str) -> Vec<u8> {
    let digits: Vec<u8> =
        number.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
    let kind = if number.starts_with('+') { INTERNATIONAL_NUMBER } else { LOCAL_NUMBER };
    let mut bytes = vec![digits.len() as u8, kind];
    for pair in digits.chunks(2) {
        // An odd count is filled up with ones.
        let second = pair.get(1).unwrap_or(&0xf);
        bytes.push(pair[0] | (second << 4));
    }
    bytes
}
