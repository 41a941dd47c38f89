//! The words that vendors use for tables, access, byte orders, and yes and no.

use plantroom_base::heading::{is_among, keyword};
use plantroom_base::table::Row;

use crate::encoding::Order;
use crate::modbus::block::Table;

/// What a list lets a master do with a register.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
    WriteOnly,
}

/// Whether a cell only says that it has nothing to say.
pub(super) fn is_blank(cell: &str) -> bool {
    let has_only_dashes = cell.chars().all(|character| "-–—/".contains(character));
    has_only_dashes || is_among(&cell.to_lowercase(), "n/a n.a. none null")
}

/// A row of one cell is the heading of a section. A row of dashes is a rule.
pub(super) fn is_section(row: &Row) -> bool {
    row.cells.iter().filter(|cell| !cell.is_empty()).count() <= 1
        || row.cells.iter().all(|cell| is_blank(cell))
}

/// The table that a cell names, in words or by a function code. Of several, like `03/06`, the first counts.
pub(super) fn table(text: &str) -> Option<Table> {
    let first = keyword(text.split(['/', ',', ';']).next().unwrap_or(text));
    let word = first.trim_start_matches("modbus").trim_start_matches("read");
    if is_among(word, "0x 0xxxx") {
        return Some(Table::Coil);
    }
    let code = word.trim_start_matches("fc").trim_start_matches("0x").trim_start_matches('0');
    let names = [
        (Table::Holding, "holding holdingregister halteregister hr h 3 3h 6 6h 16 10h 4x 4xxxx"),
        (Table::Input, "input inputregister eingangsregister ir i 4 4h 3x 3xxxx"),
        (Table::Coil, "coil coilstatu spule bobine bobina cewka 1 1h 5 5h 15"),
        (Table::Discrete, "discrete discreteinput inputstatu di 2 2h 1x 1xxxx"),
    ];
    meaning_of(code.trim_end_matches('s'), &names).or_else(|| table_in_title(text))
}

/// The one table that a title names, like `Input registers (read only)`.
pub(super) fn table_in_title(title: &str) -> Option<Table> {
    let title = keyword(&title.replace(['(', '['], " "));
    let phrases = [
        (Table::Holding, "holding halteregister demaintien deretencion hallregister"),
        (
            Table::Input,
            "inputregister eingangsregister registredentree registresdentree ingangsregister \
             registrodeentrada registrosdeentrada rejestrwejsciowy rejestrywejsciowe",
        ),
        (Table::Coil, "coils coilstatus"),
        (Table::Discrete, "discreteinput"),
    ];
    let mut named = Vec::new();
    for (table, phrases) in phrases {
        if phrases.split_whitespace().any(|phrase| title.contains(phrase)) {
            named.push(table);
        }
    }
    // The coils of an air handler are no table.
    let is_about_plant = title.contains("ingcoil");
    if named.len() == 1 && !is_about_plant { named.pop() } else { None }
}

pub(super) fn access(text: &str) -> Option<Access> {
    let names = [
        (
            Access::Read,
            "r ro rd read readonly l lesen nurlesen lesend lecture lectureseule las lasa lectura \
             sololectura o odczyt tylkoodczyt",
        ),
        (
            Access::Write,
            "rw wr w rdwr write readwrite readandwrite writable ls s lesenschreiben schreiben le e \
             lectureecriture ecriture lasskriv lasaskriva skriv lecturaescritura escritura oz z \
             odczytzapis zapis",
        ),
        (Access::WriteOnly, "wo writeonly nurschreiben ecritureseule soloescritura tylkozapis"),
    ];
    meaning_of(&keyword(text), &names)
}

pub(super) fn yes_or_no(text: &str) -> Option<bool> {
    let names = [
        (true, "yes y true 1 x ja j wahr oui vrai sant si verdadero tak prawda signed s"),
        (false, "no n false 0 nein falsch non faux nej falskt falso nie falsz unsigned u"),
    ];
    meaning_of(&keyword(text), &names)
}

/// `Little endian` alone is left out: vendors say it of both CDAB and DCBA.
pub(super) fn order(text: &str) -> Option<Order> {
    let names = [
        (Order::Abcd, "abcd abcdefgh big bigendian be msw mswfirst highwordfirst highfirst hilo"),
        (
            Order::Cdab,
            "cdab ghefcdab wordswap wordswapped swapwords lsw lswfirst lowwordfirst lowfirst lohi",
        ),
        (Order::Badc, "badc badcfehg byteswap byteswapped"),
        (Order::Dcba, "dcba hgfedcba"),
    ];
    meaning_of(&keyword(text), &names)
}

/// What `word` stands for. Each of `names` has its words with spaces between them.
pub(super) fn meaning_of<T: Copy>(word: &str, names: &[(T, &str)]) -> Option<T> {
    names.iter().find(|(_, words)| is_among(word, words)).map(|&(meaning, _)| meaning)
}
