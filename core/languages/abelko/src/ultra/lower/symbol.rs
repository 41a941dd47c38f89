//! What a name can stand for, and what may follow it after a dot.

use std::collections::BTreeMap;
use std::rc::Rc;

use plantroom_base::project::Span;
use plantroom_frontend::ir::Value;
use plantroom_model::app::{
    AlarmId, App, BrokerPart, BufferAction, BufferId, CalendarId, ChannelId, CurveId,
    OverrideAction, Sample, Service, Statistic, TelegramAction, TelegramId,
};
use plantroom_vm::{Binary, FunctionId, Slot};

use super::builtin::Builtin;

/// Each symbol with the place that declares it.
pub type Scope<'a> = BTreeMap<&'a str, (Symbol<'a>, Span)>;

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
    Collection(Rc<Collection<'a>>),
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
        source: Source,
    },
    /// A flag that is read from one place and written through a service.
    Switch {
        source: Source,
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

#[derive(Clone)]
pub enum Source {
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

impl Access {
    pub fn can_write(self) -> bool {
        !matches!(
            self,
            Self::OwnInput | Self::ChildOutput | Self::InputField | Self::DeviceParameter
        )
    }
}

pub struct Collection<'a> {
    pub fields: Vec<(crate::ultra::syntax::Name<'a>, crate::ultra::syntax::FieldKind)>,
    /// Each instance's fields, as an iterator sees them.
    pub members: Vec<Rc<Scope<'a>>>,
    /// The instances, as a routine sees them.
    pub instances: Scope<'a>,
}

pub const STATISTICS: [(&str, Statistic); 9] = [
    ("MIN", Statistic::Min),
    ("MAX", Statistic::Max),
    ("SUM", Statistic::Sum),
    ("MEAN", Statistic::Mean),
    ("STD", Statistic::Deviation),
    ("MEDIAN", Statistic::Median),
    ("Q1", Statistic::FirstQuartile),
    ("Q3", Statistic::ThirdQuartile),
    ("IQMEAN", Statistic::InterquartileMean),
];

impl<'a> Symbol<'a> {
    pub fn reading(value: Value) -> Self {
        Self::Reading { prepare: None, source: Source::Value(value) }
    }

    pub fn query(service: Service) -> Self {
        Self::Reading { prepare: None, source: Source::Service(service) }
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
            | Self::Reading { prepare: None, source: Source::Value(Value::Stored(slot)) } => {
                Some(*slot)
            }
            Self::Alarm(id) => Some(app.alarms[id.index()].slot),
            Self::Calendar(id) => Some(app.calendars[id.index()].slot),
            _ => None,
        }
    }

    pub fn member(&self, name: &str, app: &App) -> Option<Self> {
        let declared = self.scope().and_then(|scope| scope.get(name));
        declared.map(|(symbol, _)| symbol.clone()).or_else(|| {
            self.properties(app)
                .into_iter()
                .find(|&(property, _)| property == name)
                .map(|(_, symbol)| symbol)
        })
    }

    pub fn declaration_of(&self, member: &str) -> Option<Span> {
        self.scope()?.get(member).map(|&(_, span)| span)
    }

    pub fn member_names(&self, app: &App) -> Vec<&'a str> {
        let declared = self.scope().into_iter().flatten();
        let visible = declared.filter(|(_, (symbol, _))| !matches!(symbol, Self::Private(_)));
        let properties = self.properties(app).into_iter().map(|(name, _)| name);
        visible.map(|(&name, _)| name).chain(properties).collect()
    }

    fn scope(&self) -> Option<&Scope<'a>> {
        match self {
            Self::Channel { alarms: scope, .. }
            | Self::Application { members: scope, .. }
            | Self::Instance(scope)
            | Self::Group(scope) => Some(scope),
            Self::Collection(collection) => Some(&collection.instances),
            _ => None,
        }
    }

    fn properties(&self, app: &App) -> Vec<(&'a str, Self)> {
        match *self {
            Self::Channel { id, .. } => channel_properties(id, app),
            Self::Alarm(id) => alarm_properties(id, app),
            Self::Calendar(id) => vec![("TIMELEFT", Self::query(Service::TimeLeft(id)))],
            Self::Buffer(id) => buffer_properties(id, app),
            Self::Builtin(Builtin::SystemStatus) => {
                vec![
                    ("PortalStatus", Self::Builtin(Builtin::PortalStatus)),
                    ("PortalErrorCounter", Self::Builtin(Builtin::Broker(BrokerPart::Failures))),
                ]
            }
            Self::Telegram(id) => telegram_properties(id, app),
            Self::Column { select, ref samples } => {
                let reading = |statistic| Self::Reading {
                    prepare: Some(select),
                    source: Source::Service(Service::Statistic(statistic, samples.to_vec())),
                };
                STATISTICS.map(|(name, statistic)| (name, reading(statistic))).into()
            }
            _ => Vec::new(),
        }
    }
}

