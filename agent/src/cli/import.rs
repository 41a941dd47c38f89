//! `plantroom import-registers`: turns a vendor's list of Modbus registers into lines for the project file.
//!
//! The lines go to stdout. What each column is taken for, and all that is left open, goes to stderr.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use plantroom_core::bus::import::{
    Answers, BothWays, FactorUse, Meaning, Note, Numbering, Preview, Question, RegisterList,
    RowError,
};
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{NumberType, Order};
use plantroom_core::code_page::{CodePage, Doubt};
use plantroom_core::manifest::edit::Edit;
use plantroom_core::protocol::Command;
use plantroom_core::suggest::choice_named;

use super::connection::AgentAddress;
use super::{files, key_value};

/// How many registers show a question about factors.
const EXAMPLES: usize = 3;

#[derive(clap::Args)]
pub struct Options {
    /// The vendor's register list
    #[arg(value_name = "CSV")]
    path: PathBuf,
    /// How the list numbers its registers: 0-based, 1-based or 4xxxx
    #[arg(long, value_name = "HOW", value_parser = |name: &str| choice_named(&Numbering::NAMES, name))]
    addresses: Numbering,
    /// The table of rows that name none: holding, input, coil or discrete [default: holding]
    #[arg(long, value_parser = |name: &str| choice_named(&Table::NAMES, name))]
    table: Option<Table>,
    /// The order of a wide value's bytes: ABCD, CDAB, BADC or DCBA [default: the device's]
    #[arg(long, value_parser = |name: &str| choice_named(&Order::NAMES, name))]
    order: Option<Order>,
    /// The device's name in the project
    #[arg(long, value_name = "NAME", default_value = "Meter")]
    device: String,
    /// Print the registers as a type that several devices can share
    #[arg(long, value_name = "NAME", conflicts_with = "device")]
    device_type: Option<String>,
    /// What a column means, like Wertigkeit=multiplier or 3=unused; may be repeated
    #[arg(long, value_name = "HEADING=MEANING", value_parser = column_meaning)]
    column: Vec<(String, Meaning)>,
    /// What the list's factors do: multiply or divide
    #[arg(long, value_name = "HOW", value_parser = |name: &str| choice_named(&FactorUse::NAMES, name))]
    factor: Option<FactorUse>,
    /// What one of the list's words for a type means, like s8=int16; may be repeated
    #[arg(long = "type", value_name = "WORD=TYPE", value_parser = type_meaning)]
    types: Vec<(String, NumberType)>,
    /// The code page of a list that is not in Unicode, like 1250
    #[arg(long, value_name = "PAGE", value_parser = CodePage::named)]
    code_page: Option<CodePage>,
    /// Where factors are in doubt, have the agent read this unit and show its values both ways
    #[arg(long, value_name = "BUS=UNIT", value_parser = bus_and_unit)]
    read: Option<(String, u8)>,
}

/// Prints the rows that can be read, and fails if any cannot.
pub fn run(agent: &AgentAddress, options: &Options) -> Result<()> {
    let path = options.path.display();
    let list = read_list(options)?;
    let answers = answers(options, &list)?;
    let preview = list.preview(&answers, Default::default());
    print_columns(&preview);
    for note in &preview.notes {
        eprintln!("note: {note}{}", advice_on(note));
    }
    for row in &preview.rows {
        match &row.entry {
            Ok(_) | Err(RowError::Open(_)) => {}
            Err(error @ RowError::UnknownType(word)) => {
                eprintln!("{path}:{}: {error}, or give --type '{word}=TYPE'", row.line);
            }
            Err(error) => eprintln!("{path}:{}: {error}", row.line),
        }
    }
    for question in preview.questions() {
        eprintln!("{path}: {question}; give {}", answers_to(&question));
        if matches!(question, Question::Factor { .. }) {
            print_both_ways(agent, options, &list.open_factors(&answers));
        }
    }

    let table = match &options.device_type {
        Some(name) => ["device_types", name, "registers"],
        None => ["devices", &options.device, "registers"],
    };
    let mut edit = Edit::default();
    for entry in preview.entries() {
        edit.set(&table, &entry.name, entry.to_toml());
    }
    write!(std::io::stdout(), "{}", edit.text())?;
    let faults = preview.rows.len() - preview.entries().count();
    ensure!(faults == 0, "{faults} of the rows could not be read, and are left out");
    ensure!(!edit.text().is_empty(), "{path} has no row with a register");
    Ok(())
}

