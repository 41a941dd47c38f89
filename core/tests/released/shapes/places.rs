//! The shapes of `plantroom_core::places`.

use super::*;

fn place_fields(this: places::Place) {
    let _: String = this.path;
    let _: u32 = this.line;
    let _: String = this.text;
}

fn place_traits(
    this: places::Place,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn places_of(project: project::Project) -> places::Places {
    places::Places::of(project)
}

fn places_own_line<'this>(
    this: &'this places::Places,
    span: project::Span,
) -> Option<(&'this str, u32)> {
    places::Places::own_line(this, span)
}

fn places_of_span(this: &places::Places, span: project::Span) -> places::Place {
    places::Places::of_span(this, span)
}

fn places_traits(this: places::Places) -> impl Send + Clone + std::fmt::Debug + Default {
    this
}
