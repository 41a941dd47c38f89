//! Lets many masters reach the runtime's slaves over TCP. Each connection is a task of its own, so
//! a slow master holds up no other.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::time::Duration;

use plantroom_core::bus::slave::Peer;
use plantroom_core::runtime::{Outgoing, PortEvent};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::timeout;

use super::error::ModbusError;
use crate::links::{Link, Reporter};

/// One more takes the place of the master that has gone longest without an answer.
const MAX_MASTERS: usize = 32;
/// A master that lets this many answers wait is dropped.
const ANSWER_BACKLOG: usize = 64;
const WRITE_TIMEOUT: Duration = Duration::from_secs(3);
/// The longest frame of Modbus TCP.
const MAX_FRAME: usize = 260;

/// The connected masters. The one that has gone longest without an answer is first.
#[derive(Default)]
struct Masters {
    list: VecDeque<Master>,
    last_peer: u32,
}

/// Dropping it ends the connection's task.
struct Master {
    peer: Peer,
    answers: mpsc::Sender<Vec<u8>>,
}

pub async fn serve(address: &str, link: &mut Link) -> Result<Infallible, ModbusError> {
    let listener = TcpListener::bind(address).await.map_err(ModbusError::Listen)?;
    link.report_opened().await;
    let mut masters = Masters::default();
    let mut tasks = JoinSet::new();
    loop {
        tokio::select! {
            accepted = listener.accept() => {
                let (stream, _) = accepted?;
                let (peer, answers) = masters.admit();
                tasks.spawn(attend(stream, peer, answers, link.reporter.clone()));
            }
            frame = link.next_frame() => masters.answer(frame),
            Some(_) = tasks.join_next() => {}
        }
    }
}

impl Masters {
    /// Returns what the runtime will call the new master, and where its answers will come.
    fn admit(&mut self) -> (Peer, mpsc::Receiver<Vec<u8>>) {
        self.list.retain(|master| !master.answers.is_closed());
        if self.list.len() >= MAX_MASTERS {
            self.list.pop_front();
        }
        self.last_peer = self.last_peer.wrapping_add(1);
        let peer = Peer(self.last_peer);
        let (sender, receiver) = mpsc::channel(ANSWER_BACKLOG);
        self.list.push_back(Master { peer, answers: sender });
        (peer, receiver)
    }

    fn answer(&mut self, frame: Outgoing) {
        let place = self.list.iter().position(|master| master.peer == frame.peer);
        let Some(master) = place.and_then(|place| self.list.remove(place)) else { return };
        if master.answers.try_send(frame.bytes).is_ok() {
            self.list.push_back(master);
        }
    }
}

/// Carries one master's bytes until it leaves, stalls or is dropped.
async fn attend(
    mut stream: TcpStream,
    peer: Peer,
    mut answers: mpsc::Receiver<Vec<u8>>,
    mut reporter: Reporter,
) {
    // Without it, answers are only a little slower.
    let _ = stream.set_nodelay(true);
    let mut buffer = [0; MAX_FRAME];
    loop {
        tokio::select! {
            // Answers go first, so that a master that only asks cannot pile them up.
            biased;
            answer = answers.recv() => {
                let Some(bytes) = answer else { break };
                let Ok(Ok(())) = timeout(WRITE_TIMEOUT, stream.write_all(&bytes)).await else { break };
            }
            read = stream.read(&mut buffer) => {
                let Ok(length @ 1..) = read else { break };
                reporter.report(PortEvent::Received(peer, buffer[..length].to_vec())).await;
            }
        }
    }
    reporter.report(PortEvent::Left(peer)).await;
}
