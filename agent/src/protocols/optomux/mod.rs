//! Optomux on a serial port: as its master where the bus has devices, and otherwise as two units.
//! The lines themselves are made and read in [`plantroom_core::bus::optomux`].

mod error;
mod exchange;
mod line;
mod master;
mod slave;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use plantroom_core::bus::Framing;

use crate::links::{Link, Plan, Poller, Protocol, SetupError};
use crate::ports::Endpoint;
use crate::ports::serial::SerialLine;
use error::OptomuxError;
use line::TextLine;
use master::Master;

pub struct Optomux;

impl Protocol for Optomux {
    const KINDS: &[Framing] = &[Framing::Optomux];
    const USUAL_TIMEOUT: Duration = Duration::from_secs(1);

    type Error = OptomuxError;

    fn choose_endpoint(plan: &Plan, given: Option<Endpoint>) -> Result<Endpoint, SetupError> {
        given.ok_or_else(|| SetupError::missing_serial_port(plan))
    }

    fn new(_: &Arc<Plan>) -> Self {
        Self
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, OptomuxError> {
        let line = TextLine::new(SerialLine::open(link.endpoint.serial_path()?, link.plan.line)?);
        link.report_opened().await;
        if link.plan.devices.is_empty() {
            return slave::serve(line, link).await;
        }
        Poller::new(Master::new(line), link).run().await
    }
}
