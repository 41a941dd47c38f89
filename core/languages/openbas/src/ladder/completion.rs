//! What may be typed into an element's fields: the program's objects that fit, and a free one for a new name.

use strum::VariantArray;

use super::element::Kind;
use super::symbols::Symbols;
use crate::lexer::{self, TokenKind, is_part_of_word};
use crate::objects::{Class, Object};

const MOST_SUGGESTIONS: usize = 50;

/// One of an element's two texts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Operand,
    Setting,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completion {
    /// The likeliest first.
    pub suggestions: Vec<Suggestion>,
    /// Whether what has been typed is a word that means nothing yet, so that one of them should be taken.
    pub is_needed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub label: String,
    pub detail: String,
    /// All of the field, once it is taken.
    pub text: String,
}

impl Symbols {
    /// It completes the last word of `typed`.
    pub fn complete(&self, kind: Kind, field: Field, typed: &str) -> Completion {
        let is_delay = matches!(kind, Kind::OnDelay | Kind::OffDelay);
        let is_text = matches!(kind, Kind::Action | Kind::Statement);
        let is_formula = is_text || (field == Field::Setting && kind == Kind::Assignment);
        if (is_delay && field == Field::Setting) || (typed.contains('=') && !is_formula) {
            return Completion::default();
        }
        let typed = typed.trim_start();
        let before = typed.trim_end_matches(is_part_of_word);
        let word = &typed[before.len()..];
        if word.starts_with(|first: char| first.is_ascii_digit()) {
            return Completion::default();
        }

        let mut suggestions = self.known(kind, field);
        if is_text {
            suggestions.extend(self.labels.iter().map(|label| suggestion(label, "a label")));
        }
        let wanted = word.to_uppercase();
        suggestions.retain(|known| {
            known.label.to_uppercase().contains(&wanted)
                || known.detail.to_uppercase().starts_with(&wanted)
        });
        suggestions.sort_by_key(|known| !known.label.to_uppercase().starts_with(&wanted));
        suggestions.truncate(MOST_SUGGESTIONS);
        for known in &mut suggestions {
            known.text.insert_str(0, before);
        }

        let is_unknown = !word.is_empty()
            && lexer::classify(word, self.language) == TokenKind::Name
            && !self.knows(word);
        if before.is_empty() && !is_formula && (is_unknown || word.is_empty()) {
            suggestions.extend(self.free(kind, field, word));
        }
        Completion { suggestions, is_needed: is_unknown && !is_text }
    }

    /// Whether an object can be the operand of that kind of element.
    pub fn fits(&self, kind: Kind, object: Object) -> bool {
        let class = object.class;
        match kind {
            Kind::Contact | Kind::NegatedContact => {
                class.is_binary() || self.timers.contains_key(&object)
            }
            Kind::Coil | Kind::NegatedCoil | Kind::Set | Kind::Reset => {
                class.is_binary() && !class.is_input()
            }
            Kind::OnDelay | Kind::OffDelay => class == Class::Timer,
            Kind::Assignment => !class.is_input(),
            _ => true,
        }
    }

    /// The names first, and then the objects that have none.
    fn known(&self, kind: Kind, field: Field) -> Vec<Suggestion> {
        let fits = |object| field == Field::Setting || self.fits(kind, object);
        let mut known = Vec::new();
        for name in self.names.iter().filter(|name| fits(name.object)) {
            let what =
                if name.comment.is_empty() { name.object.class.describe() } else { &name.comment };
            let detail = format!("{}, {what}", name.object.spelt_in(self.language));
            known.push(suggestion(&name.text, &detail));
        }
        if field == Field::Setting {
            known.extend(self.constants.iter().map(|name| suggestion(name, "a constant")));
        }
        for &object in &self.used {
            if fits(object) && self.name_of(object).is_none() {
                known.push(suggestion(&object.spelt_in(self.language), object.class.describe()));
            }
        }
        known
    }

    /// The first free object of each class that suits, to be called `name` unless that is empty.
    fn free(&self, kind: Kind, field: Field, name: &str) -> Vec<Suggestion> {
        let mut free = Vec::new();
        for &class in likely_classes(kind, field) {
            let Some(object) = self.free_objects(class).first().copied() else { continue };
            let object = object.spelt_in(self.language);
            let text = if name.is_empty() { object } else { format!("{name} = {object}") };
            free.push(suggestion(&text, &format!("new, {}", class.describe())));
        }
        free
    }
}

/// What a new name probably stands for, the likeliest first.
pub fn likely_classes(kind: Kind, field: Field) -> &'static [Class] {
    match kind {
        _ if field == Field::Setting => &[Class::StoredFloat, Class::AnalogInput, Class::Float],
        Kind::Contact | Kind::NegatedContact => {
            &[Class::BinaryInput, Class::Bit, Class::BinaryOutput]
        }
        Kind::Coil | Kind::NegatedCoil | Kind::Set | Kind::Reset => {
            &[Class::BinaryOutput, Class::Bit]
        }
        Kind::OnDelay | Kind::OffDelay => &[Class::Timer],
        Kind::Assignment => &[Class::AnalogOutput, Class::Float, Class::StoredFloat],
        Kind::Good | Kind::NotGood => &[Class::AnalogInput, Class::BinaryInput],
        Kind::Action | Kind::Statement => Class::VARIANTS,
        _ => &[Class::AnalogInput, Class::Float, Class::StoredFloat],
    }
}

fn suggestion(text: &str, detail: &str) -> Suggestion {
    Suggestion { label: text.to_owned(), detail: detail.to_owned(), text: text.to_owned() }
}
