//! Reads typed values out of TOML, reporting every fault with its place.

use std::cell::RefCell;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span, Spanned};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use toml_edit::{Item, TableLike, Value};

/// One value of any type.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub key: &'a str,
    pub key_span: Span,
    pub span: Span,
    node: Node<'a>,
    diagnostics: &'a RefCell<Diagnostics>,
}

/// A table that knows which keys were asked for, so that it can report the others.
pub struct Table<'a> {
    pub field: Field<'a>,
    entries: Vec<Field<'a>>,
    known: Vec<&'static str>,
    missing: Vec<(&'static str, &'static str)>,
}

#[derive(Clone, Copy)]
enum Node<'a> {
    Table(&'a dyn TableLike),
    Tables(&'a toml_edit::ArrayOfTables),
    Value(&'a Value),
}

/// Reads a TOML file that has a `format`. A later format may mean other things by the same keys, so
/// none of it is read.
pub fn read_file<T>(
    file: File,
    format: u32,
    diagnostics: &mut Diagnostics,
    read: impl FnOnce(&mut Table) -> Option<T>,
) -> Option<T> {
    let span = Span::new(file.id, 0..0);
    let document = toml_edit::Document::parse(file.text).map_err(|error| {
        let span = error.span().map_or(span, |range| Span::new(file.id, range));
        let message = format!("this is not valid TOML: {}", error.message().trim());
        let help = "each line is `key = value` or a `[heading]`; text stands in \"quotes\"";
        diagnostics.push(Diagnostic::new(Code::TomlSyntax, span, message).help(help));
    });
    let (document, found) = (document.ok()?, RefCell::new(std::mem::take(diagnostics)));
    let node = Node::Table(document.as_table());
    let root = Field { key: "the file", key_span: span, span, node, diagnostics: &found };
    let field = root.entries().into_iter().flatten().find(|entry| entry.key == "format");
    let result = match field.and_then(|field| Some((field.whole(1..=1_000_000u32)?, field.span))) {
        Some((later, span)) if later != format => {
            let message =
                format!("this file has format {later}, and this Plantroom reads {format}");
            root.report(
                Diagnostic::new(Code::UnknownFormat, span, message)
                    .help("open it with a later Plantroom"),
            );
            None
        }
        _ => root.table(|table| {
            table.require("format", "1");
            read(table)
        }),
    };
    *diagnostics = found.into_inner();
    result
}

impl<'a> Field<'a> {
    pub fn report(&self, diagnostic: Diagnostic) {
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    pub fn refuse<T>(&self, message: impl Into<String>) -> Option<T> {
        self.report(Diagnostic::new(Code::WrongValue, self.span, message));
        None
    }

    pub fn must_be<T>(&self, what: &str) -> Option<T> {
        self.refuse(format!("`{}` must be {what}", self.key))
    }

    pub fn text(self) -> Option<&'a str> {
        self.as_text().or_else(|| self.must_be("text in quotes"))
    }

    /// Reports nothing where it is of another type.
    pub fn as_text(self) -> Option<&'a str> {
        self.value().and_then(Value::as_str)
    }

    pub fn spanned_text(self) -> Option<Spanned<String>> {
        Some(Spanned { value: self.text()?.to_owned(), span: self.span })
    }

    pub fn spanned_key(self) -> Spanned<String> {
        Spanned { value: self.key.to_owned(), span: self.key_span }
    }

    pub fn flag(self) -> Option<bool> {
        self.value().and_then(Value::as_bool).or_else(|| self.must_be("`true` or `false`"))
    }

    pub fn number(self) -> Option<f64> {
        match self.value() {
            Some(Value::Integer(number)) => Some(*number.value() as f64),
            Some(Value::Float(number)) if number.value().is_finite() => Some(*number.value()),
            _ => self.must_be("a number, without quotes"),
        }
    }

    pub fn whole<T>(self, range: std::ops::RangeInclusive<T>) -> Option<T>
    where
        T: TryFrom<i64> + PartialOrd + std::fmt::Display,
    {
        let number = self.value().and_then(Value::as_integer).and_then(|n| T::try_from(n).ok());
        number.filter(|number| range.contains(number)).or_else(|| {
            self.must_be(&format!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    pub fn duration(self) -> Option<Micros> {
        match self.as_text() {
            Some(text) => self.checked(Micros::parse(text)),
            None => self.must_be("a duration in quotes, like \"60s\""),
        }
    }

    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        let text = self.text()?;
        let names = || choices.iter().map(|&(name, _)| name);
        let chosen = choices.iter().find(|&&(name, _)| name == text);
        if chosen.is_none() {
            let message = format!("`{}` must be {}", self.key, suggest::list(names()));
            let wrong = Diagnostic::new(Code::WrongValue, self.span, message);
            self.report(wrong.suggest_quoted(text, names()));
        }
        chosen.map(|&(_, choice)| choice)
    }

    pub fn checked<T>(self, result: Result<T, impl std::fmt::Display>) -> Option<T> {
        result.map_or_else(|error| self.refuse(error.to_string()), Some)
    }

    pub fn list(self, most: usize) -> Option<Vec<Self>> {
        let items: Vec<_> = match self.node {
            Node::Value(Value::Array(values)) => {
                values.iter().map(|value| self.child(Node::of(value), value.span())).collect()
            }
            Node::Tables(tables) => {
                tables.iter().map(|table| self.child(Node::Table(table), table.span())).collect()
            }
            _ => return self.must_be("a list in square brackets"),
        };
        if items.len() > most {
            return self.refuse(format!("`{}` may hold at most {most} entries", self.key));
        }
        Some(items)
    }

    /// The entries of a table whose keys are the user's own names.
    pub fn entries(self) -> Option<Vec<Self>> {
        let Node::Table(table) = self.node else { return self.must_be("a table") };
        let entry = |(key, item): (&'a str, &'a Item)| {
            let node = match item {
                Item::None => return None,
                Item::Value(value) => Node::of(value),
                Item::Table(table) => Node::Table(table),
                Item::ArrayOfTables(tables) => Node::Tables(tables),
            };
            let key_span = self.located(table.key(key).and_then(|key| key.span()));
            let span = item.as_value().map_or(key_span, |value| self.located(value.span()));
            Some(Self { key, key_span, span, node, ..self })
        };
        Some(table.iter().filter_map(entry).collect())
    }

    /// Reads a table of fixed keys, then reports those that `read` did not ask for.
    pub fn table<T>(self, read: impl FnOnce(&mut Table<'a>) -> Option<T>) -> Option<T> {
        let entries = self.entries()?;
        let mut table = Table { field: self, entries, known: Vec::new(), missing: Vec::new() };
        let result = read(&mut table);
        table.report_keys();
        result
    }

    pub fn is_table(self) -> bool {
        matches!(self.node, Node::Table(_))
    }

    fn value(self) -> Option<&'a Value> {
        if let Node::Value(value) = self.node { Some(value) } else { None }
    }

    fn child(self, node: Node<'a>, range: Option<std::ops::Range<usize>>) -> Self {
        let span = self.located(range);
        Self { node, span, key_span: span, ..self }
    }

    fn located(self, range: Option<std::ops::Range<usize>>) -> Span {
        range.map_or(self.span, |range| Span::new(self.span.file, range))
    }
}

impl<'a> Node<'a> {
    fn of(value: &'a Value) -> Self {
        value.as_inline_table().map_or(Self::Value(value), |table| Self::Table(table))
    }
}

impl<'a> Table<'a> {
    pub fn get(&mut self, key: &'static str) -> Option<Field<'a>> {
        if !self.known.contains(&key) {
            self.known.push(key);
        }
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    /// `example` is a value to show where the key is missing.
    pub fn require(&mut self, key: &'static str, example: &'static str) -> Option<Field<'a>> {
        let field = self.get(key);
        if field.is_none() {
            self.missing.push((key, example));
        }
        field
    }

    pub fn text(&mut self, key: &'static str) -> String {
        self.get(key).and_then(Field::text).unwrap_or_default().to_owned()
    }

    pub fn flag(&mut self, key: &'static str) -> bool {
        self.get(key).and_then(Field::flag).unwrap_or_default()
    }

    pub fn number(&mut self, key: &'static str) -> Option<f64> {
        self.get(key).and_then(Field::number)
    }

    pub fn duration(&mut self, key: &'static str) -> Option<Micros> {
        self.get(key).and_then(Field::duration)
    }

    pub fn whole<T>(&mut self, key: &'static str, range: std::ops::RangeInclusive<T>) -> Option<T>
    where
        T: TryFrom<i64> + PartialOrd + std::fmt::Display,
    {
        self.get(key)?.whole(range)
    }

    pub fn choice<T: Copy>(&mut self, key: &'static str, choices: &[(&str, T)]) -> Option<T> {
        self.get(key)?.choice(choices)
    }

    pub fn entries(&mut self, key: &'static str) -> Vec<Field<'a>> {
        self.get(key).and_then(Field::entries).unwrap_or_default()
    }

    pub fn limited(&mut self, key: &'static str, most: usize) -> Vec<Field<'a>> {
        let mut entries = self.entries(key);
        if let Some(surplus) = entries.get(most) {
            surplus.report(Diagnostic::new(
                Code::TooLarge,
                surplus.key_span,
                format!("there may be at most {most} {key}"),
            ));
        }
        entries.truncate(most);
        entries
    }

    fn report_keys(mut self) {
        let owner = self.field;
        for entry in self.entries.iter().filter(|entry| !self.known.contains(&entry.key)) {
            let known = || self.known.iter().copied();
            let help = if entry.is_table()
                && owner.key.starts_with(char::is_uppercase)
                && entry.key.starts_with(char::is_uppercase)
            {
                format!("a name with dots needs quotes: `\"{}.{}\"`", owner.key, entry.key)
            } else {
                format!("a key here can be {}", suggest::list(known()))
            };
            let message = format!("unknown key `{}`", entry.key);
            let unknown = Diagnostic::new(Code::UnknownKey, entry.key_span, message);
            owner.report(unknown.help(help).suggest(entry.key, known()));
            let meant = suggest::nearest(entry.key, known());
            self.missing.retain(|&(key, _)| Some(key) != meant);
        }
        for (key, example) in self.missing {
            let message = format!("`{key}` is missing here");
            let missing = Diagnostic::new(Code::MissingKey, owner.key_span, message);
            owner.report(missing.help(format!("add `{key} = {example}`")));
        }
    }
}
