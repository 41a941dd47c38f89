//! Sorts the lines of a request or a file by the objects that they write to, and takes their lists apart.

use std::collections::BTreeMap;

use plantroom_base::number;

use super::address::Address;
use super::cells::Cells;
use super::error::WriteError;
use super::item::{Item, Kind};
use super::lines::Line;
use super::numbers::{SEPARATORS, alarm, calendar, connection, device, device_mail, flag, system};
use super::parameters::{FlagChange, Manner, Written, read_code, read_number};
use super::skipped::Skipped;
use super::table::{Shape, has_gaps, shape_of};
use super::view::{View, without_blank_end};

/// No array is made longer than this, which is as many points as a curve may have.
const MAX_PLACES: usize = 1000;

/// All that is written to one object.
#[derive(Default)]
pub struct Gathered {
    pub written: Written,
    /// Each write's parameter, line and address. The flags count as their word.
    pub origins: Vec<(u16, usize, Address)>,
    /// What a file's flags say of whether it is in use.
    pub is_marked_used: Option<bool>,
    /// Whether a file gives all its flags at once, and so may not mean each of them.
    pub has_whole_flags: bool,
}

pub struct Gathering<'a> {
    view: &'a View<'a>,
    manner: Manner,
    pub items: BTreeMap<Item, Gathered>,
    pub skipped: Vec<Skipped>,
}

impl Gathered {
    /// An entry for each line that writes a parameter which `is_meant` picks.
    pub fn skip(
        &self,
        item: Item,
        is_meant: impl Fn(u16) -> bool,
        reason: &WriteError,
    ) -> Vec<Skipped> {
        let mut skipped = Vec::new();
        for &(_, line, address) in self.origins.iter().filter(|origin| is_meant(origin.0)) {
            let objects = if item.kind == Kind::System { Vec::new() } else { vec![item.number] };
            skipped.push(Skipped { line, address: Some(address), objects, reason: reason.clone() });
        }
        skipped
    }
}

impl<'a> Gathering<'a> {
    pub fn of(view: &'a View<'a>, lines: &[Line], manner: Manner) -> Self {
        let mut gathering = Self { view, manner, items: BTreeMap::new(), skipped: Vec::new() };
        for line in lines {
            if let Err(reason) = gathering.add_line(line) {
                gathering.skipped.push(Skipped::whole(line.number, line.address, reason));
            }
        }
        gathering
    }

    fn add_line(&mut self, line: &Line) -> Result<(), WriteError> {
        let Address { number, object, place, .. } = line.address;
        let kind = Kind::of(number);
        let shape = shape_of(number).ok_or_else(|| self.why_unwritable(number))?;
        if kind == Kind::System {
            let place =
                if shape.length().is_some() { line.address.place_in_system_list() } else { 0 };
            return self.add(line, Item::SYSTEM, shape, place, line.text);
        }
        if object != 0 {
            let item = kind.item(object).ok_or(WriteError::NoSuchObject)?;
            return self.add(line, item, shape, place, line.text);
        }
        for (item, text) in kind.items().zip(split_list(line.text, kind, shape, place)?) {
            // A list may leave a number out.
            if text.is_empty() && !shape.is_text() {
                continue;
            }
            if let Err(reason) = self.add(line, item, shape, place, &text) {
                let objects = vec![item.number];
                self.skipped
                    .push(Skipped { objects, ..Skipped::whole(line.number, line.address, reason) });
            }
        }
        Ok(())
    }

    fn why_unwritable(&self, number: u16) -> WriteError {
        let kind = Kind::of(number);
        if number == system::COMMAND {
            return WriteError::CommandInFile;
        }
        if self.view.values(number, kind.item(1).unwrap_or(Item::SYSTEM)).is_none() {
            return Skipped::why_unserved(number);
        }
        let is_reading = kind.own_number() == Some(number) || is_reading(number);
        if is_reading && self.manner != Manner::Request {
            WriteError::Reading
        } else {
            WriteError::ReadOnly
        }
    }

    fn add(
        &mut self,
        line: &Line,
        item: Item,
        shape: Shape,
        place: usize,
        text: &str,
    ) -> Result<(), WriteError> {
        let mut number = line.address.number;
        let cells = read_cells(text, shape)?;
        if let Some(word) = item.kind.flag_word()
            && (word..=word + 1).contains(&number)
        {
            let change =
                if number == word { whole_word(&cells)? } else { flag_places(&cells, place)? };
            self.add_flags(item, change)?;
            number = word;
        } else {
            let values = self.placed(item, number, shape, place, cells)?;
            self.items.entry(item).or_default().written.values.insert(number, values);
        }
        self.items.entry(item).or_default().origins.push((number, line.number, line.address));
        Ok(())
    }

