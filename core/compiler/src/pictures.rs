//! The project's pictures: checks what they name, finds each symbol's alarms, and records the channels on show.
//!
//! Nothing here gives an error, and nothing here changes the code.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Project, Spanned};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, ChannelId, MAX_RECORDED, Picture, PictureLink, Resource, Symbol};
use plantroom_model::manifest::picture::PictureFile;

use crate::graphics;
use crate::names::Names;

/// The names of the alarms that watch each channel.
type Watchers = BTreeMap<ChannelId, Vec<String>>;

/// It comes after the summaries, which links lead to, and after all that must be recorded has been counted.
pub fn add_pictures(project: &Project, builder: &mut Builder, names: &Names) {
    let mut warnings = Vec::new();
    let mut files = read_all(project, &mut warnings);
    files.sort_by_key(|file| file.order);
    let watchers = watchers_of(&builder.app);
    for PictureFile { mut picture, mentions, .. } in files {
        for value in &mentions.values {
            names.resolve_or_report(value, Code::WrongPicture, builder);
        }
        for page in &mentions.pages {
            warnings.extend(check_page(page, project, &builder.app));
        }
        for path in &mentions.graphics {
            warnings.extend(graphics::check_named(project, path));
        }
        for symbol in &mut picture.symbols {
            resolve_values(symbol, names, &watchers);
        }
        builder.app.pictures.push(picture);
    }
    give_links_their_alarms(&mut builder.app.pictures);
    record_shown_channels(&mut builder.app, names);
    for warning in warnings {
        builder.report(warning);
    }
}

/// Each place where a picture names a value, for the editor's navigation and for renaming.
pub fn named_values(project: &Project) -> impl Iterator<Item = Spanned<String>> {
    read_all(project, &mut Vec::new()).into_iter().flat_map(|file| file.mentions.values)
}

fn read_all(project: &Project, warnings: &mut Vec<Diagnostic>) -> Vec<PictureFile> {
    let files = project.iter().filter(|file| Picture::owns_path(file.path));
    files.filter_map(|file| PictureFile::read(file, warnings)).collect()
}

fn watchers_of(app: &App) -> Watchers {
    let mut watchers = Watchers::new();
    for alarm in &app.alarms {
        if let Some(channel) = alarm.channel {
            watchers.entry(channel).or_default().push(alarm.name.clone());
        }
    }
    watchers
}

/// The warning for a link that leads to no page.
pub fn check_page(page: &Spanned<String>, project: &Project, app: &App) -> Option<Diagnostic> {
    let paths = project.iter().map(|file| file.path).filter(|path| Picture::owns_path(path));
    let titles = app.summaries.iter().map(|summary| summary.title.as_str());
    let pages: Vec<&str> = paths.chain(titles).collect();
    if pages.contains(&page.value.as_str()) {
        return None;
    }
    let message = format!("there is no picture or summary `{}`", page.value);
    let unknown = Diagnostic::new(Code::WrongPicture, page.span, message)
        .help("a link leads to a picture's file, or to a summary's title");
    Some(unknown.suggest_quoted(&page.value, pages))
}

/// A client knows no aliases, so each value gets its own name. One that is unknown stays, and shows as missing.
fn resolve_values(symbol: &mut Symbol, names: &Names, watchers: &Watchers) {
    let mut alarms = BTreeSet::new();
    for name in symbol.values_mut() {
        let Some(point) = names.find(name) else { continue };
        name.clone_from(&point.name);
        match point.resource {
            Resource::Alarm(_) => alarms.extend([point.name.clone()]),
            Resource::Channel(id) => alarms.extend(watchers.get(&id).cloned().unwrap_or_default()),
            _ => {}
        }
    }
    alarms.extend(symbol.alarm.clone());
    symbol.alarms = alarms.into_iter().collect();
}

/// So a fault on another picture can be found from an overview.
fn give_links_their_alarms(pictures: &mut [Picture]) {
    let mut alarms_by_path = BTreeMap::new();
    for picture in pictures.iter() {
        let alarms = picture.symbols.iter().flat_map(|symbol| symbol.alarms.iter().cloned());
        alarms_by_path.insert(picture.path.clone(), alarms.collect::<BTreeSet<_>>());
    }
    for symbol in pictures.iter_mut().flat_map(|picture| &mut picture.symbols) {
        if let Some(PictureLink::Picture(path)) = &symbol.link
            && let Some(alarms) = alarms_by_path.get(path)
        {
            symbol.alarms = alarms.iter().cloned().collect();
        }
    }
}

/// A tap opens a value's trend, so that needs a past. Pictures take only the room that the project has left.
fn record_shown_channels(app: &mut App, names: &Names) {
    let mut recorded = app.channels.iter().filter(|channel| channel.is_recorded()).count();
    let symbols = app.pictures.iter().flat_map(|picture| &picture.symbols);
    for point in symbols.flat_map(Symbol::values).filter_map(|name| names.find(name)) {
        let Resource::Channel(id) = point.resource else { continue };
        let channel = &mut app.channels[id.index()];
        if recorded < MAX_RECORDED && !channel.is_recorded() {
            channel.settings.history = true;
            recorded += 1;
        }
    }
}
