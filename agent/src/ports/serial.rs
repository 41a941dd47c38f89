//! A serial port, opened again whenever it is missing or breaks.

use std::convert::Infallible;
use std::os::unix::fs::MetadataExt;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use plantroom_core::bus::{LineSettings, Parity};
use plantroom_core::runtime::PortEvent;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::timeout;
use tokio_serial::{ClearBuffer, DataBits, SerialPort, SerialStream, StopBits};

use super::Link;

const WRITE_TIMEOUT: Duration = Duration::from_secs(5);

pub async fn run(path: String, line: LineSettings, mut link: Link) {
    loop {
        let Err(error) = serve(&path, line, &mut link).await;
        link.report_closed(format!("{path}: {error:#}")).await;
    }
}

pub fn open(path: &str, line: LineSettings) -> Result<SerialStream> {
    let mut port =
        SerialStream::open(&tokio_serial::new(path, line.baud)).context("cannot open it")?;
    configure(&mut port, line)?;
    port.clear(ClearBuffer::All)?;
    Ok(port)
}

/// For a port that a library reads: ends once the device has been unplugged or replaced.
pub async fn watch(path: &str) -> Result<Infallible> {
    let identity = || {
        std::fs::metadata(path)
            .map(|device| (device.ino(), device.rdev(), device.ctime()))
            .context("it is gone")
    };
    let first = identity()?;
    while identity()? == first {
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    bail!("it has been replaced")
}

async fn serve(path: &str, mut line: LineSettings, link: &mut Link) -> Result<Infallible> {
    let mut port = open(path, line)?;
    link.report_opened().await;
    let mut buffer = [0; 1024];
    loop {
        tokio::select! {
            read = port.read(&mut buffer) => match read.context("it is gone")? {
                0 => bail!("it is gone"),
                length => link.reporter.report(PortEvent::Received(Default::default(), buffer[..length].to_vec())).await,
            },
            frame = link.frames.recv() => {
                let frame = frame.context("it is no longer used")?;
                if std::mem::replace(&mut line, frame.line) != frame.line {
                    configure(&mut port, line)?;
                }
                timeout(WRITE_TIMEOUT, port.write_all(&frame.bytes)).await.context("it takes no data")?.context("it is gone")?;
            }
        }
    }
}

fn configure(port: &mut SerialStream, line: LineSettings) -> Result<()> {
    let parity = match line.parity {
        Parity::None => tokio_serial::Parity::None,
        Parity::Even => tokio_serial::Parity::Even,
        Parity::Odd => tokio_serial::Parity::Odd,
    };
    let set = port.set_baud_rate(line.baud).and_then(|()| port.set_parity(parity));
    let set = set.and_then(|()| {
        port.set_data_bits(if line.data_bits == 7 { DataBits::Seven } else { DataBits::Eight })
    });
    let set = set.and_then(|()| {
        port.set_stop_bits(if line.stop_bits == 2 { StopBits::Two } else { StopBits::One })
    });
    set.with_context(|| format!("it cannot do {line}"))
}
