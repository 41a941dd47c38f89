//! A vendor's register list, from CSV to entries of the project file.

use std::collections::BTreeSet;

use plantroom_base::suggest::name_of;
use plantroom_base::table;
use plantroom_base::table::{LineError, Row};
use toml_edit::InlineTable;
use unicode_normalization::UnicodeNormalization;

use super::modbus::Table;
use super::{NumberType, Order};

/// How the list numbers its registers. Nothing in a list says which, so the user must.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbering {
    ZeroBased,
    OneBased,
    /// 40001 is holding register 0, 30001 input register 0, 10001 discrete input 0 and 00001 coil 0.
    Modicon,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choices {
    pub numbering: Numbering,
    /// For rows that do not say.
    pub table: Table,
    pub order: Order,
}

#[derive(Clone, Debug)]
pub struct RegisterList {
    table: table::Table,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    /// The address as the list has it.
    pub listed: String,
    pub table: Table,
    pub address: u16,
    /// None for a bit.
    pub number: Option<NumberType>,
    pub order: Order,
    pub scale: f64,
    pub unit: String,
    pub description: String,
    pub is_writable: bool,
}

/// The headings that each column goes by, most telling first.
const ADDRESS: &[&str] = &[
    "address",
    "registeraddress",
    "modbusaddress",
    "startaddress",
    "addr",
    "adresse",
    "adress",
    "registernumber",
    "register",
    "reg",
];
const NAME: &[&str] = &[
    "name",
    "registername",
    "parameter",
    "variable",
    "signal",
    "tag",
    "label",
    "description",
    "register",
];
const DESCRIPTION: &[&str] = &["description", "comment", "remark", "notes"];
const TYPE: &[&str] = &["datatype", "format", "dataformat", "type"];
const TABLE: &[&str] = &["table", "registertype", "function", "functioncode", "fc", "type"];
const UNIT: &[&str] = &["unit", "units", "uom"];
const SCALE: &[&str] = &["scale", "scalefactor", "scaling", "factor", "multiplier", "resolution"];
const DIVISOR: &[&str] = &["divisor", "divider"];
const ACCESS: &[&str] = &["access", "rw", "readwrite"];
const LENGTH: &[&str] = &["length", "words", "registers", "count"];

impl Numbering {
    pub const NAMES: [(&str, Self); 3] =
        [("0-based", Self::ZeroBased), ("1-based", Self::OneBased), ("4xxxx", Self::Modicon)];
}

impl RegisterList {
    pub fn read(text: &str) -> Result<Self, String> {
        let is_header = |row: &Row| column(row, ADDRESS).is_some() && row.cells.len() > 1;
        let table = table::Table::read(text, is_header)
            .ok_or("no row has the heading `Address` or `Register` beside others")?;
        Ok(Self { table })
    }

    /// An entry or a fault for each row that has an address. Names in `taken` are avoided.
    pub fn entries(
        &self,
        choices: Choices,
        mut taken: BTreeSet<String>,
    ) -> Vec<Result<Entry, LineError>> {
        // A row of one cell is the heading of a section.
        let rows = self
            .table
            .rows
            .iter()
            .filter(|row| row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1);
        let entry = |row: &Row| {
            let mut entry = self.entry(row, choices).map_err(|message| row.error(message))?;
            let stem = entry.name.clone();
            for copy in 2.. {
                if taken.insert(entry.name.clone()) {
                    break;
                }
                entry.name = format!("{stem}_{copy}");
            }
            Ok(entry)
        };
        rows.map(entry).collect()
    }

