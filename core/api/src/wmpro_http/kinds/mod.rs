//! A file for each kind of object: what its parameters read as, and how a write changes the project.
//!
//! A function that reads gives none for a number that is not served. An object that the app lacks reads as empty.

pub mod alarms;
pub mod calendars;
pub mod channels;
pub mod connections;
pub mod curves;
pub mod databases;
pub mod devices;
pub mod holidays;
pub mod mails;
pub mod maths;
pub mod pages;
pub mod sharing;
pub mod system;
