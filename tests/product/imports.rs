//! Register lists and loggers' files on the command line.

use std::net::TcpListener;

use crate::harness::{Agent, Folder};

const GAINS: &str = "Address,Name,Type,Gain,Unit,Remark 2\n0,Volts,U16,10,V,new\n";

#[test]
fn a_factor_in_doubt_is_asked_about_and_an_unused_column_is_named() {
    let folder = Folder::with(&[("list.csv", GAINS)]);
    let asked = folder.run("import-registers list.csv --addresses 0-based");
    assert_eq!(asked.stdout, "");
    assert!(asked.stderr.contains("`Remark 2` is not used"), "{}", asked.stderr);
    asked.fails(1, "the factors under `Gain` may multiply or divide; give --factor");

    let flags = "--addresses 0-based --factor divide --column 6=description --device-type Meter";
    let lines = folder.run(&format!("import-registers list.csv {flags}")).ok();
    assert!(lines.starts_with("[device_types.Meter.registers]\n"), "{lines}");
    assert!(lines.contains(r#"scale = 0.1, unit = "V", description = "new""#), "{lines}");
    let misnamed = "import-registers list.csv --addresses 0-based --column Gian=divisor";
    folder.run(misnamed).fails(1, "no single column is `Gian`");
}

#[test]
fn a_factor_in_doubt_is_shown_both_ways_with_what_the_device_holds() {
    let manifest = "format = 1\nprograms.P.source = 'p.upg'\nparameters.'P.Volts'.value = 2301\n\
        buses.near.kind = 'tcp'\nbuses.far.kind = 'tcp'\n\
        slaves.Meter = { bus = 'far', unit = 4, registers.'P.Volts'.address = 0 }";
    let program = "APPLICATION P PARAMETERS Volts; END APPLICATION;";
    let folder =
        Folder::with(&[("plantroom.toml", manifest), ("p.upg", program), ("list.csv", GAINS)]);
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let agent = Agent::start_with(folder, &format!("--bus near={port} --bus far={port}"));
    agent.run("push .").ok();
    crate::harness::eventually(|| {
        let said = agent.run("import-registers list.csv --addresses 0-based --read near=4").stderr;
        said.contains("Volts reads 23010 V multiplied, and 230.1 V divided").then_some(())
    });
}

#[test]
fn a_list_in_another_code_page_is_refused_until_that_is_named() {
    let folder = Folder::with(&[]);
    folder.write("list.csv", b"Adres;Nazwa\n2;Moc ciep\xB3a\n");
    let command = "import-registers list.csv --addresses 0-based";
    folder.run(command).fails(1, "give --code-page 1250");
    assert!(folder.run(&format!("{command} --code-page 1250")).ok().contains("Moc ciepła"));
    folder.run(&format!("{command} --code-page 12")).fails(2, "write one like 1250");
}

#[test]
fn a_loggers_file_is_simulated_from_its_first_row_once_its_columns_and_dates_are_given() {
    let folder = Folder::with(&[("a.upg", "APPLICATION A INPUTS Air; END APPLICATION;")]);
    let log = b"Nr;Data;Ciep\xB3o [\xB0C]\n1;03.02.2021 10:00:00;2,5\n2;03.02.2021 10:00:01;-999\n";
    folder.write("log.csv", log);
    let sim = "sim a.upg --for 2s --watch Air --inputs log.csv --code-page 1250";
    folder.run(sim).fails(1, "No column sets a value");
    let mapped = format!("{sim} --column Ciepło=Air");
    folder
        .run(&mapped)
        .fails(1, "3 February 2021 or 2 March 2021, and no other date settles it; give --dates");

    let outcome = folder.run(&format!("{mapped} --dates dmy --missing -999"));
    assert!(outcome.stderr.contains("the column `Nr` is not used"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("at 2021-02-03T10:00:00"), "{}", outcome.stderr);
    assert_eq!(outcome.ok(), "t,Air\n0,2.5\n1,2.5\n");
}
