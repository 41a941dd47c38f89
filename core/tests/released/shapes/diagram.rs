//! The shapes of `plantroom_core::diagram`.

use super::*;

fn edit_change_variants() -> Vec<diagram::edit::Change> {
    vec![
        diagram::edit::Change::Place(any::<String>(), any::<diagram::Point>()),
        diagram::edit::Change::Comment(any::<Result<String, diagram::Point>>(), any::<String>()),
        diagram::edit::Change::Move(any::<BTreeSet<String>>(), any::<diagram::Point>()),
        diagram::edit::Change::Feed(any::<String>(), any::<Option<Result<String, f64>>>()),
        diagram::edit::Change::Rewire(any::<String>(), any::<String>()),
        diagram::edit::Change::Remove(any::<BTreeSet<String>>()),
        diagram::edit::Change::Paste(
            any::<Box<diagram::edit::Clipping>>(),
            any::<diagram::Point>(),
        ),
    ]
}

fn edit_change_traits(this: diagram::edit::Change) -> impl Send {
    this
}

fn edit_clipping_corner(this: &diagram::edit::Clipping) -> diagram::Point {
    diagram::edit::Clipping::corner(this)
}

fn edit_clipping_traits(this: diagram::edit::Clipping) -> impl Send + Clone {
    this
}

fn edit_sheet_fields<'s>(this: diagram::edit::Sheet<'s>) {
    let _: &'s assist::Survey = this.survey;
    let _: &'s diagram::scene::Scene = this.scene;
    let _: &'s str = this.path;
}

fn edit_sheet_apply<'s>(
    this: diagram::edit::Sheet<'s>,
    change: diagram::edit::Change,
) -> Result<(project::Project, BTreeSet<String>), String> {
    diagram::edit::Sheet::apply(this, change)
}

fn edit_sheet_copy<'s>(
    this: diagram::edit::Sheet<'s>,
    names: &BTreeSet<String>,
) -> Result<diagram::edit::Clipping, String> {
    diagram::edit::Sheet::copy(this, names)
}

fn edit_sheet_prefixes<'s>(this: diagram::edit::Sheet<'s>) -> Vec<String> {
    diagram::edit::Sheet::prefixes(this)
}

fn call_edit_wire_name(sink: &str) -> String {
    diagram::edit::wire_name(sink)
}

fn call_edit_with_first_settings(project: project::Project) -> project::Project {
    diagram::edit::with_first_settings(project)
}

fn call_library_files() -> impl Iterator<Item = (&'static str, project::File<'static>)> {
    diagram::library::files()
}

fn call_library_holds(file: project::FileId) -> bool {
    diagram::library::holds(file)
}

const _: i32 = diagram::scene::GRID;

fn scene_scene_fields(this: diagram::scene::Scene) {
    let _: bool = this.is_readable;
    let _: Vec<diagram::scene::Node> = this.nodes;
    let _: Vec<diagram::scene::Wire> = this.wires;
}

fn scene_scene_of(survey: &assist::Survey, path: &str) -> diagram::scene::Scene {
    diagram::scene::Scene::of(survey, path)
}

fn scene_scene_node<'this>(
    this: &'this diagram::scene::Scene,
    name: &str,
) -> Option<&'this diagram::scene::Node> {
    diagram::scene::Scene::node(this, name)
}

fn scene_scene_node_at<'this>(
    this: &'this diagram::scene::Scene,
    place: project::Span,
) -> Option<&'this diagram::scene::Node> {
    diagram::scene::Scene::node_at(this, place)
}

fn scene_scene_bounds(this: &diagram::scene::Scene) -> Option<diagram::Rectangle> {
    diagram::scene::Scene::bounds(this)
}

fn scene_scene_traits(
    this: diagram::scene::Scene,
) -> impl Send + Clone + std::fmt::Debug + Default + PartialEq {
    this
}

fn scene_node_fields(this: diagram::scene::Node) {
    let _: String = this.name;
    let _: diagram::scene::Shape = this.shape;
    let _: String = this.caption;
    let _: String = this.help;
    let _: diagram::Point = this.at;
    let _: Vec<diagram::scene::Pin> = this.inputs;
    let _: Vec<diagram::scene::Pin> = this.outputs;
    let _: Option<project::Span> = this.definition;
    let _: Vec<project::Span> = this.spans;
}

fn scene_node_is_terminal(this: &diagram::scene::Node) -> bool {
    diagram::scene::Node::is_terminal(this)
}

fn scene_node_lines(this: &diagram::scene::Node) -> Vec<String> {
    diagram::scene::Node::lines(this)
}

fn scene_node_bounds(this: &diagram::scene::Node) -> diagram::Rectangle {
    diagram::scene::Node::bounds(this)
}

fn scene_node_input_at(this: &diagram::scene::Node, pin: usize) -> diagram::Point {
    diagram::scene::Node::input_at(this, pin)
}

fn scene_node_output_at(this: &diagram::scene::Node, pin: usize) -> diagram::Point {
    diagram::scene::Node::output_at(this, pin)
}