    fn entry(&self, row: &Row, choices: Choices) -> Result<Entry, String> {
        let header = &self.table.header;
        if row.cells.len() > header.cells.len() {
            return Err("the row has more cells than the header; put quotes around a cell that holds the delimiter".to_owned());
        }
        let address_column = column(header, ADDRESS);
        let cell = |headings| {
            column(header, headings)
                .filter(|&c| Some(c) != address_column)
                .map_or("", |c| row.cell(c))
        };
        let listed = row.cell(address_column.unwrap_or_default());
        let is_hexadecimal =
            header.cell(address_column.unwrap_or_default()).to_lowercase().contains("hex");
        let (numbered_table, address) = address(listed, is_hexadecimal, choices.numbering)?;
        let named_table = table_named(cell(TABLE));
        if named_table.is_none() && !cell(TABLE).is_empty() && cell(TABLE) != cell(TYPE) {
            return Err(format!(
                "`{}` is not a table; write holding, input, coil or discrete",
                cell(TABLE)
            ));
        }
        if numbered_table.zip(named_table).is_some_and(|(numbered, named)| numbered != named) {
            return Err(format!("the address {listed} is not in the table `{}`", cell(TABLE)));
        }
        let table = numbered_table.or(named_table).unwrap_or(choices.table);
        let type_cell = if table_named(cell(TYPE)).is_some() { "" } else { cell(TYPE) };
        let number =
            if table.holds_bits() { None } else { Some(number_type(type_cell, cell(LENGTH))?) };
        let factor = |headings| match cell(headings).trim_start_matches(['x', '×', '*']) {
            "" | "-" => Ok(1.0),
            text => self
                .table
                .number(text)
                .and_then(|x| if x == 0.0 { Err("a scale cannot be 0".to_owned()) } else { Ok(x) }),
        };
        let name = identifier(cell(NAME), listed);
        let description = [cell(DESCRIPTION), cell(NAME)]
            .into_iter()
            .find(|text| !text.is_empty() && *text != name);
        Ok(Entry {
            listed: listed.to_owned(),
            table,
            address,
            number,
            order: choices.order,
            scale: factor(SCALE)? / factor(DIVISOR)?,
            unit: Some(cell(UNIT)).filter(|unit| *unit != "-").unwrap_or_default().to_owned(),
            description: description
                .unwrap_or_default()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" "),
            is_writable: table.is_writable() && cell(ACCESS).to_lowercase().contains('w'),
            name,
        })
    }
}

impl Entry {
    /// Its value under `[devices.Name.registers]`, without what is the default.
    pub fn to_toml(&self) -> InlineTable {
        let mut toml = InlineTable::new();
        toml.insert("table", name_of(&Table::NAMES, self.table).into());
        toml.insert("address", i64::from(self.address).into());
        let is_wide = self.number.is_some_and(|number| number.size() > 2);
        let optional = [
            ("type", self.number.map(|number| name_of(&NumberType::NAMES, number).into())),
            (
                "order",
                (is_wide && self.order != Order::Abcd)
                    .then(|| name_of(&Order::NAMES, self.order).into()),
            ),
            ("scale", (self.scale != 1.0).then(|| self.scale.into())),
            ("unit", (!self.unit.is_empty()).then(|| (&self.unit).into())),
            ("access", self.is_writable.then(|| "write".into())),
            ("description", (!self.description.is_empty()).then(|| (&self.description).into())),
        ];
        toml.extend(
            optional
                .into_iter()
                .filter_map(|(key, value): (_, Option<toml_edit::Value>)| Some((key, value?))),
        );
        toml
    }
}

