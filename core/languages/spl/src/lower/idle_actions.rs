//! Warns of each action that nothing can ever raise, but a user's hand.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::manifest::DataPoint;

use crate::syntax::event_kind::{ALARM, CHANGED, LIMIT, NEW, STABLE, SYSTEM, TIMER, USER};
use crate::syntax::{Action, Bank, Event, Instruction, Register};

const KNOWN_EVENTS: [Event; 5] =
    [Event::RESET, Event::RUN, Event::MODEM_ON, Event::MODEM_FAILURE, Event::VERIFIED_CALL];

/// What the actions that can run may do between them.
#[derive(Default)]
struct Reach {
    /// The names after their `EE`s, in capitals.
    queued: BTreeSet<String>,
    written: BTreeSet<Register>,
}

pub fn report(
    actions: &[Action],
    points: &[(&str, &DataPoint)],
    path: &str,
    builder: &mut Builder,
) {
    // A wrong line may be just the one that raises an action.
    let is_sound = !builder.diagnostics.has_errors();
    let (reach, idle) = follow_events(actions, path, builder);
    for action in actions {
        if is_of_data_point(action.event) && !reach.queues(action) {
            check_data_point(action, points, path, builder);
        }
    }
    if is_sound {
        for action in idle {
            builder.report(never_runs(action));
        }
    }
}

/// Also returns the actions that are never reached.
fn follow_events<'a>(
    actions: &'a [Action],
    path: &str,
    builder: &Builder,
) -> (Reach, Vec<&'a Action>) {
    let comes_from_outside = |event: Event| match timer_or_alarm(event) {
        Some(bank) => {
            builder.manifest.mentions(&qualify(path, &format!("{bank}[{}]", event.index)))
        }
        None => KNOWN_EVENTS.contains(&event) || is_of_data_point(event),
    };
    let (mut running, mut idle): (Vec<_>, Vec<_>) =
        actions.iter().partition(|action| comes_from_outside(action.event));
    let mut reach = Reach::default();
    while !running.is_empty() {
        for action in running {
            reach.add(action);
        }
        running = idle.extract_if(.., |action| reach.raises(action)).collect();
    }
    (reach, idle)
}

impl Reach {
    fn add(&mut self, action: &Action) {
        for line in &action.lines {
            self.written.extend(line.instruction.target().cloned());
            if let Instruction::Raise { action: name, .. } = &line.instruction {
                self.queued.insert(name.value.to_uppercase());
            }
        }
    }

    fn queues(&self, action: &Action) -> bool {
        self.queued.contains(&action.name.value.to_uppercase())
    }

    fn raises(&self, action: &Action) -> bool {
        let is_set = |bank| self.written.contains(&Register::Bank(bank, action.event.index));
        timer_or_alarm(action.event).is_some_and(is_set) || self.queues(action)
    }
}

fn never_runs(action: &Action) -> Diagnostic {
    let Event { kind, index } = action.event;
    let by_hand = format!("raise it from another action with `EE {} 0`", action.name.value);
    let (cause, remedy) = match timer_or_alarm(action.event) {
        Some(bank) => (format!("no action that runs sets `{bank}[{index}]`"), "set that"),
        None if kind == SYSTEM => {
            (format!("there is no system event {index}"), "give it an index like `Action_SYS_RST`")
        }
        None if kind == USER => {
            (format!("there is no user event {index}"), "give it the index `Action_USR_PHONEOK`")
        }
        None => (format!("there is no kind of event {kind}"), "give it a kind like `Action_CTC`"),
    };
    let message = format!("{cause}, so this never runs by itself");
    Diagnostic::new(Code::NoEffect, action.name.span, message)
        .help(format!("{remedy}, or {by_hand}"))
}

/// The project file decides which data points raise what.
fn check_data_point(
    action: &Action,
    points: &[(&str, &DataPoint)],
    path: &str,
    builder: &mut Builder,
) {
    let Event { kind, index } = action.event;
    let sources: Vec<_> = points.iter().filter(|(_, entry)| entry.event == Some(index)).collect();
    let has_limit = |entry: &DataPoint| entry.settings[..2].iter().any(Option::is_some);
    let (cause, help) = match sources.first() {
        None => (
            format!("no data point has the event index {index}"),
            format!(
                "add `[datapoints.\"{}\"]` with `event = {index}` to plantroom.toml",
                qualify(path, "Name")
            ),
        ),
        Some((name, _)) if kind == LIMIT && !sources.iter().any(|(_, entry)| has_limit(entry)) => (
            format!("the data point `{name}` has no limit"),
            "give it a `low` or a `high` in plantroom.toml".to_owned(),
        ),
        Some(_) => return,
    };
    let message = format!("{cause}, so this never runs by itself");
    builder.report(Diagnostic::new(Code::Unconfigured, action.name.span, message).help(help));
}

fn is_of_data_point(event: Event) -> bool {
    matches!(event.kind, NEW | CHANGED | STABLE | LIMIT)
}

fn timer_or_alarm(event: Event) -> Option<Bank> {
    match event.kind {
        TIMER => Some(Bank::Timer),
        ALARM => Some(Bank::Alarm),
        _ => None,
    }
}
