//! The shapes of `plantroom_core::simulator`.

use super::*;

fn inputs_read(
    text: &str,
    simulation: &simulator::Simulation,
) -> Result<simulator::Inputs, table::LineError> {
    simulator::Inputs::read(text, simulation)
}

fn inputs_apply(this: &mut simulator::Inputs, simulation: &mut simulator::Simulation) {
    simulator::Inputs::apply(this, simulation)
}

fn inputs_traits(this: simulator::Inputs) -> impl Send + Clone + std::fmt::Debug + Default {
    this
}

fn simulator_handle(
    this: &mut simulator::Simulator,
    request: &protocol::Request,
) -> Vec<protocol::Notice> {
    simulator::Simulator::handle(this, request)
}

fn simulator_catalog(this: &simulator::Simulator) -> protocol::Notice {
    simulator::Simulator::catalog(this)
}

fn simulator_advance(
    this: &mut simulator::Simulator,
    elapsed: time::Micros,
    has_time: impl FnMut() -> bool,
) -> Vec<protocol::Notice> {
    simulator::Simulator::advance(this, elapsed, has_time)
}

fn simulator_traits(this: simulator::Simulator) -> impl Send + std::fmt::Debug + Default {
    this
}

fn misbehaviour_variants() -> Vec<simulator::Misbehaviour> {
    vec![
        simulator::Misbehaviour::None,
        simulator::Misbehaviour::Silent,
        simulator::Misbehaviour::WrongChecksum,
        simulator::Misbehaviour::Exception,
        simulator::Misbehaviour::Late,
        simulator::Misbehaviour::Echo,
        simulator::Misbehaviour::Pieces,
        simulator::Misbehaviour::StrayByte,
        simulator::Misbehaviour::OtherUnit,
    ]
}

const _: [(&str, simulator::Misbehaviour); 9] = simulator::Misbehaviour::WORDS;

const _: [(&str, simulator::Misbehaviour); 9] = simulator::Misbehaviour::NAMES;

fn misbehaviour_traits(
    this: simulator::Misbehaviour,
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

const _: jiff::civil::DateTime = simulator::DEFAULT_START;

fn simulation_fields(this: simulator::Simulation) {
    let _: target::Target = this.target;
}

fn simulation_new(
    image: image::Image,
    start: jiff::civil::DateTime,
) -> Result<simulator::Simulation, String> {
    simulator::Simulation::new(image, start)
}

fn simulation_replaying(
    recording: &[u8],
    edited: Option<image::Image>,
) -> Result<simulator::Simulation, String> {
    simulator::Simulation::replaying(recording, edited)
}

fn simulation_seconds(this: &simulator::Simulation) -> u64 {
    simulator::Simulation::seconds(this)
}

fn simulation_player<'this>(this: &'this simulator::Simulation) -> Option<&'this scenario::Player> {
    simulator::Simulation::player(this)
}

fn simulation_replayer<'this>(
    this: &'this simulator::Simulation,
) -> Option<&'this replay::Replayer> {
    simulator::Simulation::replayer(this)
}

fn simulation_replace(this: &mut simulator::Simulation, image: image::Image) {
    simulator::Simulation::replace(this, image)
}

fn simulation_step(this: &mut simulator::Simulation) {
    simulator::Simulation::step(this)
}

fn simulation_set<'a>(
    this: &mut simulator::Simulation,
    values: impl IntoIterator<Item = (&'a str, f64)>,
    by: &str,
) -> Result<(), String> {
    simulator::Simulation::set(this, values, by)
}

fn simulation_misbehave(
    this: &mut simulator::Simulation,
    device: &str,
    misbehaviour: simulator::Misbehaviour,
) -> Result<(), String> {
    simulator::Simulation::misbehave(this, device, misbehaviour)
}

fn simulation_probe(
    this: &mut simulator::Simulation,
    bus: &str,
    probe: runtime::Probe,
) -> Result<Vec<u16>, String> {
    simulator::Simulation::probe(this, bus, probe)
}

fn simulation_traits(this: simulator::Simulation) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn call_start_of(app: &app::App) -> jiff::civil::DateTime {
    simulator::start_of(app)
}

fn call_with_models(image: image::Image) -> image::Image {
    simulator::with_models(image)
}
