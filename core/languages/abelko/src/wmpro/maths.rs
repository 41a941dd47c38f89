//! `MATH`: a channel's maths function with its arguments, or its manual override.

use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{ChangeStart, ChannelId, Function, Maths};

use super::edits;
use super::setting::{Item, Setting, SettingError, numbers_in};
use super::syntax::Property;
use super::words::MATHS;

/// Other spellings, each with the word that it stands for.
const SPELLINGS: [(&str, &str); 3] =
    [("ARFILTER", "ARFILT"), ("VARIANCE", "VARIANS"), ("TERMISTOR", "THERMISTOR")];

pub fn set(
    builder: &mut Builder,
    id: ChannelId,
    property: &Property,
    setting: &Setting,
) -> Result<(), SettingError> {
    let (word, arguments) = read(setting, builder)?;
    if word == "MANUALOVERRIDE" {
        builder.note_topic("override-maths", setting.span);
    }
    let manifest = builder.manifest;
    let channel = &mut builder.app.channels[id.index()];
    let yields = |key| edits::yields(property, &channel.name, key, manifest);
    let settings = &mut channel.settings;
    let [first, second, third] = arguments;
    settings.maths = maths(word, arguments);
    match word {
        "NONE" if !yields("manual_override") => settings.manual_override = false,
        "MANUALOVERRIDE" => {
            settings.manual_override = true;
            // With no arguments, the channel is held where it stands.
            if setting.items.len() > 1 && !yields("override_value") {
                settings.override_value = Some(first);
            }
            if !yields("override_limit") {
                settings.override_limit = unless_zero(second);
            }
        }
        "HOURMETER" if third != 0.0 && !manifest.states(&channel.name, "value") => {
            settings.initial = third;
            plantroom_vm::put(&mut builder.app.code.slots, channel.latch, third);
        }
        _ => {}
    }
    Ok(())
}

/// A WMPro stores what a function has gathered, so that a restart does not lose it.
pub fn keep_over_restarts(builder: &mut Builder, id: ChannelId) {
    let channel = &mut builder.app.channels[id.index()];
    let Some(maths) = channel.settings.maths else { return };
    let gathers = maths.function.accumulates() || maths.follows_database;
    if gathers && !builder.manifest.states(&channel.name, "persistent") {
        channel.settings.persistent = true;
    }
}

/// The word as [`MATHS`] has it, and its arguments. One that is left out counts as 0.
fn read(
    setting: &Setting,
    builder: &mut Builder,
) -> Result<(&'static str, [f64; 3]), SettingError> {
    let unknown =
        || SettingError::UnknownFunction { choices: suggest::list(MATHS.map(|(word, _)| word)) };
    let [Item::Word(mut written), ref rest @ ..] = setting.items[..] else { return Err(unknown()) };
    if let Some(&(_, meant)) = SPELLINGS.iter().find(|(spelling, _)| *spelling == written) {
        written = meant;
    }
    let &(word, count) = MATHS.iter().find(|(word, _)| *word == written).ok_or_else(unknown)?;
    let numbers = numbers_in(rest)?;
    if numbers.iter().skip(count).any(|&number| number != 0.0) {
        let message = format!("`{word}` has no use for more than {count} of these numbers");
        builder.report(
            setting.no_effect(message, "take the last away, and write decimals with a point"),
        );
    }
    // These are of use with no number at all.
    let is_whole =
        count == 0 || matches!(word, "MEAN" | "MIN" | "MAX" | "DBDIFF" | "MANUALOVERRIDE");
    if numbers.is_empty() && !is_whole {
        let message = format!("`{word}` has no argument, so it works with 0");
        builder.report(setting.no_effect(message, "write its numbers in parentheses after it"));
    }
    let mut arguments = [0.0; 3];
    for (argument, number) in arguments.iter_mut().zip(numbers) {
        *argument = number;
    }
    Ok((word, arguments))
}

/// None for the words that name no function.
fn maths(word: &str, [first, second, third]: [f64; 3]) -> Option<Maths> {
    let function = match word {
        "ARFILT" => Function::Filter { factor: first.clamp(0.0, 1.0) },
        "COUNTOVER" | "COUNTOVERDB" => Function::CountOver { limit: first },
        "COUNTUNDER" | "COUNTUNDERDB" => Function::CountUnder { limit: first },
        "COUNTPULSE" | "COUNTPULSEDB" => Function::CountPulses { limit: first },
        "MEAN" => Function::Mean,
        "MIN" => Function::Min,
        "MAX" => Function::Max,
        "VARIANS" => Function::Variance,
        "STD" => Function::Deviation,
        "DIFF" => Function::Difference { factor: first },
        "SUM" | "SUMDB" => Function::Sum { factor: first, limit: second.abs() },
        "RTD" => Function::Rtd { r0: first, alpha: second, t0: third },
        "THERMISTOR" => Function::ThermistorInKelvin { r0: first, t0: second, beta: third },
        "POLY" => Function::Polynomial { a: first, b: second, c: third },
        "HOURMETER" => Function::HourMeter { limit: first },
        "DBDIFF" => Function::Change { is_held: third != 0.0 },
        _ => return None,
    };
    let mut maths = Maths::endless(function);
    maths.follows_database = word.ends_with("DB")
        || matches!(word, "MEAN" | "MIN" | "MAX" | "VARIANS" | "STD" | "DBDIFF");
    if function.has_numbered_length() {
        maths.length = unless_zero(first);
    }
    if word == "DBDIFF" {
        maths.change_start = Some(ChangeStart { base: first, last_change: second });
    }
    Some(maths)
}

fn unless_zero(seconds: f64) -> Option<Micros> {
    if seconds > 0.0 { Some(Micros::from_seconds(seconds)) } else { None }
}
