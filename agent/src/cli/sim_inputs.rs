//! The options of `plantroom sim` that name a table of inputs, and say how a logger's file is read.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use jiff::tz::TimeZone;
use plantroom_core::app::VerifiedApp;
use plantroom_core::code_page::CodePage;
use plantroom_core::simulator::inputs::{
    ColumnUse, DateOrder, InputChoices, InputError, InputFile, InputMistake, InputWarning, Series,
    zone_named,
};
use plantroom_core::suggest::choice_named;

use super::files;

#[derive(clap::Args)]
#[command(next_help_heading = "Inputs")]
pub struct InputOptions {
    /// A CSV file with a column of times and a column for each value to set, like a logger's export
    #[arg(long, value_name = "CSV")]
    inputs: Option<PathBuf>,
    /// The value that a column sets, like 'Temp 1=Heat.Outdoor' or 3=Heat.Outdoor; with none, it is not used
    #[arg(long, requires = "inputs", value_name = "HEADING=NAME", value_parser = heading_and_name)]
    column: Vec<(String, String)>,
    /// A column that holds the time or a part of it, where that is not recognised
    #[arg(long, requires = "inputs", value_name = "HEADING")]
    time_column: Vec<String>,
    /// The order of a date like 05/01/26: dmy, mdy or ymd
    #[arg(long, requires = "inputs", value_name = "ORDER")]
    #[arg(value_parser = |name: &str| choice_named(&DateOrder::NAMES, name))]
    dates: Option<DateOrder>,
    /// The zone of the logger's clock, like UTC, +01:00 or Europe/Berlin [default: the project's]
    #[arg(long, requires = "inputs", value_name = "ZONE", allow_hyphen_values = true, value_parser = zone_named)]
    zone: Option<TimeZone>,
    /// A number that the logger writes where it has no reading, like -999
    #[arg(long, requires = "inputs", value_name = "NUMBER", allow_negative_numbers = true)]
    missing: Vec<f64>,
    /// The code page of a file that is not in Unicode, like 1250
    #[arg(long, requires = "inputs", value_name = "PAGE", value_parser = CodePage::named)]
    code_page: Option<CodePage>,
}

impl InputOptions {
    /// Reads the file, if there is one, and prints its warnings.
    pub fn read(&self, app: &VerifiedApp) -> Result<Option<Series>> {
        let Some(path) = &self.inputs else { return Ok(None) };
        let (text, doubt) = files::read_table(path, self.code_page)?;
        if let Some(doubt) = doubt {
            eprintln!("note: {doubt}; --code-page names another");
        }
        let file = InputFile::parse(&text).map_err(|error| self.explain(&error))?;
        let series =
            file.series(&self.choices(&file)?, app).map_err(|error| self.explain(&error))?;
        for warning in &series.warnings {
            eprintln!("warning: {}: {warning}{}", path.display(), advice_on(warning));
        }
        Ok(Some(series))
    }

    /// The mistake with its place, and with the option that mends it.
    pub fn explain(&self, error: &InputError) -> anyhow::Error {
        let advice = match error.mistake {
            InputMistake::NothingUsed { .. } => {
                "\nNo column sets a value. --column HEADING=NAME gives one its value."
            }
            InputMistake::NoTime => "; give --time-column",
            InputMistake::AmbiguousDate { .. } => "; give --dates dmy, mdy or ymd",
            InputMistake::BackInTime { .. } => " with --zone",
            _ => "",
        };
        let path = self.inputs.clone().unwrap_or_default();
        anyhow!("{}:{}: {}{advice}", path.display(), error.line, error.mistake)
    }

    fn choices(&self, file: &InputFile) -> Result<InputChoices> {
        let mut choices = InputChoices {
            dates: self.dates,
            zone: self.zone.clone(),
            missing: self.missing.clone(),
            ..InputChoices::default()
        };
        for (heading, name) in &self.column {
            let usage =
                if name.is_empty() { ColumnUse::Unused } else { ColumnUse::Value(name.clone()) };
            choices.columns.insert(file.column_named(heading).context("--column")?, usage);
        }
        for heading in &self.time_column {
            let column = file.column_named(heading).context("--time-column")?;
            choices.columns.insert(column, ColumnUse::Time);
        }
        Ok(choices)
    }
}

fn advice_on(warning: &InputWarning) -> &'static str {
    match warning {
        InputWarning::OddReading { .. } => "; if so, give it to --missing",
        InputWarning::SkippedTime { .. } => "; if so, give its offset to --zone",
        _ => "",
    }
}

fn heading_and_name(text: &str) -> Result<(String, String)> {
    let (heading, name) = text.rsplit_once('=').context("write it as HEADING=NAME")?;
    Ok((heading.to_owned(), name.trim().to_owned()))
}
