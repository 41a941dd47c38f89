//! Finds the telegrams with which a script writes to its device. A script does not say which those are.

use std::collections::BTreeMap;

use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, Carrier, Content, DeviceId, Driver, Role, TelegramId};

use crate::footprint::{Footprint, slots_in_question};

/// It comes before the automatic alarms and the wires, which both depend on it.
pub fn add_carriers(builder: &mut Builder) {
    // Code with errors may refer to what does not exist.
    if builder.diagnostics.has_errors() {
        return;
    }
    let app = &builder.app;
    let mut by_device = BTreeMap::<DeviceId, Vec<Carrier>>::new();
    for (index, telegram) in app.telegrams.iter().enumerate() {
        if let Some(carrier) = as_carrier(TelegramId::at(index), app) {
            by_device.entry(telegram.device).or_default().push(carrier);
        }
    }
    let mut carriers = Vec::new();
    for mut of_device in by_device.into_values() {
        leave_out_address(&mut of_device);
        carriers.extend(of_device);
    }
    carriers.retain(|carrier| {
        let is_switched_on = app.telegrams[carrier.telegram.index()].interval.is_some();
        let only_reads = carrier.parameters.is_empty() && carrier.brings_readings;
        is_switched_on && !only_reads
    });
    builder.app.scripts.carriers = carriers;
}

/// With all the parameters in its question. None unless a script builds that.
fn as_carrier(id: TelegramId, app: &App) -> Option<Carrier> {
    let telegram = &app.telegrams[id.index()];
    let device = &app.devices[telegram.device.index()];
    let Content::Script { answer, .. } = telegram.content else { return None };
    let Driver::Script { scheduler, .. } = device.driver else { return None };
    let read = slots_in_question(telegram, app);
    let mut parameters = device.values.clone();
    parameters.retain(|id| {
        let channel = &app.channels[id.index()];
        channel.role == Role::Input && read.contains(&channel.latch)
    });
    Some(Carrier {
        telegram: id,
        parameters,
        brings_readings: !Footprint::of(app, [answer]).delivered.is_empty(),
        is_supervised: Footprint::of(app, scheduler).supervised.contains(&id),
    })
}

/// A parameter that is in every one of several questions says who is asked, and is not written.
fn leave_out_address(carriers: &mut [Carrier]) {
    let [first, _, ..] = &*carriers else { return };
    let mut address = first.parameters.clone();
    address.retain(|id| carriers.iter().all(|carrier| carrier.parameters.contains(id)));
    for carrier in carriers {
        carrier.parameters.retain(|id| !address.contains(id));
    }
}
