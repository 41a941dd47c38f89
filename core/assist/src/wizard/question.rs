//! The wizard's questions: reading them from a template's `about` section, and checking their answers.

use std::collections::BTreeMap;

use minijinja::Value;
use plantroom_base::number;
use plantroom_model::app::{is_mail_address, is_phone_number};
use toml_edit::{DocumentMut, Item};

use super::error::AnswerError;

/// The group of a question that names none.
const FIRST_GROUP: &str = "Plant";

/// By a question's key. What is left out takes its default.
///
/// A key like `name.FAN` renames a point, and one like `sensor.ROOM` gives an input's type.
pub type Answers = BTreeMap<String, String>;

/// One field of the wizard's form.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// What the answers and the template call it.
    pub key: String,
    /// The heading that it stands under.
    pub group: String,
    pub label: String,
    pub default: String,
    pub kind: QuestionKind,
    /// The key of a question, and an answer to it that makes this one pointless.
    pub unless: Option<(String, String)>,
}

/// What an answer must look like.
#[derive(Clone, Debug, PartialEq)]
pub enum QuestionKind {
    Number {
        least: f64,
        most: f64,
        is_whole: bool,
    },
    /// A flag has the choices `yes` and `no`.
    Choice(Vec<String>),
    Time,
    /// As a schedule writes them, like `MTWTF---`.
    Days,
    Mail,
    Phone,
    Text,
}

impl Question {
    /// The question that every application starts with.
    pub(super) fn project_name(default: String) -> Self {
        Self {
            key: "name".to_owned(),
            group: FIRST_GROUP.to_owned(),
            label: "Project name".to_owned(),
            default,
            kind: QuestionKind::Text,
            unless: None,
        }
    }

    /// Those of an `about` section, in its order.
    pub(super) fn all_in(about: &DocumentMut) -> Vec<Self> {
        let Some(table) = about.get("questions").and_then(Item::as_table_like) else {
            return Vec::new();
        };
        table.iter().map(|(key, entry)| Self::from_entry(key, entry)).collect()
    }

    /// The answer as a template takes it.
    pub(super) fn value_of(&self, answer: &str) -> Result<Value, AnswerError> {
        let like = |example: &str| AnswerError::Form { example: example.to_owned() };
        match &self.kind {
            &QuestionKind::Number { least, most, is_whole } => match number::parse(answer) {
                Some(number) if (least..=most).contains(&number) && number.fract() == 0.0 => {
                    Ok((number as i64).into())
                }
                _ if is_whole => Err(AnswerError::WholeNumber { least, most }),
                Some(number) if (least..=most).contains(&number) => Ok(number.into()),
                _ => Err(AnswerError::Number { least, most }),
            },
            QuestionKind::Choice(choices) => choice_value(choices, answer),
            QuestionKind::Time => time_value(answer).ok_or_else(|| like("7:30")),
            QuestionKind::Days if are_days(answer) => Ok(answer.into()),
            QuestionKind::Days => Err(like("MTWTF---")),
            QuestionKind::Mail if is_mail_address(answer) => Ok(answer.into()),
            QuestionKind::Phone if is_phone_number(answer) => Ok(answer.into()),
            QuestionKind::Mail | QuestionKind::Phone => Err(like(&self.default)),
            QuestionKind::Text => Ok(answer.replace(breaks_toml_string, " ").into()),
        }
    }

    fn from_entry(key: &str, entry: &Item) -> Self {
        let condition = text_of(entry, "unless").unwrap_or_default();
        Self {
            key: key.to_owned(),
            group: text_of(entry, "group").unwrap_or_else(|| FIRST_GROUP.to_owned()),
            label: text_of(entry, "label").unwrap_or_default(),
            default: text_of(entry, "default").unwrap_or_default(),
            kind: kind_of(entry),
            unless: condition
                .split_once('=')
                .map(|(key, answer)| (key.to_owned(), answer.to_owned())),
        }
    }
}

/// An entry with limits asks for a number, and one that says nothing of its kind is a flag.
fn kind_of(entry: &Item) -> QuestionKind {
    let limit = |key| number::parse(&text_of(entry, key)?);
    if let Some(least) = limit("least")
        && let Some(most) = limit("most")
    {
        let is_whole = entry.get("default").is_some_and(Item::is_integer);
        return QuestionKind::Number { least, most, is_whole };
    }
    if let Some(choices) = entry.get("choices").and_then(Item::as_array) {
        let choices = choices.iter().filter_map(|choice| choice.as_str());
        return QuestionKind::Choice(choices.map(str::to_owned).collect());
    }
    match text_of(entry, "kind").as_deref() {
        Some("time") => QuestionKind::Time,
        Some("days") => QuestionKind::Days,
        Some("mail") => QuestionKind::Mail,
        Some("phone") => QuestionKind::Phone,
        _ => QuestionKind::Choice(vec!["yes".to_owned(), "no".to_owned()]),
    }
}

/// A string with no quotes, or a number as it is written.
fn text_of(entry: &Item, key: &str) -> Option<String> {
    let value = entry.get(key)?.as_value()?;
    match value.as_str() {
        Some(text) => Some(text.to_owned()),
        None => Some(value.to_string().trim().to_owned()),
    }
}

/// A flag is true or false to a template, and any other choice is its text.
fn choice_value(choices: &[String], answer: &str) -> Result<Value, AnswerError> {
    let Some(choice) = choices.iter().find(|choice| choice.eq_ignore_ascii_case(answer)) else {
        return Err(AnswerError::Choice(choices.to_vec()));
    };
    let is_flag = choices[0] == "yes";
    Ok(if is_flag { (choice == "yes").into() } else { choice.as_str().into() })
}

/// Always with two digits for the hour.
fn time_value(answer: &str) -> Option<Value> {
    if !answer.contains(':') {
        return None;
    }
    let time: jiff::civil::Time = format!("{answer:0>5}").parse().ok()?;
    Some(time.strftime("%H:%M").to_string().into())
}

/// The last letter is for holidays, which alone are not enough.
fn are_days(answer: &str) -> bool {
    let is_well_formed = answer.len() == 8
        && answer.chars().zip("MTWTFSSH".chars()).all(|(given, day)| given == day || given == '-');
    is_well_formed && !answer.starts_with("-------")
}

fn breaks_toml_string(character: char) -> bool {
    character.is_control() || character == '"' || character == '\\'
}
