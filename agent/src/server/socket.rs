//! One client's WebSocket. The gateway's news flows out, and requests are answered one at a time.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::ws::{Message, Utf8Bytes, WebSocket};
use axum::extract::{State, WebSocketUpgrade};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use plantroom_core::image;
use plantroom_core::protocol::{self, Notice, Request, Role};
use tokio::sync::broadcast;
use tokio::sync::broadcast::error::{RecvError, TryRecvError};
use tokio::time::timeout;

use super::access::Caller;
use super::state::Agent;
use crate::gateway::{Bearer, Published};

pub const SOCKET_PATH: &str = "/api/ws";
/// The largest image in base64, with room for the rest of a backup.
pub const MAX_MESSAGE_SIZE: usize = image::MAX_SIZE * 3 / 2;
/// Only an engineer has images and backups to send.
const MAX_SMALL_MESSAGE_SIZE: usize = 256 << 10;
/// Most clients only listen, and there may be a hundred of them.
const READ_BUFFER_SIZE: usize = 4096;
/// A client that takes no data for this long is dropped.
const SEND_TIMEOUT: Duration = Duration::from_secs(10);

struct Client {
    socket: WebSocket,
    agent: Arc<Agent>,
    caller: Caller,
}

type News = broadcast::Receiver<Arc<Published>>;

/// The client has left or fallen behind, its token no longer holds, or the agent is stopping.
/// In each case all that is left to do is to close the socket.
struct Ended;

/// `GET /api/ws`
pub async fn upgrade(
    State(agent): State<Arc<Agent>>,
    Extension(caller): Extension<Caller>,
    upgrade: WebSocketUpgrade,
) -> Response {
    let Ok(permit) = Arc::clone(&agent.sockets).try_acquire_owned() else {
        let text = "The agent has as many clients as it allows.\n";
        return (StatusCode::SERVICE_UNAVAILABLE, text).into_response();
    };
    let is_engineer = caller.user.role == Role::Engineer;
    let limit = if is_engineer { MAX_MESSAGE_SIZE } else { MAX_SMALL_MESSAGE_SIZE };
    upgrade
        .protocols([protocol::NAME])
        .max_message_size(limit)
        .max_frame_size(limit)
        .read_buffer_size(READ_BUFFER_SIZE)
        .on_upgrade(|socket| async move {
            let Err(Ended) = Client { socket, agent, caller }.serve().await;
            drop(permit);
        })
}

impl Client {
    async fn serve(mut self) -> Result<Infallible, Ended> {
        let mut news = self.greet().await?;
        loop {
            tokio::select! {
                notice = news.recv() => {
                    self.check_token()?;
                    self.send(notice?.json()).await?;
                }
                message = self.socket.recv() => match message {
                    Some(Ok(Message::Text(text))) => self.answer(text, &mut news).await?,
                    // It is refused like any other text that is no request.
                    Some(Ok(Message::Binary(_))) => self.answer("binary".into(), &mut news).await?,
                    Some(Ok(_)) => {}
                    Some(Err(_)) | None => return Err(Ended),
                },
            }
        }
    }

    /// Sends the state as it is now, and returns every change from then on.
    async fn greet(&mut self) -> Result<News, Ended> {
        self.send(Notice::Welcome(self.caller.user.clone()).to_json().into()).await?;
        let subscription = self.agent.gateway.subscribe().await.map_err(|_| Ended)?;
        for notice in subscription.greeting {
            self.send(notice.json()).await?;
        }
        Ok(subscription.news)
    }

    /// There is news every second, so a revoked token or a changed role ends the socket by then.
    fn check_token(&self) -> Result<(), Ended> {
        match self.agent.gateway.accounts.identify(&self.caller.bearer) {
            Some(user) if user == self.caller.user => Ok(()),
            _ => Err(Ended),
        }
    }

    async fn answer(&mut self, request: Utf8Bytes, news: &mut News) -> Result<(), Ended> {
        // A task of its own, so that a client that leaves cannot cut a push off halfway.
        let work = perform(Arc::clone(&self.agent), self.caller.bearer.clone(), request);
        let mut work = tokio::spawn(work);
        // Values go on flowing while a request takes its time.
        let answer = loop {
            tokio::select! {
                answer = &mut work => break answer.map_err(|_| Ended)?,
                notice = news.recv() => self.send(notice?.json()).await?,
            }
        };
        // The news that a request caused goes out before its answer.
        self.send_waiting(news).await?;
        self.send(answer.to_json().into()).await
    }

    async fn send_waiting(&mut self, news: &mut News) -> Result<(), Ended> {
        loop {
            match news.try_recv() {
                Ok(notice) => self.send(notice.json()).await?,
                Err(TryRecvError::Empty) => return Ok(()),
                Err(TryRecvError::Lagged(_) | TryRecvError::Closed) => return Err(Ended),
            }
        }
    }

    async fn send(&mut self, text: Utf8Bytes) -> Result<(), Ended> {
        match timeout(SEND_TIMEOUT, self.socket.send(Message::Text(text))).await {
            Ok(Ok(())) => Ok(()),
            _ => Err(Ended),
        }
    }
}

/// A client that has missed some news would show a wrong picture, so it must connect again.
impl From<RecvError> for Ended {
    fn from(_: RecvError) -> Self {
        Self
    }
}

async fn perform(agent: Arc<Agent>, bearer: Bearer, request: Utf8Bytes) -> Notice {
    let Request { id, command } = match Request::from_json(&request) {
        Ok(request) => request,
        Err(refusal) => return *refusal,
    };
    let result = agent.gateway.perform(command, &bearer).await;
    Notice::answering(id, result.map_err(|error| error.to_string()))
}
