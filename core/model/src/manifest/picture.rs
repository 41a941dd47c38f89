//! A picture's file. It is TOML, with a line for each symbol.
//!
//! Reading keeps all that is sound, and every fault is only a warning: a drawing must never keep a plant from running.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Spanned};

use super::reader::{Field, Table, read_file};
use crate::app::{LabelSide, Picture, PictureLink, Spot, Symbol, SymbolKind};

/// The version of the file's format.
pub const FORMAT: u32 = 1;

/// What a picture's file says. Its names are not checked yet.
pub struct PictureFile {
    pub picture: Picture,
    /// Pictures are listed by this, and then by their paths.
    pub order: i32,
    pub mentions: PictureMentions,
}

/// What a picture names outside itself, each with its place.
#[derive(Default)]
pub struct PictureMentions {
    pub values: Vec<Spanned<String>>,
    pub pages: Vec<Spanned<String>>,
    pub graphics: Vec<Spanned<String>>,
}

impl PictureFile {
    /// None for a file that is not TOML, or that has a later format.
    pub fn read(file: File, warnings: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut faults = Diagnostics::default();
        let read = read_file(file, FORMAT, &mut faults, |root| Some(Self::of(file.path, root)));
        for fault in faults.into_sorted() {
            warnings.push(Diagnostic { code: Code::WrongPicture, ..fault });
        }
        read
    }

    fn of(path: &str, root: &mut Table) -> Self {
        let mut title = root.text("title");
        if title.is_empty() {
            path.rsplit_once('.').map_or(path, |(stem, _)| stem).clone_into(&mut title);
        }
        let size = root.get("size").and_then(size).unwrap_or(Picture::USUAL_SIZE);
        let order = root.whole("order", -1000..=1000).unwrap_or_default();
        let mut mentions = PictureMentions::default();
        let mut symbols = Vec::new();
        for field in root.limited("symbols", Picture::MAX_SYMBOLS) {
            symbols.extend(symbol(field, &mut mentions));
        }
        symbols.sort_by_key(|symbol| symbol.kind.layer());
        Self { picture: Picture { path: path.to_owned(), title, size, symbols }, order, mentions }
    }
}

fn symbol(field: Field, mentions: &mut PictureMentions) -> Option<Symbol> {
    // The kind decides which other keys there are, so a symbol with none gets just that one warning.
    let Some(kind) = field.entries()?.into_iter().find(|entry| entry.key == "kind") else {
        let missing = Diagnostic::new(Code::MissingKey, field.key_span, "`kind` is missing here");
        field.report(missing.help("add `kind = \"pump\"`"));
        return None;
    };
    let kind = kind.choice(&SymbolKind::NAMES)?;
    field.table(|table| {
        table.get("kind");
        let mut symbol = Symbol { name: field.key.to_owned(), ..Symbol::new(kind) };
        let placed = if kind.is_line() {
            read_line(table, &mut symbol)
        } else {
            read_outline(table, &mut symbol)
        };
        read_contents(table, &mut symbol, mentions);
        placed.map(|()| symbol)
    })
}

/// None where it has no sound points.
fn read_line(table: &mut Table, symbol: &mut Symbol) -> Option<()> {
    let field = table.require("points", "[[40, 120], [200, 120]]");
    symbol.is_dashed = table.flag("dashed");
    symbol.has_arrow = table.flag("arrow");
    let field = field?;
    symbol.points = field.list(Symbol::MAX_POINTS)?.into_iter().map(spot).collect::<Option<_>>()?;
    if symbol.points.len() < 2 {
        return field.must_be("two places or more, like `[[40, 120], [200, 120]]`");
    }
    Some(())
}

/// None where it has no sound place.
fn read_outline(table: &mut Table, symbol: &mut Symbol) -> Option<()> {
    let at = table.require("at", "[40, 120]").and_then(spot);
    symbol.size = table.get("size").and_then(size).unwrap_or(symbol.size);
    symbol.turn = table.get("turn").and_then(turn).unwrap_or_default();
    symbol.label = table.text("label");
    symbol.at = at?;
    Some(())
}

fn read_contents(table: &mut Table, symbol: &mut Symbol, mentions: &mut PictureMentions) {
    match symbol.kind {
        SymbolKind::Text => {}
        SymbolKind::Link => {
            let page = table.require("to", "\"cooling.picture\"").and_then(Field::spanned_text);
            symbol.link = noted(page, &mut mentions.pages).map(|page| PictureLink::to(&page));
        }
        SymbolKind::Image => {
            let file = table.require("file", "\"plan.png\"").and_then(Field::path);
            symbol.file = noted(file, &mut mentions.graphics);
        }
        SymbolKind::Pipe | SymbolKind::Duct => {
            symbol.run = noted(table.spanned_text("run"), &mut mentions.values);
        }
        _ => read_values(table, symbol, &mut mentions.values),
    }
}

fn read_values(table: &mut Table, symbol: &mut Symbol, values: &mut Vec<Spanned<String>>) {
    symbol.label_side = table.choice("label_side", &LabelSide::NAMES).unwrap_or(symbol.label_side);
    symbol.run = noted(table.spanned_text("run"), values);
    symbol.position = noted(table.spanned_text("position"), values);
    symbol.range = table.get("range").and_then(range).unwrap_or(symbol.range);
    symbol.value = noted(table.spanned_text("value"), values);
    symbol.alarm = noted(table.spanned_text("alarm"), values);
    for field in table.list("more", Symbol::MAX_MORE) {
        symbol.more.extend(noted(field.spanned_text(), values));
    }
}

/// The name alone, once its place is in `mentions`.
fn noted(name: Option<Spanned<String>>, mentions: &mut Vec<Spanned<String>>) -> Option<String> {
    let name = name?;
    mentions.push(name.clone());
    Some(name.value)
}

fn spot(field: Field) -> Option<Spot> {
    pair(field, -Picture::MAX_LENGTH, Picture::MAX_LENGTH)
}

fn size(field: Field) -> Option<Spot> {
    pair(field, Picture::MIN_LENGTH, Picture::MAX_LENGTH)
}

fn range(field: Field) -> Option<(i32, i32)> {
    let (shut, open) = pair(field, -1_000_000, 1_000_000)?;
    if shut == open {
        return field.must_be("two different numbers, like `[0, 10]`");
    }
    Some((shut, open))
}

fn turn(field: Field) -> Option<i32> {
    let is_quarter = |degrees| [0.0, 90.0, 180.0, 270.0].contains(&degrees);
    Some(field.number_that(is_quarter, "0, 90, 180 or 270")? as i32)
}

fn pair(field: Field, least: i32, most: i32) -> Option<(i32, i32)> {
    let [first, second] = field.list(2)?[..] else {
        return field.must_be("two whole numbers, like `[40, 120]`");
    };
    let first = first.whole(least..=most);
    let second = second.whole(least..=most);
    Some((first?, second?))
}
