//! What may follow a name after a dot: the names that it declares, and the properties of its kind.

use plantroom_base::project::Span;
use plantroom_frontend::ir::Value;
use plantroom_model::app::{
    AlarmId, App, BrokerPart, BufferAction, BufferId, ChannelId, OverrideAction, Service,
    Statistic, TelegramAction, TelegramId,
};

use super::builtin::Builtin;
use super::symbol::{Scope, Symbol, ValueSource};

impl<'a> Symbol<'a> {
    /// What `name` stands for after this symbol and a dot. A declared name hides a property.
    pub fn member(&self, name: &str, app: &App) -> Option<Self> {
        if let Some(scope) = self.scope()
            && let Some((symbol, _)) = scope.get(name)
        {
            return Some(symbol.clone());
        }
        let (_, symbol) =
            self.properties(app).into_iter().find(|&(property, _)| property == name)?;
        Some(symbol)
    }

    /// Where a member is declared. A property is declared nowhere.
    pub fn declaration_of(&self, member: &str) -> Option<Span> {
        self.scope()?.get(member).map(|&(_, span)| span)
    }

    /// All that the reader may write after the dot.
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
                    source: ValueSource::Service(Service::Statistic(statistic, samples.to_vec())),
                };
                STATISTICS.map(|(name, statistic)| (name, reading(statistic))).into()
            }
            _ => Vec::new(),
        }
    }
}

/// The properties that the editor colours.
pub fn names() -> impl Iterator<Item = &'static str> {
    let statistics = STATISTICS.iter().map(|&(name, _)| name);
    let of_buffers = BUFFER_STATEMENTS.iter().chain(&BUFFER_VALUES).map(|&(name, _)| name);
    statistics.chain(of_buffers).chain(OTHER_PROPERTIES.iter().copied())
}

/// The properties of a channel that only a WMPro's script has.
pub const WMPRO_SETTINGS: &[&str] = &["SCALE", "OFFSET", "MATHPAR1", "MATHPAR2", "MATHPAR3"];

/// What a buffer, and a field of a whole group, can be asked for.
const STATISTICS: [(&str, Statistic); 9] = [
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

/// The properties that the editor colours, beside those in the tables above.
const OTHER_PROPERTIES: &[&str] = &[
    "MANUALOVERRIDE",
    "BLOCKED",
    "LIMIT",
    "LIMIT1",
    "LIMIT2",
    "HYSTERESIS",
    "ONDELAY",
    "OFFDELAY",
    "EXPECTACK",
    "MAXSIZE",
    "COUNT",
];

fn channel_properties<'a>(id: ChannelId, app: &App) -> Vec<(&'a str, Symbol<'a>)> {
    let service = |action| Service::Override(id, action);
    let held = ValueSource::Value(Value::Stored(app.channels[id.index()].latch.held()));
    let blocked = ValueSource::Service(service(OverrideAction::IsBlocked));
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

    let blocked = ValueSource::Service(Service::IsAlarmBlocked(id));
    vec![
        ("BLOCKED", Symbol::Switch { source: blocked, write: Service::BlockAlarm(id) }),
        ("EXPECTACK", Symbol::query(Service::AwaitsAcknowledgement(id))),
        ("LIMIT", Symbol::constant(settings.limit)),
        ("LIMIT1", Symbol::constant(settings.limit)),
        ("LIMIT2", Symbol::constant(settings.limit2)),
        ("HYSTERESIS", Symbol::constant(settings.hysteresis)),
        ("ONDELAY", Symbol::constant(settings.on_delay.as_seconds())),
        ("OFFDELAY", Symbol::constant(settings.off_delay.as_seconds())),
        ("ACKNOWLEDGE", Symbol::Builtin(Builtin::Acknowledge(Some(id)))),
    ]
}

fn buffer_properties<'a>(id: BufferId, app: &App) -> Vec<(&'a str, Symbol<'a>)> {
    let statistics = STATISTICS.map(|(name, statistic)| (name, BufferAction::Statistic(statistic)));
    let values = BUFFER_VALUES.into_iter().chain(statistics);
    let values = values.map(|(name, action)| (name, Symbol::query(Service::Buffer(id, action))));
    let statements =
        BUFFER_STATEMENTS.map(|(name, action)| (name, Symbol::Action(Service::Buffer(id, action))));
    let capacity = Symbol::constant(app.buffers[id.index()].capacity.into());
    values.chain([("MAXSIZE", capacity)]).chain(statements).collect()
}

fn telegram_properties<'a>(id: TelegramId, app: &App) -> Vec<(&'a str, Symbol<'a>)> {
    let interval = app.telegrams[id.index()].interval;
    let query = |action| Symbol::query(Service::Telegram(id, action));

    vec![
        ("TIMER", query(TelegramAction::SecondsIdle)),
        ("SETTING", Symbol::constant(interval.unwrap_or_default().as_seconds())),
        ("FAILCOUNT", query(TelegramAction::Failures)),
        ("ISIDLE", query(TelegramAction::IsIdle)),
        ("ISENQUEUED", query(TelegramAction::IsQueued)),
        ("ISTRANSMITTED", query(TelegramAction::IsSent)),
        ("ISDISABLED", Symbol::constant(plantroom_vm::truth(interval.is_none()))),
        ("RECEIVEDANSWERSIZE", query(TelegramAction::AnswerSize)),
    ]
}
