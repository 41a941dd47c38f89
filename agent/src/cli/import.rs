//! `plantroom import-registers`: turns a vendor's list of Modbus registers into lines for the project file.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use plantroom_core::bus::Order;
use plantroom_core::bus::import::{Choices, Numbering, RegisterList};
use plantroom_core::bus::modbus::Table;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::suggest::choice_named;

use super::files;

#[derive(clap::Args)]
pub struct Options {
    /// The vendor's register list
    #[arg(value_name = "CSV")]
    path: PathBuf,
    /// How the list numbers its registers: 0-based, 1-based or 4xxxx
    #[arg(long, value_name = "HOW", value_parser = |name: &str| choice_named(&Numbering::NAMES, name))]
    addresses: Numbering,
    /// The table of rows that name none: holding, input, coil or discrete
    #[arg(long, default_value = "holding", value_parser = |name: &str| choice_named(&Table::NAMES, name))]
    table: Table,
    /// The order of a wide value's bytes: ABCD, CDAB, BADC or DCBA
    #[arg(long, default_value = "ABCD", value_parser = |name: &str| choice_named(&Order::NAMES, name))]
    order: Order,
    /// The device's name in the project
    #[arg(long, value_name = "NAME", default_value = "Meter")]
    device: String,
}

/// Prints the rows that can be read, and fails if any cannot.
pub fn run(options: &Options) -> Result<()> {
    let path = options.path.display();
    let text = files::read_text(&options.path)?;
    let list = RegisterList::parse(&text).map_err(|cause| anyhow!("{path}: {cause}"))?;
    let choices =
        Choices { numbering: options.addresses, table: options.table, order: options.order };
    let table = ["devices", &options.device, "registers"];
    let mut edit = Edit::default();
    let mut faults = 0;
    for entry in list.entries(choices, Default::default()) {
        match entry {
            Ok(entry) => edit.set(&table, &entry.name, entry.to_toml()),
            Err(error) => {
                eprintln!("{path}:{}: {}", error.line, error.message);
                faults += 1;
            }
        }
    }
    write!(std::io::stdout(), "{}", edit.text())?;
    ensure!(faults == 0, "{faults} of the rows could not be read, and are left out");
    ensure!(!edit.text().is_empty(), "{path} has no row with a register");
    Ok(())
}
