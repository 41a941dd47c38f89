//! The application wizard: from a few answers to a project with its scripts, a plant model and scenarios.
//!
//! An application is a file under `templates/`. Its sections start with `=== name`: `about` is TOML, and
//! the others are Jinja. `frame.txt` turns them into files, and holds the questions that they share.

mod points;

use std::collections::BTreeMap;

use minijinja::{Environment, UndefinedBehavior, Value};
use plantroom_base::{number, suggest};
use plantroom_compiler::Project;
use plantroom_formats::compile;
use plantroom_openbas::{Tongue, is_free_name, translate};
pub use points::{Point, SENSORS};
use toml_edit::{DocumentMut, Item};

macro_rules! templates {
    ($($id:literal)*) => { [$(($id, include_str!(concat!("templates/", $id, ".txt")))),*] };
}

const FRAME: &str = include_str!("frame.txt");
const TEMPLATES: [(&str, &str); 14] = templates!("air-handler" "rooftop" "chiller" "fan-coil" "vav" "pumps" "lighting" "power" "ventilators" "thermostat" "touch-screen" "conversion" "alarms" "blank");

#[derive(Clone, Debug, PartialEq)]
pub struct Application {
    pub id: &'static str,
    pub title: String,
    pub summary: String,
    pub questions: Vec<Question>,
    template: &'static str,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    pub key: String,
    pub group: String,
    pub label: String,
    pub default: String,
    pub kind: QuestionKind,
    /// The key of a question, and an answer to it that makes this one pointless.
    pub unless: Option<(String, String)>,
}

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
    Days,
    Mail,
    Phone,
    Text,
}

/// By a question's key. `name.FAN` renames a point, and `sensor.ROOM` gives an input's type. What is left out takes its default.
pub type Answers = BTreeMap<String, String>;

pub fn applications() -> Vec<Application> {
    let read = |(id, template)| {
        let [own, shared] = [template, FRAME]
            .map(|text| section(text, "about").parse::<DocumentMut>().unwrap_or_default());
        let text = |key| own.get(key).and_then(Item::as_str).unwrap_or_default().to_owned();
        let is_left_out = |question: &Question| {
            own.get("without").and_then(Item::as_array).is_some_and(|groups| {
                groups.iter().any(|group| group.as_str() == Some(&question.group))
            })
        };
        let all =
            questions(&own).chain(questions(&shared).filter(|question| !is_left_out(question)));
        let name = Question {
            key: "name".to_owned(),
            group: "Plant".to_owned(),
            label: "Project name".to_owned(),
            default: text("title"),
            kind: QuestionKind::Text,
            unless: None,
        };
        Application {
            id,
            title: text("title"),
            summary: text("summary"),
            questions: std::iter::once(name).chain(all).collect(),
            template,
        }
    };
    TEMPLATES.map(read).into()
}

fn questions(about: &DocumentMut) -> impl Iterator<Item = Question> {
    let entries = about
        .get("questions")
        .and_then(Item::as_table_like)
        .into_iter()
        .flat_map(|table| table.iter());
    entries.map(|(key, entry)| {
        let text = |key| {
            entry.get(key).and_then(Item::as_value).map(|value| {
                value.as_str().map_or_else(|| value.to_string().trim().to_owned(), str::to_owned)
            })
        };
        let (default, limit) =
            (text("default").unwrap_or_default(), |key| number::parse(&text(key)?));
        let kind = match (
            limit("least").zip(limit("most")),
            entry.get("choices").and_then(Item::as_array),
            text("kind").as_deref(),
        ) {
            (Some((least, most)), ..) => QuestionKind::Number {
                least,
                most,
                is_whole: entry.get("default").is_some_and(Item::is_integer),
            },
            (_, Some(choices), _) => QuestionKind::Choice(
                choices.iter().filter_map(|choice| Some(choice.as_str()?.to_owned())).collect(),
            ),
            (.., Some("time")) => QuestionKind::Time,
            (.., Some("days")) => QuestionKind::Days,
            (.., Some("mail")) => QuestionKind::Mail,
            (.., Some("phone")) => QuestionKind::Phone,
            _ => QuestionKind::Choice(["yes", "no"].map(str::to_owned).into()),
        };
        let unless = text("unless").and_then(|text| {
            text.split_once('=').map(|(key, answer)| (key.to_owned(), answer.to_owned()))
        });
        Question {
            key: key.to_owned(),
            group: text("group").unwrap_or_else(|| "Plant".to_owned()),
            label: text("label").unwrap_or_default(),
            default,
            kind,
            unless,
        }
    })
}

