//! The project file's buses, devices and slaves.

mod bus;
mod device;
mod device_type;
mod line;
mod registers;
mod simulation;
mod slave;

pub use bus::bus;
pub(super) use device::device_among;
pub use device::{DeviceEntry, DriverEntry, ScriptEntry, device};
pub(super) use device_type::DeviceTypes;
pub use line::LineChoices;
pub use registers::{RegisterEntry, TEXT_TYPE, TableEntry};
pub use simulation::SimulationEntry;
pub use slave::{ExposedEntry, SlaveEntry, slave};
