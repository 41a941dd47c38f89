//! The parts of the tree that only a WMPro's files have.

use std::collections::BTreeMap;

use plantroom_base::project::Span;

use super::objects::Object;
use crate::script::lexer::Token;
use crate::script::syntax::{Group, Name, Routine};

/// What a WMPro's file holds beside its device types.
#[derive(Debug, Default)]
pub struct WmproScript<'a> {
    /// Each with where it is first named.
    pub objects: BTreeMap<Object, Span>,
    pub definitions: Vec<Definition<'a>>,
    pub devices: Vec<DeviceInitialisation<'a>>,
    /// Where a range of automatic devices has been passed over.
    pub device_ranges: Vec<Span>,
    pub groups: Vec<Group<'a>>,
    pub routines: Vec<(Stage, Routine<'a>)>,
}

/// When a routine runs. Those from `Application` on run every second, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Called,
    Boot,
    Application,
    User(u8),
}

/// `DEFINE Name AS …`: a name for a constant or an object, and the object's settings.
#[derive(Debug)]
pub struct Definition<'a> {
    pub name: Name<'a>,
    /// None for a constant.
    pub object: Option<Object>,
    pub properties: Vec<Property<'a>>,
}

/// One setting in a `DEFINE`. What its tokens mean depends on its key and on the names that are defined by then.
#[derive(Debug)]
pub struct Property<'a> {
    pub key: Name<'a>,
    pub initiator: Initiator,
    pub tokens: Vec<Token<'a>>,
}

/// The operator after a setting's key, which says when the setting applies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Initiator {
    /// `:=`
    Always,
    /// `<-`: unless the project file gives it.
    UnlessEdited,
    /// `=`: the same, and only in the object's first `DEFINE`.
    UnlessUsed,
}

/// `DEVICE DEV[n] …`: a device that the script itself puts on its bus.
#[derive(Debug)]
pub struct DeviceInitialisation<'a> {
    pub object: Object,
    pub span: Span,
    pub title: &'a str,
    pub type_id: Name<'a>,
    /// Each telegram's interval code.
    pub codes: Vec<(Name<'a>, u32)>,
    pub parameters: Vec<(Name<'a>, f64)>,
}

impl Property<'_> {
    /// From its key to its last token.
    pub fn span(&self) -> Span {
        self.key.span.to(self.tokens.last().map_or(self.key.span, |last| last.span))
    }
}
