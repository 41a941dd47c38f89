//! One client's WebSocket.

use std::sync::Arc;
use std::time::Duration;

use crate::gateway::Bearer;
use axum::Extension;
use axum::extract::ws::{Message, Utf8Bytes, WebSocket};
use axum::extract::{State, WebSocketUpgrade};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use plantroom_core::protocol::{self, Identity, Notice, Request, Role};
use tokio::sync::broadcast::error::TryRecvError;

use super::{Agent, MAX_MESSAGE_SIZE};

/// A client that takes no data for this long is dropped.
const SEND_TIMEOUT: Duration = Duration::from_secs(10);
/// Only an engineer has images and backups to send.
const MAX_SMALL_MESSAGE: usize = 256 << 10;

pub async fn upgrade(
    State(agent): State<Arc<Agent>>,
    Extension(bearer): Extension<Bearer>,
    Extension(user): Extension<Identity>,
    upgrade: WebSocketUpgrade,
) -> Response {
    let Ok(place) = Arc::clone(&agent.sockets).try_acquire_owned() else {
        return (StatusCode::SERVICE_UNAVAILABLE, "The agent has as many clients as it allows.\n")
            .into_response();
    };
    let limit = if user.role == Role::Engineer { MAX_MESSAGE_SIZE } else { MAX_SMALL_MESSAGE };
    let upgrade = upgrade
        .protocols([protocol::NAME])
        .max_message_size(limit)
        .max_frame_size(limit)
        .read_buffer_size(4096);
    upgrade.on_upgrade(|socket| async move {
        converse(socket, agent, bearer, user).await;
        drop(place);
    })
}

/// Returns when the client has left or fallen behind, or its token no longer stands for `user`.
async fn converse(
    mut socket: WebSocket,
    agent: Arc<Agent>,
    bearer: Bearer,
    user: Identity,
) -> Option<()> {
    send(&mut socket, Notice::Welcome(user.clone()).to_json().into()).await?;
    let mut subscription = agent.gateway.subscribe().await.ok()?;
    for notice in subscription.greeting {
        send(&mut socket, notice.json()).await?;
    }
    loop {
        let text = tokio::select! {
            news = subscription.news.recv() => {
                agent.gateway.accounts.identify(&bearer).filter(|now| *now == user)?;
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
        let (agent, bearer) = (Arc::clone(&agent), bearer.clone());
        let mut answering = tokio::spawn(async move {
            match Request::from_json(&text) {
                Ok(Request { id, command }) => Notice::answering(
                    id,
                    agent
                        .gateway
                        .perform(command, &bearer)
                        .await
                        .map_err(|error| error.to_string()),
                ),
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