/// Lower case, with only letters and digits, and without a remark in brackets.
fn plain(text: &str) -> String {
    text.split(['(', '['])
        .next()
        .unwrap_or(text)
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

fn column(header: &Row, headings: &[&str]) -> Option<usize> {
    headings.iter().find_map(|heading| {
        header.cells.iter().position(|cell| {
            plain(cell).trim_end_matches("hex").trim_end_matches("dec") == *heading
        })
    })
}

fn address(
    listed: &str,
    is_hexadecimal: bool,
    numbering: Numbering,
) -> Result<(Option<Table>, u16), String> {
    // A spreadsheet may write a whole number with a point.
    let listed = listed.strip_suffix(".0").unwrap_or(listed);
    let lower = listed.to_lowercase();
    let marked = lower.strip_prefix("0x").or(lower.strip_suffix('h'));
    let number = match marked.or(is_hexadecimal.then_some(&lower)) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => lower.parse().ok(),
    };
    let number = number
        .ok_or_else(|| format!("`{listed}` is not an address; write it like 100, 0x64 or 40101"))?;
    let (table, address) = match numbering {
        Numbering::ZeroBased => (None, Some(number)),
        Numbering::OneBased => (None, number.checked_sub(1)),
        Numbering::Modicon => {
            let block = if listed.len() >= 6 { 100_000 } else { 10_000 };
            let tables = [
                Some(Table::Coil),
                Some(Table::Discrete),
                None,
                Some(Table::Input),
                Some(Table::Holding),
            ];
            let table = tables.get((number / block) as usize).copied().flatten();
            (table, table.and((number % block).checked_sub(1)))
        }
    };
    let address = address.and_then(|address| address.try_into().ok());
    address.map(|address| (table, address)).ok_or_else(|| {
        format!("{listed} is not a {} address", name_of(&Numbering::NAMES, numbering))
    })
}

fn table_named(text: &str) -> Option<Table> {
    let text = plain(text.split(['/', ',']).next().unwrap_or(text));
    Some(
        match text
            .trim_start_matches("fc")
            .trim_start_matches("0x")
            .trim_start_matches('0')
            .trim_end_matches('s')
        {
            "holding" | "holdingregister" | "hr" | "3" | "6" | "16" | "4x" => Table::Holding,
            "input" | "inputregister" | "ir" | "4" | "3x" => Table::Input,
            "coil" | "1" | "5" | "15" => Table::Coil,
            "discrete" | "discreteinput" | "di" | "2" | "1x" => Table::Discrete,
            _ => return None,
        },
    )
}

fn number_type(text: &str, length: &str) -> Result<NumberType, String> {
    let number = match plain(text).trim_end_matches('t') {
        "" | "uint16" | "u16" | "uin" | "word" | "ushor" | "unsigned" | "unsigned16" | "int16u"
        | "bool" | "enum" => NumberType::U16,
        "int16" | "i16" | "s16" | "sint16" | "in" | "shor" | "signed" | "signed16" => {
            NumberType::I16
        }
        "uint32" | "u32" | "udin" | "dword" | "ulong" | "unsigned32" | "int32u" => NumberType::U32,
        "int32" | "i32" | "s32" | "sint32" | "din" | "long" | "signed32" => NumberType::I32,
        "float32" | "f32" | "floa" | "real" | "single" | "ieee754" => NumberType::F32,
        "uint64" | "u64" | "int64u" => NumberType::U64,
        "int64" | "i64" | "s64" => NumberType::I64,
        "float64" | "f64" | "double" | "lreal" => NumberType::F64,
        _ => {
            return Err(format!(
                "`{text}` is not a type of number; write one like int16, uint32 or float32"
            ));
        }
    };
    // A length may count registers or bytes; one that is neither shows that the type is not what it seems.
    match length.parse::<usize>() {
        Ok(length)
            if length != number.size() / 2
                && (length != number.size()
                    || !text.contains(char::is_numeric) && number.size() == 2) =>
        {
            Err(format!(
                "the length {length} does not fit the type `{}`; write the type like int32",
                name_of(&NumberType::NAMES, number)
            ))
        }
        _ => Ok(number),
    }
}

/// `Voltage L1-N` becomes `VoltageL1N`.
fn identifier(name: &str, address: &str) -> String {
    let name: String = name.nfc().collect();
    let words = name.split(|c: char| !c.is_alphanumeric() && c != '_');
    let capitalise = |word: &str| {
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
            .collect::<String>()
    };
    match words.map(capitalise).collect::<String>() {
        joined if joined.is_empty() => format!("Register{address}"),
        joined if joined.starts_with(char::is_numeric) => format!("_{joined}"),
        joined => joined,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_spreadsheet_or_a_mac_writes_is_read() {
        assert_eq!(address("40101.0", false, Numbering::Modicon), Ok((Some(Table::Holding), 100)));
        assert_eq!(identifier("Flo\u{308}de", "0"), "Flöde");
    }
}
