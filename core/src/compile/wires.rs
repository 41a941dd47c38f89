//! Wires between programs, and the order of running that follows from them.

use std::collections::BTreeSet;

use crate::app::{App, ChannelId, Point, Points, ProgramId, Resource, Role};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Body, Builder, Value};
use crate::project::Spanned;

pub fn connect(builder: &mut Builder, is_unread: &dyn Fn(&str) -> bool) {
    let points = Points::of(&builder.app);
    let count = builder.app.programs.len();
    let mut bodies: Vec<Body> = (0..count).map(|_| Body::default()).collect();
    let mut feeders = vec![BTreeSet::new(); count];
    for wire in &builder.manifest.wires {
        let mut end = |name: &Spanned<String>| {
            let point = points.find(&name.value);
            if point.is_none() && !is_unread(&name.value) && !builder.has_given_up() {
                let message = format!("no program declares `{}`", name.value);
                let unknown = Diagnostic::new(Code::UnknownResource, name.span, message);
                builder.report(unknown.suggest_quoted(&name.value, points.names()));
            }
            point
        };
        let (Some(sink), Some(source)) = (end(&wire.sink), end(&wire.source)) else { continue };
        if source.resource == Resource::Variable {
            let message =
                format!("`{}` is a variable, which only its routine may use", source.name);
            let wrong = Diagnostic::new(Code::WrongWire, wire.source.span, message);
            builder.report(wrong.help("put its value in an output, and wire that"));
        }
        let channel = match free_input(&builder.app, sink) {
            Ok(channel) => &mut builder.app.channels[channel.index()],
            Err(message) => {
                let wrong = Diagnostic::new(Code::WrongWire, wire.sink.span, message);
                builder.report(wrong.help("a wire is written `\"input\" = \"source\"`"));
                continue;
            }
        };
        channel.fed_by = Some(source.name.clone());
        let program = channel.program.index();
        feeders[program].extend(writer(&builder.app, source).map(ProgramId::index));
        bodies[program].span = wire.sink.span;
        bodies[program].put(builder, sink.slot, Value::Stored(source.slot));
    }
    for (index, body) in bodies.into_iter().enumerate() {
        body.finish(builder, builder.app.programs[index].inputs);
    }
    for (rank, index) in running_order(&feeders).into_iter().enumerate() {
        builder.app.programs[index].rank = rank as u32;
    }
}

fn free_input(app: &App, point: &Point) -> Result<ChannelId, String> {
    let name = &point.name;
    match point.resource {
        Resource::Channel(id) if app.channels[id.index()].role == Role::Input => {
            match &app.channels[id.index()].fed_by {
                Some(parent) => Err(format!("`{name}` is already written by `{parent}`")),
                None => Ok(id),
            }
        }
        _ => Err(format!("a wire cannot end at `{name}`, which is not an input")),
    }
}

fn writer(app: &App, point: &Point) -> Option<ProgramId> {
    match point.resource {
        Resource::Channel(id) => Some(app.channels[id.index()].program),
        Resource::Alarm(id) => Some(app.alarms[id.index()].program),
        _ => None,
    }
}

/// Sources run before their sinks. In a loop, the program that the project file lists first runs
/// first, and reads what the others wrote on the tick before.
fn running_order(feeders: &[BTreeSet<usize>]) -> Vec<usize> {
    let upstream: Vec<BTreeSet<usize>> = (0..feeders.len()).map(|p| upstream(feeders, p)).collect();
    let mut waiting: BTreeSet<usize> = (0..feeders.len()).collect();
    let mut order = Vec::new();
    while !waiting.is_empty() {
        let waits_for_none =
            |&p: &usize| feeders[p].iter().all(|f| *f == p || !waiting.contains(f));
        let waits_only_for_its_loop = |&p: &usize| {
            upstream[p].intersection(&waiting).all(|&other| upstream[other].contains(&p))
        };
        let candidates = || waiting.iter().copied();
        let next = candidates()
            .find(waits_for_none)
            .or_else(|| candidates().find(waits_only_for_its_loop));
        let Some(next) = next.or(waiting.first().copied()) else { break };
        waiting.remove(&next);
        order.push(next);
    }
    order
}

fn upstream(feeders: &[BTreeSet<usize>], program: usize) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut open = vec![program];
    while let Some(next) = open.pop() {
        open.extend(feeders[next].iter().filter(|&&feeder| found.insert(feeder)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(feeders: &[&[usize]]) -> Vec<usize> {
        running_order(&feeders.iter().map(|f| f.iter().copied().collect()).collect::<Vec<_>>())
    }

    #[test]
    fn sources_run_before_their_sinks() {
        assert_eq!(order(&[&[1], &[2], &[]]), [2, 1, 0]);
    }

    #[test]
    fn a_loop_starts_at_its_first_program_and_runs_before_what_it_feeds() {
        assert_eq!(order(&[&[2], &[2], &[1]]), [1, 2, 0]);
    }
}
