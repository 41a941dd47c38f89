//! Checks what a user has typed into an element, and sees to the names and the timers that it needs.

use plantroom_base::project::Span;

use super::editor::Editor;
use super::error::EditError;
use super::lines::start_of;
use crate::ladder::completion::{Field, likely_classes};
use crate::ladder::element::{Element, Kind};
use crate::ladder::spelling;
use crate::ladder::symbols::Name;
use crate::lexer::{self, Token, TokenKind};
use crate::objects::{Class, Object, ObjectWord};

/// A timer's time has four digits.
const LONGEST_TIME: f64 = 9999.0;

impl Editor<'_> {
    /// The element as a script can have it: with plain names, and with a timer's contact as a comparison.
    pub(super) fn checked(&mut self, element: &Element) -> Result<Element, EditError> {
        let kind = element.kind;
        let operand = self.field(kind, Field::Operand, &element.operand)?;
        if matches!(kind, Kind::Action | Kind::Statement) {
            return Ok(Element::new(kind, operand));
        }
        if kind.is_comparison() {
            let setting = self.field(kind, Field::Setting, &element.setting)?;
            return Ok(Element::new(kind, operand).with(setting));
        }
        let object = self.object_for(kind, &operand)?;
        let checked = Element::new(kind, operand);
        Ok(match kind {
            Kind::Contact if object.class == Class::Timer => {
                Element { kind: Kind::Equal, ..checked }.with("0")
            }
            Kind::NegatedContact if object.class == Class::Timer => {
                Element { kind: Kind::Unequal, ..checked }.with("0")
            }
            Kind::OnDelay | Kind::OffDelay => {
                self.set_timer_up(object, &checked.operand, &element.setting)?;
                checked
            }
            Kind::Assignment => checked.with(self.field(kind, Field::Setting, &element.setting)?),
            _ => checked,
        })
    }

    /// Nothing in it may reach beyond its own element.
    fn field(&mut self, kind: Kind, field: Field, typed: &str) -> Result<String, EditError> {
        let label = match field {
            Field::Operand => kind.operand_label(),
            Field::Setting => kind.setting_label().unwrap_or_default(),
        };
        let typed = typed.trim();
        if let Some(stray) = typed.chars().find(|&letter| letter == '\\' || letter == '\n') {
            return Err(EditError::Unexpected(stray.escape_default().to_string(), label));
        }
        let tokens = spelling::tokens(typed, self.symbols.language);
        self.note_objects(&tokens)?;
        let is_text = matches!(kind, Kind::Action | Kind::Statement);
        if !is_text
            && let [name, equals, object] = tokens[..]
            && (name.kind, equals.kind) == (TokenKind::Name, TokenKind::Word("="))
            && let TokenKind::Object(ObjectWord::Object(object)) = object.kind
        {
            self.define(name.text, object)?;
            return Ok(name.text.to_owned());
        }
        for token in &tokens {
            let is_out_of_place = match token.kind {
                TokenKind::Comment => true,
                TokenKind::Word("IF" | "THEN" | "ELSE" | "ALSO" | "WITH") => {
                    kind != Kind::Statement
                }
                TokenKind::Word("AND" | "OR" | "IS" | "NOT") => kind.is_test(),
                _ => false,
            };
            if is_out_of_place {
                return Err(EditError::Unexpected(token.text.to_owned(), label));
            }
        }
        match tokens[..] {
            [] => Err(EditError::Missing(label)),
            [name] if name.kind == TokenKind::Name && !self.symbols.knows(typed) => {
                Err(self.unknown_name(typed, likely_classes(kind, field)[0]))
            }
            _ => Ok(typed.to_owned()),
        }
    }

    /// An object that has just been typed is no longer free for a branch or for a timer's time.
    fn note_objects(&mut self, tokens: &[Token]) -> Result<(), EditError> {
        for token in tokens {
            let TokenKind::Object(ObjectWord::Object(object)) = token.kind else { continue };
            if self.symbols.branch_bits.contains(&object) {
                return Err(EditError::BitOfBranch(token.text.to_owned()));
            }
            self.symbols.used.insert(object);
        }
        Ok(())
    }

    fn object_for(&self, kind: Kind, operand: &str) -> Result<Object, EditError> {
        let Some(object) = self.symbols.object(operand) else {
            return Err(EditError::Unexpected(operand.to_owned(), kind.operand_label()));
        };
        if self.symbols.fits(kind, object) {
            return Ok(object);
        }
        let needed = match kind {
            Kind::Contact | Kind::NegatedContact => {
                "a contact needs a bit or a delay's timer; use a comparison"
            }
            Kind::OnDelay | Kind::OffDelay => "a delay needs a timer",
            _ if object.class.is_input() => "an input cannot be written",
            _ => "a coil needs a bit; use an assignment",
        };
        let what = object.class.describe();
        Err(EditError::WrongObject { operand: operand.to_owned(), what, needed })
    }

    fn unknown_name(&self, name: &str, class: Class) -> EditError {
        let free = self.symbols.free_objects(class).first().copied();
        let example = free.unwrap_or(Object { class, number: 1 }).spelt_in(self.symbols.language);
        EditError::UnknownName { name: name.to_owned(), example }
    }

    /// A second name for an output would hide that two rungs drive it.
    fn define(&mut self, name: &str, object: Object) -> Result<(), EditError> {
        let language = self.symbols.language;
        let spelt = object.spelt_in(language);
        if let Some(known) = self.symbols.name_of(object) {
            return Err(EditError::NamedAlready { object: spelt, name: known.text.clone() });
        }
        let place = self.place_for_names();
        self.lines.replace(place, &[format!("{} {spelt} = {name}", language.spell("DEFINE"))]);
        let text = name.to_owned();
        self.symbols.names.push(Name { text, object, comment: String::new(), span: place });
        Ok(())
    }

    /// Below the program's last name, or else above its first statement.
    fn place_for_names(&self) -> Span {
        if let Some(last) = self.ladder.symbols.names.last() {
            return self.lines.around(last.span).after();
        }
        let statements = lexer::statements(self.open_file, self.symbols.language);
        let first = statements.iter().find(|tokens| lexer::language_selected_by(tokens).is_none());
        match first {
            Some(tokens) => start_of(self.lines.comment_above(self.lines.around(tokens[0].span))),
            None => self.end_of_file(),
        }
    }

    /// Changes the time on the timer's own rung, or notes that such a rung must be added.
    fn set_timer_up(&mut self, timer: Object, name: &str, typed: &str) -> Result<(), EditError> {
        let typed = typed.trim().trim_end_matches('s').trim_end();
        let seconds: f64 = typed.parse().map_err(|_| EditError::WrongTime)?;
        let known = self.symbols.timers.get(&timer).copied();
        if known.is_some_and(|known| known.seconds == seconds) {
            return Ok(());
        }
        // Comparisons with a timer are in its unit, so it keeps tenths where it has them.
        let counts_tenths =
            seconds.fract() != 0.0 || known.is_some_and(|known| known.counts_tenths);
        let (count, unit) =
            if counts_tenths { (seconds * 10.0, "SEC_1_10") } else { (seconds, "SECONDS") };
        if !(1.0..=LONGEST_TIME).contains(&count) || (count - count.round()).abs() > 1e-6 {
            return Err(EditError::WrongTime);
        }
        let language = self.symbols.language;
        let time = format!("{} {}", count.round(), language.spell(unit));
        if let Some(known) = known {
            self.lines.replace_words(known.first_time_span, &time);
            return Ok(());
        }
        let words = self.symbols.free_objects(Class::StoredWord);
        let namesake = words.iter().find(|word| word.number == timer.number);
        let word = namesake.or(words.last());
        let word = word.ok_or(EditError::NoneLeft(Class::StoredWord.describe()))?;
        let keyword = language.spell("TIMER");
        self.new_timer = Some(format!("{name} = {keyword} {} {word} {time}", timer.number));
        Ok(())
    }
}
