//! One value of a TOML file, and the types that it can be read as.

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{self, FileId, Span, Spanned};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use toml_edit::{ArrayOfTables, Item, TableLike, Value};

use crate::manifest::name::validate_name;

/// A key and its value, which may be of any type. An item of a list has the list's key.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub key: &'a str,
    pub key_span: Span,
    /// The value's place. For a table under a heading, it is the key's.
    pub span: Span,
    node: Node<'a>,
    diagnostics: &'a RefCell<Diagnostics>,
}

/// A value, with no regard to whether a table is written inline or under a heading.
#[derive(Clone, Copy)]
enum Node<'a> {
    Table(&'a dyn TableLike),
    Tables(&'a ArrayOfTables),
    Value(&'a Value),
}

impl<'a> Field<'a> {
    pub fn report(&self, diagnostic: Diagnostic) {
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    /// Reports that the value is wrong.
    pub fn complain(&self, message: impl Into<String>) {
        self.report(Diagnostic::new(Code::WrongValue, self.span, message));
    }

    /// Reports that the value is wrong, and returns none.
    pub fn refuse<T>(&self, message: impl Into<String>) -> Option<T> {
        self.complain(message);
        None
    }

    /// Refuses the value with a sentence that says `what` it must be.
    pub fn must_be<T>(&self, what: &str) -> Option<T> {
        self.refuse(format!("`{}` must be {what}", self.key))
    }

    /// The value of `result`. An error is reported as this value's fault.
    pub fn checked<T>(self, result: Result<T, impl Display>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => self.refuse(error.to_string()),
        }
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

    /// The key, as a name that it declares. A bad name is reported but kept, so that its uses cause no more errors.
    pub fn declared_name(self) -> Spanned<String> {
        if let Err(error) = validate_name(self.key) {
            self.report(Diagnostic::new(Code::WrongValue, self.key_span, error.to_string()));
        }
        self.spanned_key()
    }

    /// A path inside the project. It may be written as on Windows, or with `./` before it.
    pub fn path(self) -> Option<Spanned<String>> {
        let text = self.text()?.replace('\\', "/");
        let path = text.trim_start_matches("./");
        self.checked(project::validate_path(path))?;
        Some(Spanned { value: path.to_owned(), span: self.span })
    }

    pub fn flag(self) -> Option<bool> {
        self.value().and_then(Value::as_bool).or_else(|| self.must_be("`true` or `false`"))
    }

    /// A finite number, whole or not.
    pub fn number(self) -> Option<f64> {
        match self.value() {
            Some(Value::Integer(number)) => Some(*number.value() as f64),
            Some(Value::Float(number)) if number.value().is_finite() => Some(*number.value()),
            _ => self.must_be("a number, without quotes"),
        }
    }

    /// A number that `is_allowed` accepts. `what` says which those are.
    pub fn number_that(self, is_allowed: impl Fn(f64) -> bool, what: &str) -> Option<f64> {
        let number = self.number()?;
        if !is_allowed(number) {
            return self.must_be(what);
        }
        Some(number)
    }

    /// A number that can be divided by.
    pub fn nonzero(self) -> Option<f64> {
        self.number_that(|number| number != 0.0, "other than 0")
    }

    pub fn whole<T>(self, range: RangeInclusive<T>) -> Option<T>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        if let Some(integer) = self.value().and_then(Value::as_integer)
            && let Ok(number) = T::try_from(integer)
            && range.contains(&number)
        {
            return Some(number);
        }
        self.must_be(&format!("a whole number from {} to {}", range.start(), range.end()))
    }

    pub fn duration(self) -> Option<Micros> {
        match self.as_text() {
            Some(text) => self.checked(Micros::parse(text)),
            None => self.must_be("a duration in quotes, like \"60s\""),
        }
    }

    /// The one of `choices` that the text names.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        let text = self.text()?;
        if let Some(&(_, choice)) = choices.iter().find(|&&(name, _)| name == text) {
            return Some(choice);
        }
        let names = choices.iter().map(|&(name, _)| name);
        let message = format!("`{}` must be {}", self.key, suggest::list(names.clone()));
        self.report(
            Diagnostic::new(Code::WrongValue, self.span, message).suggest_quoted(text, names),
        );
        None
    }

    /// The items of a list that has at most `most`.
    pub fn list(self, most: usize) -> Option<Vec<Self>> {
        let items: Vec<_> = match self.node {
            Node::Value(Value::Array(values)) => {
                values.iter().map(|value| self.item(Node::of(value), value.span())).collect()
            }
            Node::Tables(tables) => {
                tables.iter().map(|table| self.item(Node::Table(table), table.span())).collect()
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
        let mut entries = Vec::new();
        for (key, item) in table.iter() {
            let key_span = self.located(table.key(key).and_then(|key| key.span()));
            let (node, span) = match item {
                Item::None => continue,
                Item::Value(value) => (Node::of(value), self.located(value.span())),
                Item::Table(table) => (Node::Table(table), key_span),
                Item::ArrayOfTables(tables) => (Node::Tables(tables), key_span),
            };
            entries.push(Self { key, key_span, span, node, ..self });
        }
        Some(entries)
    }

    pub fn is_table(self) -> bool {
        matches!(self.node, Node::Table(_))
    }

    /// The whole file, as a table.
    pub(super) fn root(
        table: &'a dyn TableLike,
        file: FileId,
        diagnostics: &'a RefCell<Diagnostics>,
    ) -> Self {
        let span = Span::new(file, 0..0);
        Self { key: "the file", key_span: span, span, node: Node::Table(table), diagnostics }
    }

    fn value(self) -> Option<&'a Value> {
        if let Node::Value(value) = self.node { Some(value) } else { None }
    }

    /// An item of this list.
    fn item(self, node: Node<'a>, range: Option<Range<usize>>) -> Self {
        let span = self.located(range);
        Self { node, span, key_span: span, ..self }
    }

    /// What has no place of its own, like a table that a dotted key implies, gets this value's.
    fn located(self, range: Option<Range<usize>>) -> Span {
        range.map_or(self.span, |range| Span::new(self.span.file, range))
    }
}

impl<'a> Node<'a> {
    fn of(value: &'a Value) -> Self {
        match value.as_inline_table() {
            Some(table) => Self::Table(table),
            None => Self::Value(value),
        }
    }
}
