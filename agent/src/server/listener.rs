//! Accepts connections, up to a limit, with or without TLS.

use std::net::IpAddr;
use std::time::Duration;

use axum::{Extension, Router};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio::task::JoinHandle;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;

/// Plain requests under way. WebSockets have a limit of their own, and leave this one.
const MAX_CONNECTIONS: usize = 256;
/// For a handshake or a request's headers to arrive.
const PATIENCE: Duration = Duration::from_secs(10);

/// At the limit, the oldest connection makes room, so that idle ones cannot lock everyone else out.
pub async fn accept(listener: TcpListener, tls: Option<TlsAcceptor>, routes: Router) {
    let mut connections: Vec<JoinHandle<()>> = Vec::new();
    loop {
        let Ok((stream, peer)) = listener.accept().await else {
            // The process is out of files; connections that end will give some back.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        connections.retain(|connection| !connection.is_finished());
        if connections.len() >= MAX_CONNECTIONS {
            connections.remove(0).abort();
        }
        // Without it, answers are only a little slower.
        let _ = stream.set_nodelay(true);
        let (tls, routes) = (tls.clone(), routes.clone());
        connections.push(tokio::spawn(async move {
            match tls {
                None => serve(stream, peer.ip(), routes).await,
                Some(tls) => {
                    if let Ok(Ok(stream)) = timeout(PATIENCE, tls.accept(stream)).await {
                        serve(stream, peer.ip(), routes).await;
                    }
                }
            }
        }));
    }
}

async fn serve(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    peer: IpAddr,
    routes: Router,
) {
    let service = TowerToHyperService::new(routes.layer(Extension(peer)));
    let mut http = hyper::server::conn::http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(64 << 10);
    // A client that breaks off or talks nonsense is its own problem.
    let _ = http.serve_connection(TokioIo::new(stream), service).with_upgrades().await;
}
