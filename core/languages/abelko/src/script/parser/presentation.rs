//! How a device's value is shown: its description, unit, format and translations.

use plantroom_model::app::Presentation;

use super::Parser;
use crate::script::lexer::TokenKind;

impl<'a> Parser<'a, '_> {
    /// `"Flow" ["m³/h"] DEC2 | (sv) "Flöde"`
    pub fn presentation(&mut self) -> Presentation {
        let description = self.quoted().unwrap_or_default().to_owned();
        let mut shown = Presentation { description, ..Presentation::default() };
        if self.eat("[") {
            shown.unit = self.quoted().unwrap_or_default().to_owned();
            self.expect("]");
        }
        if self.peek().kind == TokenKind::Word && self.peek().indent.is_none() {
            self.format(&mut shown);
        }
        self.translations(&mut shown);
        shown
    }

    /// The text after `NAMED`. `shown` gets it too, with its translations.
    pub fn title(&mut self, shown: &mut Presentation) -> Option<&'a str> {
        let title = self.quoted();
        shown.description = title.unwrap_or_default().to_owned();
        self.translations(shown);
        title
    }

    fn format(&mut self, shown: &mut Presentation) {
        match self.peek().text {
            "INT" => shown.decimals = Some(0),
            "ENUM" => {
                // The labels are written where the unit would be.
                let labels = std::mem::take(&mut shown.unit);
                shown.labels = labels.split(',').map(|label| label.trim().to_owned()).collect();
            }
            "FLOAT" => {}
            "SCIENTIFIC" => shown.is_scientific = true,
            word if let Some(count) = decimals(word) => shown.decimals = Some(count),
            _ => self.expected(
                "a format: `INT`, `DEC1` to `DEC9`, `FLOAT` or `ENUM`",
                &["INT", "DEC1", "ENUM", "FLOAT"],
            ),
        }
        self.advance();
    }

    /// `| (sv) "Flöde"`, as often as it stands. `NODE` and `MENU` are written as if they were languages.
    fn translations(&mut self, shown: &mut Presentation) {
        while self.eat("|") && self.expect("(") {
            let key = self.advance().text;
            self.expect(")");
            let text = self.quoted().unwrap_or_default();
            match key {
                "NODE" => shown.node = text.to_owned(),
                "MENU" => shown.menu = text.eq_ignore_ascii_case("YES"),
                _ => shown.translations.push((key.to_owned(), text.to_owned())),
            }
        }
    }
}

/// The count in a format like `DEC2`.
fn decimals(format: &str) -> Option<u8> {
    let count = format.strip_prefix("DEC")?.parse().ok()?;
    if count <= 9 { Some(count) } else { None }
}
