//! One client's WebSocket.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::ws::{Message, Utf8Bytes, WebSocket};
use axum::extract::{State, WebSocketUpgrade};
use axum::response::Response;
use plantroom_core::protocol::{self, Notice, Request};
use tokio::sync::broadcast::error::TryRecvError;

use super::{Agent, MAX_MESSAGE_SIZE};

/// A client that takes no data for this long is dropped.
const SEND_TIMEOUT: Duration = Duration::from_secs(10);
const USER: &str = "admin";

pub async fn upgrade(State(agent): State<Arc<Agent>>, upgrade: WebSocketUpgrade) -> Response {
    let upgrade = upgrade
        .protocols([protocol::NAME])
        .max_message_size(MAX_MESSAGE_SIZE)
        .max_frame_size(MAX_MESSAGE_SIZE);
    upgrade.read_buffer_size(4096).on_upgrade(|socket| async move {
        converse(socket, agent).await;
    })
}

/// Returns when the client has left or fallen behind.
async fn converse(mut socket: WebSocket, agent: Arc<Agent>) -> Option<()> {
    let mut subscription = agent.gateway.subscribe().await.ok()?;
    for notice in subscription.greeting {
        send(&mut socket, notice.to_json().into()).await?;
    }
    loop {
        let text = tokio::select! {
            news = subscription.news.recv() => {
                send(&mut socket, news.ok()?.json()).await?;
                continue;
            }
            message = socket.recv() => match message?.ok()? {
                Message::Text(text) => text,
                Message::Binary(_) => Utf8Bytes::from_static("binary"),
                _ => continue,
            }
        };
        // A task of its own, so that a client that leaves cannot cut a push off halfway.
        let agent = Arc::clone(&agent);
        let mut answering = tokio::spawn(async move {
            match Request::from_json(&text) {
                Ok(Request { id, command }) => {
                    Notice::answering(id, agent.gateway.perform(command, USER.to_owned()).await)
                }
                Err(refusal) => *refusal,
            }
        });
        // Values go on flowing while a request takes its time.
        let answer = loop {
            tokio::select! {
                answer = &mut answering => break answer.ok()?,
                news = subscription.news.recv() => send(&mut socket, news.ok()?.json()).await?,
            }
        };
        // The news that a request caused goes out before its answer.
        loop {
            match subscription.news.try_recv() {
                Ok(news) => send(&mut socket, news.json()).await?,
                Err(TryRecvError::Empty) => break,
                Err(_) => return None,
            }
        }
        send(&mut socket, answer.to_json().into()).await?;
    }
}

async fn send(socket: &mut WebSocket, text: Utf8Bytes) -> Option<()> {
    tokio::time::timeout(SEND_TIMEOUT, socket.send(Message::Text(text))).await.ok()?.ok()
}
