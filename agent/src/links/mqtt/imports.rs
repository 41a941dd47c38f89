//! Remote points on a broker. A device's address is the start of its topics.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::bus::modbus::Exception;
use plantroom_core::number;
use serde_json::{Value, json};

use super::{OFFLINE, UNKNOWN, parse, status_topic};
use crate::links::Reading;
use crate::links::plan::{Plan, Point, Remote};
use crate::links::poller::{Reply, TIMEOUT};

/// How long a device has to take up a value before it is sent again.
const RESEND: Duration = Duration::from_secs(10);

pub struct Imports<'p>(Vec<Import<'p>>);

struct Import<'p> {
    remote: &'p Remote,
    point: &'p Point,
    topic: String,
    /// Where the payload is JSON: the value's name in it, with dots between levels.
    field: Option<&'p str>,
    heard: Option<Reply<f64>>,
    is_offline: bool,
    sent: Option<(f64, Instant)>,
}

impl<'p> Imports<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        let import = |remote: &'p Remote, point: &'p Point| {
            let (key, field) = point
                .key
                .split_once('#')
                .map_or((&*point.key, None), |(key, field)| (key, Some(field)));
            Import {
                remote,
                point,
                topic: format!("{}/{key}", remote.address),
                field,
                heard: None,
                is_offline: false,
                sent: None,
            }
        };
        Self(
            plan.remotes
                .iter()
                .flat_map(|remote| remote.points.iter().map(move |point| import(remote, point)))
                .collect(),
        )
    }

    pub fn topics(&self) -> BTreeSet<String> {
        self.0
            .iter()
            .flat_map(|import| [import.topic.clone(), status_topic(&import.remote.address)])
            .collect()
    }

    pub fn take(&mut self, topic: &str, payload: &str) -> Vec<Reading> {
        let mut readings = Vec::new();
        for import in &mut self.0 {
            if import.topic == topic {
                import.heard = import.value_in(payload).or(import.heard);
            } else if topic.strip_suffix("/status") == Some(&import.remote.address) {
                import.is_offline = payload == OFFLINE;
            } else {
                continue;
            }
            // The broker will not say it again, so one failure stands for all the attempts.
            match if import.is_offline { Some(Err(TIMEOUT)) } else { import.heard } {
                Some(Ok(value)) => {
                    readings.push((import.point.index, Ok(value * import.point.scale)))
                }
                Some(failure) => readings.extend(std::iter::repeat_n(
                    (import.point.index, failure),
                    import.remote.attempts.into(),
                )),
                None => {}
            }
        }
        readings
    }

    /// The topics and payloads that would give the devices what is wanted.
    pub fn writes(&mut self, wanted: &[Option<f64>]) -> Vec<(String, String)> {
        let write = |import: &mut Import| {
            let value = wanted[import.point.index]?;
            let is_settled = import.sent.is_some_and(|(sent, time)| {
                sent == value && (import.heard == Some(Ok(value)) || time.elapsed() < RESEND)
            });
            (!is_settled).then(|| {
                import.sent = Some((value, Instant::now()));
                let nested = |field: &str| {
                    field
                        .rsplit('.')
                        .fold(json!(value), |inner, name| json!({ name: inner }))
                        .to_string()
                };
                (
                    format!("{}/set", import.topic),
                    import.field.map_or_else(|| number::exact(value), nested),
                )
            })
        };
        self.0.iter_mut().filter_map(write).collect()
    }
}

impl Import<'_> {
    /// None where a JSON payload has nothing to say of this field.
    fn value_in(&self, payload: &str) -> Option<Reply<f64>> {
        let text = match self.field.map(|field| (field, serde_json::from_str::<Value>(payload))) {
            Some((field, Ok(json))) => {
                field.split('.').try_fold(&json, |json, name| json.get(name))?.to_string()
            }
            _ => payload.to_owned(),
        };
        let lacking = if matches!(&*text, UNKNOWN | "null") {
            Outcome::Refused(Exception::FAILURE)
        } else {
            Outcome::Failed(Fault::Format)
        };
        Some(parse(text.trim_matches('"')).ok_or(lacking))
    }
}
