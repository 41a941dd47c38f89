//! The shapes of `plantroom_core::project`.

use super::*;

const _: &str = project::MANIFEST;

const _: usize = project::MAX_FILES;

const _: usize = project::MAX_SIZE;

fn project_fields(this: project::Project) {
    let _: BTreeMap<String, String> = this.files;
    let _: Option<language::Language> = this.language;
}

fn project_of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> project::Project {
    project::Project::of(files)
}

fn project_iter<'this>(
    this: &'this project::Project,
) -> impl Iterator<Item = project::File<'this>> {
    project::Project::iter(this)
}

fn project_check_size(this: &project::Project) -> Result<(), String> {
    project::Project::check_size(this)
}

fn project_find<'this>(this: &'this project::Project, path: &str) -> Option<project::File<'this>> {
    project::Project::find(this, path)
}

fn project_file<'this>(
    this: &'this project::Project,
    id: project::FileId,
) -> Option<project::File<'this>> {
    project::Project::file(this, id)
}

fn project_traits(
    this: project::Project,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn file_id_fields(this: project::FileId) {
    let _: u32 = this.0;
}

fn file_id_at(index: usize) -> project::FileId {
    project::FileId::at(index)
}

fn file_id_index(this: project::FileId) -> usize {
    project::FileId::index(this)
}

fn file_id_push<T>(table: &mut Vec<T>, item: T) -> project::FileId {
    project::FileId::push(table, item)
}

fn file_id_traits(
    this: project::FileId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn span_fields(this: project::Span) {
    let _: project::FileId = this.file;
    let _: u32 = this.start;
    let _: u32 = this.end;
}

fn span_new(file: project::FileId, range: std::ops::Range<usize>) -> project::Span {
    project::Span::new(file, range)
}

fn span_range(this: project::Span) -> std::ops::Range<usize> {
    project::Span::range(this)
}

fn span_to(this: project::Span, last: project::Span) -> project::Span {
    project::Span::to(this, last)
}

fn span_after(this: project::Span) -> project::Span {
    project::Span::after(this)
}

fn span_traits(
    this: project::Span,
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

fn spanned_fields<T>(this: project::Spanned<T>) {
    let _: T = this.value;
    let _: project::Span = this.span;
}

fn position_fields(this: project::Position) {
    let _: usize = this.line;
    let _: usize = this.column;
}

fn position_of(text: &str, offset: usize) -> project::Position {
    project::Position::of(text, offset)
}

fn position_traits(
    this: project::Position,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}

fn file_fields<'a>(this: project::File<'a>) {
    let _: project::FileId = this.id;
    let _: &'a str = this.path;
    let _: &'a str = this.text;
}

fn call_check_path(path: &str) -> Result<(), String> {
    project::check_path(path)
}
