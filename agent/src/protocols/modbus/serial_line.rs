//! Carries the runtime's frames over a serial port, as a master or as a slave.

use std::convert::Infallible;

use plantroom_core::bus::slave::Peer;
use plantroom_core::runtime::PortEvent;

use super::error::ModbusError;
use crate::links::Link;
use crate::ports::serial::SerialLine;

pub async fn serve(path: &str, link: &mut Link) -> Result<Infallible, ModbusError> {
    let mut line = SerialLine::open(path, link.plan.line)?;
    link.report_opened().await;
    loop {
        tokio::select! {
            bytes = line.read() => {
                link.reporter.report(PortEvent::Received(Peer::default(), bytes?)).await;
            }
            frame = link.next_frame() => {
                // Devices on one line may each have a speed of their own.
                match line.use_settings(frame.line) {
                    Ok(()) => line.write(&frame.bytes).await?,
                    // A scan must not cost the plant its port. Its read goes unanswered.
                    Err(error) if frame.is_of_scan => tracing::warn!("{path}: {error}"),
                    Err(error) => return Err(error.into()),
                }
            }
        }
    }
}
