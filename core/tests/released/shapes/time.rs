//! The shapes of `plantroom_core::time`.

use super::*;

fn micros_fields(this: time::Micros) {
    let _: u64 = this.0;
}

const _: time::Micros = time::Micros::ZERO;

const _: time::Micros = time::Micros::SECOND;

const _: time::Micros = time::Micros::NEVER;

fn micros_millis(count: u64) -> time::Micros {
    time::Micros::millis(count)
}

fn micros_seconds(count: u64) -> time::Micros {
    time::Micros::seconds(count)
}

fn micros_from_seconds(seconds: f64) -> time::Micros {
    time::Micros::from_seconds(seconds)
}

fn micros_as_seconds(this: time::Micros) -> f64 {
    time::Micros::as_seconds(this)
}

fn micros_as_millis(this: time::Micros) -> u64 {
    time::Micros::as_millis(this)
}

fn micros_times(this: time::Micros, factor: u64) -> time::Micros {
    time::Micros::times(this, factor)
}

fn micros_next_multiple(this: time::Micros, period: time::Micros) -> time::Micros {
    time::Micros::next_multiple(this, period)
}

fn micros_traits(
    this: time::Micros,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::str::FromStr
+ std::fmt::Display {
    this
}

fn wall_time_fields(this: time::WallTime) {
    let _: i64 = this.0;
}

fn wall_time_of(local: jiff::civil::DateTime, zone: &jiff::tz::TimeZone) -> Option<time::WallTime> {
    time::WallTime::of(local, zone)
}

fn wall_time_timestamp(this: time::WallTime) -> jiff::Timestamp {
    time::WallTime::timestamp(this)
}

fn wall_time_local(this: time::WallTime, zone: &jiff::tz::TimeZone) -> jiff::civil::DateTime {
    time::WallTime::local(this, zone)
}

fn wall_time_traits(
    this: time::WallTime,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn zone_rules_fields(this: time::ZoneRules) {
    let _: String = this.name;
    let _: Vec<u8> = this.data;
}

fn zone_rules_named(name: &str) -> Option<time::ZoneRules> {
    time::ZoneRules::named(name)
}

fn zone_rules_names() -> impl Iterator<Item = &'static str> {
    time::ZoneRules::names()
}

fn zone_rules_zone(this: &time::ZoneRules) -> Option<jiff::tz::TimeZone> {
    time::ZoneRules::zone(this)
}

fn zone_rules_traits(
    this: time::ZoneRules,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Default {
    this
}
