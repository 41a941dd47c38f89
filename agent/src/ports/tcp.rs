//! A bus over TCP: one connection as a master, or many as a slave.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use plantroom_core::bus::slave::Peer;
use plantroom_core::runtime::PortEvent;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::timeout;

use super::{Link, Reporter};

const PATIENCE: Duration = Duration::from_secs(3);
/// A peer that has lost power never says so. After this many unanswered frames, a new connection is tried.
const MAX_UNANSWERED: u32 = 4;
/// One more takes the place of the client that has gone longest without an answer.
const MAX_CLIENTS: usize = 32;

pub async fn connect(address: String, mut link: Link) {
    loop {
        let Err(error) = converse(&address, &mut link).await;
        link.report_closed(format!("{address}: {error:#}")).await;
    }
}

pub async fn listen(address: String, mut link: Link) {
    loop {
        let Err(error) = accept(&address, &mut link).await;
        link.report_closed(format!("{address}: {error:#}")).await;
    }
}

async fn dial(address: &str) -> Result<TcpStream> {
    let stream = timeout(PATIENCE, TcpStream::connect(address))
        .await
        .context("it does not answer")?
        .context("cannot connect")?;
    stream.set_nodelay(true)?;
    Ok(stream)
}

async fn converse(address: &str, link: &mut Link) -> Result<Infallible> {
    let mut stream = Some(dial(address).await?);
    link.report_opened().await;
    let (mut buffer, mut unanswered) = ([0; 1024], 0);
    loop {
        tokio::select! {
            Some(read) = async { Some(stream.as_mut()?.read(&mut buffer).await) } => match read {
                Ok(length @ 1..) => {
                    unanswered = 0;
                    link.reporter.report(PortEvent::Received(Peer::default(), buffer[..length].to_vec())).await;
                }
                // Many devices close a connection that is idle, which is no fault.
                _ if unanswered == 0 => stream = None,
                _ => bail!("it closed the connection"),
            },
            frame = link.frames.recv() => {
                let frame = frame.context("it is no longer used")?;
                let mut open = match stream.take().filter(|_| unanswered % MAX_UNANSWERED != 0 || unanswered == 0) {
                    Some(open) => open,
                    None => dial(address).await?,
                };
                timeout(PATIENCE, open.write_all(&frame.bytes)).await.context("it takes no data")??;
                (stream, unanswered) = (Some(open), unanswered + 1);
            }
        }
    }
}

async fn accept(address: &str, link: &mut Link) -> Result<Infallible> {
    let listener = TcpListener::bind(address).await.context("cannot listen")?;
    link.report_opened().await;
    // Dropping a client's sender ends its task.
    let mut clients = VecDeque::<(Peer, mpsc::Sender<Vec<u8>>)>::new();
    let (mut tasks, mut count) = (JoinSet::new(), 0u32);
    loop {
        tokio::select! {
            accepted = listener.accept() => {
                let (sender, answers) = mpsc::channel(64);
                count = count.wrapping_add(1);
                tasks.spawn(attend(accepted?.0, Peer(count), answers, link.reporter.clone()));
                clients.retain(|(_, sender)| !sender.is_closed());
                clients.drain(..(clients.len() + 1).saturating_sub(MAX_CLIENTS));
                clients.push_back((Peer(count), sender));
            }
            frame = link.frames.recv() => {
                let frame = frame.context("it is no longer used")?;
                let client = clients.iter().position(|(peer, _)| *peer == frame.peer).and_then(|place| clients.remove(place));
                clients.extend(client.filter(|(_, sender)| sender.try_send(frame.bytes).is_ok()));
            }
            Some(_) = tasks.join_next() => {}
        }
    }
}

async fn attend(
    mut stream: TcpStream,
    peer: Peer,
    mut answers: mpsc::Receiver<Vec<u8>>,
    mut reporter: Reporter,
) {
    let mut buffer = [0; 260];
    let mut is_open = stream.set_nodelay(true).is_ok();
    while is_open {
        is_open = tokio::select! {
            biased;
            answer = answers.recv() => match answer {
                Some(bytes) => matches!(timeout(PATIENCE, stream.write_all(&bytes)).await, Ok(Ok(()))),
                None => false,
            },
            read = stream.read(&mut buffer) => match read {
                Ok(length @ 1..) => {
                    reporter.report(PortEvent::Received(peer, buffer[..length].to_vec())).await;
                    true
                }
                _ => false,
            },
        };
    }
    reporter.report(PortEvent::Left(peer)).await;
}