fn sections(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("=== ").filter_map(|part| part.split_once('\n'))
}

fn section<'t>(text: &'t str, name: &str) -> &'t str {
    sections(text).find(|(known, _)| *known == name).map_or("", |(_, body)| body)
}

type Context = BTreeMap<String, Value>;

fn render(template: &str, context: &Context) -> Result<String, String> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_syntax(
        minijinja::syntax::SyntaxConfig::builder()
            .trim_blocks(true)
            .keep_trailing_newline(true)
            .build()
            .map_err(|error| error.to_string())?,
    );
    environment
        .render_str(template, Value::from(context.clone()))
        .map_err(|error| format!("a template is wrong: {error}"))
}

impl Question {
    fn read(&self, answer: &str) -> Result<Value, String> {
        let sound = |holds: bool, form: &str| {
            holds.then(|| answer.into()).ok_or_else(|| format!("write it like `{form}`"))
        };
        match &self.kind {
            &QuestionKind::Number { least, most, is_whole } => {
                let number = number::parse(answer).filter(|number| {
                    (least..=most).contains(number) && (!is_whole || number.fract() == 0.0)
                });
                let number = number.ok_or_else(|| {
                    format!(
                        "give a {}number from {least} to {most}",
                        if is_whole { "whole " } else { "" }
                    )
                })?;
                Ok(if number.fract() == 0.0 { (number as i64).into() } else { number.into() })
            }
            QuestionKind::Choice(choices) => {
                let answer = choices
                    .iter()
                    .find(|choice| choice.eq_ignore_ascii_case(answer))
                    .map_or(answer, String::as_str);
                let choice = suggest::choose(
                    &choices
                        .iter()
                        .map(|choice| (choice.as_str(), choice.as_str()))
                        .collect::<Vec<_>>(),
                    answer,
                )?;
                Ok(if choices[0] == "yes" { (choice == "yes").into() } else { choice.into() })
            }
            QuestionKind::Time => format!("{answer:0>5}")
                .parse::<jiff::civil::Time>()
                .ok()
                .filter(|_| answer.contains(':'))
                .map(|time| time.strftime("%H:%M").to_string().into())
                .ok_or_else(|| "write it like `7:30`".to_owned()),
            QuestionKind::Days => sound(
                answer.len() == 8
                    && answer
                        .chars()
                        .zip("MTWTFSSH".chars())
                        .all(|(given, day)| given == day || given == '-')
                    && !answer.starts_with("-------"),
                "MTWTF---",
            ),
            QuestionKind::Mail => {
                sound(plantroom_model::app::is_mail_address(answer), &self.default)
            }
            QuestionKind::Phone => {
                sound(plantroom_model::app::is_phone_number(answer), &self.default)
            }
            QuestionKind::Text => {
                Ok(answer.replace(|c: char| c.is_control() || "\"\\".contains(c), " ").into())
            }
        }
    }
}

impl Application {
    /// The inputs and outputs that these answers call for.
    pub fn points(&self, answers: &Answers) -> Result<Vec<Point>, String> {
        Ok(self
            .all_points(&self.context(answers)?, answers)?
            .into_iter()
            .filter(Point::is_terminal)
            .collect())
    }

