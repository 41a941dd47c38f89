//! Gives each column of a register list its meaning: by the user's word, or by its heading and its cells.

use std::collections::BTreeMap;

use plantroom_base::heading::{is_among, keyword};
use plantroom_base::number;
use plantroom_base::table::{Row, Table};

use super::meaning::Meaning;
use super::{address, headings, types, words};

/// The meaning of each column. No two are of one family.
pub(super) struct Columns(pub Vec<Meaning>);

/// A list whose columns are being given their meanings.
struct Search<'a> {
    csv: &'a Table,
    /// Of each heading.
    keywords: Vec<Vec<String>>,
    found: Vec<Option<Meaning>>,
}

impl Columns {
    /// `chosen` are the user's. Of two in one family, the later is left unused.
    pub fn of(csv: &Table, chosen: &BTreeMap<usize, Meaning>) -> Self {
        let width = csv.width();
        let keywords = (0..width).map(|column| headings::keywords(csv.header.cell(column)));
        let mut search = Search { csv, keywords: keywords.collect(), found: vec![None; width] };
        for (&column, &meaning) in chosen.range(..width) {
            let is_taken = search.has(meaning);
            search.found[column] = Some(if is_taken { Meaning::Unused } else { meaning });
        }
        for &(meaning, words) in headings::CERTAIN {
            search.assign(meaning, words, &|_| true);
        }
        for &(meaning, words) in headings::POSSIBLE {
            search.assign(meaning, words, &|column| cells_fit(csv, column, meaning));
        }
        search.assign_leftovers();
        search.drop_offsets_of_addresses(chosen);
        search.refine(chosen);
        Self(search.found.into_iter().map(|found| found.unwrap_or(Meaning::Unused)).collect())
    }

    /// The column that has `meaning`, or another of its family.
    pub fn find(&self, meaning: Meaning) -> Option<usize> {
        self.0.iter().position(|own| own.family() == meaning.family())
    }

    /// Which of the family's meanings the list has.
    pub fn member_of(&self, family: Meaning) -> Option<Meaning> {
        Some(self.0[self.find(family)?])
    }

    /// The row's cell in that column. It is empty where there is none, or where it only says so.
    pub fn cell<'a>(&self, row: &'a Row, meaning: Meaning) -> &'a str {
        let cell = self.find(meaning).map_or("", |column| row.cell(column));
        if words::is_blank(cell) { "" } else { cell }
    }
}

