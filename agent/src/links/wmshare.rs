//! Keyed values from another agent's `GET /api/share`.

use std::collections::BTreeMap;
use std::convert::Infallible;

use anyhow::{Result, bail};
use plantroom_core::app::BusId;
use plantroom_core::bus::Framing;
use plantroom_core::bus::master::Outcome;
use plantroom_core::bus::modbus::Exception;
use plantroom_core::runtime::Runtime;
use serde::{Deserialize, Serialize};

use super::plan::{Point, Remote};
use super::poller::{self, Client, Reply};
use super::{Host, Values};
use crate::ports::Endpoint;

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Shared {
    format: u32,
    /// By key. Null where the value's own device does not deliver it.
    values: BTreeMap<String, Option<f64>>,
}

struct Importer<'e> {
    endpoint: &'e Endpoint,
    agent: ureq::Agent,
    host: Host,
    /// This round's answer.
    fetched: Option<Shared>,
}

pub fn shared(runtime: &Runtime) -> Shared {
    let buses =
        runtime.app().buses.iter().enumerate().filter(|(_, bus)| bus.framing == Framing::Wmshare);
    let samples = buses.flat_map(|(index, bus)| {
        bus.link.served.iter().zip(Values::of(runtime, BusId::at(index)).offered)
    });
    Shared {
        format: FORMAT,
        values: samples
            .map(|(served, sample)| {
                (served.key.clone(), (!sample.is_faulty).then_some(sample.value))
            })
            .collect(),
    }
}

pub async fn serve(endpoint: &Endpoint, host: &mut Host) -> Result<Infallible> {
    if host.plan.remotes.is_empty() {
        host.report_opened().await;
    }
    poller::poll(
        &mut Importer {
            endpoint,
            agent: crate::tls::web_client(&endpoint.certificate)?,
            host: host.clone(),
            fetched: None,
        },
        host.clone(),
    )
    .await
}

impl Importer<'_> {
    async fn fetch(&mut self, remote: &Remote) -> Result<Shared> {
        let url = format!(
            "{}://{}/api/share",
            if self.endpoint.is_secure() { "https" } else { "http" },
            self.endpoint.address()?
        );
        let request = self
            .agent
            .get(url)
            .header("Authorization", format!("Bearer {}", self.endpoint.password))
            .config()
            .timeout_global(Some(remote.timeout))
            .build();
        let text = match tokio::task::spawn_blocking(|| request.call()?.body_mut().read_to_string())
            .await?
        {
            Err(ureq::Error::StatusCode(401)) => bail!(
                "it refuses the token; give this bus's connection a token of that agent as its password"
            ),
            other => other?,
        };
        let shared: Shared = serde_json::from_str(&text)
            .map_err(|_| anyhow::anyhow!("it does not answer as a Plantroom agent"))?;
        anyhow::ensure!(
            shared.format == FORMAT,
            "it answers in format {}, and this Plantroom reads {FORMAT}",
            shared.format
        );
        self.host.report_opened().await;
        Ok(shared)
    }
}

impl Client for Importer<'_> {
    fn begin_round(&mut self) {
        self.fetched = None;
    }

    async fn read(&mut self, remote: &Remote, point: &Point) -> Result<Reply<f64>> {
        if self.fetched.is_none() {
            self.fetched = Some(self.fetch(remote).await?);
        }
        let value = self
            .fetched
            .as_ref()
            .and_then(|shared| shared.values.get(&point.key))
            .ok_or(Exception::ADDRESS);
        Ok(value.and_then(|value| value.ok_or(Exception::FAILURE)).map_err(Outcome::Refused))
    }

    async fn write(&mut self, _: &Remote, _: &Point, _: f64) -> Result<Reply<()>> {
        Ok(Err(Outcome::Refused(Exception::FUNCTION)))
    }
}
