//! The lines before a file's first scenario: rules, and what a search may do.

use plantroom_base::number::{larger, smaller};
use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_model::app::{Point, Resource, VerifiedApp};

use super::mistake::Mistake;
use super::operands::{number, settable, single_spaced};
use crate::condition::Condition;
use crate::lexer;
use crate::syntax::{Declarations, Rule, Values, Variation};

/// What a declaration starts with.
pub const WORDS: [&str; 3] = ["rule", "vary", "faults"];

/// `word` is one of [`WORDS`], and `rest` is what follows it.
pub fn add(
    declarations: &mut Declarations,
    word: &str,
    rest: &str,
    span: Span,
    app: &VerifiedApp,
) -> Result<(), Mistake> {
    let rest = &single_spaced(rest);
    match word {
        "rule" => declarations.rules.push(rule(rest, span, app)?),
        "vary" => declarations.variations.push(variation(rest, app)?),
        _ => declarations.most_faults = Some(most_faults(rest)?),
    }
    Ok(())
}

/// A rule's name, and the rest from `always` or `never` on. The name may hold colons, and may be left out.
pub fn split_rule(text: &str) -> Option<(&str, &str)> {
    let is_claim = |text: &str| {
        let (word, _) = lexer::first_word_and_rest(text);
        word.eq_ignore_ascii_case("always") || word.eq_ignore_ascii_case("never")
    };
    for (colon, _) in text.match_indices(':') {
        if is_claim(&text[colon + 1..]) {
            return Some((&text[..colon], &text[colon + 1..]));
        }
    }
    if is_claim(text) { Some(("", text)) } else { None }
}

fn rule(text: &str, span: Span, app: &VerifiedApp) -> Result<Rule, Mistake> {
    let (name, claim) = split_rule(text).ok_or(Mistake::MalformedRule)?;
    let name = if name.trim().is_empty() { claim } else { name };
    let (word, rest) = lexer::first_word_and_rest(claim);
    let (condition, tolerance) = match rest.rsplit_once(" for ") {
        Some((condition, time)) => (condition, Micros::parse(time)?),
        None => (rest, Micros::ZERO),
    };
    let condition = Condition::compile(condition, app.points())?;
    let breach = if word.eq_ignore_ascii_case("never") { condition } else { condition.opposite() };
    Ok(Rule { name: name.trim().to_owned(), span, breach, tolerance })
}

fn variation(text: &str, app: &VerifiedApp) -> Result<Variation, Mistake> {
    let (name, rest) = lexer::first_word_and_rest(text);
    let values = match lexer::first_word_and_rest(rest) {
        ("from", range) => between(range)?,
        ("among", list) => {
            let choices = list.split(',').map(|choice| number(choice.trim()));
            Values::Among(choices.collect::<Result<_, _>>()?)
        }
        _ => return Err(Mistake::MalformedVariation),
    };
    let point = match settable(name, app) {
        Err(Mistake::Wired { name, writer }) => return Err(Mistake::VariesWired { name, writer }),
        other => other?,
    };
    check_within_range(&point, &values, app)?;
    Ok(Variation { point, values })
}

fn between(text: &str) -> Result<Values, Mistake> {
    let (from, to) = text.split_once(" to ").ok_or(Mistake::MalformedVariation)?;
    let from = number(from)?;
    let to = number(to)?;
    Ok(Values::Between { least: smaller(from, to), most: larger(from, to) })
}

/// The controller would refuse what lies outside a parameter's range.
fn check_within_range(point: &Point, values: &Values, app: &VerifiedApp) -> Result<(), Mistake> {
    let Resource::Parameter(id) = point.resource else { return Ok(()) };
    let range = app.parameters[id.index()].settings.range;
    let is_within = match values {
        Values::Between { least, most } => range.contains(*least) && range.contains(*most),
        Values::Among(choices) => choices.iter().all(|&choice| range.contains(choice)),
    };
    if is_within { Ok(()) } else { Err(Mistake::BeyondRange { name: point.name.clone(), range }) }
}

fn most_faults(text: &str) -> Result<usize, Mistake> {
    let count = text.strip_prefix("at most ").and_then(|count| count.parse().ok());
    count.ok_or(Mistake::MalformedFaults)
}
