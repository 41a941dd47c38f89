//! The Modbus memory of a virtual device.

use std::collections::BTreeMap;

use plantroom_fieldbus::modbus::{Block, Exception, Memory, Table};
use plantroom_model::app::Layout;

/// By table and address. Like a real device, it refuses an address that it does not have.
#[derive(Clone, Debug, Default)]
pub struct Registers(BTreeMap<(Table, u16), u16>);

impl Registers {
    /// From each register's table, address and content.
    pub fn holding(contents: &[(Table, u16, u16)]) -> Self {
        Self(
            contents.iter().map(|&(table, address, content)| ((table, address), content)).collect(),
        )
    }

    /// Adds those of the block's addresses that are missing, with 0 in them.
    pub fn provide(&mut self, block: Block) {
        for address in block.addresses() {
            self.0.entry((block.table, address)).or_default();
        }
    }

    /// Encodes a value. One that is a single bit leaves the other bits of its register alone.
    pub fn store(&mut self, layout: &Layout, value: f64) {
        let keys = || layout.block().addresses().map(|address| (layout.table, address));
        let mut words: Vec<_> =
            keys().map(|key| self.0.get(&key).copied().unwrap_or_default()).collect();
        layout.merge(value, &mut words);
        self.0.extend(keys().zip(words));
    }
}

impl Memory for Registers {
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception> {
        block
            .addresses()
            .map(|address| self.0.get(&(block.table, address)).copied().ok_or(Exception::ADDRESS))
            .collect()
    }

    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception> {
        // Nothing is written unless every address exists.
        self.read(block)?;
        for (address, &value) in block.addresses().zip(values) {
            self.0.insert((block.table, address), value);
        }
        Ok(())
    }
}

/// A device's memory as its master sees it, where some of its sensors give a fixed false value.
pub struct WithBrokenSensors<'a> {
    pub registers: &'a mut Registers,
    pub sensors: &'a [(&'a Layout, f64)],
}

impl Memory for WithBrokenSensors<'_> {
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception> {
        let mut words = self.registers.read(block)?;
        for &(layout, value) in self.sensors {
            let own = layout.block();
            if own.table == block.table
                && let Some(offset) = own.address.checked_sub(block.address)
                && let Some(own_words) =
                    words.get_mut(offset.into()..usize::from(offset) + usize::from(own.count))
            {
                layout.merge(value, own_words);
            }
        }
        Ok(words)
    }

    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception> {
        self.registers.write(block, values)
    }
}
