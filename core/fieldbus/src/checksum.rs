//! Checksums, and their place in a frame. Modbus has one, and a script may describe any other.

use serde::{Deserialize, Serialize};

/// How a frame is guarded: which sum, over which bytes, and where it stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Checksum {
    pub sum: Sum,
    /// Whether the low byte comes first.
    pub is_swapped: bool,
    /// The bytes at the start that do not count.
    pub skip: u16,
    /// The bytes that follow the checksum.
    pub trailer: u16,
}

/// How a checksum is computed. The number in a name is its width in bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Sum {
    #[default]
    None,
    /// The sum of the bytes.
    Bytes8,
    Bytes16,
    /// The negative of the sum of the bytes.
    Zero8,
    Zero16,
    Crc8(Crc),
    Crc16(Crc),
}

/// A CRC in the usual parameter model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Crc {
    pub polynomial: u16,
    pub initial: u16,
    pub reflects_input: bool,
    pub reflects_output: bool,
    pub final_xor: u16,
}

/// Nearly every frame has this CRC, and a table works it out a byte at a time.
static MODBUS_TABLE: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);

impl Checksum {
    pub const MODBUS: Self =
        Self { sum: Sum::Crc16(Crc::MODBUS), is_swapped: true, skip: 0, trailer: 0 };

    /// In bytes.
    pub fn width(&self) -> usize {
        match self.sum {
            Sum::None => 0,
            Sum::Bytes8 | Sum::Zero8 | Sum::Crc8(_) => 1,
            Sum::Bytes16 | Sum::Zero16 | Sum::Crc16(_) => 2,
        }
    }

    /// Where the checksum stands in a whole frame of this length. None where it would cover no byte.
    pub fn position(&self, length: usize) -> Option<usize> {
        let position = length.checked_sub(usize::from(self.trailer) + self.width())?;
        if self.width() == 0 || position <= self.skip.into() {
            return None;
        }
        Some(position)
    }

    /// Inserts the checksum into a frame that has no room for it yet.
    pub fn seal(&self, mut frame: Vec<u8>) -> Vec<u8> {
        if let Some(position) = self.position(frame.len() + self.width()) {
            frame.splice(position..position, self.of(&frame[..position]));
        }
        frame
    }

    /// Whether the frame's checksum is right. A frame that has no place for one passes.
    pub fn holds(&self, frame: &[u8]) -> bool {
        let Some(position) = self.position(frame.len()) else {
            return true;
        };
        let found = &frame[position..position + self.width()];
        self.of(&frame[..position]).eq(found.iter().copied())
    }

    /// The checksum's bytes, for all that comes before it.
    pub fn of(&self, head: &[u8]) -> impl Iterator<Item = u8> + use<> {
        let bytes = head.get(self.skip.into()..).unwrap_or_default();
        let total = || bytes.iter().fold(0u16, |total, &byte| total.wrapping_add(byte.into()));
        let value = match self.sum {
            Sum::None => 0,
            Sum::Bytes8 | Sum::Bytes16 => total(),
            Sum::Zero8 | Sum::Zero16 => total().wrapping_neg(),
            Sum::Crc8(crc) => crc.of(8, bytes),
            Sum::Crc16(Crc::MODBUS) => MODBUS_TABLE.checksum(bytes),
            Sum::Crc16(crc) => crc.of(16, bytes),
        };
        let is_low_first = self.is_swapped || self.width() == 1;
        let bytes = if is_low_first { value.to_le_bytes() } else { value.to_be_bytes() };
        bytes.into_iter().take(self.width())
    }
}

impl Crc {
    pub const MODBUS: Self = Self {
        polynomial: 0x8005,
        initial: 0xffff,
        reflects_input: true,
        reflects_output: true,
        final_xor: 0,
    };

    /// The `crc` crate takes its parameters at compile time only, and a script gives them later.
    fn of(&self, bits: u32, bytes: &[u8]) -> u16 {
        // A narrower CRC is worked out in the register's high bits.
        let unused = 16 - bits;
        let polynomial = self.polynomial << unused;
        let mut register = self.initial << unused;
        for &byte in bytes {
            let byte = if self.reflects_input { byte.reverse_bits() } else { byte };
            register ^= u16::from(byte) << 8;
            for _ in 0..8 {
                let carries = register & 0x8000 != 0;
                register <<= 1;
                if carries {
                    register ^= polynomial;
                }
            }
        }
        let remainder =
            if self.reflects_output { register.reverse_bits() } else { register >> unused };
        remainder ^ self.final_xor
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generic_crcs_give_the_catalogues_check_values() {
        for model in [
            crc::CRC_16_MODBUS,
            crc::CRC_16_IBM_3740,
            crc::CRC_16_DNP,
            crc::CRC_16_RIELLO,
            crc::CRC_16_GENIBUS,
        ] {
            let ours = Crc {
                polynomial: model.poly,
                initial: model.init,
                reflects_input: model.refin,
                reflects_output: model.refout,
                final_xor: model.xorout,
            };
            assert_eq!(ours.of(16, b"123456789"), model.check);
        }
        for model in [crc::CRC_8_MAXIM_DOW, crc::CRC_8_SAE_J1850, crc::CRC_8_TECH_3250] {
            let ours = Crc {
                polynomial: model.poly.into(),
                initial: model.init.into(),
                reflects_input: model.refin,
                reflects_output: model.refout,
                final_xor: model.xorout.into(),
            };
            assert_eq!(ours.of(8, b"123456789"), u16::from(model.check));
        }
    }

    #[test]
    fn the_modbus_crc_comes_low_byte_first() {
        assert_eq!(
            Checksum::MODBUS.seal(vec![1, 4, 0, 0x0b, 0, 1]),
            [1, 4, 0, 0x0b, 0, 1, 0x40, 0x08]
        );
        assert!(Checksum::MODBUS.holds(&[1, 4, 2, 0, 0x0e, 0x38, 0xf4]));
        assert!(!Checksum::MODBUS.holds(&[1, 4, 2, 0, 0x0f, 0x38, 0xf4]));
    }
}
