//! The shapes of `plantroom_core::assist`.

use super::*;

fn aliases_routine_aliases_fields(this: assist::aliases::RoutineAliases) {
    let _: String = this.routine;
    let _: Vec<assist::aliases::Alias> = this.aliases;
}

fn aliases_routine_aliases_place(this: &assist::aliases::RoutineAliases) -> usize {
    assist::aliases::RoutineAliases::place(this)
}

fn aliases_routine_aliases_rewrite(
    this: &assist::aliases::RoutineAliases,
    text: &str,
    targets: &[String],
    added: Option<(&str, &str)>,
) -> Result<String, String> {
    assist::aliases::RoutineAliases::rewrite(this, text, targets, added)
}

fn aliases_routine_aliases_traits(
    this: assist::aliases::RoutineAliases,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn aliases_alias_fields(this: assist::aliases::Alias) {
    let _: String = this.name;
    let _: String = this.target;
    let _: String = this.comment;
}

fn aliases_alias_traits(
    this: assist::aliases::Alias,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn call_aliases_aliases(text: &str) -> Vec<assist::aliases::RoutineAliases> {
    assist::aliases::aliases(text)
}

fn call_aliases_targets(like: &str) -> Vec<&'static str> {
    assist::aliases::targets(like)
}

fn candidate_fields(this: assist::Candidate) {
    let _: String = this.text;
    let _: &'static str = this.what;
}

fn candidate_new(text: &str, what: &'static str) -> assist::Candidate {
    assist::Candidate::new(text, what)
}

fn candidate_traits(this: assist::Candidate) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn call_complete(project: &project::Project, path: &str, offset: usize) -> Vec<assist::Candidate> {
    assist::complete(project, path, offset)
}

fn call_shorthand(
    language: language::Language,
    word: &str,
    indent: &str,
) -> Option<(String, usize)> {
    assist::shorthand(language, word, indent)
}

fn survey_fields(this: assist::Survey) {
    let _: project::Project = this.project;
    let _: diagram::Palette = this.palette;
    let _: app::App = this.app;
}

fn survey_rename(
    this: &assist::Survey,
    path: &str,
    offset: usize,
    new: &str,
) -> Result<project::Project, String> {
    assist::Survey::rename(this, path, offset, new)
}

fn survey_of(project: project::Project) -> assist::Survey {
    assist::Survey::of(project)
}

fn survey_file<'this>(
    this: &'this assist::Survey,
    id: project::FileId,
) -> Option<project::File<'this>> {
    assist::Survey::file(this, id)
}

fn survey_find<'this>(this: &'this assist::Survey, path: &str) -> Option<project::File<'this>> {
    assist::Survey::find(this, path)
}

fn survey_instances_of(this: &assist::Survey, path: &str) -> Vec<String> {
    assist::Survey::instances_of(this, path)
}

fn survey_definition_of(this: &assist::Survey, instance: &str) -> Option<project::Span> {
    assist::Survey::definition_of(this, instance)
}

fn survey_standard_blocks(this: &assist::Survey) -> BTreeSet<String> {
    assist::Survey::standard_blocks(this)
}

fn survey_declarations(
    this: &assist::Survey,
) -> impl Iterator<Item = (project::Span, &'static str)> {
    assist::Survey::declarations(this)
}

fn survey_text<'this>(this: &'this assist::Survey, span: project::Span) -> &'this str {
    assist::Survey::text(this, span)
}

fn survey_explain(
    this: &assist::Survey,
    path: &str,
    offset: usize,
    instance: &str,
) -> Option<assist::Explanation> {
    assist::Survey::explain(this, path, offset, instance)
}

fn survey_values_in(
    this: &assist::Survey,
    path: &str,
    bytes: std::ops::Range<usize>,
    instance: &str,
) -> Vec<(project::Span, String)> {
    assist::Survey::values_in(this, path, bytes, instance)
}

fn survey_label(this: &assist::Survey, span: project::Span, value: &str) -> String {
    assist::Survey::label(this, span, value)
}

fn survey_traits(this: assist::Survey) -> impl Send + Default + PartialEq {
    this
}

fn explanation_fields(this: assist::Explanation) {
    let _: project::Span = this.span;
    let _: &'static str = this.what;
    let _: String = this.help;
    let _: Option<String> = this.value;
    let _: Option<project::Span> = this.declaration;
}

fn explanation_traits(
    this: assist::Explanation,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn call_word_at(text: &str, offset: usize) -> std::ops::Range<usize> {
    assist::word_at(text, offset)
}
