//! The project file's buses, devices and slaves.

mod bus;
mod device;
mod line;
mod registers;
mod simulation;
mod slave;

pub use bus::bus;
pub use device::{DeviceEntry, DriverEntry, ScriptEntry, device};
pub use line::LineChoices;
pub use registers::{RegisterEntry, TEXT_TYPE, TableEntry};
pub use simulation::SimulationEntry;
pub use slave::{ExposedEntry, SlaveEntry, slave};
