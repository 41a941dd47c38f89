//! What a project's WMPro files say that a compiled app no longer has, for the parameter API. Nothing is compiled.

use std::collections::BTreeMap;

use plantroom_base::project::File;
use plantroom_fieldbus::Framing;

use super::objects::Object;
use super::parser;
use super::syntax::Definition;
use crate::dialect::Dialect;
use crate::script::lexer::{TokenKind, lex_quietly};
use crate::script::syntax::DeviceType;

#[derive(Debug, Default)]
pub struct Outline {
    pub paths: Vec<String>,
    /// What the application script gives after `NAME`, `INFO`, `VERSION` and `SWREQ`, by those words.
    pub heading: BTreeMap<String, String>,
    pub types: Vec<NumberedType>,
    /// Of the devices that a `DEVICE` sets up.
    pub device_titles: BTreeMap<Object, String>,
    /// Each alarm's `ACTIONCHANNEL`.
    pub action_channels: BTreeMap<Object, Object>,
}

/// A device type that has a `TYPEID`.
#[derive(Debug)]
pub struct NumberedType {
    pub id: u16,
    pub title: String,
    pub path: String,
    pub framing: Framing,
    /// For a WMShare type.
    pub keys: Vec<String>,
}

impl Outline {
    /// Looks at those of `files` whose names make them a WMPro's.
    pub fn of<'a>(files: impl Iterator<Item = File<'a>>) -> Self {
        let mut outline = Self::default();
        for file in files.filter(|file| is_script(file.path)) {
            let tree = parser::parse(file).tree;
            outline.paths.push(file.path.to_owned());
            outline.read_heading(file.text);
            outline.read_action_channels(&tree.script.definitions);
            for device in &tree.script.devices {
                outline.device_titles.insert(device.object, device.title.to_owned());
            }
            for model in &tree.device_types {
                outline.types.extend(NumberedType::of(model, file.path));
            }
        }
        outline
    }

    fn read_heading(&mut self, text: &str) {
        let tokens = lex_quietly(text);
        let Some(end) = tokens.iter().position(|token| token.text == "DEFINITIONS") else { return };
        let mut word = None;
        for token in &tokens[..end] {
            let value = match token.kind {
                TokenKind::Word => {
                    word = Some(token.text);
                    continue;
                }
                TokenKind::Text(text) => text,
                TokenKind::Number(_) => token.text,
                _ => continue,
            };
            if let Some(word) = word.take() {
                self.heading.insert(word.to_owned(), value.to_owned());
            }
        }
    }

    fn read_action_channels(&mut self, definitions: &[Definition]) {
        let defined_as =
            |name: &str| definitions.iter().find(|known| known.name.text == name)?.object;
        for definition in definitions {
            for property in &definition.properties {
                let mut names = property.tokens.iter().map(|token| token.text);
                if property.key.text == "ACTIONCHANNEL"
                    && let Some(alarm) = definition.object
                    && let Some(channel) =
                        names.find_map(|name| Object::named(name).or(defined_as(name)))
                {
                    self.action_channels.insert(alarm, channel);
                }
            }
        }
    }
}

/// Whether a file's name makes it a WMPro's script.
pub fn is_script(path: &str) -> bool {
    Dialect::of_path(path) == Some(Dialect::Wmpro)
}

impl NumberedType {
    fn of(model: &DeviceType, path: &str) -> Option<Self> {
        Some(Self {
            id: model.type_id?.parse().ok()?,
            title: model.title.to_owned(),
            path: path.to_owned(),
            framing: model.framing,
            keys: model.keys.iter().map(|&key| key.to_owned()).collect(),
        })
    }
}