    pub fn generate(&self, answers: &Answers) -> Result<Project, String> {
        let mut context = self.context(answers)?;
        let points = self.all_points(&context, answers)?;
        context.insert("points".to_owned(), points.iter().map(Point::to_value).collect());
        for part in ["script", "plant", "settings", "scenarios"] {
            context.insert(
                part.to_owned(),
                render(section(self.template, part), &context)?.trim_end().into(),
            );
        }
        let (mut project, names) = (Project::default(), self.names(&points, answers)?);
        for (path, template) in sections(FRAME).filter(|(name, _)| name.contains('.')) {
            let text = render(template, &context)?;
            project.files.extend(
                (!text.trim().is_empty()).then(|| (path.to_owned(), rename(&text, &names))),
            );
        }
        let refusal = |found: &plantroom_base::diagnostic::Diagnostic| found.message.clone();
        let tongue = suggest::choose(
            &Tongue::NAMES,
            &answers.get("language").map_or("english".to_owned(), |answer| answer.to_lowercase()),
        )?;
        if let Some(file) = project.find("script_1.txt") {
            project = translate(&project, file, tongue).map_err(|collisions| {
                collisions.iter().map(refusal).collect::<Vec<_>>().join("; ")
            })?;
        }
        compile(&project)
            .diagnostics
            .first()
            .map_or(Ok(project.clone()), |found| Err(refusal(found)))
    }

    fn context(&self, answers: &Answers) -> Result<Context, String> {
        let keys = || self.questions.iter().map(|question| question.key.as_str());
        if let Some(key) =
            answers.keys().find(|key| !key.contains('.') && keys().all(|known| known != *key))
        {
            return Err(format!("there is no question `{key}`{}", suggest::hint(key, keys())));
        }
        let answer = |question: &Question| {
            let value =
                question.read(answers.get(&question.key).unwrap_or(&question.default).trim());
            Ok((
                question.key.clone(),
                value.map_err(|reason| format!("{}: {reason}", question.label))?,
            ))
        };
        let mut context = self.questions.iter().map(answer).collect::<Result<Context, String>>()?;
        context.insert("summary".to_owned(), self.summary.clone().into());
        Ok(context)
    }

    fn all_points(&self, context: &Context, answers: &Answers) -> Result<Vec<Point>, String> {
        points::read(
            &render(&[self.template, FRAME].map(|text| section(text, "points")).concat(), context)?,
            answers,
        )
    }

    /// Each point's new name, by its old one.
    fn names<'n>(
        &self,
        points: &'n [Point],
        answers: &'n Answers,
    ) -> Result<BTreeMap<&'n str, &'n str>, String> {
        let mut names = BTreeMap::new();
        for (key, answer) in answers.iter().filter(|(key, _)| key.contains('.')) {
            let point = points.iter().find(|point| point.is_terminal() && matches!(key.split_once('.'), Some(("name" | "sensor", name)) if name == point.name));
            let point = point.ok_or_else(|| {
                format!("`{key}` is not `name.` or `sensor.` and one of the inputs and outputs")
            })?;
            if key.starts_with("name") {
                plantroom_model::manifest::check_name(answer.trim())?;
                if !is_free_name(answer.trim()) {
                    return Err(format!(
                        "`{answer}` is a word of the language, and cannot be a name"
                    ));
                }
                names.insert(point.name.as_str(), answer.trim());
            }
        }
        Ok(names)
    }
}

fn rename(text: &str, names: &BTreeMap<&str, &str>) -> String {
    let is_gap = |c: char| !c.is_alphanumeric() && c != '_';
    let piece = |piece: &str| {
        let (word, gap) = piece.split_at(piece.find(is_gap).unwrap_or(piece.len()));
        [names.get(word).unwrap_or(&word), gap].concat()
    };
    text.split_inclusive(is_gap).map(piece).collect()
}
