//! The control blocks, over time.

use crate::scripts::{lone, trace};

#[test]
fn totalizers_and_the_hour_counter_store_their_counts_on_time() {
    let mut bench = lone(
        "BO_1 = TIMER 1 OSCILATOR 10
        ADI_1 = TOTALIZE PV = BO_1 ON_CHANGE = 2 PARTIAL_ACC = RES_FLT_1
        RES_FLT_2 = TOTALIZE PV = BO_1 ON_CHANGE = 0 LAST_PERIOD = RES_FLT_3 MIN = 1
        ADF_1 = TOTALIZE PV = 36 PARTIAL_KW = RES_FLT_4 SAMPLE_COUNT = RES_FLT_5
        RES_FLT_6 = HOUR_COUNTER PV BO_1 PARTIAL_COUNT RES_FLT_7 EEPROM ADF_2",
    );
    assert_eq!(
        bench.run(290).read("ADI_1 RES_FLT_1 RES_FLT_2 RES_FLT_3 ADF_2 RES_FLT_7"),
        [0.0, 57.0, 5.0, 6.0, 0.0, 145.0]
    );
    assert_eq!(
        bench.run(330).read("ADI_1 RES_FLT_1 RES_FLT_5 RES_FLT_7"),
        [119.0, 4.0, 200.0, 10.0]
    );
    let found = bench.read("ADF_1 RES_FLT_4 ADF_2 RES_FLT_6");
    let wanted = [6.0, 0.2, 300.0 / 3600.0, 310.0 / 3600.0];
    for (found, wanted) in found.iter().zip(wanted) {
        assert!((found - wanted).abs() < 1e-9, "{found} is not {wanted}");
    }
}

#[test]
fn proportional_control_spreads_its_band_and_ramps() {
    let inputs = [10.0, 19.0, 20.0, 20.5, 30.0];
    assert_eq!(
        lone("AO_1 = PROP_CTRL AI_1 ADF_1 20 2 10 90 0").respond("AI_1", &inputs, "AO_1"),
        [10.0, 10.0, 50.0, 70.0, 90.0]
    );
    let mut bench = lone("AO_1 = PROP_CTRL PV AI_1 EEPROM ADF_1 SP 20 PB -2 MIN 0 MAX 100 INTEG 4");
    assert_eq!(
        bench.respond("AI_1", &[0.0, 0.0, 0.0, 20.0, 20.0], "AO_1"),
        [25.0, 50.0, 75.0, 50.0, 50.0]
    );
    assert_eq!(
        bench.put("ADF_1", 19.5).run(1).read("AO_1 ADF_2 ADF_5"),
        [25.0, -2.0, 4.0],
        "its settings are tuned in the registers"
    );
}

#[test]
fn stages_keep_their_band_their_times_and_their_interlock() {
    assert_eq!(
        lone("BO_1 = HVAC_STAGE HEATING PV AI_1 SP 20 PB 2 STAGE_RUN ON EEPROM ADF_1").respond(
            "AI_1",
            &[19.5, 19.0, 20.9, 21.0],
            "BO_1"
        ),
        [0.0, 1.0, 1.0, 0.0]
    );
    let mut bench = lone(
        "TMR_1 = TIMER 1 ADI_1 4 SECONDS\nTMR_2 = TIMER 2 ADI_2 3 SECONDS\nTMR_3 = TIMER 3 ADI_3 2 SECONDS
        BO_1 = HVAC_STAGE COOLING EEPROM = ADF_1 PV = AI_1 SP = 22 PB = 2 STAGE_RUN = BI_1 \
            TMR_MINIMUM_ON = TMR_1 TMR_MINIMUM_OFF = TMR_2 TMR_INTERSTAGE = TMR_3
        BO_2 = HVAC_STAGE COOLING EEPROM = ADF_7 PV = AI_1 SP = 23 PB = 2 STAGE_RUN = BO_1 TMR_INTERSTAGE = 3",
    );
    assert_eq!(
        trace(bench.put("BI_1", 1.0).put("AI_1", 25.0), 6, "BO_1 BO_2"),
        "00 00 00 10 10 11"
    );
    assert_eq!(trace(bench.put("AI_1", 20.0), 2, "BO_1 BO_2"), "10 00");
    assert_eq!(trace(bench.put("AI_1", 23.0), 3, "BO_1"), "001");
    assert_eq!(trace(bench.put("BI_1", 0.0), 1, "BO_1"), "0");
}

#[test]
fn an_alternator_takes_turns_in_either_direction() {
    for (more, wanted) in [
        ("", "100 010 001 100"),
        ("ALT_DEC_INC 0 ALT_LEADER 2", "010 100 001 010"),
        ("ALT_EXT_ENABLE BI_4", "100 001 100 001"),
    ] {
        let mut bench = lone(&format!(
            "BO_1 = ALTERNATE PV BI_1 ALT_STAGES 3 EEPROM ADF_1 {more}\nRES_BIT_1 = AND BI_4 BI_6"
        ));
        bench.put("BI_4", 1.0).put("BI_6", 1.0);
        let mut turns = Vec::new();
        for _ in 0..4 {
            bench.put("BI_1", 0.0).run(1).put("BI_1", 1.0);
            turns.push(trace(&mut bench, 1, "BO_1 BO_2 BO_3"));
        }
        assert_eq!(turns.join(" "), wanted, "{more}");
    }
}

#[test]
fn an_alternator_adds_stages_and_passes_over_one_that_fails() {
    let mut bench = lone(
        "TMR_1 = TIMER 1 ADI_1 3 SECONDS\nTMR_2 = TIMER 2 ADI_2 2 SECONDS
        BO_1 = ALTERNATE PV AI_1 SP 100 PB 20 ALT_STAGES 3 EEPROM ADF_1 ALT_PARALLEL 1 \
            ALT_TMR_NEXT_STAGE TMR_1 ALT_FEEDBACK BI_1 ALT_TMR_ALARM TMR_2",
    );
    let outputs = "BO_1 BO_2 BO_3";
    assert_eq!(
        trace(bench.put("BI_2", 1.0).put("BI_3", 1.0).put("AI_1", 90.0), 5, outputs),
        "100 100 010 011 011"
    );
    assert_eq!(trace(bench.put("AI_1", 119.0), 1, outputs), "011");
    assert_eq!(bench.put("AI_1", 120.0).run(1).read("BO_2 BO_3 BO_1.Failed"), [0.0, 0.0, 1.0]);
    assert_eq!(bench.put("BI_1", 1.0).run(1).read("BO_1.Failed"), [0.0]);
}
