//! The shapes of `plantroom_core::history`.

use super::*;

const _: usize = history::MAX_RECORDED;

fn tier_variants() -> Vec<history::Tier> {
    vec![history::Tier::Second, history::Tier::Hour, history::Tier::Day]
}

const _: [(&str, history::Tier); 3] = history::Tier::NAMES;

fn tier_traits(
    this: history::Tier,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn query_fields(this: history::Query) {
    let _: Vec<String> = this.names;
    let _: time::WallTime = this.from;
    let _: time::WallTime = this.to;
    let _: Option<history::Tier> = this.tier;
}

fn query_traits(
    this: history::Query,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn history_fields(this: history::History) {
    let _: history::Tier = this.tier;
    let _: u32 = this.step;
    let _: Vec<time::WallTime> = this.times;
    let _: Vec<Vec<Option<[f64; 3]>>> = this.series;
}

fn history_to_csv(
    this: &history::History,
    headings: &[String],
    zone: &jiff::tz::TimeZone,
) -> String {
    history::History::to_csv(this, headings, zone)
}

fn history_traits(
    this: history::History,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn call_events_to_csv<'e>(
    events: impl IntoIterator<Item = &'e runtime::Event>,
    zone: &jiff::tz::TimeZone,
) -> String {
    history::events_to_csv(events, zone)
}
