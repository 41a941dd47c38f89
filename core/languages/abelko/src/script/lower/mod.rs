//! The tree to IR. Every sub-application, device and group member is written out with slots of its own, so that the
//! VM needs no pointers.
//!
//! [`instance`] holds what one application, WMPro program or device shares, and [`function`] what one function of it
//! needs. Most other files add the methods for one part of the language to those two. A method that returns none has
//! reported why.

mod adjustable;
mod arguments;
mod assignment;
mod calls;
pub mod data_type;
pub mod device;
mod expression;
mod frame;
pub mod function;
pub mod group;
pub mod instance;
mod names;
pub mod notes;
mod population;
mod portal;
pub mod precedence;
mod statement;
