//! Records the channels that alarms watch, so that each alarm can show what led up to it.

use plantroom_model::app::App;

/// With more recorded channels than this, a gateway rounds its history. Only the project's own choice may cause that.
const MAX_EXACTLY_RECORDED: usize = 200;

/// It comes after all else that makes channels recorded, and takes the room that is left.
pub fn record_watched_channels(app: &mut App) {
    let mut recorded = app.channels.iter().filter(|channel| channel.is_recorded()).count();
    for alarm in app.alarms.iter().filter(|alarm| alarm.settings.condition.is_some()) {
        let Some(id) = alarm.channel else { continue };
        let channel = &mut app.channels[id.index()];
        if recorded < MAX_EXACTLY_RECORDED && !channel.is_recorded() {
            channel.settings.history = true;
            recorded += 1;
        }
    }
}
