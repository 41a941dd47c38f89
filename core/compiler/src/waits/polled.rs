//! Finds the devices' values that something will try to read. Waiting for any other would only waste time.

use std::collections::BTreeMap;

use plantroom_fieldbus::Framing;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::{App, ChannelId, Content, Device, Driver, ProgramId, Telegram};

use crate::footprint::Footprint;

/// Each with the program that asks for it, where the clock does not.
pub type Polled = BTreeMap<ChannelId, Option<ProgramId>>;

pub fn polled_values(app: &App) -> Polled {
    let mut polled = Polled::new();
    for telegram in app.telegrams.iter().filter(|telegram| telegram.interval.is_some()) {
        let asker = telegram.demand.map(|demand| app.handlers[demand.handler.index()].program);
        polled.extend(brought_by(telegram, app).into_iter().map(|channel| (channel, asker)));
    }
    for device in &app.devices {
        polled.extend(brought_without_telegram(device, app).into_iter().map(|id| (id, None)));
    }
    polled
}

/// The values that the telegram's answer can bring.
pub fn brought_by(telegram: &Telegram, app: &App) -> Vec<ChannelId> {
    match telegram.content {
        Content::Script { answer: parser, .. } | Content::Slot { message: parser, .. } => {
            Footprint::of(app, [parser]).delivered
        }
        Content::Read(block) => read_in(block, &app.devices[telegram.device.index()], app),
        Content::Write | Content::Send { .. } => Vec::new(),
    }
}

fn read_in(block: Block, device: &Device, app: &App) -> Vec<ChannelId> {
    let mut channels = Vec::new();
    for register in device.registers_within(block) {
        let own = register.layout.block();
        if block.locate(own).is_some() && app.channels[register.channel.index()].is_read {
            channels.push(register.channel);
        }
    }
    channels
}

fn brought_without_telegram(device: &Device, app: &App) -> Vec<ChannelId> {
    match &device.driver {
        Driver::Script { scheduler, .. } => Footprint::of(app, *scheduler).delivered,
        Driver::Remote { interval, points, .. } => {
            // A broker sends its values unasked.
            let is_unasked = app.buses[device.bus.index()].framing == Framing::Mqtt;
            if interval.is_none() && !is_unasked {
                return Vec::new();
            }
            points.iter().map(|point| point.channel).collect()
        }
        Driver::Registers { .. } => Vec::new(),
    }
}