    /// The whole parameter, with `cells` from `place` on. That counts from 1, and 0 is all.
    fn placed(
        &self,
        item: Item,
        number: u16,
        shape: Shape,
        place: usize,
        cells: Cells,
    ) -> Result<Cells, WriteError> {
        let mut values = cells;
        if place > 1 && shape.length().is_none() || place > MAX_PLACES {
            return Err(WriteError::PastEndOfArray);
        }
        if place > 0 && shape.length().is_some() {
            // An earlier line may have changed another place.
            let earlier =
                self.items.get(&item).and_then(|gathered| gathered.written.values.get(&number));
            let mut array =
                earlier.cloned().or_else(|| self.view.values(number, item)).unwrap_or_default();
            if values.is_empty() {
                values.push(shape.blank());
            }
            let end = place - 1 + values.len();
            if end > array.len() {
                let longest = shape.length().unwrap_or_default().max(array.len() + 1);
                if end > longest {
                    return Err(WriteError::PastEndOfArray);
                }
                array.resize(end, shape.blank());
            }
            array.splice(place - 1..end, values);
            values = array;
        }
        if values.len() > MAX_PLACES {
            return Err(WriteError::PastEndOfArray);
        }
        Ok(if has_gaps(number) { without_blank_end(values) } else { values })
    }

    fn add_flags(&mut self, item: Item, change: FlagChange) -> Result<(), WriteError> {
        let writable = item.kind.writable_flags();
        let changed = (change.bits ^ self.view.flags(item)) & change.mask;
        if self.manner == Manner::Request && changed & !writable != 0 {
            return Err(WriteError::ReadOnlyFlag);
        }
        let gathered = self.items.entry(item).or_default();
        if change.mask & flag::USED != 0 {
            gathered.is_marked_used = Some(change.bits & (flag::USED | flag::SCRIPT) != 0);
        }
        gathered.has_whole_flags |= self.manner != Manner::Request && change.mask.count_ones() > 1;
        let flags = &mut gathered.written.flags;
        flags.bits = (flags.bits & !change.mask) | change.bits;
        flags.mask |= change.mask & writable;
        Ok(())
    }
}

/// Whether the parameter tells of the controller's state, or repeats what its scripts say.
fn is_reading(number: u16) -> bool {
    matches!(
        number,
        system::VERSION
            | system::USER
            | system::CLOCK
            | system::TYPE_IDS
            | system::TYPE_NAMES
            | system::SCRIPT_NAME..=system::FILE_NAMES

            | alarm::FILTER_COUNTER
            | alarm::IS_ACTIVE..=alarm::ACTIVE_SINCE
            | calendar::IS_ACTIVE
            | device::MODEL..=device::UPDATED_AT
            | connection::TYPE_ID..=connection::STATUS
            | device_mail::MODEL..=device_mail::NEXT
    )
}

/// The text for each object, from a line whose `x` is 0. Whole arrays follow each other, and are equally long.
fn split_list(
    text: &str,
    kind: Kind,
    shape: Shape,
    place: usize,
) -> Result<Vec<String>, WriteError> {
    let count = usize::from(kind.count());
    let mut cells: Vec<&str> = text.split(';').map(str::trim).collect();
    let is_single = cells.len() == 1;
    if !cells.len().is_multiple_of(count) && cells.last() == Some(&"") {
        cells.pop();
    }
    let mut each = 1;
    if shape.length().is_some() && place == 0 {
        if !cells.len().is_multiple_of(count) {
            return Err(WriteError::UnevenList);
        }
        each = (cells.len() / count).max(1);
    }
    if is_single || cells.len() > count * each {
        return Err(WriteError::UnevenList);
    }
    Ok(cells.chunks(each).map(|cells| cells.join(";")).collect())
}

fn read_cells(text: &str, shape: Shape) -> Result<Cells, WriteError> {
    let is_separator = |character: char| character.is_control() || SEPARATORS.contains(character);
    match shape {
        Shape::Text if text.contains(is_separator) => Err(WriteError::HoldsSeparator),
        Shape::Text => Ok(vec![text.to_owned()]),
        Shape::Texts(_) => Ok(text.split(';').map(|cell| cell.trim().to_owned()).collect()),
        Shape::Number => Ok(vec![number::exact(read_number(text.trim_end_matches(';'))?)]),
        Shape::Numbers(_) => {
            let cells = text.split(';').filter(|cell| !cell.trim().is_empty());
            cells.map(|cell| Ok(number::exact(read_number(cell)?))).collect()
        }
    }
}

fn whole_word(cells: &[String]) -> Result<FlagChange, WriteError> {
    Ok(FlagChange { mask: u16::MAX, bits: read_code(&cells.concat())? })
}

fn flag_places(cells: &[String], place: usize) -> Result<FlagChange, WriteError> {
    let mut change = FlagChange::default();
    for (bit, cell) in (place.saturating_sub(1)..).zip(cells) {
        if bit >= u16::BITS as usize {
            return Err(WriteError::PastEndOfArray);
        }
        change.mask |= 1 << bit;
        change.bits |= u16::from(cell != "0") << bit;
    }
    Ok(change)
}
