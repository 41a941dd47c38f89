//! Modbus requests and answers. A *message* is the unit id and the PDU, with no CRC or TCP header.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Table {
    Coil,
    Discrete,
    #[default]
    Holding,
    Input,
}

/// A run of addresses in one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Block {
    pub table: Table,
    pub address: u16,
    pub count: u16,
}

/// A bit is held as a register that is 0 or 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request {
    Read(Block),
    /// Function 5 or 6.
    WriteOne {
        table: Table,
        address: u16,
        value: u16,
    },
    /// Function 15 or 16.
    WriteMany {
        table: Table,
        address: u16,
        values: Vec<u16>,
    },
}

/// A device's refusal. It shows that the device and the line work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exception(pub u8);

/// What a slave serves.
pub trait Memory {
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception>;
    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception>;
}

impl Table {
    pub const NAMES: [(&str, Self); 4] = [
        ("holding", Self::Holding),
        ("input", Self::Input),
        ("coil", Self::Coil),
        ("discrete", Self::Discrete),
    ];

    pub fn holds_bits(self) -> bool {
        matches!(self, Self::Coil | Self::Discrete)
    }

    pub fn is_writable(self) -> bool {
        matches!(self, Self::Coil | Self::Holding)
    }

    pub fn most_read(self) -> u16 {
        if self.holds_bits() { 2000 } else { 125 }
    }

    pub fn most_written(self) -> u16 {
        if self.holds_bits() { 1968 } else { 123 }
    }

    fn byte_count(self, count: usize) -> usize {
        if self.holds_bits() { count.div_ceil(8) } else { count * 2 }
    }

    fn pack(self, values: &[u16]) -> Vec<u8> {
        let byte =
            |bits: &[u16]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit != 0));
        let data: Vec<u8> =
            if self.holds_bits() { values.chunks(8).map(byte).collect() } else { to_bytes(values) };
        [&[data.len() as u8], &data[..]].concat()
    }

    /// Reads a byte count and the data after it.
    fn unpack(self, bytes: &[u8], count: u16) -> Option<Vec<u16>> {
        let (&length, data) = bytes.split_first()?;
        let is_whole =
            data.len() == usize::from(length) && data.len() == self.byte_count(count.into());
        let bit = |index: usize| u16::from(data[index / 8] >> (index % 8) & 1);
        is_whole.then(|| {
            if self.holds_bits() {
                (0..count.into()).map(bit).collect()
            } else {
                to_registers(data.iter().copied())
            }
        })
    }
}

impl Block {
    /// Both as one, where `next` starts at most `gap` after this ends and they span at most `most`.
    pub fn joined(self, next: Self, gap: u16, most: u32) -> Option<Self> {
        let count = next.end().max(self.end()) - u32::from(self.address);
        let is_near = next.table == self.table
            && (self.address.into()..=self.end() + u32::from(gap)).contains(&next.address.into());
        (is_near && count <= most).then_some(Self { count: count as u16, ..self })
    }

    /// One past the last address.
    pub fn end(self) -> u32 {
        u32::from(self.address) + u32::from(self.count)
    }

    pub fn addresses(self) -> impl Iterator<Item = u16> {
        (self.address..=u16::MAX).take(self.count.into())
    }

    /// Where `part` lies within this block, if all of it does.
    pub fn locate(self, part: Self) -> Option<std::ops::Range<usize>> {
        let start = usize::from(part.address.checked_sub(self.address)?);
        (part.table == self.table && part.end() <= self.end())
            .then_some(start..start + usize::from(part.count))
    }

    pub fn is_readable(self) -> bool {
        (1..=self.table.most_read()).contains(&self.count) && self.end() <= 0x1_0000
    }
}

impl Exception {
    pub const FUNCTION: Self = Self(1);
    pub const ADDRESS: Self = Self(2);
    pub const VALUE: Self = Self(3);
    pub const FAILURE: Self = Self(4);
    pub const NO_PATH: Self = Self(10);
    pub const NO_ANSWER: Self = Self(11);

