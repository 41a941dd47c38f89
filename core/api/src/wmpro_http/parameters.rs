//! One object's parameters as they are to be, once a request's writes are applied.

use std::collections::BTreeMap;

use plantroom_base::number;

use super::cells::{Cells, are_alike, one_number};
use super::error::WriteError;
use super::item::{Item, Kind};
use super::view::View;

/// Where writes come from, which decides how much is forgiven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manner {
    /// Each value is meant, so one that would have no effect is refused.
    Request,
    /// A backup has a value for everything, also for what has no effect on a WMPro either.
    File,
    /// A backup that makes a new project, so that nothing is left to the running app.
    Import,
}

/// What is written to one object.
#[derive(Clone, Debug, Default)]
pub struct Written {
    pub values: BTreeMap<u16, Cells>,
    pub flags: FlagChange,
}

/// The flags under `mask` are to be as in `bits`.
#[derive(Clone, Copy, Debug, Default)]
pub struct FlagChange {
    pub mask: u16,
    pub bits: u16,
}

/// What is written, over what the object has now. One setting of the project file may take several parameters.
pub struct Parameters<'a> {
    pub view: &'a View<'a>,
    pub item: Item,
    pub written: Written,
    pub manner: Manner,
}

impl Parameters<'_> {
    /// The object's name in the app.
    pub fn name(&self) -> String {
        self.view.name(self.item)
    }

    pub fn present(&self, number: u16) -> Cells {
        self.view.values(number, self.item).unwrap_or_default()
    }

    pub fn array(&self, number: u16) -> Cells {
        match self.written.values.get(&number) {
            Some(values) => values.clone(),
            None => self.present(number),
        }
    }

    pub fn text(&self, number: u16) -> String {
        self.array(number).concat()
    }

    /// Empty for a name like `Channel 7`, which is none of its own.
    pub fn own_name(&self, number: u16) -> String {
        let name = self.text(number);
        if name == self.item.plain_title() { String::new() } else { name }
    }

    pub fn amount(&self, number: u16) -> Result<f64, WriteError> {
        read_number(&self.text(number))
    }

    pub fn code(&self, number: u16) -> Result<u16, WriteError> {
        read_code(&self.text(number))
    }

    /// The object of `kind` whose number the parameter holds. None for 0.
    pub fn named_item(&self, number: u16, kind: Kind) -> Result<Option<Item>, WriteError> {
        match self.code(number)? {
            0 => Ok(None),
            code => Ok(Some(kind.item(code).ok_or(WriteError::NoSuchObject)?)),
        }
    }

    pub fn flags(&self) -> u16 {
        let FlagChange { mask, bits } = self.written.flags;
        (self.view.flags(self.item) & !mask) | (bits & mask)
    }

    /// None where the flag is not written.
    pub fn written_flag(&self, flag: u16) -> Option<bool> {
        let FlagChange { mask, bits } = self.written.flags;
        if mask & flag == 0 { None } else { Some(bits & flag != 0) }
    }

    pub fn changed_flags(&self) -> u16 {
        self.flags() ^ self.view.flags(self.item)
    }

    pub fn is_written(&self, number: u16) -> bool {
        self.written.values.contains_key(&number)
    }

    pub fn is_changed(&self, number: u16) -> bool {
        self.written.values.get(&number).is_some_and(|values| *values != self.present(number))
    }

    /// The numbers whose written values differ from those in force.
    pub fn changed(&self) -> Vec<u16> {
        self.written.values.keys().copied().filter(|&number| self.is_changed(number)).collect()
    }

    pub fn changes_nothing(&self) -> bool {
        self.changed().is_empty() && self.changed_flags() == 0
    }

    pub fn put(&mut self, number: u16, values: Cells) {
        self.written.values.insert(number, values);
    }

    /// For a parameter that the object's other settings leave without effect, on a WMPro too. One that a file gives
    /// without any of those is meant.
    pub fn forgive(&mut self, number: u16) {
        if self.manner != Manner::Request && self.written.values.len() > 1 {
            self.written.values.remove(&number);
        }
    }

    /// Fails unless all that is written now reads so.
    pub fn check_in_force(&self) -> Result<(), WriteError> {
        for (&number, values) in &self.written.values {
            let present = self.present(number);
            if !are_alike(values, &present) {
                return Err(WriteError::NoEffect { reads: present.join(";") });
            }
        }
        if self.changed_flags() != 0 {
            return Err(WriteError::NoEffect {
                reads: one_number(self.view.flags(self.item)).concat(),
            });
        }
        Ok(())
    }
}

pub fn read_number(text: &str) -> Result<f64, WriteError> {
    number::parse(text).ok_or_else(|| WriteError::NotANumber(text.chars().take(40).collect()))
}

pub fn read_code(text: &str) -> Result<u16, WriteError> {
    text.parse().map_err(|_| WriteError::MustBe("a whole number from 0 to 65535"))
}
