//! What a module and its host expect of each other.

use std::fmt::Debug;

use plantroom_vm::{Binary, Generated, Unary};

/// The one export: `(function: i32, address of slot 0: i32)`.
pub const ENTRY: &str = "run";
/// The name of the module that everything is imported from.
pub const HOST: &str = "host";
/// The imported memory, in which the slots and the orders lie.
pub const MEMORY: &str = "memory";

/// The names of the imported functions.
pub mod import {
    /// `(operator: i32, x: f64) -> f64`, which is [`apply_unary`](super::apply_unary).
    pub const UNARY: &str = "unary";
    /// `(operator: i32, x: f64, y: f64) -> f64`, which is [`apply_binary`](super::apply_binary).
    pub const BINARY: &str = "binary";
    /// `(service: i32, argument: f64) -> f64`, which is [`Host::serve`](plantroom_vm::Host::serve).
    pub const SERVE: &str = "serve";
    /// `(iteration: i32) -> i32`: the address of what [`Host::order`](plantroom_vm::Host::order) gives.
    pub const ORDER: &str = "order";
}

/// Something that can compile WebAssembly, like a browser.
pub trait Engine: Debug {
    /// None where it may not or cannot. The VM's own evaluator then goes on.
    fn compile(&self, module: &[u8]) -> Option<Box<dyn Generated>>;
}

/// The operators that WebAssembly lacks are worked out by the host, so that they are the same code everywhere.
#[inline]
pub fn apply_unary(operator: u32, x: f64) -> f64 {
    Unary::from_repr(operator as usize).map_or(0.0, |operator| operator.apply(x))
}

#[inline]
pub fn apply_binary(operator: u32, x: f64, y: f64) -> f64 {
    Binary::from_repr(operator as usize).map_or(0.0, |operator| operator.apply(x, y))
}

/// The imported functions' indexes in a module.
#[derive(Clone, Copy)]
pub(crate) enum Imported {
    Unary,
    Binary,
    Serve,
    Order,
}

/// The indexes of a module's types. The first four are those of the imports.
#[derive(Clone, Copy)]
pub(crate) enum Signature {
    Unary,
    Binary,
    Serve,
    /// `(i32) -> i32`.
    Question,
    /// `(address of slot 0, where to start) -> where to go on`, for a function and for each of its parts.
    Part,
    Entry,
}