fn read_list(options: &Options) -> Result<RegisterList> {
    let path = options.path.display();
    let (text, doubt) = files::read_table(&options.path, options.code_page)?;
    match doubt {
        Some(doubt @ Doubt::Unlikely { .. }) => {
            return Err(anyhow!("{path}: {doubt}; give --code-page 1250, or the one that it has"));
        }
        Some(doubt) => eprintln!("note: {doubt}; --code-page names another"),
        None => {}
    }
    RegisterList::parse_any(&text).map_err(|cause| anyhow!("{path}: {cause}"))
}

fn answers(options: &Options, list: &RegisterList) -> Result<Answers> {
    let mut answers = Answers::new(options.addresses);
    answers.table = options.table;
    answers.order = options.order;
    answers.factor = options.factor;
    answers.types.extend(options.types.iter().cloned());
    for (name, meaning) in &options.column {
        answers.set_meaning(list.column_named(name).context("--column")?, *meaning);
    }
    Ok(answers)
}

fn print_columns(preview: &Preview) {
    let widths = preview.columns.iter().map(|column| column.heading.chars().count());
    let width = widths.max().unwrap_or_default().min(40);
    for (number, column) in (1..).zip(&preview.columns) {
        let sample: String = column.sample.replace('\n', " ").chars().take(40).collect();
        let meaning = column.meaning.into_str();
        eprintln!("{number:>2}  {:width$}  {meaning:16}  {sample}", column.heading);
    }
    for heading in preview.unused() {
        eprintln!(
            "warning: `{heading}` is not used; --column '{heading}=MEANING' gives it a meaning"
        );
    }
}

fn advice_on(note: &Note) -> &'static str {
    match note {
        Note::NoTable => "; --table names another",
        Note::NoOrder => "; --order names one",
        Note::LooksModicon => "; if so, give --addresses 4xxxx",
        Note::NoWidth { .. } => "; --type names another",
        _ => "",
    }
}

fn answers_to(question: &Question) -> String {
    let either = |column: usize, first: Meaning, second: Meaning| {
        let number = column + 1;
        format!("--column {number}={} or --column {number}={}", first.into_str(), second.into_str())
    };
    match *question {
        Question::Addresses => "--column NUMBER=address".to_owned(),
        Question::Radix { column, .. } => {
            either(column, Meaning::DecimalAddress, Meaning::HexAddress)
        }
        Question::Factor { .. } => "--factor multiply or --factor divide".to_owned(),
        Question::Exponent { column, .. } => either(column, Meaning::Exponent, Meaning::Multiplier),
        Question::Decimals { column, .. } => {
            either(column, Meaning::ImpliedDecimals, Meaning::ShownDecimals)
        }
    }
}

fn print_both_ways(agent: &AgentAddress, options: &Options, open: &[BothWays]) {
    let Some((bus, unit)) = &options.read else {
        eprintln!("  --read BUS=UNIT shows what the device holds, both ways");
        return;
    };
    for ways in open.iter().take(EXAMPLES) {
        let name = &ways.multiplied.name;
        match read_both_ways(agent, bus, *unit, ways) {
            Ok([multiplied, divided]) => {
                eprintln!("  {name} reads {multiplied} multiplied, and {divided} divided");
            }
            Err(error) => eprintln!("  {name} could not be read: {error:#}"),
        }
    }
}

fn read_both_ways(
    agent: &AgentAddress,
    bus: &str,
    unit: u8,
    ways: &BothWays,
) -> Result<[String; 2]> {
    let probe = Command::Probe { bus: bus.to_owned(), unit, block: ways.multiplied.block() };
    let values = agent.connect()?.ask(probe)?.values.unwrap_or_default();
    let registers: Vec<u16> = values.into_iter().map(|value| value as u16).collect();
    Ok([&ways.multiplied, &ways.divided].map(|entry| entry.reading(&registers, entry.order)))
}

fn column_meaning(text: &str) -> Result<(String, Meaning)> {
    let (heading, meaning) = text.rsplit_once('=').context("write it as HEADING=MEANING")?;
    Ok((heading.to_owned(), choice_named(&Meaning::NAMES, meaning.trim())?))
}

fn type_meaning(text: &str) -> Result<(String, NumberType)> {
    let (word, name) = key_value::pair(text)?;
    Ok((word, choice_named(&NumberType::NAMES, name.trim())?))
}

fn bus_and_unit(text: &str) -> Result<(String, u8)> {
    let (bus, unit) = key_value::pair(text)?;
    Ok((bus, unit.trim().parse().context("a unit id is from 0 to 255")?))
}
