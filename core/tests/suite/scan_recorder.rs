//! Noting what a scan saw, as a gateway does while a ladder is open.

use std::sync::{Arc, Mutex};

use plantroom_core::project::Project;
use plantroom_core::target::ScanRecorder;
use plantroom_testbench::bench::{Bench, application};

const SCRIPT: &str = "TMR_1 = TIMER 1 ADI_1 3 SECONDS
RES_FLT_1 += 0.1
IF RES_FLT_1 > 1 THEN CALL COUNT ALSO AO_1 += 1
END
SUB_BEGIN [COUNT]
IF TMR_1 = 0 THEN LOAD TMR_1 ELSE RUN TMR_1
SUB_END
";

/// The script as the program `P`, beside a program that is not watched.
fn bench() -> Bench {
    Bench::of(&Project::of([
        (
            "plantroom.toml",
            "format = 1\nprograms.P.source = 'script_1.txt'\nprograms.A.source = 'a.upg'",
        ),
        ("script_1.txt", SCRIPT),
        ("a.upg", &application("OUTPUTS N; ROUTINE R BEGIN N <- N + 1; END;")),
    ]))
}

fn watch(bench: &mut Bench) -> Arc<Mutex<ScanRecorder>> {
    let mut recorder = ScanRecorder::new(bench.0.target.image.clone());
    recorder.watch("P").unwrap();
    let recorder = Arc::new(Mutex::new(recorder));
    bench.observe(Some(recorder.clone()));
    recorder
}

#[test]
fn a_watched_program_comes_to_the_same_state_and_allocates_nothing() {
    let mut watched = bench();
    watch(&mut watched);
    watched.run(3);
    let allocations = allocation_counter::measure(|| {
        watched.run(20);
    });
    assert_eq!(allocations.count_total, 0);
    assert_eq!(watched.state(), bench().run(23).state());
}

#[test]
fn a_statement_has_its_values_from_before_and_after_even_around_a_call() {
    let mut bench = bench();
    let recorder = watch(&mut bench);
    assert_eq!(recorder.lock().unwrap().latest("P"), None);
    let count = bench.run(3).read("P.AO_1")[0];
    let scan = recorder.lock().unwrap().latest("P").unwrap();
    let calling = scan.statements.iter().find(|one| one.text.contains("CALL")).unwrap();
    let output = calling.values.iter().find(|value| value.name == "P.AO_1").unwrap();
    assert_eq!([output.before, output.after], [count - 1.0, count]);
    assert_eq!(recorder.lock().unwrap().latest("A"), None);
}
