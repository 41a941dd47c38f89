//! Adding and reconnecting the aliases of a WMPro script's routines, as its editor's table does.

use plantroom_base::project::{File, FileId};

use super::objects::{Class, Object};
use super::parser;
use crate::dialect::Dialect;

#[derive(Clone, Debug, PartialEq)]
pub struct RoutineAliases {
    pub routine: String,
    pub aliases: Vec<Alias>,
    /// The byte where another goes, and whether `ALIAS` must go with it.
    end: usize,
    has_heading: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Alias {
    pub name: String,
    pub target: String,
    pub comment: String,
    place: std::ops::Range<usize>,
}

/// For each routine and iterator.
pub fn aliases(text: &str) -> Vec<RoutineAliases> {
    let (script, _) = parser::parse(File { id: FileId(0), path: "", text }, Dialect::Wmpro);
    let iterators = script.wmpro.groups.iter().flat_map(|group| &group.iterators);
    let routines = script.wmpro.routines.iter().map(|(_, routine)| routine).chain(iterators);
    let described = |routine: &super::syntax::Routine| {
        let alias = |(name, target): &(super::syntax::Name, super::syntax::Name)| Alias {
            name: name.text.to_owned(),
            target: target.text.to_owned(),
            comment: super::comment_on(text, name.span.start as usize),
            place: target.span.range(),
        };
        let aliases = &routine.aliases;
        RoutineAliases {
            routine: routine.name.text.to_owned(),
            aliases: aliases.list.iter().map(alias).collect(),
            end: aliases.end.start as usize,
            has_heading: aliases.has_heading,
        }
    };
    routines.map(described).collect()
}

/// What an alias can stand for: those of the kind of `like`, or else all.
pub fn targets(like: &str) -> Vec<&'static str> {
    let classes =
        [Class::Channel, Class::Parameter, Class::Alarm, Class::Curve, Class::Calendar].into_iter();
    classes
        .filter(|&class| Object::named(like).is_none_or(|like| like.class == class))
        .flat_map(Class::objects)
        .map(Object::name)
        .collect()
}

impl RoutineAliases {
    /// Where it is in its file.
    pub fn place(&self) -> usize {
        self.end
    }

    /// `text` with each alias's new target, and with one more where `added` has a name and a target.
    pub fn rewrite(
        &self,
        text: &str,
        targets: &[String],
        added: Option<(&str, &str)>,
    ) -> Result<String, String> {
        let mut text = text.to_owned();
        if let Some((name, target)) = added {
            super::check_name(name)?;
            // After the line's comment, unless more of the routine stands on that line.
            let rest = text[self.end..].split('\n').next().unwrap_or_default();
            let end = self.end + if rest.trim_start().starts_with('%') { rest.len() } else { 0 };
            text.insert_str(
                end,
                &format!("{}\n  {name} = {target};", if self.has_heading { "" } else { "\nALIAS" }),
            );
        }
        self.aliases
            .iter()
            .zip(targets)
            .rev()
            .for_each(|(alias, target)| text.replace_range(alias.place.clone(), target));
        Ok(text)
    }
}
