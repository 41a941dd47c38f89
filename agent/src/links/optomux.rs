//! Optomux on a serial port: as its master where the bus has devices, and otherwise as two units.

use std::collections::BTreeSet;
use std::convert::Infallible;

use anyhow::{Context, Result, ensure};
use plantroom_core::bus::keys::{self, Module};
use plantroom_core::bus::master::Outcome;
use plantroom_core::bus::modbus::Exception;
use plantroom_core::bus::optomux::{self, Modules, Refusal, Slave};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{Duration, timeout};
use tokio_serial::{ClearBuffer, SerialPort, SerialStream};

use super::Host;
use super::plan::{Offer, Point, Remote};
use super::poller::{self, Client, Reply, TIMEOUT};
use crate::ports::{Endpoint, serial};

struct Line {
    port: SerialStream,
    unread: Vec<u8>,
}

struct Master {
    line: Line,
    /// The units that have been identified and told of their outputs, since they last lost power.
    prepared: BTreeSet<u8>,
}

pub async fn serve(endpoint: &Endpoint, host: &mut Host) -> Result<Infallible> {
    let mut line =
        Line { port: serial::open(endpoint.serial_path()?, host.plan.line)?, unread: Vec::new() };
    host.report_opened().await;
    if !host.plan.remotes.is_empty() {
        return poller::poll(&mut Master { line, prepared: BTreeSet::new() }, host.clone()).await;
    }
    let mut slave = Slave::new(host.plan.unit);
    loop {
        let Some(mut response) = slave.answer(&line.receive().await?, host) else { continue };
        for (module, position, value) in response.writes {
            if let Some((_, offer)) = offer(host, module, position)
                && host.set(offer, value).await.is_err()
            {
                // "Specified limits invalid".
                response.reply = b"N07\r".into();
            }
        }
        line.send(&response.reply).await?;
    }
}

fn offer(host: &Host, module: Module, position: u32) -> Option<(usize, &Offer)> {
    host.plan
        .offers
        .iter()
        .enumerate()
        .find(|(_, offer)| keys::optomux(&offer.key) == Ok((module, position)))
}

impl Modules for Host {
    fn read(&self, module: Module, position: u32) -> Option<(f64, bool)> {
        offer(self, module, position)
            .map(|(index, offer)| (self.values.borrow().offered[index].value, offer.is_writable))
    }
}

impl Line {
    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        timeout(Duration::from_secs(5), self.port.write_all(bytes))
            .await
            .context("it takes no data")?
            .context("it is gone")
    }

    async fn receive(&mut self) -> Result<Vec<u8>> {
        loop {
            if let Some(end) = self.unread.iter().position(|&byte| byte == b'\r') {
                return Ok(self
                    .unread
                    .drain(..=end)
                    .take(end)
                    .filter(u8::is_ascii_graphic)
                    .collect());
            }
            self.unread.drain(..self.unread.len().saturating_sub(optomux::MAX_LINE));
            ensure!(
                self.port.read_buf(&mut self.unread).await.context("it is gone")? > 0,
                "it is gone"
            );
        }
    }
}

fn module_of(point: &Point) -> (Module, u32) {
    keys::optomux(&point.key).unwrap_or((Module::AnalogInput, 0))
}

impl Master {
    async fn ask(
        &mut self,
        remote: &Remote,
        address: u8,
        command: &str,
    ) -> Result<Result<String, Refusal>> {
        self.line.unread.clear();
        self.line.port.clear(ClearBuffer::Input)?;
        self.line.send(&optomux::request(address, command)).await?;
        let answer = async {
            loop {
                // An adapter may hand the request back.
                let line = self.line.receive().await?;
                if !line.starts_with(b">") {
                    return Ok(optomux::reply(&line).map(str::to_owned));
                }
            }
        };
        timeout(remote.timeout, answer).await.unwrap_or(Ok(Err(Refusal::Other(TIMEOUT))))
    }

    /// A unit is identified before its first command, since the command that reads an analog unit would switch a digital one.
    async fn command(
        &mut self,
        remote: &Remote,
        point: &Point,
        command: &str,
    ) -> Result<Reply<String>> {
        let is_analog = |point: &Point| module_of(point).0 != Module::Digital;
        let follows_digital = is_analog(point) && !remote.points.iter().all(is_analog);
        let address = remote.address.parse::<u8>()?.wrapping_add(follows_digital.into());
        let outputs = remote
            .points
            .iter()
            .filter(|other| other.is_written && is_analog(other) == is_analog(point))
            .fold(0u32, |mask, other| mask | 1 << module_of(other).1);
        'attempts: for _ in 0..2 {
            let configure = format!("I{outputs:04X}");
            let preparation =
                if self.prepared.contains(&address) { &[][..] } else { &["A", "F", &configure] };
            for (step, text) in preparation.iter().chain([&command]).enumerate() {
                match self.ask(remote, address, text).await? {
                    Ok(data) if step == preparation.len() => {
                        self.prepared.insert(address);
                        return Ok(Ok(data));
                    }
                    Ok(data) if *text == "F" && data.parse() != Ok(u8::from(is_analog(point))) => {
                        return Ok(Err(Outcome::Refused(Exception::ADDRESS)));
                    }
                    Ok(_) => {}
                    Err(refusal) => {
                        self.prepared.remove(&address);
                        let Refusal::Other(outcome) = refusal else { continue 'attempts };
                        return Ok(Err(outcome));
                    }
                }
            }
        }
        Ok(Err(Outcome::Refused(Exception::FAILURE)))
    }
}

impl Client for Master {
    async fn read(&mut self, remote: &Remote, point: &Point) -> Result<Reply<f64>> {
        let (module, position) = module_of(point);
        Ok(self
            .command(remote, point, &optomux::read_command(module, position))
            .await?
            .and_then(|data| optomux::value(module, position, &data)))
    }

    async fn write(&mut self, remote: &Remote, point: &Point, value: f64) -> Result<Reply<()>> {
        let (module, position) = module_of(point);
        Ok(self
            .command(remote, point, &optomux::write_command(module, position, value))
            .await?
            .map(drop))
    }
}
