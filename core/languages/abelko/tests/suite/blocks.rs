//! What each standard block does.

use std::collections::BTreeSet;

use plantroom_core::diagram::{Kind, Palette};
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, diagram};

/// A block, its inputs and its outputs, each with a value for every second. An input holds its last.
const CASES: &[(&str, &str, &str)] = &[
    ("Constant", "Value=4.5", "Out=4.5"),
    ("Add", "A=2 B=3,-2", "Out=5,0"),
    ("Subtract", "A=2 B=3", "Out=-1"),
    ("Multiply", "A=2 B=3", "Out=6"),
    ("Divide", "A=6 B=4,0", "Out=1.5,0"),
    ("Absolute", "In=-2,2", "Out=2,2"),
    ("SquareRoot", "In=9,-1", "Out=3,0"),
    ("Round", "In=21.3,21.2,21.2 Step=0.5,0.5,0", "Out=21.5,21,21.2"),
    ("Average", "A=1 B=4", "Out=2.5"),
    ("Scale", "In=0,4,12,25 InLow=4 InHigh=20 OutLow=100 OutHigh=0", "Out=100,100,50,0"),
    ("Scale", "In=4,5,6 InLow=5 InHigh=5 OutHigh=1", "Out=0,0,1"),
    ("Greater", "A=1,2,3 B=2", "Out=0,0,1"),
    ("Less", "A=1,2,3 B=2", "Out=1,0,0"),
    ("Equal", "A=1,1.5,2.5,3 B=2 Tolerance=0.5", "Out=0,1,1,0"),
    ("InRange", "In=0,1,2,3 Low=1 High=2", "Out=0,1,1,0"),
    ("Hysteresis", "In=24,25,24,23,24 On=25 Off=23", "Out=0,1,1,0,0"),
    ("Hysteresis", "In=16,15,16,17,16 On=15 Off=17", "Out=0,1,1,0,0"),
    ("Thermostat", "Actual=21,20,21,22,21 Setpoint=21 Band=2", "Heat=0,1,1,0,0"),
    ("And", "A=0,1,0,5 B=0,0,1,1", "Out=0,0,0,1"),
    ("And4", "A=1,0,1 B=1,1,0,1 C=1,1,1,0,1 D=1,1,1,1,0", "Out=1,0,0,0,0"),
    ("Or", "A=0,1,0,5 B=0,0,1,1", "Out=0,1,1,1"),
    ("Or4", "A=0,1,0 B=0,0,1,0 C=0,0,0,1,0 D=0,0,0,0,1", "Out=0,1,1,1,1"),
    ("Xor", "A=0,1,0,5 B=0,0,1,1", "Out=0,1,1,0"),
    ("Not", "In=0,3", "Out=1,0"),
    ("SetLatch", "Set=0,1,0,1,0 Reset=0,0,0,1,1", "Out=0,1,1,1,0"),
    ("ResetLatch", "Set=0,1,0,1,0 Reset=0,0,0,1,0", "Out=0,1,1,0,0"),
    ("Toggle", "In=1,1,0,1,0,1,1 Reset=0,0,0,0,0,0,1", "Out=1,1,1,0,0,1,0"),
    ("RisingEdge", "In=1,1,0,1", "Out=1,0,0,1"),
    ("FallingEdge", "In=0,1,0,0", "Out=0,0,1,0"),
    ("Counter", "Up=1,1,0,1,0 Down=0,0,0,0,1 Reset=0,0,0,0,0,1", "Count=1,1,1,2,1,0"),
    ("Select", "Switch=1,0 IfOn=5 IfOff=7", "Out=5,7"),
    ("Multiplex", "Index=0,2,3.2,9 In1=10 In2=20 In3=30 In4=40", "Out=10,20,30,40"),
    ("Minimum", "A=1,3 B=2", "Out=1,2"),
    ("Maximum", "A=1,3 B=2", "Out=2,3"),
    ("Limit", "In=0,5,11,0 Low=1,1,1,20 High=10", "Out=1,5,10,10"),
    ("SampleHold", "In=1,2,3,4 Sample=1,0,0,1", "Out=1,1,1,4"),
    ("DeadBand", "In=-3,0.5,3 Band=1", "Out=-2,0,2"),
    ("IsGood", "In=0,3", "Out=1,1"),
    ("Fallback", "In=0,3 Backup=7", "Out=0,3"),
    ("GoodMean", "Used=1,2,4 In1=1 In2=3 In3=4 In4=12", "Out=1,2,5 Count=1,2,4"),
    ("GoodMedian", "Used=1,3,4 In1=1 In2=3 In3=4 In4=12", "Out=1,3,3.5 Count=1,3,4"),
    ("OnDelay", "In=1,1,0,1,1,1,1,0 Seconds=2", "Out=0,0,0,0,0,1,1,0"),
    ("OffDelay", "In=0,1,0,0,0 Seconds=2", "Out=0,1,1,1,0"),
    ("Pulse", "In=1,0,1,1,1,0,1 Seconds=3", "Out=1,1,1,0,0,0,1"),
    ("MinimumRun", "In=1,1,1,0,0,0,1,1 MinOn=3 MinOff=2", "Out=0,0,1,1,1,0,0,1"),
    ("PulseWidth", "Demand=50,50,50,50,0,100,100,100 Period=4", "Out=1,1,0,0,0,1,1,1"),
    ("HourMeter", "In=1,0,5,1 Reset=0,0,0,1", "Hours=0.000278,0.000278,0.000556,0"),
    ("Clock", "", "Hour=0,0.000278 Weekday=1 Day=5 Month=1"),
    ("Filter", "In=10,20 Seconds=2", "Out=10,13.934693,16.321206"),
    ("Ramp", "In=10,15,15,15,0 Up=2 Down=5", "Out=10,12,14,15,10,5,0"),
    (
        "MovingStatistics",
        "In=1,9,3,9,8 Interval=2",
        "Mean=1,1,2,2,4 Least=1 Greatest=1,1,3,3,8 Deviation=0,0,1.414214,1.414214,3.605551",
    ),
    (
        "MeterTotal",
        "In=980,990,0,990,5,400,3,100,99 Rollover=1000",
        "Out=980,990,990,990,1005,1400,1403,1500,1500",
    ),
    ("Integrator", "In=3600,7200 Reset=0,0,1", "Out=1,3,0"),
    ("Rate", "In=5,7,6", "Out=0,2,-1"),
    ("Previous", "In=5,7,6", "Out=0,5,7"),
    ("DewPoint", "Temperature=20 Humidity=100,50", "Out=20,9.255175"),
    ("Pid", "Enable=1,1,0,1 Setpoint=10 Gain=2 Integral=10 Low=5 High=100", "Out=22,24,5,22"),
    // At the limit for a while, and off it as soon as the error turns.
    (
        "Pid",
        "Enable=1 Setpoint=10 Actual=0,0,0,0,0,11 Gain=2 Integral=1 High=50",
        "Out=40,50,50,50,50,26",
    ),
    // Out of manual mode with no bump.
    (
        "Pid",
        "Enable=1 Setpoint=10 Gain=2 Integral=10 High=100 Manual=1,0 ManualOut=60",
        "Out=60,60,62",
    ),
    ("Pid", "Enable=1 Setpoint=20 Actual=25 Gain=-2 High=100", "Out=10,10"),
    // A new setpoint gives no kick, and a rising value is damped.
    ("Pid", "Enable=1 Setpoint=10,20 Actual=0,0,1 Gain=1 Derivative=8 High=100", "Out=10,20,15,17"),
    (
        "Sequencer",
        "Demand=100,100,100,100,70,60,60,0 Stages=2 Seconds=2",
        "Running=1,1,2,2,2,1,1,0 Stage1=1,1,1,1,1,1,1,0 Stage2=0,0,1,1,1,0",
    ),
    ("Sequencer", "Demand=100 Stages=9", "Running=1,2,3,4,4 Stage3=0,0,1 Stage4=0,0,0,1"),
    (
        "LeadLag",
        "Demand=1,1,0,1,2,1,1 Fault2=0,0,0,0,0,0,1",
        "Run1=1,1,0,0,1,0,1 Run2=0,0,0,1,1,1,0",
    ),
    ("LeadLag", "Demand=1 SwapHours=0.0005", "Run1=1,1,0,0,0,0,1 Run2=0,0,1,1,1,1,0"),
    ("LeadLag", "Demand=2 Fault1=1 Fault2=0,1", "Run1=0 Run2=1,0 Hours1=0 Hours2=0.000278"),
    (
        "Proof",
        "Command=1 Feedback=0,0,0,1,1 Seconds=2 Reset=0,0,0,0,1",
        "Fault=0,0,1,1,0 Proven=0,0,0,1",
    ),
    (
        "ThreePoint",
        "Demand=50,50,50,50,50,50,50,0 Seconds=4",
        "Close=1,1,1,1,0,0,0,1 Open=0,0,0,0,1,1,0 Position=0,0,0,0,25,50,50,25,0,0",
    ),
];

