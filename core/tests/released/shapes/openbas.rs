//! The shapes of `plantroom_core::openbas`.

use super::*;

fn ladder_ladder_fields(this: openbas::ladder::Ladder) {
    let _: Vec<openbas::ladder::Rung> = this.rungs;
    let _: u32 = this.last_column;
    let _: Vec<String> = this.values;
}

fn ladder_ladder_of(project: &project::Project, path: &str) -> openbas::ladder::Ladder {
    openbas::ladder::Ladder::of(project, path)
}

fn ladder_ladder_power(this: &openbas::ladder::Ladder, values: &[f64]) -> Vec<Vec<bool>> {
    openbas::ladder::Ladder::power(this, values)
}

fn ladder_ladder_traits(this: openbas::ladder::Ladder) -> impl Send + Clone + Default {
    this
}

fn ladder_rung_fields(this: openbas::ladder::Rung) {
    let _: project::Span = this.span;
    let _: Vec<String> = this.labels;
    let _: String = this.comment;
    let _: u32 = this.rows;
    let _: Vec<openbas::ladder::Part> = this.parts;
    let _: Vec<openbas::ladder::Wire> = this.wires;
}

fn ladder_rung_traits(this: openbas::ladder::Rung) -> impl Send + Clone + Default {
    this
}

fn ladder_part_fields(this: openbas::ladder::Part) {
    let _: Option<u32> = this.column;
    let _: u32 = this.row;
    let _: openbas::ladder::Shape = this.shape;
    let _: String = this.title;
    let _: Option<usize> = this.value;
    let _: Vec<(String, Option<usize>)> = this.lines;
    let _: usize = this.from;
    let _: usize = this.to;
}

fn ladder_part_rows(this: &openbas::ladder::Part) -> u32 {
    openbas::ladder::Part::rows(this)
}

fn ladder_part_traits(this: openbas::ladder::Part) -> impl Send + Clone {
    this
}

fn ladder_shape_variants() -> Vec<openbas::ladder::Shape> {
    vec![
        openbas::ladder::Shape::Contact,
        openbas::ladder::Shape::NegatedContact,
        openbas::ladder::Shape::Comparison,
        openbas::ladder::Shape::Inverter,
        openbas::ladder::Shape::Coil(any::<&'static str>()),
        openbas::ladder::Shape::Box,
    ]
}

fn ladder_shape_traits(
    this: openbas::ladder::Shape,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq {
    this
}

fn ladder_wire_fields(this: openbas::ladder::Wire) {
    let _: (u32, u32) = this.from;
    let _: (Option<u32>, u32) = this.to;
    let _: usize = this.node;
}

fn ladder_wire_traits(this: openbas::ladder::Wire) -> impl Send + Clone + Copy {
    this
}

fn wizard_point_fields(this: openbas::wizard::Point) {
    let _: String = this.name;
    let _: String = this.object;
    let _: String = this.description;
    let _: Option<usize> = this.sensor;
}

fn wizard_point_is_terminal(this: &openbas::wizard::Point) -> bool {
    openbas::wizard::Point::is_terminal(this)
}

fn wizard_point_traits(
    this: openbas::wizard::Point,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

const _: [&str; 14] = openbas::wizard::SENSORS;

fn wizard_application_fields(this: openbas::wizard::Application) {
    let _: &'static str = this.id;
    let _: String = this.title;
    let _: String = this.summary;
    let _: Vec<openbas::wizard::Question> = this.questions;
}

fn wizard_application_points(
    this: &openbas::wizard::Application,
    answers: &openbas::wizard::Answers,
) -> Result<Vec<openbas::wizard::Point>, String> {
    openbas::wizard::Application::points(this, answers)
}

fn wizard_application_generate(
    this: &openbas::wizard::Application,
    answers: &openbas::wizard::Answers,
) -> Result<project::Project, String> {
    openbas::wizard::Application::generate(this, answers)
}

fn wizard_application_traits(
    this: openbas::wizard::Application,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn wizard_question_fields(this: openbas::wizard::Question) {
    let _: String = this.key;
    let _: String = this.group;
    let _: String = this.label;
    let _: String = this.default;
    let _: openbas::wizard::QuestionKind = this.kind;
    let _: Option<(String, String)> = this.unless;
}

fn wizard_question_traits(
    this: openbas::wizard::Question,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn wizard_question_kind_variants() -> Vec<openbas::wizard::QuestionKind> {
    vec![
        openbas::wizard::QuestionKind::Number {
            least: any::<f64>(),
            most: any::<f64>(),
            is_whole: any::<bool>(),
        },
        openbas::wizard::QuestionKind::Choice(any::<Vec<String>>()),
        openbas::wizard::QuestionKind::Time,
        openbas::wizard::QuestionKind::Days,
        openbas::wizard::QuestionKind::Mail,
        openbas::wizard::QuestionKind::Phone,
        openbas::wizard::QuestionKind::Text,
    ]
}

fn wizard_question_kind_traits(
    this: openbas::wizard::QuestionKind,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn call_wizard_applications() -> Vec<openbas::wizard::Application> {
    openbas::wizard::applications()
}

fn call_translate(
    project: &project::Project,
    file: project::File<'_>,
    to: openbas::Tongue,
) -> Result<project::Project, Vec<diagnostic::Diagnostic>> {
    openbas::translate(project, file, to)
}

fn tongue_variants() -> Vec<openbas::Tongue> {
    vec![
        openbas::Tongue::English,
        openbas::Tongue::French,
        openbas::Tongue::Spanish,
        openbas::Tongue::German,
        openbas::Tongue::Italian,
        openbas::Tongue::Dutch,
    ]
}

const _: [(&str, openbas::Tongue); 6] = openbas::Tongue::NAMES;

fn tongue_selected_by(word: &str) -> Option<openbas::Tongue> {
    openbas::Tongue::selected_by(word)
}

fn tongue_traits(
    this: openbas::Tongue,
) -> impl Send + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq {
    this
}

fn call_help(word: &str) -> Option<&'static str> {
    openbas::help(word)
}

fn call_place_of(path: &str) -> Option<u8> {
    openbas::place_of(path)
}

fn call_files_with<'a>(
    project: &'a project::Project,
    file: project::File<'a>,
) -> Vec<project::File<'a>> {
    openbas::files_with(project, file)
}
