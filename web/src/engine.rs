//! Has the browser compile generated modules, and runs them on this module's memory.
//!
//! A module calls back through four functions that this one exports, so no call in a tick passes through JavaScript.

use std::cell::RefCell;
use std::collections::BTreeMap;

use js_sys::{Object, Reflect, Uint8Array, WebAssembly};
use plantroom_core::codegen::{self, Engine, HOST, MEMORY, import};
use plantroom_core::vm::{FunctionId, Generated, Host, IterationId, ServiceId};
use scoped_tls_hkt::scoped_thread_local;
use wasm_bindgen::prelude::*;

/// Each function that a module imports, and the name under which it is exported below.
const CALLBACKS: [(&str, &str); 4] = [
    (import::UNARY, "generated_unary"),
    (import::BINARY, "generated_binary"),
    (import::SERVE, "generated_serve"),
    (import::ORDER, "generated_order"),
];

thread_local! {
    /// By number. A JavaScript object cannot be sent to another thread, so an app holds only the number.
    static MODULES: RefCell<BTreeMap<u32, Exports>> = RefCell::default();
}

// The host of the run that is under way.
scoped_thread_local!(static mut RUNNING: for<'a> &'a mut (dyn Host + 'a));

#[wasm_bindgen]
extern "C" {
    type Exports;

    /// Its name is [`codegen::ENTRY`].
    #[wasm_bindgen(method)]
    fn run(this: &Exports, function: u32, slots: usize);
}

#[derive(Debug)]
pub struct BrowserEngine;

/// One of [`MODULES`].
#[derive(Debug)]
struct Module(u32);

impl Engine for BrowserEngine {
    fn compile(&self, module: &[u8]) -> Option<Box<dyn Generated>> {
        // A page's policy may forbid compiling. The interpreter then goes on.
        let exports = instantiate(module).ok()?;
        let number = MODULES.with_borrow_mut(|modules| {
            let number = modules.last_key_value().map_or(0, |(last, _)| last + 1);
            modules.insert(number, exports);
            number
        });
        Some(Box::new(Module(number)))
    }
}

impl Generated for Module {
    fn run(&self, function: FunctionId, host: &mut dyn Host) {
        let slots = host.slots().as_mut_ptr().expose_provenance();
        MODULES
            .with_borrow(|modules| RUNNING.set(host, || modules[&self.0].run(function.0, slots)));
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        MODULES.with_borrow_mut(|modules| modules.remove(&self.0));
    }
}

#[wasm_bindgen]
pub fn generated_unary(operator: u32, x: f64) -> f64 {
    codegen::apply_unary(operator, x)
}

#[wasm_bindgen]
pub fn generated_binary(operator: u32, x: f64, y: f64) -> f64 {
    codegen::apply_binary(operator, x, y)
}

#[wasm_bindgen]
pub fn generated_serve(service: u32, argument: f64) -> f64 {
    RUNNING.with(|host| host.serve(ServiceId(service), argument))
}

#[wasm_bindgen]
pub fn generated_order(iteration: u32) -> u32 {
    RUNNING.with(|host| host.order(IterationId(iteration)).as_ptr().expose_provenance() as u32)
}

/// A worker may compile without waiting, and the browser puts the real work off until a function first runs.
fn instantiate(module: &[u8]) -> Result<Exports, JsValue> {
    let own_exports = wasm_bindgen::exports();
    let host = Object::new();
    Reflect::set(&host, &MEMORY.into(), &wasm_bindgen::memory())?;
    for (import, export) in CALLBACKS {
        Reflect::set(&host, &import.into(), &Reflect::get(&own_exports, &export.into())?)?;
    }
    let imports = Object::new();
    Reflect::set(&imports, &HOST.into(), &host)?;
    let module = WebAssembly::Module::new(&Uint8Array::from(module))?;
    Ok(WebAssembly::Instance::new(&module, &imports)?.exports().unchecked_into())
}
