//! Which parameters can be written, and what each of those holds.

use std::ops::RangeInclusive;

use super::item::Kind;
use super::numbers::{
    alarm, calendar, channel, connection, curve, database, device, device_mail, mail, overview,
    parameter, share_type, summary, system,
};

/// An array has the length that it has in a WMPro.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Number,
    Text,
    Numbers(usize),
    Texts(usize),
}

/// All that can be written but for the flags and the commands, in the order of a backup.
pub const WRITABLE: &[(RangeInclusive<u16>, Shape)] = &[
    (only(system::NAME), Shape::Text),
    (only(system::ADDRESS), Shape::Text),
    (only(system::ALARM_RECIPIENTS), Shape::Texts(4)),
    (channel::NAME..=channel::UNIT, Shape::Text),
    (channel::SCALE..=channel::MATHS_3, Shape::Number),
    (parameter::NAME..=parameter::UNIT, Shape::Text),
    (parameter::VALUE..=parameter::DECIMALS, Shape::Number),
    (alarm::NAME..=alarm::MESSAGE, Shape::Text),
    (alarm::RESET..=alarm::OFF_DELAY, Shape::Number),
    (alarm::ACTION..=alarm::ACTION_CHANNEL, Shape::Number),
    (only(database::NAME), Shape::Text),
    (only(database::CHANNELS), Shape::Numbers(50)),
    (database::INTERVAL..=database::OFFSET, Shape::Number),
    (only(curve::NAME), Shape::Text),
    (only(curve::POINT_COUNT), Shape::Number),
    (curve::X_LABEL..=curve::Y_LABEL, Shape::Text),
    (curve::X_VALUES..=curve::Y_VALUES, Shape::Numbers(10)),
    (curve::DECIMALS..=curve::GREATEST_Y, Shape::Number),
    (only(summary::NAME), Shape::Text),
    (only(calendar::NAME), Shape::Text),
    (only(calendar::KIND), Shape::Number),
    (only(calendar::CYCLE), Shape::Number),
    (calendar::CYCLE_STARTS..=calendar::WEEK_DAYS, Shape::Numbers(10)),
    (only(system::HOLIDAYS), Shape::Texts(100)),
    (only(calendar::PERIODS_IN_USE), Shape::Numbers(10)),
    (only(overview::NAME), Shape::Text),
    (only(mail::NAME), Shape::Text),
    (mail::KIND..=mail::INTERVAL, Shape::Number),
    (only(mail::OFFSET), Shape::Number),
    (only(mail::ITEMS), Shape::Numbers(20)),
    (only(mail::RECIPIENTS), Shape::Texts(4)),
    (only(device::NAME), Shape::Text),
    (only(device::TYPE_ID), Shape::Number),
    (only(device::ATTEMPTS), Shape::Number),
    (only(device::TELEGRAM_CODES), Shape::Numbers(10)),
    (only(device::INPUT_VALUES), Shape::Numbers(20)),
    (connection::CHANNEL..=connection::VALUE, Shape::Number),
    (connection::DEFAULT_MODE..=connection::DEFAULT, Shape::Number),
    (only(device_mail::NAME), Shape::Text),
    (only(device_mail::TYPE_ID), Shape::Number),
    (only(device_mail::INTERVAL), Shape::Number),
    (only(device_mail::START), Shape::Number),
    (only(device_mail::RECIPIENTS), Shape::Texts(4)),
    (only(share_type::NAME), Shape::Text),
    (only(share_type::KEYS), Shape::Texts(20)),
    (only(system::SHARED_KEYS), Shape::Texts(20)),
    (only(system::SHARED_CHANNELS), Shape::Numbers(20)),
];

/// None for a parameter that cannot be written.
pub fn shape_of(number: u16) -> Option<Shape> {
    let kind = Kind::of(number);
    if kind.flag_word() == Some(number) {
        return Some(Shape::Number);
    }
    if kind.flag_array() == Some(number) {
        return Some(Shape::Numbers(u16::BITS as usize));
    }
    WRITABLE.iter().find(|(numbers, _)| numbers.contains(&number)).map(|&(_, shape)| shape)
}

/// Whether a place in the array may be empty and keep its number, as a list of recipients may have a gap.
pub fn has_gaps(number: u16) -> bool {
    matches!(
        number,
        system::ALARM_RECIPIENTS
            | system::SHARED_KEYS
            | system::SHARED_CHANNELS
            | database::CHANNELS
            | mail::ITEMS
            | mail::RECIPIENTS
            | device_mail::RECIPIENTS
            | share_type::KEYS
    )
}

impl Shape {
    /// None for a plain value.
    pub fn length(self) -> Option<usize> {
        match self {
            Self::Number | Self::Text => None,
            Self::Numbers(length) | Self::Texts(length) => Some(length),
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Texts(_))
    }

    /// What an empty place holds.
    pub fn blank(self) -> String {
        if self.is_text() { String::new() } else { "0".to_owned() }
    }
}

const fn only(number: u16) -> RangeInclusive<u16> {
    number..=number
}
