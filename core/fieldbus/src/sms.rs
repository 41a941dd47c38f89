//! A text message as the PDUs that a GSM modem sends. They are hexadecimal, so no text can be taken for a command.

/// The rest of a longer text is cut off.
const MAX_PARTS: usize = 6;

/// `AT+CMGS=length` is followed by `hex`.
#[derive(Debug, PartialEq)]
pub struct Pdu {
    pub length: usize,
    pub hex: String,
}

/// `reference` tells one long message's parts from another's.
pub fn submit(number: &str, text: &str, reference: u8) -> Vec<Pdu> {
    // These have the same code in GSM's alphabet as in ASCII.
    let is_plain =
        text.chars().all(|c| c.is_ascii_alphanumeric() || " \n!\"#%&'()*+,-./:;<=>?".contains(c));
    let (whole, part) = if is_plain { (160, 153) } else { (70, 67) };
    let room = if text.encode_utf16().count() <= whole { whole } else { part };
    let mut parts = vec![Vec::<u16>::new()];
    for character in text.chars() {
        if parts.last().is_some_and(|last| last.len() + character.len_utf16() > room) {
            parts.push(Vec::new());
        }
        parts
            .last_mut()
            .into_iter()
            .for_each(|last| last.extend(&*character.encode_utf16(&mut [0; 2])));
    }
    parts.truncate(MAX_PARTS);

    let digits: Vec<u8> =
        number.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
    let pdu = |(index, units): (usize, &Vec<u16>)| {
        let header: &[u8] = if parts.len() > 1 {
            &[5, 0, 3, reference, parts.len() as u8, index as u8 + 1]
        } else {
            &[]
        };
        let mut bytes = vec![
            if header.is_empty() { 0x01 } else { 0x41 },
            0,
            digits.len() as u8,
            if number.starts_with('+') { 0x91 } else { 0x81 },
        ];
        bytes.extend(digits.chunks(2).map(|pair| pair[0] | pair.get(1).unwrap_or(&0xf) << 4));
        bytes.extend([0, if is_plain { 0 } else { 8 }]);
        if is_plain {
            bytes.extend(septets(header, units));
        } else {
            bytes.push((header.len() + 2 * units.len()) as u8);
            bytes.extend(
                header.iter().copied().chain(units.iter().flat_map(|unit| unit.to_be_bytes())),
            );
        }
        // The first byte leaves the choice of service centre to the SIM, and is not counted.
        Pdu { length: bytes.len(), hex: format!("00{}", super::hex(&bytes).replace(' ', "")) }
    };
    parts.iter().enumerate().map(pdu).collect()
}

/// Their count, and then the header and the characters, packed seven bits each.
fn septets(header: &[u8], units: &[u16]) -> Vec<u8> {
    let first = (header.len() * 8).div_ceil(7);
    let mut packed = header.to_vec();
    packed.resize(((first + units.len()) * 7).div_ceil(8), 0);
    for (index, bit) in (0..units.len()).flat_map(|index| (0..7).map(move |bit| (index, bit))) {
        let place = (first + index) * 7 + bit;
        packed[place / 8] |= ((units[index] >> bit & 1) as u8) << (place % 8);
    }
    packed.insert(0, (first + units.len()) as u8);
    packed
}
