//! The two ways to write a message's text: GSM's own seven bits, and UTF-16 for any other character.

/// With letters and digits, these have the same code in GSM's alphabet as in ASCII.
const SHARED_PUNCTUATION: &str = " \n!\"#%&'()*+,-./:;<=>?";

#[derive(Clone, Copy)]
pub(super) enum Alphabet {
    SevenBit,
    Utf16,
}

impl Alphabet {
    /// The one that carries `text` in the fewest parts.
    pub fn for_text(text: &str) -> Self {
        let is_shared = |character: char| {
            character.is_ascii_alphanumeric() || SHARED_PUNCTUATION.contains(character)
        };
        if text.chars().all(is_shared) { Self::SevenBit } else { Self::Utf16 }
    }

    /// The byte that names it in a PDU.
    pub fn coding_scheme(self) -> u8 {
        match self {
            Self::SevenBit => 0,
            Self::Utf16 => 8,
        }
    }

    /// The code units of each part. No character is cut in two, and an empty text has one part.
    pub fn split(self, text: &str) -> Vec<Vec<u16>> {
        let room = self.room_per_part(text.encode_utf16().count());
        let mut parts = Vec::new();
        let mut part = Vec::new();
        for character in text.chars() {
            if part.len() + character.len_utf16() > room {
                parts.push(std::mem::take(&mut part));
            }
            part.extend_from_slice(character.encode_utf16(&mut [0; 2]));
        }
        parts.push(part);
        parts
    }

    /// The length of one part's data, and then its header and its text.
    pub fn encode(self, header: &[u8], code_units: &[u16]) -> Vec<u8> {
        match self {
            Self::SevenBit => pack_septets(header, code_units),
            Self::Utf16 => {
                let mut bytes = vec![(header.len() + 2 * code_units.len()) as u8];
                bytes.extend(header);
                bytes.extend(code_units.iter().flat_map(|unit| unit.to_be_bytes()));
                bytes
            }
        }
    }

    /// A text that needs several parts loses room in each to the header.
    fn room_per_part(self, text_length: usize) -> usize {
        match self {
            Self::SevenBit if text_length <= 160 => 160,
            Self::SevenBit => 153,
            Self::Utf16 if text_length <= 70 => 70,
            Self::Utf16 => 67,
        }
    }
}

/// The count of septets, and then the header and the characters, packed seven bits each.
fn pack_septets(header: &[u8], characters: &[u16]) -> Vec<u8> {
    // The header is whole bytes, and the text starts at the next septet after it.
    let header_septets = (header.len() * 8).div_ceil(7);
    let septets = header_septets + characters.len();
    let mut packed = header.to_vec();
    packed.resize((septets * 7).div_ceil(8), 0);
    for (index, character) in characters.iter().enumerate() {
        for bit in 0..7 {
            let place = (header_septets + index) * 7 + bit;
            packed[place / 8] |= (((character >> bit) & 1) as u8) << (place % 8);
        }
    }
    packed.insert(0, septets as u8);
    packed
}
