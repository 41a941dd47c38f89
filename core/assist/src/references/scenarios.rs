//! The names in scenarios, and in the headings of the tables that those read.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_compiler::Project;
use plantroom_model::app::Points;
use plantroom_scenario::{files, names_in, starts_scenario, tables};

use super::fate::{Fate, Judge};

/// What may stand on either side of a heading in a table.
const CELL_ENDS: [char; 7] = [',', ';', '\t', '|', '"', '\r', '\n'];

/// A scenario that names something that is gone becomes a comment as a whole: with only some of its lines, it could
/// pass without testing anything. `points` are the values as they were named before.
pub fn follow_in_scenarios(project: &mut Project, points: &Points, judge: Judge) {
    let mut followed = BTreeMap::new();
    let mut table_paths = BTreeSet::new();
    for file in files(project) {
        followed.insert(file.path.to_owned(), follow_in_file(file.text, judge));
        table_paths.extend(tables(file.path, file.text));
    }
    for table in project.iter().filter(|file| table_paths.contains(file.path)) {
        followed.insert(table.path.to_owned(), follow_in_table(table.text, points, judge));
    }
    project.files.extend(followed);
}

fn follow_in_file(text: &str, judge: Judge) -> String {
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let first_scenario = lines.iter().position(|line| starts_scenario(line)).unwrap_or(lines.len());
    // Each rule stands alone.
    let rules = lines[..first_scenario].chunks(1);
    let scenarios = lines[first_scenario..].chunk_by(|_, next| !starts_scenario(next));
    let mut followed = String::new();
    for lines in rules.chain(scenarios) {
        match lines.iter().map(|line| follow_in_line(line, judge)).collect::<Option<String>>() {
            Some(text) => followed += &text,
            None => followed.extend(lines.iter().map(|line| as_comment(line))),
        }
    }
    followed
}

/// None where it names something that is gone.
fn follow_in_line(line: &str, judge: Judge) -> Option<String> {
    let mut followed = line.to_owned();
    // From the end, so that the names still to come keep their places.
    for place in names_in(line).into_iter().rev() {
        match judge(&line[place.clone()]) {
            Fate::Kept => {}
            Fate::Renamed(name) => followed.replace_range(place, &name),
            Fate::Gone => return None,
        }
    }
    Some(followed)
}

fn as_comment(line: &str) -> String {
    let is_code = !line.trim().is_empty() && !line.trim_start().starts_with('#');
    if is_code { format!("# {line}") } else { line.to_owned() }
}

/// A heading may name its value in another letter case, and with a unit after it. The column of a value that is
/// gone stays.
fn follow_in_table(text: &str, points: &Points, judge: Judge) -> String {
    let by_lower_case: BTreeMap<_, _> =
        points.names().map(|name| (name.to_lowercase(), name)).collect();
    let mut followed = String::new();
    for piece in text.split_inclusive(CELL_ENDS) {
        let cell = piece.trim_end_matches(CELL_ENDS).split_whitespace().next().unwrap_or_default();
        let name = match points.find(cell) {
            Some(_) => Some(cell),
            None => by_lower_case.get(&cell.to_lowercase()).copied(),
        };
        match name.map(judge) {
            Some(Fate::Renamed(new)) => followed += &piece.replacen(cell, &new, 1),
            _ => followed += piece,
        }
    }
    followed
}
