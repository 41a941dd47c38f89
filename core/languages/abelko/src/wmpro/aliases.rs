//! Adding and reconnecting the aliases of a WMPro script's routines, for the IDE's table of them.

use std::ops::Range;

use plantroom_base::project::{File, FileId};

use super::objects::{Class, Object};
use super::parser;
use crate::script::editor::comment_on;
use crate::script::name::{NameError, check_name};
use crate::script::syntax::Routine;

/// The aliases of one routine, with their places in the text that they were read from.
#[derive(Clone, Debug, PartialEq)]
pub struct RoutineAliases {
    pub routine: String,
    pub aliases: Vec<Alias>,
    /// The byte where another goes.
    end: usize,
    /// Whether the routine has the word `ALIAS` already.
    has_heading: bool,
}

/// `Name = TARGET; % comment`
#[derive(Clone, Debug, PartialEq)]
pub struct Alias {
    pub name: String,
    pub target: String,
    pub comment: String,
    /// Where the target is written.
    place: Range<usize>,
}

/// For each routine and iterator.
pub fn aliases(text: &str) -> Vec<RoutineAliases> {
    let script = parser::parse(File { id: FileId(0), path: "", text }).tree.script;
    let routines = script.routines.iter().map(|(_, routine)| routine);
    let iterators = script.groups.iter().flat_map(|group| &group.iterators);
    routines.chain(iterators).map(|routine| RoutineAliases::of(routine, text)).collect()
}

/// What an alias can stand for: those of the kind of `like`, or else all.
pub fn targets(like: &str) -> Vec<&'static str> {
    let mut classes =
        vec![Class::Channel, Class::Parameter, Class::Alarm, Class::Curve, Class::Calendar];
    if let Some(like) = Object::named(like) {
        classes.retain(|&class| class == like.class);
    }
    classes.into_iter().flat_map(Class::objects).map(Object::name).collect()
}

impl RoutineAliases {
    /// Where it is in its file.
    pub fn place(&self) -> usize {
        self.end
    }

    /// `text` with each alias's new target, and with one more where `added` has a name and a target.
    pub fn edit(
        &self,
        text: &str,
        targets: &[String],
        added: Option<(&str, &str)>,
    ) -> Result<String, NameError> {
        // The edits go from the back to the front, so that none moves the place of the next.
        let mut text = text.to_owned();
        if let Some((name, target)) = added {
            check_name(name)?;
            let heading = if self.has_heading { "" } else { "\nALIAS" };
            let place = self.place_for_another(&text);
            text.insert_str(place, &format!("{heading}\n  {name} = {target};"));
        }
        for (alias, target) in self.aliases.iter().zip(targets).rev() {
            text.replace_range(alias.place.clone(), target);
        }
        Ok(text)
    }

    fn of(routine: &Routine, text: &str) -> Self {
        let mut aliases = Vec::new();
        for (name, target) in &routine.aliases.list {
            aliases.push(Alias {
                name: name.text.to_owned(),
                target: target.text.to_owned(),
                comment: comment_on(text, name.span.start as usize),
                place: target.span.range(),
            });
        }
        Self {
            routine: routine.name.text.to_owned(),
            aliases,
            end: routine.aliases.end.start as usize,
            has_heading: routine.aliases.has_heading,
        }
    }

    /// After the line's comment, unless more of the routine stands on that line.
    fn place_for_another(&self, text: &str) -> usize {
        let rest = text[self.end..].split('\n').next().unwrap_or_default();
        if rest.trim_start().starts_with('%') { self.end + rest.len() } else { self.end }
    }
}
