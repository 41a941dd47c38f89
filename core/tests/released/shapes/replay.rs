//! The shapes of `plantroom_core::replay`.

use super::*;

fn replayer_recorded<'this>(this: &'this replay::Replayer) -> Option<&'this runtime::Runtime> {
    replay::Replayer::recorded(this)
}

fn replayer_status(this: &replay::Replayer) -> protocol::ReplayStatus {
    replay::Replayer::status(this)
}

fn replayer_progress(this: &replay::Replayer) -> f64 {
    replay::Replayer::progress(this)
}

fn replayer_traits(this: replay::Replayer) -> impl Send + Clone + std::fmt::Debug {
    this
}

const _: u32 = replay::FORMAT;

const _: usize = replay::MAX_SIZE;

fn input_variants() -> Vec<replay::Input> {
    vec![
        replay::Input::Tick(any::<time::Micros>()),
        replay::Input::WallTime(any::<time::Micros>(), any::<time::WallTime>()),
        replay::Input::Port(
            any::<app::BusId>(),
            any::<runtime::PortEvent>(),
            any::<time::Micros>(),
        ),
        replay::Input::Command(any::<String>(), any::<String>()),
        replay::Input::Probe(any::<String>(), any::<runtime::Probe>()),
        replay::Input::ShutDown,
        replay::Input::Check(any::<u64>()),
    ]
}

fn input_command(command: &protocol::Command, by: &str) -> replay::Input {
    replay::Input::command(command, by)
}

fn input_check(runtime: &runtime::Runtime) -> replay::Input {
    replay::Input::check(runtime)
}

fn input_append_to(this: &replay::Input, bytes: &mut Vec<u8>) {
    replay::Input::append_to(this, bytes)
}

fn input_apply(
    this: replay::Input,
    target: &mut target::Target,
) -> Result<protocol::Answer, String> {
    replay::Input::apply(this, target)
}

fn input_traits(
    this: replay::Input,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn chunk_variants<'c>() -> Vec<replay::Chunk<'c>> {
    vec![
        replay::Chunk::Image(any::<&'c [u8]>()),
        replay::Chunk::State { state: any::<&'c [u8]>(), follows_on: any::<bool>() },
        replay::Chunk::Inputs(any::<&'c [u8]>()),
    ]
}

fn chunk_to_bytes<'own>(this: &replay::Chunk<'own>) -> Vec<u8> {
    replay::Chunk::to_bytes(this)
}

fn chunk_start<'own>(target: &target::Target, follows_on: bool) -> Vec<u8> {
    replay::Chunk::start(target, follows_on)
}

fn call_header() -> Vec<u8> {
    replay::header()
}

fn call_body(recording: &[u8]) -> Result<&[u8], String> {
    replay::body(recording)
}

fn call_chunks(body: &[u8]) -> impl Iterator<Item = (replay::Chunk<'_>, usize)> {
    replay::chunks(body)
}
