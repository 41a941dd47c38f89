//! The quality of what programs work out from devices' values, and what a program does about a bad input.
//!
//! The app's flow says what depends on what. After each tick, `spread` follows it forwards from the devices' values
//! that are not good, and notes a doubt on each channel that it reaches; that is what users and servers see. Within a
//! tick, `trace` follows it backwards from the one channel that code, an alarm or a plan asks about.

mod plans;
mod spread;
mod trace;
