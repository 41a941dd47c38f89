//! From the front ends' notes to the report: each note finds its row, and the notes of one line become one.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::{LanguageName, Span};
use plantroom_frontend::porting::{Notes, Site, State, Subject};

use super::report::{Kind, Line, Report, Topic};
use super::tables::{TableRow, Tables};
use super::wiring::Wiring;
use crate::front_ends::FrontEnds;
use crate::language::{Project, by_language_name};
use crate::places::Places;
use crate::steps;

/// Compiles `project` as a gateway would run it. Errors do not stop it: what could be read is reported.
pub fn report(project: &Project) -> Report {
    let mut report = Report::default();
    if project.validate_size().is_err() {
        report.errors = 1;
        return report;
    }
    let output = steps::compile_with_porting_notes(&by_language_name(project), FrontEnds::STANDARD);
    report.errors = output.diagnostics.iter().filter(|found| found.is_error()).count();
    let notes = output.porting.unwrap_or_default();
    let tables = Tables::of(FrontEnds::STANDARD);
    let sites = sites_by_row(&notes, &tables, &mut report.unknown_topics);

    let places = Places::of(project.clone());
    let wiring = Wiring::of(&output.app);
    for (index, known) in tables.0.iter().enumerate() {
        let Some(kind) = kind_of(known.row.state) else { continue };
        let lines = match sites.get(&index) {
            Some(sites) => lines(sites, &places, &wiring),
            None => Vec::new(),
        };
        let is_general = kind == Kind::General && notes.languages.contains(known.language);
        if is_general || !lines.is_empty() {
            report.topics.push(topic(kind, known, lines));
        }
    }
    report.topics.sort_by_key(|topic| topic.kind);
    report
}

fn sites_by_row<'n>(
    notes: &'n Notes,
    tables: &Tables,
    unknown_topics: &mut Vec<&'static str>,
) -> BTreeMap<usize, BTreeSet<&'n Site>> {
    let mut by_row = BTreeMap::<usize, BTreeSet<&Site>>::new();
    for ((language, subject), sites) in &notes.sites {
        match (tables.find(subject, language, family_of(language)), subject) {
            (Some(index), _) => by_row.entry(index).or_default().extend(sites),
            (None, Subject::Topic(topic)) => unknown_topics.push(topic),
            (None, _) => {}
        }
    }
    by_row
}

fn family_of(language: LanguageName) -> LanguageName {
    FrontEnds::STANDARD.named(language).map_or(language, |front_end| front_end.family())
}

fn kind_of(state: State) -> Option<Kind> {
    match state {
        State::Impossible => Some(Kind::Impossible),
        State::Wire => Some(Kind::Wire),
        State::Reading => Some(Kind::Reading),
        State::General => Some(Kind::General),
        State::Works | State::Own | State::Shared => None,
    }
}

/// A site in a file that comes with a language is none of the user's, and is left out.
fn lines(sites: &BTreeSet<&Site>, places: &Places, wiring: &Wiring) -> Vec<Line> {
    let mut by_line = BTreeMap::<(&str, u32), (Span, BTreeSet<&str>)>::new();
    for site in sites {
        let Some(line) = places.line_of(site.span) else { continue };
        let (_, names) = by_line.entry(line).or_insert((site.span, BTreeSet::new()));
        names.extend(site.value.as_deref());
    }
    let mut lines = Vec::new();
    for ((path, line), (first, names)) in by_line {
        let (column, text) = places.column_and_whole_line(first);
        let values = names.into_iter().map(|name| wiring.value(name)).collect();
        lines.push(Line { path: path.to_owned(), line, column, text, values });
    }
    lines
}

fn topic(kind: Kind, known: &TableRow, lines: Vec<Line>) -> Topic {
    Topic {
        kind,
        language: known.table.title,
        page: known.table.page,
        id: known.row.topic,
        title: known.row.title,
        note: without_links(&known.row.note),
        advice: without_links(&known.row.advice),
        lines,
    }
}

/// A table is written for its page, so it may have links. `[the outbox](messages.md)` becomes
/// `the outbox (see messages.md)`.
fn without_links(markdown: &str) -> String {
    let mut text = String::new();
    let mut rest = markdown;
    while let Some((before, after)) = rest.split_once("](")
        && let Some((plain, label)) = before.rsplit_once('[')
        && let Some((target, following)) = after.split_once(')')
    {
        text += plain;
        text += label;
        let page = target.split('#').next().unwrap_or_default();
        if !page.is_empty() {
            text += &format!(" (see {page})");
        }
        rest = following;
    }
    text + rest
}
