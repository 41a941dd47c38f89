//! The things that have parameters: the controller itself, and its numbered objects.

use plantroom_abelko::wmpro::objects::{Class, Object};

use super::numbers::{
    alarm, calendar, channel, connection, curve, database, device, device_mail, flag, mail,
    overview, parameter, share_type, summary, system,
};

/// Scripts name only some of these. The others are set up on a WMPro's web pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    System,
    Channel,
    Parameter,
    Alarm,
    Database,
    Curve,
    Summary,
    Calendar,
    Overview,
    Mail,
    Device,
    Connection,
    DeviceMail,
    ShareType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub kind: Kind,
    /// From 1, and 0 for the controller itself.
    pub number: u16,
}

impl Kind {
    /// A parameter's hundreds tell whose it is, except for the few lists that the controller has only one of.
    pub fn of(number: u16) -> Self {
        match number {
            system::HOLIDAYS
            | system::TYPE_IDS
            | system::TYPE_NAMES
            | system::SHARED_KEYS
            | system::SHARED_CHANNELS => Self::System,
            500..600 => Self::Channel,
            900..1000 => Self::Parameter,
            1100..1200 => Self::Alarm,
            1200..1300 => Self::Database,
            1300..1400 => Self::Curve,
            1600..1700 => Self::Summary,
            1700..1800 => Self::Calendar,
            1800..1900 => Self::Overview,
            1900..2000 => Self::Mail,
            2000..2100 => Self::Device,
            2100..2200 => Self::Connection,
            2200..2300 => Self::DeviceMail,
            2300..2400 => Self::ShareType,
            _ => Self::System,
        }
    }

    /// None for those that no script names.
    pub fn class(self) -> Option<Class> {
        match self {
            Self::Channel => Some(Class::Channel),
            Self::Parameter => Some(Class::Parameter),
            Self::Alarm => Some(Class::Alarm),
            Self::Database => Some(Class::Database),
            Self::Curve => Some(Class::Curve),
            Self::Calendar => Some(Class::Calendar),
            Self::Device => Some(Class::Device),
            _ => None,
        }
    }

    /// How many of these a WMPro has.
    pub fn count(self) -> u16 {
        match self {
            Self::Summary | Self::Mail | Self::DeviceMail => 10,
            Self::Overview | Self::ShareType => 5,
            Self::Connection => 200,
            _ => self.class().map_or(0, Class::count),
        }
    }

    pub fn items(self) -> impl Iterator<Item = Item> {
        (1..=self.count()).map(move |number| Item { kind: self, number })
    }

    /// None unless a WMPro has one of that number.
    pub fn item(self, number: u16) -> Option<Item> {
        if (1..=self.count()).contains(&number) { Some(Item { kind: self, number }) } else { None }
    }

    /// The same flags as an array are the parameter after it.
    pub fn flag_word(self) -> Option<u16> {
        let number = match self {
            Self::System => return None,
            Self::Channel => channel::FLAG_WORD,
            Self::Parameter => parameter::FLAG_WORD,
            Self::Alarm => alarm::FLAG_WORD,
            Self::Database => database::FLAG_WORD,
            Self::Curve => curve::FLAG_WORD,
            Self::Summary => summary::FLAG_WORD,
            Self::Calendar => calendar::FLAG_WORD,
            Self::Overview => overview::FLAG_WORD,
            Self::Mail => mail::FLAG_WORD,
            Self::Device => device::FLAG_WORD,
            Self::Connection => connection::FLAG_WORD,
            Self::DeviceMail => device_mail::FLAG_WORD,
            Self::ShareType => share_type::FLAG_WORD,
        };
        Some(number)
    }

    /// The name is the first of a kind's parameters.
    pub fn name_number(self) -> Option<u16> {
        match self {
            Self::Channel => Some(channel::NAME),
            Self::Connection => None,
            _ => Some(self.flag_word()? / 100 * 100),
        }
    }

    pub fn flag_array(self) -> Option<u16> {
        Some(self.flag_word()? + 1)
    }

    /// The parameter that reads as the object's own number.
    pub fn own_number(self) -> Option<u16> {
        if self == Self::Database {
            return Some(database::OWN_NUMBER);
        }
        Some(self.flag_word()? + 2)
    }

    /// The others follow from the project.
    pub fn writable_flags(self) -> u16 {
        match self {
            Self::Channel => flag::BACKUP | flag::SHOW,
            Self::Parameter => flag::SHOW,
            Self::Summary | Self::Overview | Self::Mail | Self::DeviceMail => flag::USED,
            Self::Connection => flag::USED | flag::EXPORT | flag::DISABLED,
            _ => 0,
        }
    }
}

impl Item {
    pub const SYSTEM: Self = Self { kind: Kind::System, number: 0 };

    pub fn object(self) -> Option<Object> {
        Some(Object { class: self.kind.class()?, number: self.number })
    }

    /// What it is called while it has no name of its own, like `Channel 7`.
    pub fn plain_title(self) -> String {
        let word = match self.kind {
            Kind::Summary => "Page".to_owned(),
            Kind::DeviceMail => "Device mail".to_owned(),
            Kind::ShareType => "WMShare".to_owned(),
            kind => format!("{kind:?}"),
        };
        format!("{word} {}", self.number)
    }

    /// Where the unclaimed ones of a project's entries take the free numbers in their order: the place of this one's.
    pub fn place_among_free(self, is_claimed: impl Fn(Self) -> bool) -> usize {
        self.kind.items().take_while(|&item| item != self).filter(|&item| !is_claimed(item)).count()
    }
}
