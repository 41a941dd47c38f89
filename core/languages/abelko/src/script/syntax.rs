//! The tree that the parser builds and that is then lowered. It borrows its names from the file's text.
//!
//! Where the text is wrong, parts are left out or `Missing`, and the fault has been reported.

use plantroom_base::project::Span;
use plantroom_fieldbus::{Checksum, Framing, LineSettings};
use plantroom_model::app::Presentation;
use plantroom_vm::{Binary, Unary};

use super::lexer::Token;
use crate::dialect::Dialect;

/// What one file offers to the rest of its project.
#[derive(Debug, Default)]
pub struct Script<'a> {
    pub applications: Vec<Application<'a>>,
    pub device_types: Vec<DeviceType<'a>>,
}

/// A name, and where it is written. It is empty where the parser could not read it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// `APPLICATION … END APPLICATION;`
#[derive(Debug, Default)]
pub struct Application<'a> {
    pub name: Name<'a>,
    pub declarations: Vec<Declaration<'a>>,
    pub children: Vec<Child<'a>>,
    pub collections: Vec<Collection<'a>>,
    pub groups: Vec<Group<'a>>,
    pub routines: Vec<Routine<'a>>,
}

/// One of an application's resources, like `Supply ALARMS Low, High;` under `INPUTS`.
#[derive(Debug)]
pub struct Declaration<'a> {
    pub kind: ResourceKind,
    pub name: Name<'a>,
    pub alarms: Vec<Name<'a>>,
}

/// The section that a resource is declared in.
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

/// A routine, a subroutine, a procedure or an iterator.
#[derive(Debug)]
pub struct Routine<'a> {
    pub name: Name<'a>,
    pub kind: RoutineKind,
    pub aliases: Aliases<'a>,
    pub variables: Vec<Name<'a>>,
    /// Each with its size.
    pub buffers: Vec<(Name<'a>, Expression<'a>)>,
    pub body: Vec<Statement<'a>>,
}

/// When a routine runs, and what it may assign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RoutineKind {
    EveryTick,
    WhenCalled,
    /// A WMPro's, which may also assign parameters.
    Procedure,
}

/// A routine's `ALIAS` section.
#[derive(Debug, Default)]
pub struct Aliases<'a> {
    /// Each name, and what it stands for.
    pub list: Vec<(Name<'a>, Name<'a>)>,
    pub has_heading: bool,
    /// Where another could go.
    pub end: Span,
}

/// `COLLECTION`: like things, with the same fields.
#[derive(Debug)]
pub struct Collection<'a> {
    pub name: Name<'a>,
    pub fields: Vec<(Name<'a>, FieldKind)>,
    pub instances: Vec<Instance<'a>>,
}

/// Who writes a field of a collection or a value of a device. A device's `PARAMETER` is an input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldKind {
    Input,
    Output,
    Private,
}

/// One member of a collection, with what each of its fields stands for.
#[derive(Debug)]
pub struct Instance<'a> {
    pub name: Name<'a>,
    pub bindings: Vec<(Name<'a>, Path<'a>)>,
}

/// `GROUP`: a selection of a collection's members or of a type's devices.
#[derive(Debug)]
pub struct Group<'a> {
    pub name: Name<'a>,
    pub over: Option<Population<'a>>,
    /// The number after `MAX`.
    pub most: Option<Expression<'a>>,
    /// None selects all.
    pub select: Option<Expression<'a>>,
    /// In a WMPro's: what its devices' names start with, which may be nothing. Its iterators see their telegrams.
    pub prefix: Option<&'a str>,
    pub sort: Option<Expression<'a>>,
    pub iterators: Vec<Routine<'a>>,
}

/// What a group selects from.
#[derive(Debug)]
pub enum Population<'a> {
    Collection(Name<'a>),
    Devices(Name<'a>),
}

/// `DEVICETYPE`, `AEADEVICE` or `WMSHAREDEVICE`: how to talk to one model of device.
#[derive(Debug, Default)]
pub struct DeviceType<'a> {
    /// That of its file.
    pub dialect: Dialect,
    pub name: Name<'a>,
    pub title: &'a str,
    /// By language code.
    pub title_translations: Vec<(String, String)>,
    pub type_id: Option<&'a str>,
    pub framing: Framing,
    pub values: Vec<DeviceValue<'a>>,
    pub line: LineSettings,
    /// `CHRGAPTIMEOUT`: the silence that ends a frame.
    pub gap: u16,
    pub checksum: Checksum,
    pub telegrams: Vec<Telegram<'a>>,
    /// For a WMShare type: what the other controller calls each of `values`.
    pub keys: Vec<&'a str>,
    pub scheduler: Option<Vec<Statement<'a>>>,
}

/// A device's `PARAMETER`, `PUBLIC` or `PRIVATE` value.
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
    /// What `NAMED` gives, with its translations.
    pub title: Presentation,
    pub question: Vec<Statement<'a>>,
    pub answer: Vec<Statement<'a>>,
    /// The least and the most bytes that an answer has.
    pub sizes: (u16, u16),
    pub timeout_ms: u32,
}

/// Which way a [`Statement::Transfer`] moves its value.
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

/// The operator that an assignment is written with. Whether it suits its target shows when it is lowered.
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

impl<'a> DeviceType<'a> {
    /// The values that are declared under `PARAMETER`.
    pub fn parameter_names(&self) -> impl Iterator<Item = &'a str> {
        let parameters = self.values.iter().filter(|value| value.kind == FieldKind::Input);
        parameters.map(|value| value.name.text)
    }

    /// A type goes by its name, its title and its `TYPEID`.
    pub fn is_called(&self, name: &str) -> bool {
        self.name.text == name || self.title == name || self.type_id == Some(name)
    }
}

impl<'a> Path<'a> {
    /// A path with no dot in it.
    pub fn of(name: Name<'a>) -> Self {
        Self { first: name, rest: Vec::new() }
    }

    pub fn span(&self) -> Span {
        self.first.span.to(self.rest.last().unwrap_or(&self.first).span)
    }
}

impl std::fmt::Display for Path<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.first.text)?;
        for name in &self.rest {
            write!(formatter, ".{}", name.text)?;
        }
        Ok(())
    }
}

impl<'a> Expression<'a> {
    /// The name, where the expression is nothing more.
    pub fn as_path(&self) -> Option<&Path<'a>> {
        match &self.kind {
            ExpressionKind::Reference(reference) if reference.arguments.is_empty() => {
                Some(&reference.path)
            }
            _ => None,
        }
    }
}

impl<'a> From<Token<'a>> for Name<'a> {
    fn from(token: Token<'a>) -> Self {
        Self { text: token.text, span: token.span }
    }
}
