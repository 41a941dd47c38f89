//! Input files, as people and spreadsheets save them.

use plantroom_core::simulator::Inputs;
use plantroom_core::table::LineError;
use plantroom_testbench::bench::Bench;

/// `Temp` and `Go` after each of the first three seconds.
fn run(csv: &str) -> Result<Vec<f64>, LineError> {
    let mut bench = Bench::lone("INPUTS Temp; Go;");
    let mut inputs = Inputs::read(csv, &bench.0)?;
    let mut values = Vec::new();
    for _ in 0..3 {
        inputs.apply(&mut bench.0);
        values.extend(bench.run(1).read("Temp Go"));
    }
    Ok(values)
}

#[test]
fn every_spelling_of_one_table_gives_the_same_values() {
    for csv in [
        "t,Temp,Go\n0,1.5,0\n2,-2,1\n",
        "t;Temp;Go\n0;1,5;0\n2;-2;1",
        "Temp\tt\tGo\n1.5\t0\t\n-2\t2\tTRUE\n",
        "sep=;\nWeather, week 2;;\n\n T ; TEMP ; go ;\n;;\n0;1,5;0;\n# later\n2;−2;on;\n",
        "\"t\",\"Temp\",\"Go\"\n\"0\",\"1,5\",\"0\"\n1,,\n2s,-2e0,1\n",
        "t,Temp,Go\n2026-01-05 00:00:00,1.5,0\n2026-01-05T01:00:02+01:00,-2,1\n",
    ] {
        assert_eq!(run(csv).expect(csv), [1.5, 0.0, 1.5, 0.0, -2.0, 1.0], "{csv}");
    }
}

#[test]
fn what_is_wrong_or_unclear_is_refused_with_its_line() {
    for (csv, message) in [
        ("Temp\n1\n", "line 1: there is no header"),
        ("\nt,Tmep\n", "line 2: there is no value named `Tmep`; did you mean `Temp`?"),
        ("t,Temp,temp\n", "line 1: `temp` has two columns"),
        ("t,Temp\n0,1,5\n", "line 2: column 3 has no name"),
        ("t;Temp\n0;1,500\n", "line 2: Temp: `1,500` could mean 1500 or 1.500"),
        ("t;Temp\n0;2,5\n1;1.500\n", "line 3: Temp: `1.500` could mean"),
        ("t,Temp\n5,1\n\n\n2,1\n", "line 5: second 2 comes after second 5"),
        ("t,Temp\n0.5,1\n", "line 2: the time `0.5` is not a whole number"),
        ("t,Temp\n,1\n", "line 2: `` is not a time"),
        ("t,Temp\n01/02/2026,1\n", "line 2: `01/02/2026` is not a time"),
        ("t,Temp\n2025-01-01 00:00,1\n", "is before the simulation's start"),
        ("t,Temp\n0,NaN\n", "line 2: Temp: `NaN` is not a number"),
    ] {
        let error = run(csv).unwrap_err().to_string();
        assert!(error.contains(message), "{csv}: {error}");
    }
}
