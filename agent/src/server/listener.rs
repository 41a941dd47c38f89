//! Accepts connections, up to a limit, with or without TLS.

use std::net::IpAddr;
use std::time::Duration;

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

/// Plain requests under way. WebSockets have a limit of their own, and leave this one.
const MAX_CONNECTIONS: usize = 256;
/// For a handshake, and for a request's headers, to arrive.
const TIMEOUT: Duration = Duration::from_secs(10);
/// This also bounds the size of a request's headers.
const MAX_BUFFER: usize = 64 << 10;
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

/// Never returns. At the limit, the oldest connection makes room, so that idle ones cannot lock
/// everyone else out.
pub async fn accept(listener: TcpListener, tls: Option<TlsAcceptor>, routes: Router) {
    let mut connections: Vec<JoinHandle<()>> = Vec::new();
    loop {
        let Ok((stream, peer)) = listener.accept().await else {
            // The process is out of files; connections that end will give some back.
            sleep(PAUSE_AFTER_FAILURE).await;
            continue;
        };
        connections.retain(|connection| !connection.is_finished());
        if connections.len() >= MAX_CONNECTIONS {
            connections.remove(0).abort();
        }
        connections.push(tokio::spawn(attend(stream, peer.ip(), tls.clone(), routes.clone())));
    }
}

async fn attend(stream: TcpStream, peer: IpAddr, tls: Option<TlsAcceptor>, routes: Router) {
    // Without it, answers are only a little slower.
    let _ = stream.set_nodelay(true);
    let Some(tls) = tls else { return serve_http(stream, peer, routes).await };
    if let Ok(Ok(stream)) = timeout(TIMEOUT, tls.accept(stream)).await {
        serve_http(stream, peer, routes).await;
    }
}

/// The routes are given the `peer`'s address, which the limit on sign-ins needs.
async fn serve_http(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    peer: IpAddr,
    routes: Router,
) {
    let service = TowerToHyperService::new(routes.layer(Extension(peer)));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(TIMEOUT).max_buf_size(MAX_BUFFER);
    // A client that breaks off or talks nonsense is its own problem.
    let _ = http.serve_connection(TokioIo::new(stream), service).with_upgrades().await;
}
