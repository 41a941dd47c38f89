//! What code asks of the runtime. Each service takes one number and returns one.

use plantroom_fieldbus::Encoding;
use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

use super::{
    AlarmId, BufferId, CalendarId, ChannelId, CurveId, HandlerId, Letter, ProgramId, TelegramId,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Service {
    Random,
    RandomNormal,
    Clock(ClockPart),
    Curve(CurveId),
    TimeLeft(CalendarId),
    Buffer(BufferId, BufferAction),
    /// A statistic of the samples that are selected.
    Statistic(Statistic, Vec<Sample>),
    Override(ChannelId, OverrideAction),
    CountOverrides,
    /// Gives a channel's maths function its input.
    Feed(ChannelId),
    StartOver(ChannelId),
    /// Whether the agent, or this program, has been stopped.
    IsHalted(Option<ProgramId>),
    IsAlarmBlocked(AlarmId),
    BlockAlarm(AlarmId),
    AwaitsAcknowledgement(AlarmId),
    Acknowledge {
        alarms: Vec<AlarmId>,
        signature: String,
    },
    Write {
        log: Log,
        source: String,
        pieces: Vec<Piece>,
    },
    Frame(FrameAction),
    Telegram(TelegramId, TelegramAction),
    /// Notes that a device's script has just assigned this value.
    Deliver(ChannelId),
    /// Notes that a wire has given this input a value.
    Command(ChannelId),
    /// Whether a device's value has been read, and has not failed since.
    IsUsable(ChannelId),
    /// The seconds since a device's value was read; infinite where it has not been, or has failed since.
    Age(ChannelId),
    Raise(HandlerId),
    /// Today's, in seconds after local midnight.
    Sun(SunEvent, Location),
    /// Of the day that lies as many days back as the argument.
    Day(DayPart),
    Mail {
        source: String,
        letter: Letter,
    },
    /// Of the MQTT bus with this number, from 1.
    Broker(BrokerPart),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DayPart {
    #[deprecated(note = "the verifier refuses it; use `Weekday` and `IsHoliday`")]
    Kind,
    #[deprecated(note = "the verifier refuses it; use `Month` and `DayOfMonth`")]
    Date,
    /// From 0 for Monday, whether or not the day is a holiday.
    Weekday,
    IsHoliday,
    /// From 1 for January.
    Month,
    DayOfMonth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BrokerPart {
    #[deprecated(note = "the verifier refuses it; use `Exists`, `IsConnected` and `Failures`")]
    Status,
    /// The attempts that have failed since it last was connected.
    Failures,
    /// Whether the app has such a bus. Where it has none, every part is 0.
    Exists,
    IsConnected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SunEvent {
    Rise,
    Set,
}

/// In degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Location {
    pub latitude: f64,
    pub longitude: f64,
}

/// On the frame that a telegram is building or reading.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum FrameAction {
    /// Writes the argument at the index in the slot.
    Put(Encoding, Slot),
    /// Rejects the frame unless it holds the argument there, and says whether it does.
    Expect(Encoding, Slot),
    /// Reads at the index in the argument. Past the end, it rejects the frame.
    Get(Encoding),
    Size,
    /// Seconds since the runtime started.
    Timestamp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TelegramAction {
    Transmit,
    TransmitWhenDue,
    SecondsIdle,
    Failures,
    IsIdle,
    IsQueued,
    IsSent,
    AnswerSize,
    /// How it last ended: 0, or a Modbus exception code.
    ErrorCode,
    /// Queues it, and counts its interval from now.
    Send,
    /// Keeps the clock from queuing it again.
    Silence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClockPart {
    SecondsSince2000,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BufferAction {
    InsertFirst,
    InsertLast,
    RemoveFirst,
    RemoveLast,
    Clear,
    Sort,
    First,
    Last,
    Size,
    IsFull,
    Statistic(Statistic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Statistic {
    Sum,
    Min,
    Max,
    Mean,
    Deviation,
    Median,
    FirstQuartile,
    ThirdQuartile,
    InterquartileMean,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub selected: Slot,
    pub value: Slot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OverrideAction {
    /// Switches the override on or off until the program next runs.
    Switch,
    Block,
    IsBlocked,
    /// Switches the override on or off as a user would.
    Hold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Log {
    Print,
    Alarm,
    Sms,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Piece {
    Text(String),
    Value(Slot),
    /// Written as `?` while it is not known.
    Doubtful {
        value: Slot,
        is_known: Slot,
    },
    Date,
    Time,
}

impl Statistic {
    pub fn needs_order(self) -> bool {
        !matches!(self, Self::Sum | Self::Min | Self::Max | Self::Mean | Self::Deviation)
    }
}
