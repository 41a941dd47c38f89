//! Adding devices to an app. The compiler adds those of the project file, and a front end those that a program
//! declares.

mod buses;
mod device;
mod registers;
mod remote;

pub use buses::{check_modbus_master, find_bus, program_bus};
pub use device::{add_device, add_listed_device};
pub use registers::report_overlaps;
