//! The dialog that turns a logger's file into a scenario: which column sets which value, and how its times are read.
//!
//! The project gets a plain table of the used columns, so the scenario needs none of these choices again.

use std::future::ready;
use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::app::{VerifiedApp, measured, start_of};
use plantroom_core::project::Project;
use plantroom_core::protocol::Command;
use plantroom_core::simulator::inputs::{
    ColumnUse, DateOrder, InputChoices, InputColumn, InputFile, InputMistake, Series, zone_named,
};
use plantroom_core::suggest::choice_named;

use crate::failure::Failure;
use crate::forms::read_number;
use crate::ide::{DockTab, Ide};
use crate::widgets::{
    ChoiceField, FormDialog, NamedBytes, PickedText, TextField, UNUSED, column_choice, pick_file,
    remarks, sentence,
};

/// The brackets tell it from a value of the same name.
const TIME: &str = "(the time)";

const DATE_ORDERS: [(&str, DateOrder); 3] = [
    ("Day, month, year", DateOrder::DayMonthYear),
    ("Month, day, year", DateOrder::MonthDayYear),
    ("Year, month, day", DateOrder::YearMonthDay),
];

/// The signals of one open import.
#[derive(Clone, Copy)]
struct LogImport {
    app: StoredValue<Arc<VerifiedApp>>,
    /// The file, or the words of why it cannot be read.
    file: Memo<Result<InputFile, String>>,
    /// Only their columns are kept here. The rest is in the fields.
    choices: RwSignal<InputChoices>,
    dates: RwSignal<String>,
    zone: RwSignal<String>,
    missing: RwSignal<String>,
}

#[derive(Debug, thiserror::Error)]
enum LogImportError {
    #[error("no column sets a value; choose a value for at least one")]
    NothingUsed,
    #[error("{0}; choose the order of the dates")]
    AmbiguousDate(Failure),
}

/// Has the user pick the file. The project must compile, since its values are offered.
pub fn import_log(ide: Ide) {
    let Some(image) = ide.workspace.checked.read_untracked().simulated.clone() else { return };
    pick_file(move |picked| match picked {
        Ok(NamedBytes { name, bytes }) => ide.dialogs.open(move || {
            log_dialog(ide, image.app().clone(), name.clone(), PickedText::new(bytes.clone()))
        }),
        Err(failure) => ide.toasts.error(format!("Nothing was imported: {failure}")),
    });
}

fn log_dialog(ide: Ide, app: Arc<VerifiedApp>, file_name: String, text: PickedText) -> AnyView {
    let title = format!("Simulate with {file_name}");
    let read = move || -> Result<InputFile, Failure> { Ok(InputFile::parse(&text.text.get()?)?) };
    let import = LogImport {
        app: StoredValue::new(app),
        file: Memo::new(move |_| read().map_err(|failure| failure.to_string())),
        choices: RwSignal::default(),
        dates: RwSignal::default(),
        zone: RwSignal::default(),
        missing: RwSignal::default(),
    };
    let series = Memo::new(move |_| import.series().map_err(|failure| failure.to_string()));
    let outcome = move || match &*series.read() {
        Ok(series) => outcome_view(series),
        Err(words) => view! { <p class="form-error">{sentence(words)}</p> }.into_any(),
    };
    let play = move || ready(untrack(|| import.add_and_play(ide, &file_name)));
    let mut orders = vec![String::new()];
    orders.extend(DATE_ORDERS.map(|(label, _)| label.to_owned()));
    view! {
        <FormDialog title action="Simulate" class="wide import" on_submit=play>
            <div class="fields four" data-help="logger-files.md">
                {text.code_page_field()}
                <ChoiceField
                    label="Order of the dates"
                    value=import.dates
                    options=orders
                    placeholder="As the file shows"
                />
                <TextField label="The logger's time zone" value=import.zone placeholder="The file's or the project's" />
                <TextField label="Number for no reading" value=import.missing placeholder="None" />
            </div>
            <fieldset data-help="logger-files.md">
                <legend>"Which value does each column set?"</legend>
                <div class="column-choices of-values">{import.columns_view()}</div>
            </fieldset>
            {outcome}
        </FormDialog>
    }
    .into_any()
}

impl LogImport {
    fn series(self) -> Result<Series, Failure> {
        let mut choices = self.choices.get();
        choices.dates = choice_named(&DATE_ORDERS, &self.dates.read()).ok();
        let zone = self.zone.get();
        if !zone.trim().is_empty() {
            choices.zone = Some(zone_named(&zone)?);
        }
        for number in self.missing.read().split_whitespace() {
            choices.missing.push(read_number(number)?);
        }
        let file = self.file.read();
        let read = file.as_ref().map_err(String::as_str)?.series(&choices, &self.app.read_value());
        read.map_err(|error| match error.mistake {
            InputMistake::NothingUsed { .. } => LogImportError::NothingUsed.into(),
            InputMistake::AmbiguousDate { .. } => {
                LogImportError::AmbiguousDate(error.into()).into()
            }
            _ => error.into(),
        })
    }