fn scene_node_traits(
    this: diagram::scene::Node,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn scene_shape_variants() -> Vec<diagram::scene::Shape> {
    vec![
        diagram::scene::Shape::Block(any::<diagram::Kind>()),
        diagram::scene::Shape::Device,
        diagram::scene::Shape::Comment,
    ]
}

fn scene_shape_traits(
    this: diagram::scene::Shape,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}

fn scene_pin_fields(this: diagram::scene::Pin) {
    let _: String = this.label;
    let _: String = this.end;
    let _: Option<String> = this.value;
    let _: String = this.help;
    let _: Option<Result<String, f64>> = this.source;
}

fn scene_pin_text(this: &diagram::scene::Pin) -> String {
    diagram::scene::Pin::text(this)
}

fn scene_pin_traits(
    this: diagram::scene::Pin,
) -> impl Send + Clone + std::fmt::Debug + Default + PartialEq {
    this
}

fn scene_wire_fields(this: diagram::scene::Wire) {
    let _: (usize, usize) = this.from;
    let _: (usize, usize) = this.to;
    let _: bool = this.is_delayed;
    let _: Vec<diagram::Point> = this.corners;
}

fn scene_wire_traits(
    this: diagram::scene::Wire,
) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn call_scene_snap(coordinate: i32) -> i32 {
    diagram::scene::snap(coordinate)
}

fn block_type_fields(this: diagram::BlockType) {
    let _: String = this.name;
    let _: diagram::Kind = this.kind;
    let _: &'static str = this.heading;
    let _: String = this.help;
    let _: Vec<diagram::PinType> = this.inputs;
    let _: Vec<diagram::PinType> = this.outputs;
    let _: Option<project::Span> = this.definition;
}

fn block_type_traits(this: diagram::BlockType) -> impl Send + Clone + std::fmt::Debug + PartialEq {
    this
}

fn kind_variants() -> Vec<diagram::Kind> {
    vec![
        diagram::Kind::Input,
        diagram::Kind::Output,
        diagram::Kind::Parameter,
        diagram::Kind::Curve,
        diagram::Kind::Calendar,
        diagram::Kind::Alarm,
        diagram::Kind::Application,
    ]
}

fn kind_of(type_name: &str) -> diagram::Kind {
    diagram::Kind::of(type_name)
}

fn kind_value_on(this: diagram::Kind, block: &str, pin: &str) -> Option<String> {
    diagram::Kind::value_on(this, block, pin)
}

fn kind_traits(this: diagram::Kind) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}

const _: &str = diagram::Palette::OWN;

fn palette_of(project: &project::Project) -> diagram::Palette {
    diagram::Palette::of(project)
}

fn palette_all<'this>(
    this: &'this diagram::Palette,
) -> impl Iterator<Item = &'this diagram::BlockType> {
    diagram::Palette::all(this)
}

fn palette_find<'this>(
    this: &'this diagram::Palette,
    name: &str,
) -> Option<&'this diagram::BlockType> {
    diagram::Palette::find(this, name)
}

fn palette_traits(
    this: diagram::Palette,
) -> impl Send + Clone + std::fmt::Debug + Default + PartialEq {
    this
}

fn pin_type_fields(this: diagram::PinType) {
    let _: String = this.name;
    let _: String = this.help;
    let _: Option<f64> = this.suggested;
}

fn pin_type_named(name: &str) -> diagram::PinType {
    diagram::PinType::named(name)
}

fn pin_type_described(name: &str, comment: &str) -> diagram::PinType {
    diagram::PinType::described(name, comment)
}

fn pin_type_traits(
    this: diagram::PinType,
) -> impl Send + Clone + std::fmt::Debug + Default + PartialEq {
    this
}

const _: u32 = diagram::FORMAT;

fn rectangle_fields(this: diagram::Rectangle) {
    let _: i32 = this.left;
    let _: i32 = this.top;
    let _: i32 = this.right;
    let _: i32 = this.bottom;
}

fn rectangle_between(a: diagram::Point, b: diagram::Point) -> diagram::Rectangle {
    diagram::Rectangle::between(a, b)
}

fn rectangle_grown(this: diagram::Rectangle, by: i32) -> diagram::Rectangle {
    diagram::Rectangle::grown(this, by)
}

fn rectangle_union(this: diagram::Rectangle, other: diagram::Rectangle) -> diagram::Rectangle {
    diagram::Rectangle::union(this, other)
}

fn rectangle_overlaps(this: diagram::Rectangle, other: diagram::Rectangle) -> bool {
    diagram::Rectangle::overlaps(this, other)
}

fn rectangle_traits(
    this: diagram::Rectangle,
) -> impl Send + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq {
    this
}

fn router_around(blocks: Vec<diagram::Rectangle>) -> diagram::Router {
    diagram::Router::around(blocks)
}

fn router_reserve(this: &mut diagram::Router, from: diagram::Point, to: diagram::Point) {
    diagram::Router::reserve(this, from, to)
}

fn router_route(
    this: &mut diagram::Router,
    from: diagram::Point,
    to: diagram::Point,
) -> Vec<diagram::Point> {
    diagram::Router::route(this, from, to)
}

fn router_traits(this: diagram::Router) -> impl Send + Default {
    this
}

fn call_script(project: &project::Project, path: &str) -> Option<String> {
    diagram::script(project, path)
}

fn call_blank(name: &str) -> String {
    diagram::blank(name)
}
