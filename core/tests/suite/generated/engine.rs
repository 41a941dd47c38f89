//! Runs generated modules in wasmi, which also validates them. Its memory is its own, so the slots are copied.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use plantroom_core::codegen::{ENTRY, Engine, HOST, MEMORY, apply_binary, apply_unary, import};
use plantroom_core::vm::{FunctionId, Generated, Host, IterationId, ServiceId};
use scoped_tls_hkt::scoped_thread_local;
use wasmi::{Caller, Linker, Memory, MemoryType, Store, TypedFunc};

const PAGES: u32 = 16;
/// The orders lie below the slots, each in a room of its own.
const ROOM_OF_AN_ORDER: usize = 4096;
const SLOTS_AT: usize = 64 * ROOM_OF_AN_ORDER;

scoped_thread_local!(static mut RUNNING: for<'a> &'a mut (dyn Host + 'a));

/// A clone shares the count of runs.
#[derive(Clone, Debug, Default)]
pub struct Wasmi {
    runs: Arc<AtomicU64>,
}

#[derive(Debug)]
struct Instance {
    store: Mutex<Store<()>>,
    memory: Memory,
    entry: TypedFunc<(u32, u32), ()>,
    runs: Arc<AtomicU64>,
}

impl Wasmi {
    /// How often any of its modules has been entered.
    pub fn runs(&self) -> u64 {
        self.runs.load(Ordering::Relaxed)
    }
}

impl Engine for Wasmi {
    fn compile(&self, bytes: &[u8]) -> Option<Box<dyn Generated>> {
        let engine = wasmi::Engine::default();
        let module = wasmi::Module::new(&engine, bytes).unwrap();
        let mut store = Store::new(&engine, ());
        let memory = Memory::new(&mut store, MemoryType::new(PAGES, None)).unwrap();
        let serve = move |mut caller: Caller<()>, service: u32, argument: f64| {
            with_slots(memory.data_mut(&mut caller), |host, _| {
                host.serve(ServiceId(service), argument)
            })
        };
        let order = move |mut caller: Caller<()>, iteration: u32| {
            with_slots(memory.data_mut(&mut caller), |host, bytes| {
                let address = iteration as usize * ROOM_OF_AN_ORDER;
                let bodies = host.order(IterationId(iteration));
                for (place, body) in bytes[address..SLOTS_AT].chunks_mut(4).zip(bodies) {
                    place.copy_from_slice(&body.to_le_bytes());
                }
                address as u32
            })
        };
        let mut linker = Linker::new(&engine);
        linker.define(HOST, MEMORY, memory).unwrap();
        linker.func_wrap(HOST, import::UNARY, apply_unary).unwrap();
        linker.func_wrap(HOST, import::BINARY, apply_binary).unwrap();
        linker.func_wrap(HOST, import::SERVE, serve).unwrap();
        linker.func_wrap(HOST, import::ORDER, order).unwrap();
        let instance = linker.instantiate_and_start(&mut store, &module).unwrap();
        let entry = instance.get_typed_func(&store, ENTRY).unwrap();
        let runs = Arc::clone(&self.runs);
        Some(Box::new(Instance { store: Mutex::new(store), memory, entry, runs }))
    }
}

impl Generated for Instance {
    fn run(&self, function: FunctionId, host: &mut dyn Host) {
        self.runs.fetch_add(1, Ordering::Relaxed);
        let mut store = self.store.lock().unwrap();
        copy_in(host.slots(), self.memory.data_mut(&mut *store));
        RUNNING.set(&mut *host, || {
            self.entry.call(&mut *store, (function.0, SLOTS_AT as u32)).unwrap()
        });
        copy_out(self.memory.data(&*store), host.slots());
    }
}

/// Gives the host the module's slots, and takes back what it has made of them.
fn with_slots<T>(bytes: &mut [u8], work: impl FnOnce(&mut dyn Host, &mut [u8]) -> T) -> T {
    RUNNING.with(|host| {
        copy_out(bytes, host.slots());
        let result = work(host, bytes);
        copy_in(host.slots(), bytes);
        result
    })
}

fn copy_in(slots: &[f64], bytes: &mut [u8]) {
    bytes[SLOTS_AT..][..8 * slots.len()].copy_from_slice(bytemuck::cast_slice(slots));
}

fn copy_out(bytes: &[u8], slots: &mut [f64]) {
    let size = 8 * slots.len();
    bytemuck::cast_slice_mut(slots).copy_from_slice(&bytes[SLOTS_AT..][..size]);
}