impl Search<'_> {
    fn has(&self, meaning: Meaning) -> bool {
        self.found.iter().flatten().any(|found| found.family() == meaning.family())
    }

    /// Gives `meaning` to the free column that has the first of `words` as its heading, and that `fits`.
    fn assign(&mut self, meaning: Meaning, words: &str, fits: &dyn Fn(usize) -> bool) {
        if self.has(meaning) {
            return;
        }
        for word in words.split_whitespace() {
            for (column, keywords) in self.keywords.iter().enumerate() {
                let is_free = self.found[column].is_none();
                if is_free && keywords.iter().any(|own| own == word) && fits(column) {
                    self.found[column] = Some(meaning);
                    return;
                }
            }
        }
    }

    fn assign_leftovers(&mut self) {
        // Types that are all unknown must be reported, or every row would pass as a uint16.
        self.assign(Meaning::Type, "type format typ tipo formato", &|_| true);
        self.assign(Meaning::Address, "register reg registre registro rejestr", &|_| true);
        let csv = self.csv;
        let holds_addresses = |column| {
            let counts_rows = matches!(csv.filled(column).next(), Some("0" | "1"));
            !counts_rows && cells_fit(csv, column, Meaning::Address)
        };
        self.assign(Meaning::Address, headings::ID, &holds_addresses);
        let is_filled = |column: usize| self.csv.filled(column).next().is_some();
        // An empty column of names gives way to another that has some.
        let empty_names = self.found.iter().position(|&found| found == Some(Meaning::Name));
        if let Some(column) = empty_names.filter(|&column| !is_filled(column)) {
            self.found[column] = None;
        }
        for (column, keywords) in self.keywords.iter().enumerate() {
            let is_name = keywords.iter().any(|word| word.ends_with("name"));
            let is_free = self.found[column].is_none();
            if is_name && is_free && is_filled(column) && !self.has(Meaning::Name) {
                self.found[column] = Some(Meaning::Name);
            }
        }
    }

    /// `Offset` beside `Address` is often the same address once more, counted in another way.
    fn drop_offsets_of_addresses(&mut self, chosen: &BTreeMap<usize, Meaning>) {
        let position = |meaning| self.found.iter().position(|&found| found == Some(meaning));
        let Some(addresses) = position(Meaning::Address) else { return };
        let Some(offsets) = position(Meaning::Offset) else { return };
        let mut pairs = Vec::new();
        for row in &self.csv.rows {
            if let Some(address) = address::number(row.cell(addresses))
                && let Some(offset) = address::number(row.cell(offsets))
            {
                pairs.push((i64::from(address), i64::from(offset)));
            }
        }
        let is_in_step = |&[(a, a_offset), (b, b_offset)]: &[(i64, i64); 2]| {
            a != b && a - b == a_offset - b_offset
        };
        let is_modicon = |&(address, offset): &(i64, i64)| {
            address > 10_000 && offset > 0 && matches!((address - offset) % 10_000, 0 | 1)
        };
        let repeats_addresses =
            pairs.array_windows().any(is_in_step) || pairs.iter().any(is_modicon);
        if repeats_addresses && !chosen.contains_key(&offsets) {
            self.found[offsets] = None;
        }
    }

    /// Takes what a heading says in a remark, like `Address (hex)` and `Length (bytes)`.
    fn refine(&mut self, chosen: &BTreeMap<usize, Meaning>) {
        for (column, found) in self.found.iter_mut().enumerate() {
            if chosen.contains_key(&column) {
                continue;
            }
            let heading = self.csv.header.cell(column).to_lowercase();
            let remark = keyword(heading.rsplit(['(', '[']).next().unwrap_or_default());
            match found {
                Some(Meaning::Address)
                    if heading.contains("hex") || is_all_hex(self.csv, column) =>
                {
                    *found = Some(Meaning::HexAddress);
                }
                Some(Meaning::Length) if is_among(&remark, "byte bytes octets") => {
                    *found = Some(Meaning::Bytes);
                }
                Some(Meaning::Length)
                    if is_among(&remark, "word words register registers reg regs") =>
                {
                    *found = Some(Meaning::Registers);
                }
                _ => {}
            }
        }
    }
}

/// Whether at least half of the column's cells bear `meaning` out.
fn cells_fit(csv: &Table, column: usize, meaning: Meaning) -> bool {
    let is_headed_type = headings::meanings(csv.header.cell(column)).contains(&Meaning::Type);
    let fits = |cell: &str| match meaning {
        Meaning::Address => address::number(cell).is_some() || address::is_unmarked_hex(cell),
        Meaning::Bit => cell.parse::<u8>().is_ok(),
        Meaning::Type => types::is_known(cell),
        // Under `Type`, a bare number is as likely a vendor's code for a type as a function code.
        Meaning::Table if is_headed_type && cell.parse::<u8>().is_ok() => false,
        Meaning::Table => words::table(cell).is_some(),
        Meaning::Access => words::access(cell).is_some(),
        Meaning::Name => number::parse(cell).is_none() && address::number(cell).is_none(),
        _ => {
            cell.starts_with(|first: char| first.is_ascii_digit()) || number::parse(cell).is_some()
        }
    };
    let mut fitting = 0;
    let mut others = 0;
    for row in csv.rows.iter().filter(|row| !words::is_section(row)) {
        match row.cell(column) {
            cell if words::is_blank(cell) => {}
            cell if fits(cell) => fitting += 1,
            _ => others += 1,
        }
    }
    // A column that holds tables and types by turns is read as types.
    let is_mixed = meaning == Meaning::Type && fitting > 0;
    is_mixed || (fitting > 0 && fitting >= others)
}

/// Addresses like `0009`, `000A` and `0010` can only be hexadecimal.
fn is_all_hex(csv: &Table, column: usize) -> bool {
    let rows = csv.rows.iter().filter(|row| !words::is_section(row));
    let mut cells = rows.map(|row| row.cell(column));
    cells.clone().any(address::is_unmarked_hex)
        && cells.all(|cell| cell.len() == 4 && u32::from_str_radix(cell, 16).is_ok())
}
