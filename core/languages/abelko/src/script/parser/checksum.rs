//! A device type's `CHECKSUM`.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_fieldbus::{Checksum, Crc, Sum};

use super::Parser;

impl Parser<'_, '_> {
    /// The kind of sum and then its options, in any order.
    pub fn checksum(&mut self, checksum: &mut Checksum) {
        checksum.sum = self.one_of(&[
            ("NONE", Sum::None),
            ("SUM8", Sum::Bytes8),
            ("ZSUM8", Sum::Zero8),
            ("SUM16", Sum::Bytes16),
            ("ZSUM16", Sum::Zero16),
            ("MODBUS", Sum::Crc16(Crc::MODBUS)),
            ("CRC8", Sum::Crc8(Crc::default())),
            ("CRC16", Sum::Crc16(Crc::default())),
        ]);
        let span = self.previous().span;
        while self.checksum_option(checksum) {}
        if let Sum::Crc8(crc) | Sum::Crc16(crc) = checksum.sum
            && crc.polynomial == 0
        {
            let lacking = Diagnostic::new(Code::Unexpected, span, "a CRC needs its polynomial");
            self.report(lacking.help("write it like `CHECKSUM CRC16 POLY 1021 INIT FFFF;`"));
        }
    }

    /// Returns whether there was one.
    fn checksum_option(&mut self, checksum: &mut Checksum) -> bool {
        let largest = if checksum.width() == 1 { 0xff } else { 0xffff };
        match (self.peek().text, &mut checksum.sum) {
            ("SWAPPED", _) => {
                self.advance();
                checksum.is_swapped = true;
            }
            ("SKIP", _) => {
                self.advance();
                checksum.skip = self.byte_count();
            }
            ("POSTBYTES", _) => {
                self.advance();
                checksum.trailer = self.byte_count();
            }
            (_, Sum::Crc8(crc) | Sum::Crc16(crc)) => return self.crc_option(crc, largest),
            _ => return false,
        }
        true
    }

    /// Returns whether there was one.
    fn crc_option(&mut self, crc: &mut Crc, largest: u16) -> bool {
        if !matches!(self.peek().text, "POLY" | "INIT" | "XOR" | "REFIN" | "REFOUT") {
            return false;
        }
        match self.advance().text {
            "POLY" => crc.polynomial = self.hexadecimal(largest),
            "INIT" => crc.initial = self.hexadecimal(largest),
            "XOR" => crc.final_xor = self.hexadecimal(largest),
            "REFIN" => crc.reflects_input = true,
            _ => crc.reflects_output = true,
        }
        true
    }
}
