//! Two runs of one project. One is stepped by the plain evaluator, and the other goes as fast as it may.

use std::sync::{Arc, Mutex};

use plantroom_core::project::Project;
use plantroom_core::runtime::Event;
use plantroom_core::vm::{FunctionId, Observer, SharedObserver};
use plantroom_testbench::bench::Bench;

pub struct Twins {
    pub plain: Bench,
    pub quick: Bench,
    /// How many of the quick one's seconds have run in batches.
    pub batched: u64,
    /// What both have logged.
    pub events: Vec<Event>,
}

/// Having it as an observer makes a machine use the plain evaluator.
#[derive(Debug)]
struct Onlooker;

impl Observer for Onlooker {
    fn before(&mut self, _: FunctionId, _: usize, _: &[f64]) {}
}

pub fn onlooker() -> SharedObserver {
    Arc::new(Mutex::new(Onlooker))
}

impl Twins {
    pub fn of(project: &Project) -> Self {
        Self::like(Bench::of(project))
    }

    pub fn like(quick: Bench) -> Self {
        let mut plain = Bench(quick.0.clone());
        plain.observe(Some(onlooker()));
        Self { plain, quick, batched: 0, events: Vec::new() }
    }

    pub fn change(&mut self, change: impl Fn(&mut Bench)) {
        change(&mut self.plain);
        change(&mut self.quick);
    }

    /// After each of the quick one's strides, both must be in the same state, and only its last second may have
    /// had events.
    #[track_caller]
    pub fn run(&mut self, seconds: u64) {
        assert_eq!(self.quick.take_events(), self.plain.take_events());
        let end = self.quick.0.seconds() + seconds;
        while self.quick.0.seconds() < end {
            let start = self.quick.0.seconds();
            self.quick.0.stride(end - start);
            let now = self.quick.0.seconds();
            assert!(now <= end, "it has run to second {now}, and not to {end}");
            if now - start > 1 {
                self.batched += now - start;
            }
            self.plain.run((now - start - 1) as u32);
            assert_eq!(self.plain.take_events(), [], "a batch ran past these, to second {now}");
            let events = self.plain.run(1).take_events();
            assert_eq!(self.quick.take_events(), events, "before second {now}");
            self.events.extend(events);
            assert_eq!(lasting_bits(&self.quick), lasting_bits(&self.plain), "before second {now}");
            assert_eq!(self.quick.snapshot(), self.plain.snapshot(), "before second {now}");
            assert_eq!(self.quick.next_due(), self.plain.next_due(), "before second {now}");
        }
    }
}

/// Those of every slot but the temporaries.
fn lasting_bits(bench: &Bench) -> Vec<u64> {
    let mut bits: Vec<_> = bench.slots().iter().map(|value| value.to_bits()).collect();
    for slot in &bench.app().slot_roles.temporaries {
        bits[slot.index()] = 0;
    }
    bits
}
