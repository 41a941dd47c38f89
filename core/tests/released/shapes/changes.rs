//! The shapes of `plantroom_core::changes`.

use super::*;

fn changes_fields(this: changes::Changes) {
    let _: Vec<String> = this.files;
    let _: Vec<String> = this.added;
    let _: Vec<String> = this.removed;
    let _: Vec<changes::ValueChange> = this.reset;
    let _: Vec<changes::ValueChange> = this.tuned;
}

fn changes_of(running: Option<target::Target>, image: image::Image) -> changes::Changes {
    changes::Changes::of(running, image)
}

fn changes_traits(
    this: changes::Changes,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn value_change_fields(this: changes::ValueChange) {
    let _: String = this.name;
    let _: f64 = this.from;
    let _: f64 = this.to;
}

fn value_change_traits(
    this: changes::ValueChange,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn call_counterpart<'p>(point: &app::Point, others: &'p app::Points) -> Option<&'p app::Point> {
    changes::counterpart(point, others)
}
