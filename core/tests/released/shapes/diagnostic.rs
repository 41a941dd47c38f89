//! The shapes of `plantroom_core::diagnostic`.

use super::*;

fn code_variants() -> Vec<diagnostic::Code> {
    vec![
        diagnostic::Code::TomlSyntax,
        diagnostic::Code::UnknownKey,
        diagnostic::Code::WrongValue,
        diagnostic::Code::MissingKey,
        diagnostic::Code::UnknownFormat,
        diagnostic::Code::MissingFile,
        diagnostic::Code::UnknownResource,
        diagnostic::Code::WrongWire,
        diagnostic::Code::UnknownLanguage,
        diagnostic::Code::NoProgram,
        diagnostic::Code::UnusedFile,
        diagnostic::Code::Unconfigured,
        diagnostic::Code::WrongBus,
        diagnostic::Code::Overlap,
        diagnostic::Code::StrayCharacter,
        diagnostic::Code::UnclosedString,
        diagnostic::Code::WrongNumber,
        diagnostic::Code::Unexpected,
        diagnostic::Code::MissingSemicolon,
        diagnostic::Code::UnclosedBlock,
        diagnostic::Code::LowerCaseKeyword,
        diagnostic::Code::ForeignSyntax,
        diagnostic::Code::ReservedName,
        diagnostic::Code::UnknownName,
        diagnostic::Code::DuplicateName,
        diagnostic::Code::WrongAssignment,
        diagnostic::Code::ReadOnly,
        diagnostic::Code::NotAValue,
        diagnostic::Code::UnknownMember,
        diagnostic::Code::NotCallable,
        diagnostic::Code::Recursion,
        diagnostic::Code::WrongArguments,
        diagnostic::Code::OutOfRange,
        diagnostic::Code::WrongBinding,
        diagnostic::Code::UnknownApplication,
        diagnostic::Code::Private,
        diagnostic::Code::NotAStatement,
        diagnostic::Code::Unsupported,
        diagnostic::Code::RefusedByDevice,
        diagnostic::Code::SkippedFile,
        diagnostic::Code::NoEffect,
        diagnostic::Code::Precedence,
        diagnostic::Code::WrongScenario,
        diagnostic::Code::TooDeep,
        diagnostic::Code::TooLarge,
        diagnostic::Code::TickTooLong,
    ]
}

const _: &[diagnostic::Code] = diagnostic::Code::ALL;

fn code_id(this: diagnostic::Code) -> &'static str {
    diagnostic::Code::id(this)
}

fn code_severity(this: diagnostic::Code) -> diagnostic::Severity {
    diagnostic::Code::severity(this)
}

fn code_traits(
    this: diagnostic::Code,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq + Ord {
    this
}

fn severity_variants() -> Vec<diagnostic::Severity> {
    vec![diagnostic::Severity::Error, diagnostic::Severity::Warning]
}

fn severity_traits(
    this: diagnostic::Severity,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}

fn colour_variants() -> Vec<diagnostic::Colour> {
    vec![diagnostic::Colour::Plain, diagnostic::Colour::Ansi]
}

fn colour_traits(this: diagnostic::Colour) -> impl Send + Clone + Copy + std::fmt::Debug {
    this
}

fn call_render(
    diagnostic: &diagnostic::Diagnostic,
    project: &project::Project,
    folder: &str,
    colour: diagnostic::Colour,
) -> String {
    diagnostic::render(diagnostic, project, folder, colour)
}

fn diagnostic_fields(this: diagnostic::Diagnostic) {
    let _: diagnostic::Code = this.code;
    let _: project::Span = this.span;
    let _: String = this.message;
    let _: Option<String> = this.help;
    let _: Option<(project::Span, String)> = this.related;
    let _: Option<diagnostic::Fix> = this.fix;
}

fn diagnostic_new(
    code: diagnostic::Code,
    span: project::Span,
    message: impl Into<String>,
) -> diagnostic::Diagnostic {
    diagnostic::Diagnostic::new(code, span, message)
}

fn diagnostic_is_error(this: &diagnostic::Diagnostic) -> bool {
    diagnostic::Diagnostic::is_error(this)
}

fn diagnostic_help(
    this: diagnostic::Diagnostic,
    help: impl Into<String>,
) -> diagnostic::Diagnostic {
    diagnostic::Diagnostic::help(this, help)
}

fn diagnostic_related(
    this: diagnostic::Diagnostic,
    span: project::Span,
    label: impl Into<String>,
) -> diagnostic::Diagnostic {
    diagnostic::Diagnostic::related(this, span, label)
}

fn diagnostic_fix(
    this: diagnostic::Diagnostic,
    span: project::Span,
    replacement: impl Into<String>,
) -> diagnostic::Diagnostic {
    diagnostic::Diagnostic::fix(this, span, replacement)
}

fn diagnostic_suggest<'a>(
    this: diagnostic::Diagnostic,
    wrong: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> diagnostic::Diagnostic {
    diagnostic::Diagnostic::suggest(this, wrong, candidates)
}

fn diagnostic_suggest_quoted<'a>(
    this: diagnostic::Diagnostic,
    wrong: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> diagnostic::Diagnostic {
    diagnostic::Diagnostic::suggest_quoted(this, wrong, names)
}

fn diagnostic_traits(
    this: diagnostic::Diagnostic,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn fix_fields(this: diagnostic::Fix) {
    let _: project::Span = this.span;
    let _: String = this.replacement;
}

fn fix_traits(this: diagnostic::Fix) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

const _: usize = diagnostic::Diagnostics::LIMIT;

fn diagnostics_push(this: &mut diagnostic::Diagnostics, diagnostic: diagnostic::Diagnostic) {
    diagnostic::Diagnostics::push(this, diagnostic)
}

fn diagnostics_has_errors(this: &diagnostic::Diagnostics) -> bool {
    diagnostic::Diagnostics::has_errors(this)
}

fn diagnostics_is_full(this: &diagnostic::Diagnostics) -> bool {
    diagnostic::Diagnostics::is_full(this)
}

fn diagnostics_into_sorted(this: diagnostic::Diagnostics) -> Vec<diagnostic::Diagnostic> {
    diagnostic::Diagnostics::into_sorted(this)
}

fn diagnostics_traits(this: diagnostic::Diagnostics) -> impl Send + std::fmt::Debug + Default {
    this
}
