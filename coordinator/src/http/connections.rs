//! Accepts a bounded number of connections, with or without TLS, and drops those that stall.

use std::sync::Arc;
use std::time::Duration;

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use crate::listen::{HANDSHAKE, TLS_RECORD};

/// Browsers must leave file descriptors for the workers. Further ones wait their turn.
const MAX_CONNECTIONS: usize = 256;

/// A connection is asked to close when it is this old, and then has as long again to finish.
const LIFETIME: Duration = Duration::from_secs(1800);

const MAX_BUFFER_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Transport {
    Plain,
    Tls,
}

pub(super) async fn accept(listener: TcpListener, router: Router, tls: Option<TlsAcceptor>) {
    let routers = [Transport::Plain, Transport::Tls].map(|it| router.clone().layer(Extension(it)));
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        match listener.accept().await {
            Ok((stream, _)) => {
                let serving = sort(stream, routers.clone(), tls.clone());
                tokio::spawn(async move { (serving.await, place) });
            }
            Err(error) => {
                tracing::warn!(%error, "cannot accept an HTTP connection");
                sleep(Duration::from_millis(200)).await;
            }
        }
    }
}

async fn sort(stream: TcpStream, [plain, secure]: [Router; 2], tls: Option<TlsAcceptor>) {
    let _ = stream.set_nodelay(true);
    let mut first = [0];
    let Ok(Ok(1)) = timeout(HANDSHAKE, stream.peek(&mut first)).await else { return };
    match tls.filter(|_| first == [TLS_RECORD]) {
        None => converse(stream, plain).await,
        Some(tls) => {
            if let Ok(Ok(stream)) = timeout(HANDSHAKE, tls.accept(stream)).await {
                converse(stream, secure).await;
            }
        }
    }
}

async fn converse(stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static, router: Router) {
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HANDSHAKE)
        .max_buf_size(MAX_BUFFER_BYTES)
        .serve_connection(TokioIo::new(stream), TowerToHyperService::new(router));
    let mut connection = std::pin::pin!(connection);
    if timeout(LIFETIME, connection.as_mut()).await.is_err() {
        connection.as_mut().graceful_shutdown();
        let _ = timeout(LIFETIME, connection).await;
    }
}
