//! `plantroom ede`: the objects that a project serves on BACnet, as a file for an integrator.

use std::io::Write;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use plantroom_core::app::{App, BusId};
use plantroom_core::suggest;

use super::source::Source;
use crate::links::Plan;
use crate::protocols::ede;
use crate::wall_clock::wall_time;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// Which bus, where the gateway is a BACnet device on several
    #[arg(long, value_name = "NAME")]
    bus: Option<String>,
    /// Print the second file, which has the words for the states of multi-state values
    #[arg(long)]
    state_texts: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let image = options.source.image()?;
    let app = image.app();
    let plan = Plan::of(app, choose_bus(app, options.bus.as_deref())?, Duration::ZERO);
    let file = if options.state_texts {
        ede::state_texts(&plan)
    } else {
        let today = wall_time().local(app.time_zone()).strftime("%d.%m.%Y").to_string();
        ede::objects(&plan, &image.fingerprint(), &today)
    };
    std::io::stdout().write_all(file.context("the bus has no objects")?.as_bytes())?;
    Ok(())
}

fn choose_bus(app: &App, wanted: Option<&str>) -> Result<BusId> {
    let mut serving = Vec::new();
    for (index, bus) in app.buses.iter().enumerate() {
        if bus.framing.is_bacnet() && (bus.link.instance.is_some() || !bus.link.served.is_empty()) {
            serving.push((bus.name.as_str(), BusId::at(index)));
        }
    }
    match (wanted, &serving[..]) {
        (_, []) => bail!("the project serves nothing on BACnet"),
        (Some(name), _) => match serving.iter().find(|(known, _)| *known == name) {
            Some(&(_, bus)) => Ok(bus),
            None => bail!("the gateway is no BACnet device on `{name}`"),
        },
        (None, [(_, only)]) => Ok(*only),
        (None, _) => bail!(
            "choose with --bus among {}",
            suggest::list(serving.iter().map(|(name, _)| *name))
        ),
    }
}
