//! What has been done to a plant from its start. It can be done again, cut down, and written as a scenario.

use jiff::civil::DateTime;
use plantroom_base::number;
use plantroom_model::app::{Misbehaviour, start_of};
use plantroom_scenario::{Fault, Part};

use super::subject::Subject;

#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    /// The local time of second 0.
    pub start: DateTime,
    pub steps: Vec<Step>,
}

/// Each is a line of a scenario. Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// The lever is given by its place among the subject's.
    Set {
        lever: usize,
        value: f64,
    },
    Fail(Fault),
    Mend(Part),
    Acknowledge,
    Restart,
    PowerCut(u64),
    Wait(u64),
}

impl Script {
    /// A wait that follows a wait lengthens it.
    pub fn push(&mut self, step: Step) {
        match (self.steps.last_mut(), step) {
            (_, Step::Wait(0)) => {}
            (Some(Step::Wait(earlier)), Step::Wait(more)) => *earlier += more,
            _ => self.steps.push(step),
        }
    }

    pub fn seconds(&self) -> u64 {
        self.steps.iter().map(|step| step.seconds()).sum()
    }

    /// As a scenario file, whose one scenario is called `name`.
    pub fn to_scenario(&self, name: &str, subject: &Subject) -> String {
        let mut lines = vec![format!("scenario {name}")];
        if self.start != start_of(subject.app()) {
            lines.push(format!("start {}", self.start.strftime("%Y-%m-%d %H:%M:%S")));
        }
        let levers = subject.levers.iter().enumerate();
        let mut settings: Vec<_> = levers
            .filter(|(_, lever)| lever.must_be_set)
            .map(|(index, lever)| (index, lever.rest))
            .collect();
        for &step in &self.steps {
            if let Step::Set { lever, value } = step {
                settings.retain(|&(other, _)| other != lever);
                settings.push((lever, value));
            } else {
                lines.extend(set_line(&std::mem::take(&mut settings), subject));
                lines.extend(other_line(step, subject));
            }
        }
        lines.extend(set_line(&settings, subject));
        lines.join("\n") + "\n"
    }
}

impl Step {
    pub fn seconds(self) -> u64 {
        match self {
            Self::Wait(seconds) | Self::PowerCut(seconds) => seconds,
            _ => 0,
        }
    }
}

/// Like `Outdoor = -5, Switch = 1`, from each lever's place and its value.
pub fn assignments(settings: &[(usize, f64)], subject: &Subject) -> String {
    let assignment = |&(lever, value): &(usize, f64)| {
        format!("{} = {}", subject.levers[lever].point.name, number::exact(value))
    };
    settings.iter().map(assignment).collect::<Vec<_>>().join(", ")
}

fn set_line(settings: &[(usize, f64)], subject: &Subject) -> Option<String> {
    if settings.is_empty() { None } else { Some(format!("set {}", assignments(settings, subject))) }
}

fn other_line(step: Step, subject: &Subject) -> Option<String> {
    let app = subject.app();
    Some(match step {
        Step::Set { .. } => return None,
        Step::Fail(fault @ (Fault::Device(_, Misbehaviour::Silent) | Fault::Bus(_))) => {
            format!("fail {}", fault.part().name(app))
        }
        Step::Fail(fault) => format!("fail {} {}", fault.part().name(app), fault.word()),
        Step::Mend(part) => format!("mend {}", part.name(app)),
        Step::Acknowledge => "acknowledge".to_owned(),
        Step::Restart => "restart".to_owned(),
        Step::PowerCut(seconds) => format!("power cut for {}", duration(seconds)),
        Step::Wait(seconds) => format!("wait {}", duration(seconds)),
    })
}

/// Like `1h5m3s`, which says more than `3903s`.
fn duration(seconds: u64) -> String {
    let mut text = String::new();
    for (count, unit) in [(seconds / 3600, 'h'), (seconds / 60 % 60, 'm'), (seconds % 60, 's')] {
        if count > 0 {
            text += &format!("{count}{unit}");
        }
    }
    text
}
