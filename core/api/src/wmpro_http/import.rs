//! Makes a project of a WMPro's `backup.par` and its scripts, by putting the backup into a project of the scripts.

use std::collections::BTreeMap;

use plantroom_abelko::wmpro::outline::is_script;
use plantroom_assist::edit::Edit;
use plantroom_base::project::{MANIFEST, has_extension};
use plantroom_base::time::{WallTime, ZoneRules};
use plantroom_compiler::Project;
use plantroom_formats::compile;
use plantroom_model::app::ConnectionKind;

use super::cells::one_number;
use super::error::{ImportError, WriteError};
use super::gather::Gathering;
use super::in_use::{Author, leave_out_unused};
use super::item::{Item, Kind};
use super::lines::Lines;
use super::numbers::{IN_MANUALS_ORDER, channel};
use super::parameters::Manner;
use super::rehearsal::Rehearsal;
use super::skipped::{LeftOut, Skipped};
use super::view::View;
use crate::target::Target;

const PROGRAM: &str = "WMPro";
const FOLDER: &str = "wmpro";

/// Stands in for the scripts where there are none, or none that compile.
const EMPTY_SCRIPT: (&str, &str) =
    ("wmpro/userscript.gps", "% The controller's scripts go in this folder.\n");

/// Only a script can name a terminal.
const TERMINALS: &str = "wmpro/terminals.gps";

/// What a backup does not say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ImportChoices {
    /// Each script's file name, with its text.
    pub scripts: Vec<(String, String)>,
    /// With an empty one, the project's clock is UTC.
    pub time_zone: String,
}

/// A new project, and what its owner should know.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub project: Project,
    /// How many lines are in the project, for at least one object.
    pub applied: usize,
    pub left_out: Vec<LeftOut>,
    /// How many lines could not even be read.
    pub unread: usize,
    /// What is still to be done or checked, each as a sentence.
    pub notes: Vec<String>,
}

/// Whether a file's name makes it a WMPro's backup.
pub fn is_backup(path: &str) -> bool {
    has_extension(path, &["par"])
}

pub fn import(backup: &str, choices: &ImportChoices) -> Result<Import, ImportError> {
    let lines = Lines::parse(backup)?;
    if lines.sound.is_empty() {
        return Err(ImportError::NoParameters);
    }
    let mut notes = Vec::new();
    let scripts = scripts_in_folder(choices)?;
    let mut project = bare_project(choices, &mut notes)?;
    let has_sound_scripts = add_if_sound(&mut project, &scripts, &mut notes);
    let without_terminals = start(&project)?;
    let view = View::new(&without_terminals, "")?;
    let terminals = terminal_script(&view, &gather(&view, &lines));
    if !terminals.is_empty() {
        project.files.insert(TERMINALS.to_owned(), terminals);
    }

    // Terminals that do not compile are listed as left out, as those of a running app are.
    let target = start(&project).unwrap_or_else(|_| without_terminals.clone());
    let view = View::new(&target, "")?;
    let mut gathering = gather(&view, &lines);
    if lines.are_from_wmpro {
        notes.extend(check_function_numbers(&view, &mut gathering));
    }
    let rehearsal = Rehearsal::run(&view, gathering, Manner::Import)?;
    let mut project = rehearsal.target.image.project();
    if !has_sound_scripts && !scripts.is_empty() {
        project.files.remove(EMPTY_SCRIPT.0);
        project.files.extend(scripts);
    }
    notes.extend(remaining_work(&View::new(&rehearsal.target, "")?));
    let applied = lines.count_applied(&rehearsal.skipped);
    let unread =
        lines.skipped.iter().filter(|entry| matches!(entry.reason, WriteError::Malformed)).count();
    let skipped: Vec<Skipped> = [lines.skipped, rehearsal.skipped].concat();
    Ok(Import { project, applied, left_out: LeftOut::by_reason(&skipped), unread, notes })
}

fn gather<'a>(view: &'a View<'a>, lines: &Lines) -> Gathering<'a> {
    let mut gathering = Gathering::of(view, &lines.sound, Manner::Import);
    leave_out_unused(view, &mut gathering, Author::of(lines));
    gathering
}

/// Each under a name that makes it a WMPro's, and that a project may have.
fn scripts_in_folder(choices: &ImportChoices) -> Result<BTreeMap<String, String>, ImportError> {
    let mut scripts = BTreeMap::new();
    for (path, text) in &choices.scripts {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path).trim_start_matches('.');
        let name = name.replace(
            |character: char| !character.is_alphanumeric() && !".-_".contains(character),
            "_",
        );
        let extension = if is_script(&name) { "" } else { ".gps" };
        if scripts.insert(format!("{FOLDER}/{name}{extension}"), text.clone()).is_some() {
            return Err(ImportError::SameName(name));
        }
    }
    Ok(scripts)
}