    fn columns_view(self) -> impl IntoView {
        let columns = Memo::new(move |_| match &*self.file.read() {
            Ok(file) => file.columns(&self.choices.read(), &self.app.read_value()),
            Err(_) => Vec::new(),
        });
        move || {
            // Only another text draws the fields again, so that a choice does not take the focus away.
            self.file.track();
            let choice = |(index, column)| self.choice(index, column, columns);
            columns.get_untracked().into_iter().enumerate().map(choice).collect_view()
        }
    }

    /// The value that the heading may stand for is offered first.
    fn choice(self, index: usize, column: InputColumn, columns: Memo<Vec<InputColumn>>) -> AnyView {
        let mut options = vec![UNUSED.to_owned(), TIME.to_owned()];
        let likely = match column.usage {
            ColumnUse::Value(name) => Some(name),
            _ => column.nearest,
        };
        options.extend(likely.clone());
        let others = settable_names(&self.app.read_value()).into_iter();
        options.extend(others.filter(|name| Some(name) != likely.as_ref()));
        let chosen =
            Memo::new(move |_| match columns.read().get(index).map(|column| &column.usage) {
                Some(ColumnUse::Value(name)) => name.clone(),
                Some(ColumnUse::Time) => TIME.to_owned(),
                _ => UNUSED.to_owned(),
            });
        let choose = move |option: String| {
            let usage = match option.as_str() {
                UNUSED => ColumnUse::Unused,
                TIME => ColumnUse::Time,
                _ => ColumnUse::Value(option),
            };
            self.choices.update(|choices| drop(choices.columns.insert(index, usage)));
        };
        column_choice(column.heading, column.sample, options, chosen, Box::new(choose))
    }

    fn add_and_play(self, ide: Ide, file_name: &str) -> Result<(), Failure> {
        let series = self.series()?;
        if series.points.is_empty() {
            return Err(LogImportError::NothingUsed.into());
        }
        let stem = free_stem(&ide.workspace.project.read(), file_name);
        let table_path = format!("{stem}.csv");
        let scenario_path = format!("{stem}.scenario");
        let [table, scenario] =
            series.to_scenario(&table_path, start_of(&self.app.read_value()))?;
        let files = [(&*table_path, &*table), (&*scenario_path, &*scenario)];
        ide.workspace.add_files(Project::of(files))?;
        ide.workspace.open_file(scenario_path);
        ide.dock_tab.set(Some(DockTab::Trend));
        // The simulator must have the table before it plays, and would otherwise get it a moment later.
        ide.workspace.check();
        let mut commands = Vec::new();
        if let Some(image) = ide.workspace.checked.read().simulated.clone()
            && ide.simulator.note_pushed(&image)
        {
            commands.push(Command::push(image.bytes()));
        }
        commands.push(Command::PlayText { scenario });
        ide.attempt(ide.simulator.feed.execute_each(commands));
        Ok(())
    }
}

fn outcome_view(series: &Series) -> AnyView {
    let mut text = format!("Rows: {}", series.row_count());
    if let Some((first, last)) = series.period() {
        let [first, last] = [first, last].map(|time| time.strftime("%-d %B %Y %H:%M"));
        text += &format!(", from {first} to {last} in the project's time zone");
    }
    view! {
        {remarks(series.warnings.iter().map(ToString::to_string).collect())}
        <p class="muted">{text}". The project gets the used columns as a table, and a scenario that plays it."</p>
    }
    .into_any()
}

/// Inputs and parameters that nothing else feeds, and what devices measure.
fn settable_names(app: &VerifiedApp) -> Vec<String> {
    let mut names = Vec::new();
    for point in app.points().all() {
        if measured(app, point).is_some() || app.check_settable(point).is_ok() {
            names.push(point.name.clone());
        }
    }
    names
}

/// The start of two paths that the project does not have yet, made from the file's name.
fn free_stem(project: &Project, file_name: &str) -> String {
    let name = file_name.rsplit_once('.').map_or(file_name, |(name, _)| name).to_lowercase();
    let words =
        name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let wanted = ["log"].into_iter().chain(words).collect::<Vec<_>>().join("-");
    let mut stem = wanted.clone();
    let mut copy = 1;
    while project.iter().any(|file| file.path.to_lowercase().starts_with(&format!("{stem}."))) {
        copy += 1;
        stem = format!("{wanted}-{copy}");
    }
    stem
}
