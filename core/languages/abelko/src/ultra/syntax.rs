//! The tree that the parser builds. Where the text is wrong, parts are left out or `Missing`.

use std::collections::BTreeMap;

use plantroom_base::project::Span;
use plantroom_fieldbus::{Checksum, Framing, LineSettings};
use plantroom_model::app::Presentation;
use plantroom_vm::{Binary, Unary};

use super::lexer::Token;
use super::objects::Object;

#[derive(Debug, Default)]
pub struct Script<'a> {
    pub applications: Vec<Application<'a>>,
    pub device_types: Vec<DeviceType<'a>>,
    pub wmpro: Wmpro<'a>,
}

/// What a WMPro's file holds beside its device types.
#[derive(Debug, Default)]
pub struct Wmpro<'a> {
    /// Each with where it is first named.
    pub objects: BTreeMap<Object, Span>,
    pub definitions: Vec<Definition<'a>>,
    pub devices: Vec<DeviceInitialisation<'a>>,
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

#[derive(Debug)]
pub struct Definition<'a> {
    pub name: Name<'a>,
    /// None for a constant.
    pub object: Option<Object>,
    pub properties: Vec<Property<'a>>,
}

#[derive(Debug)]
pub struct Property<'a> {
    pub key: Name<'a>,
    pub initiator: Initiator,
    pub tokens: Vec<Token<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Initiator {
    Always,
    UnlessEdited,
    UnlessUsed,
}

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

#[derive(Debug, Default)]
pub struct Aliases<'a> {
    /// Each name, and what it stands for.
    pub list: Vec<(Name<'a>, Name<'a>)>,
    pub has_heading: bool,
    /// Where another could go.
    pub end: Span,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Application<'a> {
    pub name: Name<'a>,
    pub declarations: Vec<Declaration<'a>>,
    pub children: Vec<Child<'a>>,
    pub collections: Vec<Collection<'a>>,
    pub groups: Vec<Group<'a>>,
    pub routines: Vec<Routine<'a>>,
}

#[derive(Debug)]
pub struct Declaration<'a> {
    pub kind: ResourceKind,
    pub name: Name<'a>,
    pub alarms: Vec<Name<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ResourceKind {
    Input,
    Output,
    Channel,
    Parameter,
    Curve,
    Calendar,
}

/// A sub-application: `Loop;` or `Loop : Pid;`.
#[derive(Debug)]
pub struct Child<'a> {
    pub name: Name<'a>,
    pub application: Name<'a>,
}

#[derive(Debug)]
pub struct Routine<'a> {
    pub name: Name<'a>,
    pub kind: RoutineKind,
    pub aliases: Aliases<'a>,
    pub variables: Vec<Name<'a>>,
    pub buffers: Vec<(Name<'a>, Expression<'a>)>,
    pub body: Vec<Statement<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RoutineKind {
    EveryTick,
    WhenCalled,
    /// A WMPro's, which may also assign parameters.
    Procedure,
}

#[derive(Debug)]
pub struct Collection<'a> {
    pub name: Name<'a>,
    pub fields: Vec<(Name<'a>, FieldKind)>,
    pub instances: Vec<Instance<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldKind {
    Input,
    Output,
    Private,
}

#[derive(Debug)]
pub struct Instance<'a> {
    pub name: Name<'a>,
    pub bindings: Vec<(Name<'a>, Path<'a>)>,
}

#[derive(Debug)]
pub struct Group<'a> {
    pub name: Name<'a>,
    pub over: Option<Population<'a>>,
    pub most: Option<Expression<'a>>,
    /// None selects all.
    pub select: Option<Expression<'a>>,
    /// In a WMPro's: what its devices' names start with, which may be nothing. Its iterators see their telegrams.
    pub prefix: Option<&'a str>,
    pub sort: Option<Expression<'a>>,
    pub iterators: Vec<Routine<'a>>,
}