fn bare_project(choices: &ImportChoices, notes: &mut Vec<String>) -> Result<Project, ImportError> {
    let mut edit = Edit::new_project(PROGRAM);
    match choices.time_zone.trim() {
        "" => notes.push(
            "The calendars follow UTC until you set `timezone` in plantroom.toml.".to_owned(),
        ),
        zone if ZoneRules::named(zone).is_some() => edit.set(&[], "timezone", zone),
        zone => return Err(ImportError::UnknownZone(zone.to_owned())),
    }
    edit.set(&["programs", PROGRAM], "source", FOLDER);
    Ok(Project::of([(MANIFEST, edit.text().as_str()), EMPTY_SCRIPT]))
}

/// Settings can only be tried on a project that compiles.
fn add_if_sound(
    project: &mut Project,
    scripts: &BTreeMap<String, String>,
    notes: &mut Vec<String>,
) -> bool {
    if scripts.is_empty() {
        notes.push(format!(
            "A backup holds no scripts. Put appscript.gps and userscript.gps in the folder {FOLDER}, or import again \
             with them."
        ));
        return false;
    }
    let mut with_scripts = project.clone();
    with_scripts.files.remove(EMPTY_SCRIPT.0);
    with_scripts.files.extend(scripts.clone());
    if let Err(ImportError::DoesNotCompile(error)) = start(&with_scripts) {
        notes.push(format!(
            "The scripts have errors, so the settings were imported without them. Mend them and import again. The \
             first is: {error}."
        ));
        return false;
    }
    *project = with_scripts;
    true
}

fn start(project: &Project) -> Result<Target, ImportError> {
    let compilation = compile(project);
    let Some(image) = compilation.image else {
        let first_error = compilation.diagnostics.into_iter().find(|found| found.is_error());
        return Err(ImportError::DoesNotCompile(
            first_error.map(|error| error.message).unwrap_or_default(),
        ));
    };
    Ok(Target::new(image, WallTime(0)))
}

fn written_code(gathering: &Gathering, item: Item, number: u16) -> Option<u16> {
    gathering.items.get(&item)?.written.values.get(&number)?.concat().parse().ok()
}

/// A `DEFINE` for each channel that the backup connects to a terminal, where the scripts connect it to nothing.
fn terminal_script(view: &View, gathering: &Gathering) -> String {
    let mut text = String::new();
    for item in Kind::Channel.items() {
        let code = written_code(gathering, item, channel::CONNECTION_TYPE);
        let is_terminal =
            |kind: ConnectionKind| Some(kind.number()) == code && kind != ConnectionKind::Channel;
        if let Some((word, _)) =
            ConnectionKind::NAMES.into_iter().find(|&(_, kind)| is_terminal(kind))
            && let Some(number) = written_code(gathering, item, channel::CONNECTION_NUMBER)
            && view.values(channel::CONNECTION_TYPE, item) == Some(one_number(0))
        {
            let channel = item.number;
            text += &format!(
                "DEFINE Terminal_{channel} AS CHANNEL[{channel}] SOURCE <- {word}[{number}]; END;\n"
            );
        }
    }
    text
}

/// The manual gives the functions no numbers. Where the scripts show that the backup counts them in the manual's order,
/// they are read so. Returns what the user must check.
fn check_function_numbers(view: &View, gathering: &mut Gathering) -> Option<String> {
    let in_manuals_order =
        |code: u16| IN_MANUALS_ORDER.get(usize::from(code).checked_sub(1)?).copied();
    let mut codes = Vec::new();
    let mut evidence = 0;
    for item in Kind::Channel.items() {
        let Some(code @ 1..) = written_code(gathering, item, channel::FUNCTION) else { continue };
        let of_script = view.values(channel::FUNCTION, item);
        evidence += i32::from(of_script == in_manuals_order(code).map(one_number));
        evidence -= i32::from(of_script == Some(one_number(code)));
        codes.push((item, code));
    }
    let mut unconfirmed = Vec::new();
    for (item, code) in codes {
        let meant =
            one_number(if evidence > 0 { in_manuals_order(code).unwrap_or(code) } else { code });
        if view.values(channel::FUNCTION, item).as_ref() != Some(&meant) {
            unconfirmed.push(item.number.to_string());
        }
        gathering.items.entry(item).or_default().written.values.insert(channel::FUNCTION, meant);
    }
    if unconfirmed.is_empty() {
        return None;
    }
    Some(format!(
        "The manual does not number the maths functions, so compare these channels' with the WMPro's: {}.",
        unconfirmed.join(", ")
    ))
}

fn remaining_work(view: &View) -> Vec<String> {
    let mut notes = Vec::new();
    let is_terminal = |kind| {
        !matches!(kind, ConnectionKind::Channel | ConnectionKind::System | ConnectionKind::Led)
    };
    let mut connections = view.app().channels.iter().filter_map(|channel| channel.connection);
    if connections.any(|connection| is_terminal(connection.kind)) {
        notes.push(
            "A gateway has no terminals. The porting report lists the channels to wire to devices."
                .to_owned(),
        );
    }
    if Kind::Summary.items().chain(Kind::Overview.items()).any(|item| view.flags(item) != 0) {
        notes.push(
            "Summaries and overviews have only their names. Fill them in the IDE.".to_owned(),
        );
    }
    notes
}
