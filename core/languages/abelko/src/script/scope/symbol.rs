//! What a name can stand for, and what the code in hand may do with it.

use std::collections::BTreeMap;
use std::rc::Rc;

use plantroom_base::project::Span;
use plantroom_frontend::ir::Value;
use plantroom_model::app::{
    AlarmId, App, BufferId, CalendarId, ChannelId, CurveId, Sample, Service, TelegramId,
};
use plantroom_vm::{Binary, FunctionId, Slot};

use super::builtin::Builtin;
use crate::script::syntax::{FieldKind, Name};

/// Each symbol with the place that declares it.
pub type Scope<'a> = BTreeMap<&'a str, (Symbol<'a>, Span)>;

/// What one name stands for, as seen from one place: a parent and its child have different symbols for one channel.
#[derive(Clone)]
pub enum Symbol<'a> {
    Channel {
        id: ChannelId,
        access: Access,
        alarms: Rc<Scope<'a>>,
    },
    Parameter(Slot),
    Alarm(AlarmId),
    Curve(CurveId),
    Calendar(CalendarId),
    Variable(Slot),
    Buffer(BufferId),
    Routine(FunctionId),
    Telegram(TelegramId),
    Application {
        main: FunctionId,
        members: Rc<Scope<'a>>,
    },
    Collection(Rc<MemberSet<'a>>),
    Instance(Rc<Scope<'a>>),
    Group(Rc<Scope<'a>>),
    /// One field of all of a group's members, which `select` picks out.
    Column {
        select: FunctionId,
        samples: Rc<[Sample]>,
    },
    /// A value that can only be read, once `prepare` has run.
    Reading {
        prepare: Option<FunctionId>,
        source: ValueSource,
    },
    /// A flag that is read from one place and written through a service.
    Switch {
        source: ValueSource,
        write: Service,
    },
    /// A statement like `Window.CLEAR`.
    Action(Service),
    Builtin(Builtin),
    /// Exists, but not for this reader; holds the reason.
    Private(&'static str),
    /// Its fault has been reported, so any use of it passes.
    Broken,
}

/// Where a computed value comes from.
#[derive(Clone)]
pub enum ValueSource {
    Value(Value),
    Service(Service),
    Operation(Binary, Value, Value),
}

/// What the code in hand may do to a channel.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Own,
    OwnInput,
    ChildInput,
    ChildOutput,
    /// A member's output inside an iterator, which takes `:=` too.
    Field,
    InputField,
    /// A device's `PUBLIC` value.
    DeviceValue,
    /// A device's `PARAMETER`, in its own script.
    DeviceParameter,
    /// The same, in an iterator.
    DeviceCommand,
}

/// What a group selects from: a collection's instances, or the devices of a type.
pub struct MemberSet<'a> {
    pub fields: Vec<(Name<'a>, FieldKind)>,
    pub members: Vec<Member<'a>>,
    /// A collection's instances, as a routine sees them.
    pub instances: Scope<'a>,
}

/// One instance or device of a [`MemberSet`].
#[derive(Clone)]
pub struct Member<'a> {
    /// It labels the slots that a group keeps for this member.
    pub name: String,
    /// Its fields, as an iterator sees them.
    pub fields: Rc<Scope<'a>>,
}

impl Access {
    pub fn can_write(self) -> bool {
        !matches!(
            self,
            Self::OwnInput | Self::ChildOutput | Self::InputField | Self::DeviceParameter
        )
    }
}

impl<'a> Symbol<'a> {
    /// A value that can only be read.
    pub fn reading(value: Value) -> Self {
        Self::Reading { prepare: None, source: ValueSource::Value(value) }
    }

    pub fn constant(number: f64) -> Self {
        Self::reading(Value::Constant(number))
    }

    /// A value that the runtime is asked for at each use.
    pub fn query(service: Service) -> Self {
        Self::Reading { prepare: None, source: ValueSource::Service(service) }
    }

    /// 1 while `left` equals `right`.
    pub fn equality(left: Value, right: Value) -> Self {
        Self::Reading { prepare: None, source: ValueSource::Operation(Binary::Equal, left, right) }
    }

    /// What a name stands for where the program does not declare it.
    pub fn builtin(name: &str) -> Option<Self> {
        let symbol = match Builtin::named(name)? {
            Builtin::Constant(number) => Self::constant(number),
            Builtin::Random => Self::query(Service::Random),
            Builtin::RandomNormal => Self::query(Service::RandomNormal),
            Builtin::Clock(part) => Self::query(Service::Clock(part)),
            Builtin::CountOverrides => Self::query(Service::CountOverrides),
            other => Self::Builtin(other),
        };
        Some(symbol)
    }

    /// For a sentence like "`X` is …".
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Channel { access: Access::OwnInput | Access::InputField, .. } => "an input",
            Self::Channel { access: Access::ChildInput, .. } => "a sub-application's input",
            Self::Channel { access: Access::ChildOutput, .. } => "a sub-application's output",
            Self::Channel { access: Access::DeviceValue, .. } => "a device's value",
            Self::Channel { access: Access::DeviceParameter | Access::DeviceCommand, .. } => {
                "a device's parameter"
            }
            Self::Channel { .. } => "a channel",
            Self::Telegram(_) => "a telegram",
            Self::Parameter(_) => "a parameter",
            Self::Alarm(_) => "an alarm",
            Self::Curve(_) => "a curve",
            Self::Calendar(_) => "a calendar",
            Self::Variable(_) => "a variable",
            Self::Buffer(_) => "a buffer",
            Self::Routine(_) => "a routine",
            Self::Application { .. } => "a sub-application",
            Self::Collection(_) => "a collection",
            Self::Instance(_) => "an instance",
            Self::Group(_) => "a group",
            Self::Column { .. } => "a field of a whole group",
            Self::Reading { .. } => "a computed value",
            Self::Switch { .. } => "a switch",
            Self::Action(_) => "a statement",
            Self::Builtin(builtin) if builtin.is_statement() => "a statement",
            Self::Builtin(_) => "a function",
            Self::Private(_) | Self::Broken => "unknown",
        }
    }

    /// The slot that always holds its value, where there is one.
    pub fn slot(&self, app: &App) -> Option<Slot> {
        match self {
            Self::Channel { id, .. } => Some(app.channels[id.index()].latch),
            Self::Parameter(slot)
            | Self::Variable(slot)
            | Self::Reading { prepare: None, source: ValueSource::Value(Value::Stored(slot)) } => {
                Some(*slot)
            }
            Self::Alarm(id) => Some(app.alarms[id.index()].slot),
            Self::Calendar(id) => Some(app.calendars[id.index()].slot),
            _ => None,
        }
    }
}
