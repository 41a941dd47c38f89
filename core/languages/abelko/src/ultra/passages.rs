//! Tells the compiler where units go in a diagram: along its wires, and through the standard blocks that keep them.

use plantroom_base::project::Span;
use plantroom_frontend::ir::{Builder, Passage, PassageKind};

use crate::script::scope::symbol::{Scope, Symbol};
use crate::script::syntax::{Application, Path, Statement};

/// The standard blocks whose outputs are the same quantity as their inputs: the block, those inputs, those outputs.
const KEEPING_BLOCKS: [(&str, &[&str], &[&str]); 19] = [
    ("Absolute", &["In"], &["Out"]),
    ("Average", &["A", "B"], &["Out"]),
    ("Constant", &["Value"], &["Out"]),
    ("DeadBand", &["In"], &["Out"]),
    ("Fallback", &["In", "Backup"], &["Out"]),
    ("Filter", &["In"], &["Out"]),
    ("GoodMean", &["In1", "In2", "In3", "In4"], &["Out"]),
    ("GoodMedian", &["In1", "In2", "In3", "In4"], &["Out"]),
    ("Limit", &["In", "Low", "High"], &["Out"]),
    ("Maximum", &["A", "B"], &["Out"]),
    ("MeterTotal", &["In"], &["Out"]),
    ("Minimum", &["A", "B"], &["Out"]),
    ("MovingStatistics", &["In"], &["Mean", "Least", "Greatest"]),
    ("Multiplex", &["In1", "In2", "In3", "In4"], &["Out"]),
    ("Previous", &["In"], &["Out"]),
    ("Ramp", &["In"], &["Out"]),
    ("Round", &["In"], &["Out"]),
    ("SampleHold", &["In"], &["Out"]),
    ("Select", &["IfOn", "IfOff"], &["Out"]),
];

/// In a diagram's script, a wire is an assignment of one name to another.
pub fn add_wires(builder: &mut Builder, diagram: &Application, scope: &Scope) {
    for statement in diagram.routines.iter().flat_map(|routine| &routine.body) {
        let Statement::Assign { target, value, .. } = statement else { continue };
        let Some(&Symbol::Channel { id: sink, .. }) = pin(target, scope) else { continue };
        let source = match value.as_path().and_then(|path| pin(path, scope)) {
            Some(Symbol::Channel { id, .. }) => builder.app.channels[id.index()].latch,
            Some(&Symbol::Parameter(slot)) => slot,
            _ => continue,
        };
        let span = target.span();
        builder.passages.push(Passage { source, sink, kind: PassageKind::Wire, span });
    }
}

/// For one instance of the standard block `name`, which is declared at `span`.
pub fn add_block(builder: &mut Builder, name: &str, scope: &Scope, span: Span) {
    let Some((_, inputs, outputs)) = KEEPING_BLOCKS.iter().find(|(block, ..)| *block == name)
    else {
        return;
    };
    let channel = |pin: &&str| match scope.get(*pin) {
        Some((Symbol::Channel { id, .. }, _)) => Some(*id),
        _ => None,
    };
    for sink in outputs.iter().filter_map(channel) {
        for input in inputs.iter().filter_map(channel) {
            let source = builder.app.channels[input.index()].latch;
            builder.passages.push(Passage { source, sink, kind: PassageKind::Block, span });
        }
    }
}

/// What `Name` or `Block.Pin` stands for.
fn pin<'s, 'a>(path: &Path, scope: &'s Scope<'a>) -> Option<&'s Symbol<'a>> {
    let (first, _) = scope.get(path.first.text)?;
    match (first, &path.rest[..]) {
        (_, []) => Some(first),
        (Symbol::Application { members, .. }, [pin]) => {
            members.get(pin.text).map(|(member, _)| member)
        }
        _ => None,
    }
}
