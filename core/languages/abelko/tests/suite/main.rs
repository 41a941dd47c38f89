//! UltraScript, WMPro and diagrams, tested from source text to values.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod applications;
mod blocks;
mod device_types;
mod diagrams;
mod expressions;
mod groups;
mod wmpro;
