//! What code asks of the runtime. Each service takes one number and returns one.
//!
//! A service states a plain fact or does a plain thing. Where a language has codes of its own for those, its front
//! end computes them.

use plantroom_fieldbus::Encoding;
use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

use super::ids::{
    AlarmId, BufferId, CalendarId, ChannelId, CurveId, DeviceId, HandlerId, ProgramId, TelegramId,
};
use super::messages::Letter;
use super::stand_ins::StandInAction;
use super::timetable::{TimetableEntry, TimetableQuestion};

/// One request, with all that is known of it at compile time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Service {
    /// From 0 up to, but not including, 1.
    Random,
    /// With mean 0 and deviation 1.
    RandomNormal,
    Clock(ClockPart),
    /// The curve's value at the argument.
    Curve(CurveId),
    /// The seconds until the calendar next changes.
    TimeLeft(CalendarId),
    Buffer(BufferId, BufferAction),
    /// A statistic of the samples that are selected.
    Statistic(Statistic, Vec<Sample>),
    Override(ChannelId, OverrideAction),
    /// How many channels an override holds.
    CountOverrides,
    /// Gives a channel's maths function its input.
    Feed(ChannelId),
    /// Makes a channel's maths function start over.
    StartOver(ChannelId),
    /// Whether the agent, or this program, has been stopped.
    IsHalted(Option<ProgramId>),
    IsAlarmBlocked(AlarmId),
    /// Blocks the alarm where the argument is not 0, and unblocks it otherwise.
    BlockAlarm(AlarmId),
    AwaitsAcknowledgement(AlarmId),
    /// Acknowledges the alarms in the name of `signature`.
    Acknowledge {
        alarms: Vec<AlarmId>,
        signature: String,
    },
    /// Puts a line together, and logs it under the name `source`.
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
    /// Whether the channel is neither unknown nor failed, be it a device's value or worked out from one.
    IsUsable(ChannelId),
    /// The seconds since a device's value was read; infinite where it has not been, or has failed since.
    Age(ChannelId),
    /// Queues an event for the handler, with the argument.
    Raise(HandlerId),
    /// Today's, in seconds after local midnight.
    Sun(SunEvent, Location),
    /// Of the day that lies as many days back as the argument.
    Day(DayPart),
    /// Puts the letter in the outbox.
    Mail {
        source: String,
        letter: Letter,
    },
    /// Of the MQTT bus whose number, from 1, is the argument.
    Broker(BrokerPart),
    /// Whether the channel shows only what it started with, because a first reading is still awaited.
    IsUndecided(ChannelId),
    /// The same for all that the program decides.
    HasNotDecided(ProgramId),
    /// For a calendar that stands for a script's times: 0 while the script is to follow its own statements, and
    /// otherwise 1 while the calendar is off and 2 while it is on.
    CalendarOverScript(CalendarId),
    IsCalendarOn(CalendarId),
    /// How the last read of a register ended: 0, or a Modbus exception code.
    ErrorCode(ChannelId),
    /// Like `IsUndecided`, for a channel that must be sent to the device before that gives any reading.
    IsUndecidedFor(ChannelId, DeviceId),
    /// Whether one of the calendar's values has fallen due within as many minutes as the argument.
    IsValueDue(CalendarId),
    /// The last value that has, or else 0.
    DueValue(CalendarId),
    StandIn(StandInAction),
    /// Moves the maths function of a channel that `is_stepped_by_code` on by one second.
    StepMaths(ChannelId),
    /// What a channel's maths function remembers in one of its three numbered places.
    MathsState(ChannelId, u8),
    /// Puts the argument there.
    SetMathsState(ChannelId, u8),
    /// What was written to a channel, before its maths function. The argument is what the channel shows, which is
    /// returned instead while that is a held or a safe value.
    BeforeMaths(ChannelId),
    Timetable(TimetableQuestion, Vec<TimetableEntry>),
}

/// A fact about a day of the local calendar.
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

/// A fact about the connection to an MQTT broker.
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

/// What code does with a telegram, or asks about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TelegramAction {
    /// Queues it.
    Transmit,
    /// Queues it if its interval has come round.
    TransmitWhenDue,
    /// Since it last ended; 0 while it is under way.
    SecondsIdle,
    /// How often in a row it has not been answered.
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

/// A part of the local time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClockPart {
    SecondsSince2000,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    /// Like `SecondsSince2000`, but it stands still while the clocks repeat an hour.
    LatestSecondsSince2000,
}

/// What code does with a buffer, or asks about it.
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

/// A figure that is computed from many values. With none, it is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Statistic {
    Sum,
    Min,
    Max,
    Mean,
    /// Of a sample, so divided by one less than the count.
    Deviation,
    Median,
    FirstQuartile,
    ThirdQuartile,
    InterquartileMean,
}

/// A value that counts towards a statistic while `selected` is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub selected: Slot,
    pub value: Slot,
}

/// What code does with a channel's override. The argument says on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OverrideAction {
    /// Switches the override on or off until the program next runs.
    Switch,
    /// Ends a user's override and refuses new ones, or allows them again.
    Block,
    IsBlocked,
    /// Switches the override on or off as a user would.
    Hold,
}

/// Where a line that code writes goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Log {
    Print,
    Alarm,
    Sms,
    /// As `Print`, and the simulator stops just before the line is written.
    Break,
}

/// A part of such a line.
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

impl Log {
    /// What the line of a [`Self::Break`] starts with.
    pub const BREAK_MARK: &str = "BREAK before";
}

impl Statistic {
    /// Whether the values must be sorted for it.
    pub fn needs_order(self) -> bool {
        !matches!(self, Self::Sum | Self::Min | Self::Max | Self::Mean | Self::Deviation)
    }
}