    /// The exception in `answer`, where it is one to `question`.
    pub fn of(question: &[u8], answer: &[u8]) -> Option<Self> {
        match (question, answer) {
            (&[unit, function, ..], &[from, flagged, code])
                if from == unit && flagged == function | 0x80 =>
            {
                Some(Self(code))
            }
            _ => None,
        }
    }

    /// Whether a gateway sent it, for a device that it could not reach.
    pub fn is_from_gateway(self) -> bool {
        self == Self::NO_PATH || self == Self::NO_ANSWER
    }
}

impl Request {
    pub fn block(&self) -> Block {
        match *self {
            Self::Read(block) => block,
            Self::WriteOne { table, address, .. } => Block { table, address, count: 1 },
            Self::WriteMany { table, address, ref values } => {
                Block { table, address, count: values.len() as u16 }
            }
        }
    }

    pub fn written(&self) -> &[u16] {
        match self {
            Self::Read(_) => &[],
            Self::WriteOne { value, .. } => std::slice::from_ref(value),
            Self::WriteMany { values, .. } => values,
        }
    }

    pub fn encode(&self, unit: u8) -> Vec<u8> {
        let Block { table, address, count } = self.block();
        let (function, second, data) = match (self, table.holds_bits()) {
            (Self::Read(_), _) => (table as u8 + 1, count, Vec::new()),
            (Self::WriteOne { value, .. }, true) => {
                (5, if *value == 0 { 0 } else { 0xff00 }, Vec::new())
            }
            (Self::WriteOne { value, .. }, false) => (6, *value, Vec::new()),
            (Self::WriteMany { values, .. }, is_bits) => {
                (if is_bits { 15 } else { 16 }, count, table.pack(values))
            }
        };
        [&[unit, function], &to_bytes(&[address, second])[..], &data].concat()
    }

    pub fn decode(message: &[u8]) -> Result<Self, Exception> {
        let function = *message.get(1).ok_or(Exception::FUNCTION)?;
        let table = match function {
            1 | 5 | 15 => Table::Coil,
            2 => Table::Discrete,
            3 | 6 | 16 => Table::Holding,
            4 => Table::Input,
            _ => return Err(Exception::FUNCTION),
        };
        let &[_, _, a, b, c, d, ref data @ ..] = message else { return Err(Exception::VALUE) };
        let (address, second) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
        let request = match (function, second, data) {
            (1..=4, count, []) if (1..=table.most_read()).contains(&count) => {
                Self::Read(Block { table, address, count })
            }
            (5, 0 | 0xff00, []) => Self::WriteOne { table, address, value: (second != 0).into() },
            (6, value, []) => Self::WriteOne { table, address, value },
            (15 | 16, count, _) if (1..=table.most_written()).contains(&count) => Self::WriteMany {
                table,
                address,
                values: table.unpack(data, count).ok_or(Exception::VALUE)?,
            },
            _ => return Err(Exception::VALUE),
        };
        if request.block().end() > 0x1_0000 { Err(Exception::ADDRESS) } else { Ok(request) }
    }

    /// The length of the message that answers it.
    pub fn answer_length(&self) -> usize {
        match self {
            Self::Read(block) => 3 + block.table.byte_count(block.count.into()),
            _ => 6,
        }
    }

    /// What `answer` delivers, if it is `unit`'s answer to this request.
    pub fn accept(&self, unit: u8, answer: &[u8]) -> Option<Vec<u16>> {
        let question = self.encode(unit);
        match self {
            Self::Read(block) => {
                block.table.unpack(answer.strip_prefix(&question[..2])?, block.count)
            }
            _ => (*answer == question[..6]).then(Vec::new),
        }
    }
}