fn bench(block: &str) -> Bench {
    Bench::of(&Project::of([("d.fbd", &*diagram(&format!("B:{block}"), ""))]))
}

/// Each pin in a text like `A=1,2 B=3`, with its values.
fn series(text: &str) -> Vec<(String, Vec<f64>)> {
    let mut series = Vec::new();
    for entry in text.split_whitespace() {
        let (pin, values) = entry.split_once('=').unwrap();
        let values = values.split(',').map(|value| value.parse().unwrap()).collect();
        series.push((format!("B.{pin}"), values));
    }
    series
}

#[test]
fn each_block_answers_as_its_help_says() {
    for (block, inputs, outputs) in CASES {
        let mut bench = bench(block);
        let inputs = series(inputs);
        let outputs = series(outputs);
        for second in 0..outputs.iter().map(|(_, values)| values.len()).max().unwrap() {
            let now = |values: &[f64]| values[second.min(values.len() - 1)];
            for (pin, values) in &inputs {
                bench.put(pin, now(values));
            }
            bench.run(1);
            for (pin, values) in &outputs {
                let found = bench.read(pin)[0];
                assert!(
                    (found - now(values)).abs() < 1e-6,
                    "{block}: {pin} is {found} in second {second} of {values:?}"
                );
            }
        }
    }
}

#[test]
fn every_block_has_help_and_a_case() {
    let palette = Palette::default();
    assert!(palette.all().all(|block| block.help.ends_with('.')));
    let blocks: BTreeSet<_> = palette
        .all()
        .filter(|block| block.kind == Kind::Application)
        .map(|block| &*block.name)
        .collect();
    assert_eq!(blocks, CASES.iter().map(|case| case.0).collect());
}

#[test]
fn hours_and_latched_faults_survive_a_restart() {
    for (block, input, output) in [
        ("HourMeter", "B.In", "B.Hours"),
        ("SetLatch", "B.Set", "B.Out"),
        ("Counter", "B.Up", "B.Count"),
    ] {
        let mut before = bench(block);
        before.put(input, 1.0).run(5).put(input, 0.0).run(1);
        let mut after = bench(block);
        after.adopt(&before.kept());
        assert!(before.read(output)[0] > 0.0);
        assert_eq!(after.run(1).read(output), before.read(output));
    }
}