/// Whether some kind of symbol has a property of this name.
pub fn is_property(word: &str) -> bool {
    const OTHERS: &str = "MANUALOVERRIDE BLOCKED LIMIT LIMIT1 LIMIT2 HYSTERESIS ONDELAY OFFDELAY EXPECTACK MAXSIZE COUNT SCALE OFFSET MATHPAR1 MATHPAR2 MATHPAR3";
    let named = |name: &str| name == word;
    STATISTICS.iter().any(|(name, _)| named(name))
        || BUFFER_STATEMENTS.iter().chain(&BUFFER_VALUES).any(|(name, _)| named(name))
        || OTHERS.split(' ').any(named)
}

const BUFFER_STATEMENTS: [(&str, BufferAction); 6] = [
    ("INSERT", BufferAction::InsertFirst),
    ("INSERTLAST", BufferAction::InsertLast),
    ("REMOVEFIRST", BufferAction::RemoveFirst),
    ("REMOVELAST", BufferAction::RemoveLast),
    ("CLEAR", BufferAction::Clear),
    ("SORT", BufferAction::Sort),
];

const BUFFER_VALUES: [(&str, BufferAction); 4] = [
    ("FIRST", BufferAction::First),
    ("LAST", BufferAction::Last),
    ("SIZE", BufferAction::Size),
    ("FULL", BufferAction::IsFull),
];

fn channel_properties<'a>(id: ChannelId, app: &App) -> Vec<(&'a str, Symbol<'a>)> {
    let service = |action| Service::Override(id, action);
    let held = Source::Value(Value::Stored(app.channels[id.index()].latch.held()));
    let blocked = Source::Service(service(OverrideAction::IsBlocked));
    vec![
        ("MANUALOVERRIDE", Symbol::Switch { source: held, write: service(OverrideAction::Switch) }),
        (
            "BLOCKMANUALOVERRIDE",
            Symbol::Switch { source: blocked, write: service(OverrideAction::Block) },
        ),
    ]
}

fn alarm_properties<'a>(id: AlarmId, app: &App) -> Vec<(&'a str, Symbol<'a>)> {
    let settings = &app.alarms[id.index()].settings;
    let constant = |number| Symbol::reading(Value::Constant(number));
    let blocked = Source::Service(Service::IsAlarmBlocked(id));
    vec![
        ("BLOCKED", Symbol::Switch { source: blocked, write: Service::BlockAlarm(id) }),
        ("EXPECTACK", Symbol::query(Service::AwaitsAcknowledgement(id))),
        ("LIMIT", constant(settings.limit)),
        ("LIMIT1", constant(settings.limit)),
        ("LIMIT2", constant(settings.limit2)),
        ("HYSTERESIS", constant(settings.hysteresis)),
        ("ONDELAY", constant(settings.on_delay.as_seconds())),
        ("OFFDELAY", constant(settings.off_delay.as_seconds())),
        ("ACKNOWLEDGE", Symbol::Builtin(Builtin::Acknowledge(Some(id)))),
    ]
}

fn buffer_properties<'a>(id: BufferId, app: &App) -> Vec<(&'a str, Symbol<'a>)> {
    let statistics = STATISTICS.map(|(name, statistic)| (name, BufferAction::Statistic(statistic)));
    let values = BUFFER_VALUES.into_iter().chain(statistics);
    let values = values.map(|(name, action)| (name, Symbol::query(Service::Buffer(id, action))));
    let statements =
        BUFFER_STATEMENTS.map(|(name, action)| (name, Symbol::Action(Service::Buffer(id, action))));
    let capacity = Symbol::reading(Value::Constant(app.buffers[id.index()].capacity.into()));
    values.chain([("MAXSIZE", capacity)]).chain(statements).collect()
}

fn telegram_properties<'a>(id: TelegramId, app: &App) -> Vec<(&'a str, Symbol<'a>)> {
    let interval = app.telegrams[id.index()].interval;
    let query = |action| Symbol::query(Service::Telegram(id, action));
    let constant = |number| Symbol::reading(Value::Constant(number));
    vec![
        ("TIMER", query(TelegramAction::SecondsIdle)),
        ("SETTING", constant(interval.unwrap_or_default().as_seconds())),
        ("FAILCOUNT", query(TelegramAction::Failures)),
        ("ISIDLE", query(TelegramAction::IsIdle)),
        ("ISENQUEUED", query(TelegramAction::IsQueued)),
        ("ISTRANSMITTED", query(TelegramAction::IsSent)),
        ("ISDISABLED", constant(plantroom_vm::truth(interval.is_none()))),
        ("RECEIVEDANSWERSIZE", query(TelegramAction::AnswerSize)),
    ]
}
