//! The shapes of `plantroom_core::scenario`.

use super::*;

fn condition_parse(text: &str, points: &app::Points) -> Result<scenario::Condition, String> {
    scenario::Condition::parse(text, points)
}

fn condition_holds(this: &scenario::Condition, slots: &[f64]) -> bool {
    scenario::Condition::holds(this, slots)
}

fn condition_values(this: &scenario::Condition, slots: &[f64]) -> Vec<(String, f64)> {
    scenario::Condition::values(this, slots)
}

fn condition_traits(this: scenario::Condition) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn player_is_done(this: &scenario::Player) -> bool {
    scenario::Player::is_done(this)
}

fn player_traits(this: scenario::Player) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn failure_fields(this: scenario::Failure) {
    let _: places::Place = this.place;
    let _: String = this.reason;
    let _: String = this.time;
    let _: Vec<(String, f64)> = this.values;
}

fn failure_traits(
    this: scenario::Failure,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn outcome_fields(this: scenario::Outcome) {
    let _: String = this.name;
    let _: places::Place = this.place;
    let _: u64 = this.seconds;
    let _: Option<scenario::Failure> = this.failure;
}

fn outcome_traits(
    this: scenario::Outcome,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned
+ std::fmt::Display {
    this
}

fn report_fields(this: scenario::Report) {
    let _: Vec<scenario::Outcome> = this.outcomes;
    let _: Vec<(String, Vec<u32>)> = this.unreached;
    let _: u32 = this.lines;
}

fn report_failures(this: &scenario::Report) -> usize {
    scenario::Report::failures(this)
}

fn report_to_junit(this: &scenario::Report, name: &str) -> String {
    scenario::Report::to_junit(this, name)
}

fn report_traits(
    this: scenario::Report,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn suite_new(image: image::Image) -> scenario::Suite {
    scenario::Suite::new(image)
}

fn suite_with_coverage(this: scenario::Suite) -> scenario::Suite {
    scenario::Suite::with_coverage(this)
}

fn suite_only(this: scenario::Suite, text: &str) -> scenario::Suite {
    scenario::Suite::only(this, text)
}

fn suite_start(this: &scenario::Suite, index: usize) -> Result<simulator::Simulation, String> {
    scenario::Suite::start(this, index)
}

fn suite_step(this: &mut scenario::Suite) -> bool {
    scenario::Suite::step(this)
}

fn suite_progress(this: &scenario::Suite) -> f64 {
    scenario::Suite::progress(this)
}

fn suite_report(this: &scenario::Suite) -> scenario::Report {
    scenario::Suite::report(this)
}

fn suite_traits(this: scenario::Suite) -> impl Send + std::fmt::Debug {
    this
}

fn call_files(project: &project::Project) -> impl Iterator<Item = project::File<'_>> {
    scenario::files(project)
}

fn call_tables<'t>(path: &'t str, text: &'t str) -> impl Iterator<Item = String> + 't {
    scenario::tables(path, text)
}
