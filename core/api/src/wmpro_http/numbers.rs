//! The numbers of WMPro's API. Clients have them built in, so none may change.
//!
//! A parameter's hundreds tell the class of its object.

use plantroom_abelko::wmpro::objects::Class;
use plantroom_model::app::Condition;

/// What a value may not hold, since the answers are made of these.
pub const SEPARATORS: &str = "\"'+,;[\\]";

/// The parameters of the controller itself.
pub mod system {
    pub const VERSION: u16 = 1;
    pub const COMMAND: u16 = 5;
    pub const USER: u16 = 9;
    pub const CLOCK: u16 = 14;
    pub const NAME: u16 = 21;
}

pub mod channel {
    pub const NAME: u16 = 501;
    pub const UNIT: u16 = 502;
    pub const SCALE: u16 = 503;
    pub const OFFSET: u16 = 504;
    pub const CONNECTION_TYPE: u16 = 505;
    pub const CONNECTION_NUMBER: u16 = 506;
    pub const VALUE: u16 = 507;
    pub const DECIMALS: u16 = 508;
    pub const FUNCTION: u16 = 509;
    pub const MATHS_1: u16 = 510;
    pub const MATHS_2: u16 = 511;
    pub const MATHS_3: u16 = 512;
    pub const FLAG_WORD: u16 = 513;
    pub const FLAG_ARRAY: u16 = 514;
}

/// The objects that a script calls `PARAMETER[n]`.
pub mod parameter {
    pub const NAME: u16 = 900;
    pub const UNIT: u16 = 901;
    pub const VALUE: u16 = 902;
    pub const DECIMALS: u16 = 903;
    pub const FLAG_WORD: u16 = 904;
}

pub mod alarm {
    pub const NAME: u16 = 1100;
    pub const MESSAGE: u16 = 1101;
    pub const RESET: u16 = 1102;
    pub const CHANNEL: u16 = 1103;
    pub const CONDITION: u16 = 1104;
    pub const LIMIT_1: u16 = 1105;
    pub const LIMIT_2: u16 = 1106;
    pub const HYSTERESIS: u16 = 1107;
    pub const ON_DELAY: u16 = 1108;
    pub const OFF_DELAY: u16 = 1109;
    pub const IS_ACTIVE: u16 = 1113;
    pub const IS_UNACKNOWLEDGED: u16 = 1114;
    pub const ACTIVE_SINCE: u16 = 1115;
    pub const FLAG_WORD: u16 = 1116;
}

pub mod curve {
    pub const NAME: u16 = 1300;
    pub const POINT_COUNT: u16 = 1301;
    pub const X_VALUES: u16 = 1305;
    pub const Y_VALUES: u16 = 1306;
    pub const FLAG_WORD: u16 = 1307;
}

pub mod calendar {
    pub const NAME: u16 = 1700;
    pub const KIND: u16 = 1701;
    pub const IS_ACTIVE: u16 = 1702;
    pub const CYCLE: u16 = 1703;
    pub const CYCLE_STARTS: u16 = 1704;
    pub const CYCLE_LENGTHS: u16 = 1705;
    pub const DATE_STARTS: u16 = 1706;
    pub const DATE_ENDS: u16 = 1707;
    pub const WEEK_STARTS: u16 = 1708;
    pub const WEEK_ENDS: u16 = 1709;
    /// A bit for each day from Monday up, and above them [`KEEPS_HOLIDAYS`].
    pub const WEEK_DAYS: u16 = 1710;
    pub const FLAG_WORD: u16 = 1714;

    pub const KEEPS_HOLIDAYS: u8 = 1 << 7;
}

pub mod device {
    pub const NAME: u16 = 2000;
    pub const MODEL: u16 = 2002;
    pub const INPUT_VALUES: u16 = 2005;
    pub const INPUT_NAMES: u16 = 2011;
    pub const OUTPUT_NAMES: u16 = 2012;
    pub const OUTPUT_UNITS: u16 = 2013;
    pub const STATUS: u16 = 2020;
    pub const OUTPUT_VALUES: u16 = 2021;
    pub const FLAG_WORD: u16 = 2090;
}

/// The bits of an object's flag word.
pub mod flag {
    pub const USED: u16 = 1 << 6;
    pub const EDITED: u16 = 1 << 7;
    pub const BACKUP: u16 = 1 << 8;
    pub const SCRIPT: u16 = 1 << 15;
}

/// Each class's flag word. The same flags as an array follow it, and then the object's own number.
pub const FLAG_WORDS: [u16; 6] = [
    channel::FLAG_WORD,
    parameter::FLAG_WORD,
    alarm::FLAG_WORD,
    curve::FLAG_WORD,
    calendar::FLAG_WORD,
    device::FLAG_WORD,
];

/// What a backup holds, in its order.
pub const BACKED_UP: [std::ops::RangeInclusive<u16>; 6] = [
    channel::NAME..=channel::OFFSET,
    channel::DECIMALS..=channel::MATHS_3,
    parameter::NAME..=parameter::DECIMALS,
    alarm::MESSAGE..=alarm::OFF_DELAY,
    curve::X_VALUES..=curve::Y_VALUES,
    calendar::CYCLE..=calendar::WEEK_DAYS,
];

/// The values of [`alarm::CONDITION`].
pub const CONDITIONS: [(u16, Condition); 7] = [
    (0, Condition::Over),
    (1, Condition::Under),
    (2, Condition::Bigger),
    (3, Condition::Smaller),
    (4, Condition::Between),
    (5, Condition::Outside),
    (6, Condition::Equals),
];

/// The values of [`channel::FUNCTION`], with the functions' names in the project file. 0 is no function.
pub const FUNCTIONS: [(u16, &str); 18] = [
    (1, "filter"),
    (2, "count_over"),
    (3, "count_under"),
    (4, "count_pulses"),
    (5, "hour_meter"),
    (6, "mean"),
    (7, "min"),
    (8, "max"),
    (9, "variance"),
    (10, "deviation"),
    (11, "sum"),
    (12, "difference"),
    (13, "change"),
    (14, "last_change"),
    (15, "rtd"),
    (16, "thermistor"),
    (17, "polynomial"),
    (18, "thermistor_kelvin"),
];

/// The number that `table` gives `meaning`, or 0.
pub fn number_in<T: PartialEq>(table: &[(u16, T)], meaning: T) -> u16 {
    table.iter().find(|(_, known)| *known == meaning).map_or(0, |&(number, _)| number)
}

/// What `table` says that `number` means.
pub fn meaning_in<T: Copy>(table: &[(u16, T)], number: u16) -> Option<T> {
    table.iter().find(|&&(known, _)| known == number).map(|&(_, meaning)| meaning)
}

/// The class of the objects that have this parameter. The controller's own parameters have none.
pub fn class_of(number: u16) -> Option<Class> {
    match number {
        500..600 => Some(Class::Channel),
        900..1000 => Some(Class::Parameter),
        1100..1200 => Some(Class::Alarm),
        1300..1400 => Some(Class::Curve),
        1700..1800 => Some(Class::Calendar),
        2000..2100 => Some(Class::Device),
        _ => None,
    }
}
