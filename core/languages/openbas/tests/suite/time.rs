//! Timers, square waves and schedules.

use plantroom_testbench::bench::image;

use crate::scripts::{lone, script, switching, trace};

#[test]
fn a_timer_starts_full_counts_while_it_runs_and_follows_its_register() {
    let mut bench = lone(
        "TMR_1 = TIMER 1 ADI_1 3 SECONDS\n\
         TIMER_2 = TIMER 2 ADI_2 25 SEC_1_10\n\
         IF BI_1 THEN RUN TMR_1 ALSO RUN TMR_2 ELSE LOAD TMR_1 ALSO LOAD TMR_2",
    );
    assert_eq!(bench.put("BI_1", 1.0).run(1).read("TMR_2"), [16.0]);
    assert_eq!(trace(&mut bench, 4, "TMR_1"), "2100");
    assert_eq!(bench.put("BI_1", 0.0).put("ADI_1", 8.0).run(2).read("TMR_1 TMR_2"), [8.0, 25.0]);
}

#[test]
fn oscillators_keep_their_period() {
    let mut bench = lone(
        "BO_1 = TIMER 1 OSCILATOR 4\n\
         RES_BIT_1 = TIMER 2 FREQUENCY AI_1\n\
         ADF_1 = TOTALIZE PV RES_BIT_1 ON_CHANGE 1 PARTIAL_ACC RES_FLT_1",
    );
    assert_eq!(trace(&mut bench, 8, "BO_1"), "11001100");
    assert_eq!(bench.read("RES_FLT_1"), [0.0]);
    assert_eq!(bench.put("AI_1", 2.0).run(10).read("RES_FLT_1"), [20.0]);
}

#[test]
fn every_frequency_up_to_five_hertz_gives_its_own_number_of_pulses() {
    for (wave, pulses) in [
        ("FREQUENCY 0.3", 18.0),
        ("FREQUENCY 1.5", 90.0),
        ("FREQUENCY 3", 180.0),
        ("FREQUENCY 4", 240.0),
        ("FREQUENCY 4.7", 282.0),
        ("FREQUENCY 5", 300.0),
        ("OSCILATOR 0.25", 240.0),
        ("OSCILATOR 1.2", 50.0),
    ] {
        let mut bench = lone(&format!(
            "BO_1 = TIMER 1 {wave}\nIF BO_1 > RES_BIT_1 THEN RES_FLT_1 += 1\nRES_BIT_1 = BO_1"
        ));
        assert_eq!(bench.run(60).read("RES_FLT_1"), [pulses], "{wave}");
    }
}

#[test]
fn schedules_switch_by_week_date_and_holiday() {
    let monday = "2026-01-05T00:00";
    for (text, wanted) in [
        (
            "BO_1 = SCHEDULE WEEK {M-W-----} ON {8:00}\nBO_1 = SCHEDULE WEEK {MTW-----} OFF {17:45}",
            "Mon 08:00 1, Mon 17:45 0, Wed 08:00 1, Wed 17:45 0",
        ),
        ("BO_1 = SCHEDULE WEEK {-------H} ON {8:00} OFF {9:00}", "Tue 08:00 1, Tue 09:00 0"),
        (
            "BO_1 = SCHEDULE WEEK {MT------} ON {22:00} OFF {6:00} PERIOD",
            "Mon 22:00 1, Tue 06:00 0",
        ),
        ("BO_1 = SCHEDULE WEEK {------S-} ON {22:00} OFF {6:00}", "Mon 00:00 1, Mon 06:00 0"),
        (
            "BO_1 = SCHEDULE DAY 7 MONTH 1 ON {15:00} OFF {16:00} PERIOD\n\
             BO_1 = SCHEDULE DAY 7 MONTH 1 ON {14:00} OFF {15:00}",
            "Wed 14:00 1, Wed 16:00 0",
        ),
    ] {
        assert_eq!(
            switching(text, "holidays.'01-06' = 'Sun'", monday, 72, "P.BO_1"),
            wanted,
            "{text}"
        );
    }
    assert_eq!(
        switching("ADF_1 = SCHEDULE WEEK {M-------} VALUE -2.5 {15:00}", "", monday, 48, "P.ADF_1"),
        "Mon 15:00 -2.5"
    );
}

#[test]
fn only_a_period_holds_its_output() {
    for (period, wanted) in [("", 0.0), ("PERIOD", 1.0)] {
        let mut bench = lone(&format!(
            "BO_1 = SCHEDULE WEEK {{M-------}} ON {{0:00}} OFF {{1:00}} {period}\nIF BI_1 THEN BO_1 = OFF"
        ));
        assert_eq!(
            bench.run(5).put("BI_1", 1.0).run(1).put("BI_1", 0.0).run(1).read("BO_1"),
            [wanted]
        );
    }
}

#[test]
fn hidden_slots_of_schedules_keep_their_labels_when_lines_change_places() {
    let labels = |text: &str| {
        let image = image(&script(text));
        let mut labels: Vec<_> = image.app().memory.iter().map(|slot| slot.label.clone()).collect();
        labels.sort();
        labels
    };
    let day = "BO_1 = SCHEDULE WEEK {MTWTF---} ON {7:00} OFF {17:00} PERIOD";
    let night = "BO_1 = SCHEDULE DAY 24 MONTH 12 ON {22:00} OFF {6:00} PERIOD";
    let found = labels(&format!("{day}\n{night}"));
    assert_eq!(found, labels(&format!("{night}\n{day}")));
    assert!(found.contains(&"BO_1 MTWTF--- 07:00 17:00 held".to_owned()), "{found:?}");
    assert!(found.contains(&"BO_1 12-24 22:00 06:00 held".to_owned()), "{found:?}");
}