#[derive(Debug)]
pub enum Population<'a> {
    Collection(Name<'a>),
    Devices(Name<'a>),
}

#[derive(Debug, Default)]
pub struct DeviceType<'a> {
    pub name: Name<'a>,
    pub title: &'a str,
    pub type_id: Option<&'a str>,
    pub framing: Framing,
    pub values: Vec<DeviceValue<'a>>,
    pub line: LineSettings,
    pub gap: u16,
    pub checksum: Checksum,
    pub telegrams: Vec<Telegram<'a>>,
    /// For a WMShare type: what the other controller calls each of `values`.
    pub keys: Vec<&'a str>,
    pub scheduler: Option<Vec<Statement<'a>>>,
}

#[derive(Debug)]
pub struct DeviceValue<'a> {
    pub name: Name<'a>,
    pub kind: FieldKind,
    pub presentation: Presentation,
}

/// For an `AEADEVICE`, `answer` reads its message and `question` builds the acknowledgement.
#[derive(Debug)]
pub struct Telegram<'a> {
    pub name: Name<'a>,
    pub question: Vec<Statement<'a>>,
    pub answer: Vec<Statement<'a>>,
    pub sizes: (u16, u16),
    pub timeout_ms: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    ToFrame,
    FromFrame,
}

#[derive(Debug)]
pub enum Statement<'a> {
    /// `DATA[n] := x;` or `DATA[n] = x;`
    Data {
        span: Span,
        index: Expression<'a>,
        operator: Assignment,
        value: Expression<'a>,
    },
    /// `DATA[n] <- TYPE(…);` or `DATA[n] -> TYPE(…);`
    Transfer {
        span: Span,
        index: Expression<'a>,
        direction: Direction,
        data_type: Name<'a>,
        body: Vec<Statement<'a>>,
    },
    Assign {
        target: Path<'a>,
        operator: Assignment,
        operator_span: Span,
        value: Expression<'a>,
    },
    If {
        branches: Vec<(Expression<'a>, Vec<Statement<'a>>)>,
        otherwise: Vec<Statement<'a>>,
    },
    /// `CALL(Sub);`, `PRINT("x");`, `Window.CLEAR;` and the like.
    Invoke(Reference<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assignment {
    /// `:=`
    Variable,
    /// `<-`
    Channel,
    /// `=`, which checks a frame's byte, and is otherwise a slip.
    Equals,
}

#[derive(Debug)]
pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind<'a> {
    Number(f64),
    Text(&'a str),
    Reference(Reference<'a>),
    /// `RWORD[3]`
    Indexed(Name<'a>, Box<Expression<'a>>),
    Unary(Unary, Box<Expression<'a>>),
    /// Operators applied from left to right. A list, so that a long sum is not a deep tree.
    Chain(Box<Expression<'a>>, Vec<(Binary, Expression<'a>)>),
    Missing,
}

/// A name, with or without arguments.
#[derive(Debug)]
pub struct Reference<'a> {
    pub path: Path<'a>,
    pub arguments: Vec<Expression<'a>>,
    pub span: Span,
}

/// `Forward.Low.BLOCKED`
#[derive(Debug)]
pub struct Path<'a> {
    pub first: Name<'a>,
    pub rest: Vec<Name<'a>>,
}

impl DeviceType<'_> {
    pub fn is_called(&self, name: &str) -> bool {
        self.name.text == name || self.title == name || self.type_id == Some(name)
    }
}

impl<'a> Path<'a> {
    pub fn span(&self) -> Span {
        self.first.span.to(self.rest.last().unwrap_or(&self.first).span)
    }

    pub fn names(&self) -> impl Iterator<Item = &Name<'a>> {
        std::iter::once(&self.first).chain(&self.rest)
    }
}

impl std::fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.names().map(|name| name.text).collect::<Vec<_>>().join("."))
    }
}

impl<'a> Expression<'a> {
    /// The name, where the expression is nothing more.
    pub fn as_path(&self) -> Option<&Path<'a>> {
        match &self.kind {
            ExpressionKind::Reference(r) if r.arguments.is_empty() => Some(&r.path),
            _ => None,
        }
    }
}
