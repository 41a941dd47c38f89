//! Checks that the ways of quality lead only to what exists.

use plantroom_vm::Flaw;

use super::references::{entry, require};
use crate::app::flow::Passage;
use crate::app::tables::App;

pub fn check(app: &App) -> Result<(), Flaw> {
    let flow = &app.flow;
    for node in &flow.nodes {
        for source in &node.sources {
            entry(&flow.nodes, source.index())?;
        }
        match node.passage {
            Passage::Device(id) | Passage::UnlessOverridden(id) => {
                entry(&app.channels, id.index())?;
            }
            Passage::While(id) => {
                entry(&flow.guards, id.index())?;
            }
            Passage::Always | Passage::OnlyStale => {}
        }
    }
    for (index, guard) in flow.guards.iter().enumerate() {
        app.code.check_slots([guard.left, guard.right])?;
        require(guard.outer.is_none_or(|outer| outer.index() < index), "guard")?;
    }
    for (channel, node) in &flow.channels {
        entry(&app.channels, channel.index())?;
        entry(&flow.nodes, node.index())?;
    }
    for channel in app.programs.iter().flat_map(|program| &program.watched) {
        entry(&app.channels, channel.index())?;
    }
    Ok(())
}