/// A slave's answer to a message of two bytes or more.
pub fn respond(message: &[u8], memory: &mut impl Memory) -> Vec<u8> {
    let answer = Request::decode(message).and_then(|request| match request {
        Request::Read(block) => {
            Ok([&message[..2], &block.table.pack(&memory.read(block)?)].concat())
        }
        _ => memory.write(request.block(), request.written()).map(|()| message[..6].to_vec()),
    });
    answer.unwrap_or_else(|exception| refuse(message, exception))
}

pub fn refuse(message: &[u8], exception: Exception) -> Vec<u8> {
    match *message {
        [unit, function, ..] => vec![unit, function | 0x80, exception.0],
        _ => Vec::new(),
    }
}

/// Puts the Modbus TCP header before a message.
pub fn wrap(transaction: u16, message: &[u8]) -> Vec<u8> {
    [&to_bytes(&[transaction, 0, message.len() as u16]), message].concat()
}

/// What [`unwrap`] finds at the start of a TCP stream.
#[derive(Debug, PartialEq)]
pub enum Unwrapped {
    Message {
        transaction: u16,
        message: Vec<u8>,
    },
    Incomplete,
    /// Not Modbus. There is no way to find the next frame.
    Garbage,
}

/// Takes the first whole frame out of `stream`.
pub fn unwrap(stream: &mut Vec<u8>) -> Unwrapped {
    match stream[..] {
        [a, b, 0, 0, 0, length @ 2..=254, ref rest @ ..] if rest.len() >= length.into() => {
            let message = stream.drain(..6 + usize::from(length)).skip(6).collect();
            Unwrapped::Message { transaction: u16::from_be_bytes([a, b]), message }
        }
        [_, _, 0, 0, 0, 2..=254, ..] => Unwrapped::Incomplete,
        _ if stream.len() < 6 => Unwrapped::Incomplete,
        _ => Unwrapped::Garbage,
    }
}

pub fn to_bytes(registers: &[u16]) -> Vec<u8> {
    registers.iter().flat_map(|register| register.to_be_bytes()).collect()
}

pub fn to_registers(mut bytes: impl Iterator<Item = u8>) -> Vec<u16> {
    std::iter::from_fn(|| Some(u16::from_be_bytes([bytes.next()?, bytes.next()?]))).collect()
}

/// A request in words, for the bus monitor.
pub fn describe_request(message: &[u8]) -> Option<String> {
    let request = Request::decode(message).ok()?;
    Some(match request {
        Request::Read(block) => format!("unit {}: read {block}", message[0]),
        _ => format!(
            "unit {}: write {} = {}",
            message[0],
            request.block(),
            listed(request.written())
        ),
    })
}

pub fn describe_answer(question: &[u8], answer: &[u8]) -> Option<String> {
    if let Some(exception) = Exception::of(question, answer) {
        return Some(exception.to_string());
    }
    let request = Request::decode(question).ok()?;
    let values = request.accept(question[0], answer)?;
    Some(if values.is_empty() {
        "written".to_owned()
    } else {
        format!("{} = {}", request.block(), listed(&values))
    })
}

fn listed(values: &[u16]) -> String {
    values.iter().map(u16::to_string).collect::<Vec<_>>().join(" ")
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{} {}",
            plantroom_base::suggest::name_of(&Table::NAMES, self.table),
            self.address
        )?;
        if self.count > 1 { write!(f, "–{}", self.end() - 1) } else { Ok(()) }
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let meaning = match *self {
            Self::FUNCTION => "the device lacks this function",
            Self::ADDRESS => "the device has no such address",
            Self::VALUE => "the device refuses this value or length",
            Self::FAILURE => "the device has failed",
            Self(6) => "the device is busy",
            Self::NO_PATH => "the gateway has no way to this unit",
            Self::NO_ANSWER => "the unit does not answer the gateway",
            _ => "the device refuses",
        };
        write!(f, "exception {}: {meaning}", self.0)
    }
}
