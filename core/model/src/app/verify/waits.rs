//! Checks that all that is waited for exists.

use plantroom_vm::Flaw;

use super::references::{entry, require};
use crate::app::ids::{ChannelId, ProgramId};
use crate::app::tables::App;

pub fn check(app: &App) -> Result<(), Flaw> {
    let waits = &app.waits;
    require(waits.programs.is_empty() || waits.programs.len() == app.programs.len(), "program")?;
    check_channels(app, &waits.values)?;
    for needs in &waits.programs {
        check_channels(app, &needs.values)?;
        check_channels(app, &needs.fetched)?;
        check_programs(app, &needs.feeders)?;
    }
    for question in &waits.questions {
        entry(&app.telegrams, question.telegram.index())?;
        check_channels(app, &question.brings)?;
        for input in &question.inputs {
            entry(&app.channels, input.channel.index())?;
            check_programs(app, input.program.as_slice())?;
        }
    }
    Ok(())
}

fn check_channels(app: &App, ids: &[ChannelId]) -> Result<(), Flaw> {
    ids.iter().try_for_each(|id| entry(&app.channels, id.index()).map(drop))
}

fn check_programs(app: &App, ids: &[ProgramId]) -> Result<(), Flaw> {
    ids.iter().try_for_each(|id| entry(&app.programs, id.index()).map(drop))
}
